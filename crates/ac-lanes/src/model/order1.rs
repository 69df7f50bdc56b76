//! The static order-1 model: a table for each previous byte.
//!
//! A lane must know its own previous byte, so each takes one segment of the data, as in the rANS of
//! James Bonfield's htscodecs. The few bytes after the last segment make a last, short row.

use super::frequency_table::{FrequencyReader, FrequencyWriter, to_entry, to_frequency};
use crate::lookup::{Tables, boxed};
use crate::span::normalize;
use crate::transpose::transpose;
use crate::{Coder, Error};

/// Edges lie on the borders of these, so that no guess is wrong.
const BUCKETS: usize = 2048;
/// The symbols transposed at a time. They stay in the first-level cache.
const STRIP: usize = 1 << 14;

type Counts = [[u32; 256]; 256];

pub(super) fn compress(coder: &mut Coder, data: &[u8], code: &mut Vec<u8>) {
    let (kernel, lanes) = (coder.kernel, coder.lanes_for(data.len()));
    let tables = kernel.run(
        #[inline(always)]
        || write_tables(&count_pairs(data, lanes), code),
    );
    let (rows, mut encoder) = (data.len() / lanes, coder.encoder(data.len(), code));
    // A row of contexts, and then the symbols, which are the contexts of the row after.
    let mut strip = vec![0; lanes + STRIP.min(data.len())];
    for first in (0..=rows).step_by(STRIP / lanes) {
        let height = (rows - first).min(STRIP / lanes);
        transpose(kernel, (&data[first..], rows), (&mut strip[lanes..], lanes), [lanes, height]);
        let size = (data.len() - first * lanes).min(STRIP);
        strip[lanes..][height * lanes..size]
            .copy_from_slice(&data[rows * lanes..][..size - height * lanes]);
        encoder.push(&tables, &strip[..size], &strip[lanes..][..size]);
        strip.copy_within(size..size + lanes, 0);
    }
    encoder.finish();
}

pub(super) fn decompress(coder: &Coder, code: &[u8], data: &mut [u8]) -> Result<usize, Error> {
    let (tables, table_size) = coder.kernel.run(
        #[inline(always)]
        || read_tables(code),
    )?;
    let mut decoder = coder.decoder(&code[table_size..])?;
    let (lanes, rows) = (decoder.lanes(), data.len() / decoder.lanes());
    let mut strip = vec![0; STRIP.min(data.len())];
    for first in (0..rows).step_by(STRIP / lanes) {
        let height = (rows - first).min(STRIP / lanes);
        decoder.pull(&tables, &mut strip[..height * lanes])?;
        transpose(coder.kernel, (&strip, lanes), (&mut data[first..], rows), [height, lanes]);
    }
    decoder.pull(&tables, &mut data[rows * lanes..])?;
    Ok(table_size + decoder.finish()?)
}

/// How often each byte comes after each other in its lane. A lane starts after a zero.
#[inline(always)]
fn count_pairs(data: &[u8], lanes: usize) -> Box<Counts> {
    let mut counts: Box<Counts> = boxed([0; 256]);
    let mut add = |context: u8, byte: u8, times: u32| {
        let count = &mut counts[usize::from(context)][usize::from(byte)];
        *count += times;
    };
    let rows = data.len() / lanes;
    for lane in 0..lanes {
        let (words, rest) = data[lane * rows..][..rows].as_chunks::<8>();
        let mut context = 0;
        for &word in words {
            // In a run, each count would wait for the one before.
            if word == [context; 8] {
                add(context, context, 8);
            } else {
                word.into_iter()
                    .for_each(|byte| add(std::mem::replace(&mut context, byte), byte, 1));
            }
        }
        for &byte in rest.iter().chain(data.get(rows * lanes + lane)) {
            add(std::mem::replace(&mut context, byte), byte, 1);
        }
    }
    counts
}

/// The bytes whose flags are set, and zero.
fn alphabet(flags: &[u16; 256]) -> Vec<usize> {
    (0..256).filter(|&byte| byte == 0 || flags[byte] != 0).collect()
}

#[inline(always)]
fn set_table(
    tables: &mut Tables<256, BUCKETS>,
    alphabet: &[usize],
    context: usize,
    entries: &[u16],
) {
    let mut frequencies = [0; 256];
    alphabet
        .iter()
        .zip(entries)
        .for_each(|(&byte, &entry)| frequencies[byte] = to_frequency(entry));
    let unit = (1 << 16) / BUCKETS as u32;
    tables.update(
        #[inline(always)]
        |spans| normalize(&frequencies, unit, &mut spans[context]),
    );
}

#[inline(always)]
fn write_tables(counts: &Counts, code: &mut Vec<u8>) -> Tables<256, BUCKETS> {
    let mut flags = [0; 256];
    for row in counts {
        flags.iter_mut().zip(row).for_each(|(flag, &count)| *flag |= u16::from(count != 0));
    }
    let (alphabet, mut tables, mut writer) =
        (alphabet(&flags), Tables::new(), FrequencyWriter::new(code));
    writer.write(&flags);
    let entries = &mut [0; 256][..alphabet.len()];
    for &context in &alphabet {
        let all = counts[context].map(to_entry);
        entries.iter_mut().zip(&alphabet).for_each(|(entry, &byte)| *entry = all[byte]);
        writer.write(entries);
        set_table(&mut tables, &alphabet, context, entries);
    }
    writer.finish();
    tables
}

#[inline(always)]
fn read_tables(code: &[u8]) -> Result<(Tables<256, BUCKETS>, usize), Error> {
    let (mut reader, mut entries, mut tables) =
        (FrequencyReader::new(code), [0; 256], Tables::new());
    reader.read(&mut entries)?;
    let alphabet = alphabet(&entries);
    for &context in &alphabet {
        reader.read(&mut entries[..alphabet.len()])?;
        set_table(&mut tables, &alphabet, context, &entries);
    }
    Ok((tables, reader.finish()?))
}
