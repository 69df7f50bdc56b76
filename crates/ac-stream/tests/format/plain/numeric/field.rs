//! "Fields". All words are held in 64 bits, since only a view looks above the field's own.

use super::series;
use super::view::View;
use crate::plain::input::{Input, Result, little_endian, require};
use crate::plain::parts::{signed_number, sub_stream};

/// Reads a field of `size` bytes, and appends it to each record.
pub fn append(records: &mut [Vec<u8>], size: usize, payload: &mut Input) -> Result<()> {
    let (flags, count) = (payload.byte()?, records.len());
    if flags == 0 {
        payload.note("byte field");
        let bytes = sub_stream(count * size, payload)?;
        records.iter_mut().zip(bytes.chunks(size)).for_each(|(record, field)| record.extend(field));
        return Ok(());
    }
    let flag = |bit: u32| flags >> bit & 1 == 1;
    let [has_fill, has_corrections, is_relative, is_big_endian] = [3, 4, 5, 6].map(flag);
    require(!flag(7) && (!is_relative || records[0].len() >= size))?;
    payload.note(["size 1", "size 2", "size 4", "size 8"][size.ilog2() as usize]);
    payload.note_if(has_fill, "fill value");
    payload.note_if(has_corrections, "corrections");
    payload.note_if(is_relative, "relative");
    payload.note_if(size > 1, if is_big_endian { "big-endian" } else { "little-endian" });

    let fill = if has_fill { signed_number(payload)? } else { 0 };
    let view = View::read(flags % 8, size, count, payload)?;
    let word_bits = if size == 8 { 64 } else { 32 };
    let words = series::read(count, word_bits, has_fill, payload)?;
    let corrections = match has_corrections {
        true => series::read(count, word_bits, false, payload)?,
        false => vec![Some(0); count],
    };

    let reordered = |bytes: &[u8]| match is_big_endian {
        true => bytes.iter().rev().copied().collect(),
        false => bytes.to_vec(),
    };
    let corrections = corrections.into_iter().flatten();
    for ((record, word), correction) in records.iter_mut().zip(words).zip(corrections) {
        let mut word = word.map_or(fill, |word| view.word(size, word, correction));
        if is_relative {
            let before = reordered(&record[record.len() - size..]);
            word = word.wrapping_add(little_endian(&before) as i64);
        }
        record.extend(reordered(&word.to_le_bytes()[..size]));
    }
    Ok(())
}
