//! Storing a table for each context, and making its spans on both sides.

use super::counting::Counts;
use crate::Error;
use crate::lookup::Lookup;
use crate::model::frequency_table::{FrequencyReader, FrequencyWriter, to_entry, to_frequency};
use crate::span::{Span, normalize};

/// Edges lie on the borders of these, so that no guess is wrong.
const BUCKETS: usize = 2048;

/// What a decoder looks up.
pub(crate) type Tables = Lookup<256, BUCKETS>;

/// Stores the tables, and turns each count into its span.
#[inline(always)]
pub(super) fn write(mut counts: Box<Counts>, code: &mut Vec<u8>) -> Vec<Span> {
    let rows = counts.as_chunks_mut::<256>().0;
    let mut any = [0; 256];
    for row in &*rows {
        any.iter_mut().zip(row).for_each(|(any, count)| *any |= count);
    }
    let flags = any.map(|any| u16::from(any != 0));
    let (alphabet, mut writer) = (alphabet(&flags), FrequencyWriter::new(code));
    writer.write(&flags);
    let (entries, mut followers) = (&mut [0; 256][..alphabet.len()], Followers::NONE);
    for &context in &alphabet {
        let row = &mut rows[usize::from(context)];
        let all = row.map(to_entry);
        entries
            .iter_mut()
            .zip(&alphabet)
            .for_each(|(entry, &byte)| *entry = all[usize::from(byte)]);
        writer.write(entries);
        followers
            .spans(&alphabet, entries)
            .for_each(|(byte, span)| row[usize::from(byte)] = span.0);
    }
    writer.finish();
    (counts as Box<[u32]>).into_iter().map(Span).collect()
}

/// Replaces the tables that the code can reach, and returns the bytes that they took.
#[inline(always)]
pub(super) fn read(code: &[u8], tables: &mut Tables) -> Result<usize, Error> {
    let (mut reader, mut entries) = (FrequencyReader::new(code), [0; 256]);
    reader.read(&mut entries)?;
    let (alphabet, mut followers) = (alphabet(&entries), Followers::NONE);
    for &context in &alphabet {
        reader.read(&mut entries[..alphabet.len()])?;
        tables.set(context, followers.spans(&alphabet, &entries));
    }
    reader.finish()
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
