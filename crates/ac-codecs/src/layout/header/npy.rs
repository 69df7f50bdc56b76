//! NumPy's `.npy`, versions 1 to 3: a dictionary in Python's syntax, and then one array.

use super::literal::Literal;
use super::{Expected, Halt, Header, Input};
use crate::layout::dtype::{MAX_FIELDS, type_string};
use crate::layout::span::Span;
use crate::layout::{Dtype, Field};

/// Room for the most fields that a record may have, with long names.
const MAX_HEADER_SIZE: u32 = 1 << 20;

pub(super) fn read(input: &mut Input<'_>) -> Result<Header, Halt> {
    let span = read_array(input)?;
    // `np.save` may be called on one file again and again.
    Ok(Header { length: span.bytes.end, spans: vec![span], next: Expected::File })
}

pub(super) fn read_array(input: &mut Input<'_>) -> Result<Span, Halt> {
    let size = match &input.array()? {
        b"\x93NUMPY\x01\0" => input.u16()?.into(),
        b"\x93NUMPY\x02\0" | b"\x93NUMPY\x03\0" => input.u32()?,
        _ => return Err(Halt::Unknown),
    };
    if size > MAX_HEADER_SIZE {
        return Err(Halt::Unknown);
    }
    let (dtype, shape) = dictionary(input.take(size as usize)?).ok_or(Halt::Unknown)?;
    let size = product(&shape).saturating_mul(dtype.size() as u64);
    Ok(Span::of_exact_shape(input.ahead(0)..input.ahead(size), dtype, &shape))
}

/// The type, and the shape in C order.
fn dictionary(text: &[u8]) -> Option<(Dtype, Vec<u64>)> {
    let (mut fields, mut shape, mut is_fortran_order) = (Vec::new(), None, false);
    Literal::new(text).dictionary(|value, key| {
        match key {
            b"descr" => append_type(value, &mut fields)?,
            b"shape" => shape = Some(value.numbers()?),
            b"fortran_order" => is_fortran_order = value.word()? == b"True",
            _ => value.skip()?,
        }
        Some(())
    })?;
    let mut shape = shape?;
    if is_fortran_order {
        shape.reverse();
    }
    Some((Dtype::of(fields)?, shape))
}

/// A type is a string, a list of `(name, type)` or `(name, type, shape)`, or `(type, shape)`.
/// Padding is listed too, as members with no name.
fn append_type(value: &mut Literal<'_>, fields: &mut Vec<Field>) -> Option<()> {
    match value.peek()? {
        b'[' => value.sequence(|member, _| append_tuple(member, 1, fields)),
        b'(' => append_tuple(value, 0, fields),
        _ => {
            let (field, count) = type_string(str::from_utf8(value.string()?).ok()?)?;
            fields.push(field);
            repeat_from(fields.len() - 1, count as u64, fields)
        }
    }
}

fn append_tuple(tuple: &mut Literal<'_>, type_index: usize, fields: &mut Vec<Field>) -> Option<()> {
    let start = fields.len();
    tuple.sequence(|item, index| match index.checked_sub(type_index) {
        None => item.skip(),
        Some(0) => append_type(item, fields),
        Some(1) => repeat_from(start, product(&item.numbers()?), fields),
        Some(_) => None,
    })
}

/// Makes the fields from `start` on occur so many times, if a record has room for that.
fn repeat_from(start: usize, times: u64, fields: &mut Vec<Field>) -> Option<()> {
    let count = times.saturating_mul((fields.len() - start) as u64);
    if count > (MAX_FIELDS - start) as u64 {
        return None;
    }
    let end = start + count as usize;
    fields.truncate(end);
    while fields.len() < end {
        fields.extend_from_within(start..fields.len().min(start + end - fields.len()));
    }
    Some(())
}

fn product(shape: &[u64]) -> u64 {
    shape.iter().copied().fold(1, u64::saturating_mul)
}
