//! The static order-1 model: a table for each previous byte.
//!
//! A lane must know its own previous byte, so each takes one segment of the data, as in the rANS of
//! James Bonfield's htscodecs. The few bytes after the last segment make a last, short row.

use super::frequency_table::{FrequencyReader, FrequencyWriter, to_entry, to_frequency};
use crate::encoder::Symbols;
use crate::lookup::{Lookup, boxed};
use crate::span::{Span, normalize};
use crate::transpose::transpose;
use crate::{Coder, Error};

/// Edges lie on the borders of these, so that no guess is wrong.
const BUCKETS: usize = 2048;
/// The symbols transposed at a time. They stay in the first-level cache.
const STRIP: usize = 1 << 14;

/// The bytes counted at a time.
const PIECE: usize = 2048;

type Counts = [[u32; 256]; 256];

pub(super) fn compress(coder: &mut Coder, data: &[u8], code: &mut Vec<u8>) {
    let (kernel, lanes) = (coder.kernel, coder.lanes_for(data.len()));
    let spans = kernel.run(
        #[inline(always)]
        || write_tables(&count_pairs(data, lanes), code),
    );
    let (rows, mut encoder) = (data.len() / lanes, coder.encoder(data.len(), code));
    // A row of contexts, and then the symbols, which are the contexts of the row after.
    let mut strip = vec![0; lanes + STRIP.min(data.len())];
    let mut pairs = vec![0; STRIP.min(data.len())];
    for first in (0..=rows).step_by(STRIP / lanes) {
        let height = (rows - first).min(STRIP / lanes);
        transpose(kernel, (&data[first..], rows), (&mut strip[lanes..], lanes), [lanes, height]);
        let size = (data.len() - first * lanes).min(STRIP);
        strip[lanes..][height * lanes..size]
            .copy_from_slice(&data[rows * lanes..][..size - height * lanes]);
        kernel.run(
            #[inline(always)]
            || {
                for ((pair, &context), &byte) in pairs.iter_mut().zip(&strip).zip(&strip[lanes..]) {
                    *pair = u16::from_be_bytes([context, byte]);
                }
            },
        );
        encoder.push(Symbols::Pairs(&spans, &pairs[..size]));
        strip.copy_within(size..size + lanes, 0);
    }
    encoder.finish();
}

pub(super) fn decompress(coder: &Coder, code: &[u8], data: &mut [u8]) -> Result<usize, Error> {
    let (lookup, table_size) = coder.kernel.run(
        #[inline(always)]
        || read_tables(code),
    )?;
    let mut decoder = coder.decoder(&code[table_size..])?;
    let (lanes, rows) = (decoder.lanes(), data.len() / decoder.lanes());
    let mut strip = vec![0; STRIP.min(data.len())];
    for first in (0..rows).step_by(STRIP / lanes) {
        let height = (rows - first).min(STRIP / lanes);
        decoder.pull(&lookup, &mut strip[..height * lanes])?;
        transpose(coder.kernel, (&strip, lanes), (&mut data[first..], rows), [height, lanes]);
    }
    decoder.pull(&lookup, &mut data[rows * lanes..])?;
    Ok(table_size + decoder.finish()?)
}

/// How often each byte comes after each other in its lane. A lane starts after a zero.
#[inline(always)]
fn count_pairs(data: &[u8], lanes: usize) -> Box<Counts> {
    let mut counts: Box<Counts> = boxed([0; 256]);
    let (rows, by_pair) = (data.len() / lanes, counts.as_flattened_mut());
    let mut reversed = [0; PIECE + 1];
    for lane in 0..lanes {
        let (segment, mut context) = (&data[lane * rows..][..rows], 0);
        for piece in segment.chunks(PIECE) {
            // Backwards, one little-endian load gives a context above its byte.
            reversed.iter_mut().zip(piece.iter().rev()).for_each(|(to, &byte)| *to = byte);
            reversed[piece.len()] = std::mem::replace(&mut context, piece[piece.len() - 1]);
            count_words(&reversed[..=piece.len()], by_pair);
        }
        if let Some(&byte) = data.get(rows * lanes + lane) {
            by_pair[usize::from(context) << 8 | usize::from(byte)] += 1;
        }
    }
    counts
}

/// Counts the 16-bit word at each byte but the last.
#[inline(never)]
fn count_words(mut bytes: &[u8], counts: &mut [u32]) {
    let counts = &mut counts[..1 << 16];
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

/// The bytes whose flags are set, and zero.
fn alphabet(flags: &[u16; 256]) -> Vec<u8> {
    (0..=255).filter(|&byte| byte == 0 || flags[usize::from(byte)] != 0).collect()
}

/// The bytes that occur in one context, which are mostly few, and their shares of the buckets.
struct Followers {
    bytes: [u8; 256],
    widths: [u32; 256],
}

impl Followers {
    const NONE: Self = Self { bytes: [0; 256], widths: [0; 256] };

    /// The spans that a context's `entries` stand for, apart from the empty ones.
    #[inline(always)]
    fn spans(&mut self, alphabet: &[u8], entries: &[u16]) -> impl Iterator<Item = (u8, Span)> {
        let mut count = 0;
        for (&byte, &entry) in alphabet.iter().zip(entries) {
            (self.bytes[count % 256], self.widths[count % 256]) = (byte, to_frequency(entry));
            count += usize::from(entry != 0);
        }
        normalize(&mut self.widths[..count], BUCKETS as u32 - 1);
        self.bytes.iter().zip(&self.widths[..count]).scan(0, |edge, (&byte, width)| {
            let lower = *edge;
            *edge += width * ((1 << 16) / BUCKETS as u32);
            Some((byte, Span::new(lower, *edge)))
        })
    }
}

#[inline(always)]
fn write_tables(counts: &Counts, code: &mut Vec<u8>) -> Box<[Span; 1 << 16]> {
    let mut flags = [0; 256];
    for row in counts {
        flags.iter_mut().zip(row).for_each(|(flag, &count)| *flag |= u16::from(count != 0));
    }
    let (alphabet, mut spans, mut writer) =
        (alphabet(&flags), boxed(Span::default()), FrequencyWriter::new(code));
    writer.write(&flags);
    let (entries, mut followers) = (&mut [0; 256][..alphabet.len()], Followers::NONE);
    for context in alphabet.iter().copied().map(usize::from) {
        let all = counts[context].map(to_entry);
        entries
            .iter_mut()
            .zip(&alphabet)
            .for_each(|(entry, &byte)| *entry = all[usize::from(byte)]);
        writer.write(entries);
        for (byte, span) in followers.spans(&alphabet, entries) {
            spans[context << 8 | usize::from(byte)] = span;
        }
    }
    writer.finish();
    spans
}

#[inline(always)]
fn read_tables(code: &[u8]) -> Result<(Lookup<256, BUCKETS>, usize), Error> {
    let (mut reader, mut entries) = (FrequencyReader::new(code), [0; 256]);
    reader.read(&mut entries)?;
    let (alphabet, mut lookup, mut followers) =
        (alphabet(&entries), Lookup::new(), Followers::NONE);
    for &context in &alphabet {
        reader.read(&mut entries[..alphabet.len()])?;
        lookup.set(context, followers.spans(&alphabet, &entries));
    }
    Ok((lookup, reader.finish()?))
}
