//! Counting pairs of bytes, which is a third of the time to encode.

use crate::lookup::boxed;

/// By context, and then by byte.
pub(super) type Counts = [u32; 1 << 16];

/// The bytes reversed at a time.
const PIECE: usize = 2048;

/// How often each byte comes after each other in its lane. A lane starts after a zero.
#[inline(always)]
pub(super) fn count_pairs(data: &[u8], lanes: usize) -> Box<Counts> {
    let mut counts: Box<Counts> = boxed(0);
    let (rows, mut reversed) = (data.len() / lanes, [0; PIECE + 1]);
    for lane in 0..lanes {
        let (segment, mut context) = (&data[lane * rows..][..rows], 0);
        for piece in segment.chunks(PIECE) {
            // Backwards, one little-endian load gives a context above its byte.
            reversed.iter_mut().zip(piece.iter().rev()).for_each(|(to, &byte)| *to = byte);
            reversed[piece.len()] = std::mem::replace(&mut context, piece[piece.len() - 1]);
            count_words(&reversed[..=piece.len()], &mut counts);
        }
        if let Some(&byte) = data.get(rows * lanes + lane) {
            counts[usize::from(context) << 8 | usize::from(byte)] += 1;
        }
    }
    counts
}

/// Counts the 16-bit word at each byte but the last.
#[inline(never)]
fn count_words(mut bytes: &[u8], counts: &mut Counts) {
    let word = |bytes: &[u8; 2]| usize::from(u16::from_le_bytes(*bytes));
    while let Some(nine) = bytes.first_chunk::<9>() {
        // In a run, each count would wait for the one before.
        if nine[1..] == nine[..8] {
            counts[usize::from(nine[0]) * 0x101] += 8;
        } else {
            nine.array_windows().for_each(|pair| counts[word(pair)] += 1);
        }
        bytes = &bytes[8..];
    }
    bytes.array_windows().for_each(|pair| counts[word(pair)] += 1);
}
