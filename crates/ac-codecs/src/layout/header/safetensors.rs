//! Safetensors: a length, a JSON object that places each tensor, and then the tensors.

use super::literal::Literal;
use super::{Expected, Halt, Header, Input};
use crate::layout::span::Span;

/// Room for over 100,000 tensors.
const MAX_HEADER_SIZE: u64 = 16 << 20;

pub(super) fn read(input: &mut Input<'_>) -> Result<Header, Halt> {
    let size = input.u64()?;
    // The format has no signature, and other data should not be held while we wait.
    if size > MAX_HEADER_SIZE || input.clone().array()? != *b"{" {
        return Err(Halt::Unknown);
    }
    let mut spans = Vec::new();
    let outcome = Literal::new(input.take(size as usize)?).dictionary(|value, name| match name {
        b"__metadata__" => value.skip(),
        _ => tensor(value).map(|span| spans.push(span)),
    });
    outcome.ok_or(Halt::Unknown)?;

    spans.sort_by_key(|span| span.bytes.start);
    let mut length = input.ahead(0);
    spans.retain_mut(|span| {
        span.shift(input.ahead(0));
        let is_sound = length <= span.bytes.start && !span.bytes.is_empty();
        if is_sound {
            length = span.bytes.end;
        }
        is_sound
    });
    Ok(Header { spans, length, next: Expected::File })
}

fn tensor(entry: &mut Literal<'_>) -> Option<Span> {
    let (mut name, mut shape, mut offsets) = (None, Vec::new(), Vec::new());
    entry.dictionary(|value, key| {
        match key {
            b"dtype" => name = Some(value.string()?),
            b"shape" => shape = value.numbers()?,
            b"data_offsets" => offsets = value.numbers()?,
            _ => value.skip()?,
        }
        Some(())
    })?;
    let [start, end] = offsets[..] else { return None };
    // Its names are ours in capitals. The others are for floats of 8 bits or fewer.
    let name = str::from_utf8(name?).ok().filter(|name| name.len() <= "BF16".len());
    let dtype = name.and_then(|name| name.to_ascii_lowercase().parse().ok());
    Some(Span::of_exact_shape(start..end, dtype.or_else(|| "u8".parse().ok())?, &shape))
}
