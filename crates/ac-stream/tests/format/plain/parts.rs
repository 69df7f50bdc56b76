//! "Parts", from docs/numeric-format.md.

use std::ops::RangeInclusive;

use crate::plain::block;
use crate::plain::input::{Input, Result, require};

pub fn number(payload: &mut Input) -> Result<u64> {
    let (mut number, mut place) = (0_u128, 0);
    loop {
        let byte = payload.byte()?;
        number += u128::from(byte % 128) << place;
        if byte < 128 {
            require(number < 1 << 64 && (byte != 0 || place == 0))?;
            return Ok(number as u64);
        }
        place += 7;
        require(place < 64)?;
    }
}

pub fn number_within(range: RangeInclusive<usize>, payload: &mut Input) -> Result<usize> {
    let number = number(payload)?;
    require(usize::try_from(number).is_ok_and(|number| range.contains(&number)))?;
    Ok(number as usize)
}

pub fn signed_number(payload: &mut Input) -> Result<i64> {
    number(payload).map(crate::plain::bits::unfold)
}

pub fn sub_stream(size: usize, payload: &mut Input) -> Result<Vec<u8>> {
    sub_stream_within(size..=size, payload)
}

pub fn sub_stream_within(sizes: RangeInclusive<usize>, payload: &mut Input) -> Result<Vec<u8>> {
    let kind = payload.byte()?;
    require((1..=6).contains(&kind))?;
    let size = number_within(sizes, payload)?;
    let mut inner = sized_bytes(payload)?;
    let data = block::decode(kind, size, &mut inner)?;
    require(inner.rest.is_empty())?;
    Ok(data)
}

/// A size, and so many bytes.
pub fn sized_bytes<'a>(payload: &mut Input<'a>) -> Result<Input<'a>> {
    let size = number_within(0..=usize::MAX, payload)?;
    payload.take(size).map(Input::payload)
}
