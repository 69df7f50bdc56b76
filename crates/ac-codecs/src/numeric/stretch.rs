//! Cuts a block into stretches of records, and writes them. Only their layout is part of the format.

use std::ops::Range;

use super::choose::{self, Plan};
use super::column::Column;
use super::differences::MAX_REACH;
use super::source::Source;
use super::word::Word;
use super::{MAX_FIELDS, field};
use crate::Kernel;
use crate::codec::Job;
use crate::layout::{Array, Field, Kind};
use crate::payload::PayloadWriter;

/// Shorter arrays would not repay a model of their own, nor the time to choose one.
const FEWEST_BYTES: usize = 256;
const FEWEST_RECORDS: usize = 64;
/// A stretch has at most so many bytes, however large the block: statistics go stale, and a palette
/// fills up. It may be longer to hold a few planes of a grid, but the encoder's memory grows with it.
const LONGEST: usize = 1 << 20;
const FEWEST_PLANES: usize = 4;

/// One field, with its plan if it is worth more as numbers than as bytes.
enum Planned<'a> {
    Narrow(Source<'a>, Plan<i32>),
    Wide(Source<'a>, Plan<i64>),
    Bytes(Column),
}

struct Stretch<'a> {
    bytes: Range<usize>,
    fields: Vec<Planned<'a>>,
}

/// Writes nothing if the lane coder would do as well.
pub(super) fn write_all(job: Job<'_>, payload: &mut PayloadWriter<'_>) {
    let (kernel, data) = (payload.kernel(), job.data);
    let stretches = plan_all(kernel, data, &job.layout.arrays);
    let fields = || stretches.iter().flat_map(|stretch| &stretch.fields);
    let has_numbers = fields().any(|field| !matches!(field, Planned::Bytes(_)));
    let has_parts = fields().count() > stretches.len()
        || stretches.iter().filter(|stretch| stretch.bytes.len() > data.len() / 64).count() > 1;
    let estimate: f32 = stretches.iter().map(|stretch| stretch.bits() / 8.0).sum();
    // Estimates know no contexts, which may gain as much as a third.
    let slack = if job.layout.is_guess { 1.25 } else { 2.0 };
    if !has_numbers && !has_parts || estimate > slack * job.size_to_beat as f32 + 256.0 {
        return;
    }
    // What stays bytes here misses the repeats that the leader finds, and takes a fifth more at least.
    let share =
        stretches.iter().map(Stretch::plain_bytes).sum::<usize>() as f32 / data.len() as f32;
    if job.forecast.is_some_and(|size| estimate / slack > (1.0 - 1.2 * share) * size as f32 + 256.0)
    {
        return;
    }
    for Stretch { bytes, fields } in &stretches {
        let sizes: Vec<u8> = fields.iter().map(|field| field.column().size as u8).collect();
        payload.number(sizes.len() as u64);
        payload.bytes(&sizes);
        payload.number((bytes.len() / fields[0].column().stride) as u64);
        for planned in fields {
            match planned {
                Planned::Narrow(source, plan) => field::write(*source, plan, payload),
                Planned::Wide(source, plan) => field::write(*source, plan, payload),
                Planned::Bytes(column) => {
                    field::write_bytes(*column, &data[bytes.clone()], payload)
                }
            }
        }
    }
}

/// Stretches that cover `data`.
fn plan_all<'a>(kernel: Kernel, data: &'a [u8], arrays: &[Array]) -> Vec<Stretch<'a>> {
    let (mut stretches, mut end) = (Vec::new(), 0);
    for array in arrays.iter().filter(|array| array.fields.len() <= MAX_FIELDS) {
        let (fields, axes) = channels(array);
        let stride: usize = fields.iter().map(|field| field.size).sum();
        // A layout may have been made for other data.
        let count = array.bytes.end.min(data.len()).saturating_sub(array.bytes.start) / stride;
        let plane = choose::lags_of_axes(&axes, count).into_iter().rfind(|&lag| lag < MAX_REACH);
        let most = (LONGEST / stride).max(FEWEST_PLANES * plane.unwrap_or(1));
        let share = count.div_ceil(count.div_ceil(most).max(1)).max(1);
        for first in (0..count).step_by(share) {
            let start = array.bytes.start + first * stride;
            let bytes = start..start + share.min(count - first) * stride;
            add_bytes(&mut stretches, end..start, 1);
            end = bytes.end;
            let is_long = bytes.len() >= FEWEST_BYTES.max(FEWEST_RECORDS * stride);
            let planned = if is_long {
                plan_fields(kernel, &data[bytes.clone()], &fields, &axes)
            } else {
                Vec::new()
            };
            let size = fields[0].size;
            let is_uniform = fields.iter().all(|field| field.size == size);
            if planned.iter().all(|field| matches!(field, Planned::Bytes(_)))
                && (is_uniform || !is_long)
            {
                add_bytes(&mut stretches, bytes, if is_uniform { size } else { 1 });
            } else {
                stretches.push(Stretch { bytes, fields: planned });
            }
        }
    }
    add_bytes(&mut stretches, end..data.len(), 1);
    stretches
}

/// Adds numbers of this `size` that stay bytes. They join their like, and a few bytes join any.
fn add_bytes(stretches: &mut Vec<Stretch<'_>>, bytes: Range<usize>, size: usize) {
    if let Some(Stretch { bytes: last, fields }) = stretches.last_mut()
        && let [Planned::Bytes(column)] = fields[..]
        && (column.size == size
            || bytes.len() < FEWEST_BYTES && bytes.len().is_multiple_of(column.size))
    {
        last.end = bytes.end;
    } else if !bytes.is_empty() {
        stretches.push(Stretch { bytes, fields: vec![Planned::Bytes(Column::packed(size))] });
    }
}

/// The fields and axes to code an array by, so that each field has numbers enough for a model.
fn channels(array: &Array) -> (Vec<Field>, Vec<usize>) {
    let stride: usize = array.fields.iter().map(|field| field.size).sum();
    let (fields, records) = (array.fields.len(), array.bytes.len() / stride);
    let suit = |fields: usize, records: usize, is_table: bool| {
        fields <= 4 && records >= 512 || is_table && fields <= 64 && records >= 2048
    };
    // A short last axis is one of channels, or of a table's columns.
    if let Some((&length, slower)) = array.axes.split_first()
        && suit(fields.saturating_mul(length), records / length, slower.is_empty())
    {
        return (array.fields.repeat(length), slower.to_vec());
    }
    // A record that is nearly all of one type is a row of a grid.
    let (middle, mut offset) = (array.fields[fields / 2], 0);
    let is_like = |field: &&Field| {
        offset += field.size;
        **field == middle && offset % middle.size == 0
    };
    let alike = array.fields.iter().filter(is_like).count() * middle.size;
    if fields > 1
        && !suit(fields, records, true)
        && stride.is_multiple_of(middle.size)
        && 8 * alike >= 7 * stride
    {
        let slower = array.axes.iter().copied().take(2);
        return (vec![middle], [stride / middle.size].into_iter().chain(slower).collect());
    }
    (array.fields.to_vec(), array.axes.clone())
}

fn plan_fields<'a>(
    kernel: Kernel,
    records: &'a [u8],
    fields: &[Field],
    axes: &[usize],
) -> Vec<Planned<'a>> {
    let (stride, mut offset) = (fields.iter().map(|field| field.size).sum(), 0);
    let plan = |(number, &field): (usize, &Field)| {
        let Field { kind, size, is_big_endian } = field;
        let column = Column { stride, offset, size, is_big_endian };
        offset += size;
        let source = Source { records, column, kind, is_relative: false };
        let has_like = number > 0
            && fields[number - 1] == field
            && matches!(kind, Kind::Unsigned | Kind::Signed);
        let planned = match size {
            8 => plan_field(kernel, source, axes, has_like)
                .map(|(source, plan)| Planned::Wide(source, plan)),
            _ => plan_field(kernel, source, axes, has_like)
                .map(|(source, plan)| Planned::Narrow(source, plan)),
        };
        planned.unwrap_or(Planned::Bytes(column))
    };
    fields.iter().enumerate().map(plan).collect()
}

/// The better plan for a field by itself and, if it `has_like` before it, relative to that.
fn plan_field<'a, W: Word>(
    kernel: Kernel,
    source: Source<'a>,
    axes: &[usize],
    has_like: bool,
) -> Option<(Source<'a>, Plan<W>)> {
    let source =
        Source { is_relative: has_like && choose::follows_the_field_before::<W>(source), ..source };
    choose::plan(kernel, source, axes, true).map(|plan| (source, plan))
}

impl Planned<'_> {
    fn column(&self) -> Column {
        match self {
            Self::Narrow(source, _) | Self::Wide(source, _) => source.column,
            Self::Bytes(column) => *column,
        }
    }
}

impl Stretch<'_> {
    /// How many of its bytes are not coded as numbers.
    fn plain_bytes(&self) -> usize {
        let each = |field: &Planned<'_>| match field {
            Planned::Bytes(column) => self.bytes.len() / column.stride * column.size,
            _ => 0,
        };
        self.fields.iter().map(each).sum()
    }

    /// An estimate that counts bytes as free.
    fn bits(&self) -> f32 {
        let each = |field: &Planned<'_>| match field {
            Planned::Narrow(source, plan) => plan.bits * source.count() as f32,
            Planned::Wide(source, plan) => plan.bits * source.count() as f32,
            Planned::Bytes(_) => 0.0,
        };
        self.fields.iter().map(each).sum()
    }
}
