//! Guesses what numbers a block holds, where nothing says so. Nothing here is part of the format.

mod fields;
mod phases;
mod record;

use crate::Kernel;
use crate::layout::{Array, Field, Kind};
use crate::sampling::scattered;

/// The arrays that `data` seems to be made of. `stride` is the size of a record, if that is known.
pub(super) fn arrays(kernel: Kernel, data: &[u8], stride: Option<usize>) -> Vec<Array> {
    kernel.run(
        #[inline(always)]
        || {
            let mut arrays = Vec::new();
            if stride.is_none() && is_text(data) {
                return arrays;
            }
            for part in phases::parts(data, stride) {
                let bytes = &data[part.clone()];
                let size =
                    if stride.is_some() { stride } else { record::size(bytes, 1, record::LONGEST) };
                arrays.extend(size.and_then(|size| array(bytes, part.start, size)));
            }
            arrays
        },
    )
}

pub(super) const MAX_CHANNELS: usize = 16;

/// How many channels a series of such numbers seems to have, if several.
pub(super) fn channels(kernel: Kernel, numbers: &[u8], field: Field) -> Option<usize> {
    let record = kernel.run(
        #[inline(always)]
        || record::size(numbers, field.size, MAX_CHANNELS * field.size),
    );
    let record = record.filter(|&record| record > field.size)?;
    let channels = record / field.size;
    // Bytes also repeat in a ramp, whose numbers are nearest to the next all the same.
    let places = scattered(numbers.len() / record - 2, 512 / channels).map(|at| at * record);
    let (fields, places) = (vec![field; channels], Vec::from_iter(places));
    let apart = fields::roughness(numbers, &fields, &places) / channels as f32;
    let each =
        |channel: usize| fields::roughness(&numbers[channel * field.size..], &[field], &places);
    let together = (0..channels).map(each).sum::<f32>() / channels as f32;
    (apart < 0.9 * together - 0.3).then_some(channels)
}

/// The array of records of this `size` in `data`, which starts at `offset`.
fn array(data: &[u8], offset: usize, size: usize) -> Option<Array> {
    let (skipped, mut fields) = fields::of_records(data, offset, size)?;
    let (bytes, mut axes) =
        (offset + skipped..offset + skipped + (data.len() - skipped) / size * size, Vec::new());
    // A long record with no order in its fields is a row of an image.
    let floats: usize =
        fields.iter().filter(|field| field.kind == Kind::Float).map(|field| field.size).sum();
    let alike =
        fields.windows(2).filter(|pair| pair[0].size == pair[1].size && pair[0].size > 1).count();
    if size > 32 && 2 * floats < size && 4 * alike < 3 * fields.len() {
        (fields, axes) =
            (vec![Field { kind: Kind::Unsigned, size: 1, is_big_endian: false }], vec![size]);
    }
    Some(Array { bytes, fields: fields.into(), axes })
}

fn is_text(data: &[u8]) -> bool {
    let sample = || scattered(data.len(), 256).map(|at| data[at]);
    let separators = sample().filter(|byte| byte.is_ascii_whitespace() || *byte == b',').count();
    let controls =
        sample().filter(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace()).count();
    let letters = sample().filter(u8::is_ascii_alphanumeric).count();
    separators >= 12 && controls <= 2 && letters >= 64
}

/// How close two bytes are, from 0 to 24. It ignores the top bit, which may be a float's sign.
#[inline(always)]
fn closeness(left: u8, right: u8) -> u8 {
    let distance = (left.wrapping_sub(right) & 0x7F).min(right.wrapping_sub(left) & 0x7F);
    24_u8.saturating_sub(distance)
}

/// The mean closeness of random bytes.
const CHANCE: f32 = 4.5;
