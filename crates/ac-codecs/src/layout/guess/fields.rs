//! Cuts a record into fields: within a number, each higher byte changes less than the one below.

use crate::layout::{Field, Kind};
use crate::sampling::{log2, scattered};

/// The records that are compared with the next.
const SAMPLED: usize = 256;
/// A byte that is noisier than its neighbour by so many bits starts a number.
const RISE: f32 = 0.7;

/// How many bytes come before the first whole record, and its fields. `data` starts at `offset`.
pub(super) fn of_records(data: &[u8], offset: usize, size: usize) -> Option<(usize, Vec<Field>)> {
    let pairs = (data.len() / size).checked_sub(2).filter(|&pairs| pairs >= 16)?;
    let places = scattered(pairs, SAMPLED.min(4096 / size).max(32)).map(|record| record * size);
    let places: Vec<usize> = places.collect();
    let noise: Vec<f32> = (0..size).map(|byte| noisiness(&data[byte..], size, &places)).collect();
    let aligned = offset.next_multiple_of(size) - offset;
    if let Some(field) =
        aligned_number(&data[aligned..], &places, &[&noise[aligned..], &noise[..aligned]].concat())
    {
        return Some((aligned, vec![field]));
    }
    let with_kinds = |first: usize, sizes: Vec<usize>, is_big_endian: bool| {
        let mut start = first;
        let field = |size: usize| {
            let top = start + if is_big_endian { 0 } else { size - 1 };
            start += size;
            Field {
                kind: kind(places.iter().map(|place| data[place + top]), size),
                size,
                is_big_endian,
            }
        };
        (first, sizes.into_iter().map(field).collect::<Vec<_>>())
    };
    let cut = [false, true].map(|is_big_endian| {
        let (first, sizes) = numbers(&noise, is_big_endian);
        with_kinds(first, sizes, is_big_endian)
    });
    // A step makes low bytes look quiet, so a record that may be one number is also tried whole.
    let orders = [false, true].into_iter().filter(|_| [2, 4, 8].contains(&size));
    let whole = orders.map(|is_big_endian| with_kinds(aligned, vec![size], is_big_endian));
    // Of two that fit, the likelier has fewer fields, starts where an array would, and is little-endian.
    let cost = |(first, fields): &(usize, Vec<Field>)| {
        let oddities = 0.3 * f32::from(*first != aligned)
            + f32::from(fields[0].is_big_endian)
                * if fields[0].kind == Kind::Float { 1.0 } else { 0.2 };

        roughness(&data[*first..], fields, &places) + fields.len() as f32 + oddities
    };
    let costed = cut.into_iter().chain(whole).map(|guess| (cost(&guess), guess));
    costed.min_by(|left, right| left.0.total_cmp(&right.0)).map(|(_, guess)| guess)
}

/// The one number that a record is, if it lies as an array's do and looks like one. Round values
/// leave its low bytes quiet, which hides where it starts.
fn aligned_number(data: &[u8], places: &[usize], noise: &[f32]) -> Option<Field> {
    let size = Some(noise.len()).filter(|size| [4, 8].contains(size))?;
    let kind_by =
        |top: usize, size: usize| kind(places.iter().map(|place| data[place + top]), size);
    let is_exponent =
        |top: usize, size: usize| kind_by(top, size) == Kind::Float && noise[top] < 7.0;
    let is_pair = size == 8 && is_exponent(3, 4) && noise[2] > 7.0
        || size == 8 && is_exponent(4, 4) && noise[5] > 7.0;
    let float = |is_big_endian: bool| Field { kind: Kind::Float, size, is_big_endian };
    if is_pair {
        None
    } else if is_exponent(size - 1, size) && noise[size - 1] <= noise[size - 2] {
        Some(float(false))
    } else if is_exponent(0, size) && noise[0] <= noise[1] && noise[size - 1] < RISE {
        // With noise in its last byte, it could as well be little-endian and start a byte later.
        Some(float(true))
    } else {
        let peak = (0..size).max_by(|&left, &right| noise[left].total_cmp(&noise[right]))?;
        let falls = noise[peak..].is_sorted_by(|low, high| *high <= low + RISE);
        let has_room = noise[size - 1] < RISE
            && noise[..peak].iter().filter(|&&noise| noise < RISE).count() <= 1;
        (falls && has_room && size == 8).then_some(Field {
            kind: Kind::Signed,
            size,
            is_big_endian: false,
        })
    }
}

/// The entropy of a byte's change from one record to the next, and two bits if it always changes.
fn noisiness(data: &[u8], size: usize, places: &[usize]) -> f32 {
    let mut counts = [0_u16; 256];
    places.iter().for_each(|&at| counts[usize::from(data[at + size].wrapping_sub(data[at]))] += 1);
    let all = places.len() as f32;
    let bits = counts
        .iter()
        .filter(|&&count| count > 0)
        .map(|&count| f32::from(count) * log2(all / f32::from(count)));
    (bits.sum::<f32>() + 2.0 * (all - f32::from(counts[0]))) / all
}

/// Where the first number starts, and the sizes of all from there on.
fn numbers(noise: &[f32], is_big_endian: bool) -> (usize, Vec<usize>) {
    let length = noise.len();
    // From the lowest byte of a number to the highest.
    let mut upwards = noise.to_vec();
    if is_big_endian {
        upwards.reverse();
    }
    let rises = |byte: &usize| upwards[*byte] > upwards[(byte + length - 1) % length] + RISE;
    let starts: Vec<usize> = (0..length).filter(rises).collect();
    let Some(&first) = starts.first() else { return (0, vec![1; length]) };
    let mut sizes = Vec::new();
    for (&start, end) in starts.iter().zip(starts[1..].iter().copied().chain([first + length])) {
        let mut left = end - start;
        while left > 0 {
            // Of three noisy bytes, the top two go together. Beyond a number's top, bytes are padding.
            let size = if left == 3 && upwards[(end - 1) % length] > RISE {
                1
            } else {
                1 << left.min(8).ilog2()
            };
            sizes.push(size);
            left -= size;
        }
    }
    if is_big_endian {
        sizes.reverse();
        return ((length - first) % length, sizes);
    }
    (first, sizes)
}

/// About the bits of a record's changes to the next, number by number.
pub(super) fn roughness(data: &[u8], fields: &[Field], places: &[usize]) -> f32 {
    let (stride, mut offset): (usize, _) = (fields.iter().map(|field| field.size).sum(), 0);
    let of_field = |&Field { kind, size, is_big_endian }: &Field| {
        offset += size;
        let read = |at: usize| {
            let bytes = data[at + offset - size..][..size].iter();
            let append = |number: i64, &byte: &u8| number << 8 | i64::from(byte);
            if is_big_endian { bytes.fold(0, append) } else { bytes.rfold(0, append) }
        };
        // A float's sign would hide how little the rest of it changes.
        let unused = 64 - 8 * size + usize::from(kind == Kind::Float);
        let change = |&at: &usize| read(at + stride).wrapping_sub(read(at)) << unused >> unused;
        places.iter().map(|at| log2(1.0 + change(at).unsigned_abs() as f32)).sum::<f32>()
    };
    fields.iter().map(of_field).sum::<f32>() / places.len() as f32
}

/// Floats give themselves away by their exponents, which lie near that of one.
fn kind(top_bytes: impl Iterator<Item = u8>, size: usize) -> Kind {
    let (mut all, mut usual, mut zeros, mut negative) = (0, 0, 0, 0);
    let exponents = if size == 8 { 0x3C..=0x43 } else { 0x20..=0x50 };
    for byte in top_bytes {
        all += 1;
        usual += usize::from(exponents.contains(&(byte & 0x7F)));
        zeros += usize::from(byte & 0x7F == 0);
        negative += usize::from(byte >= 0x80);
    }
    match size {
        1 => Kind::Unsigned,
        2 if 8 * usual > 7 * all && negative > 0 => Kind::Float,
        4.. if 2 * usual > all - zeros => Kind::Float,
        _ => Kind::Signed,
    }
}
