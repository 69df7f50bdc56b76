//! The static order-1 model: a table for each previous byte.
//!
//! A lane must know its own previous byte, so each takes one segment of the data, as in the rANS of
//! James Bonfield's htscodecs. The few bytes after the last segment make a last, short row.

mod counting;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use tables::Tables;

use crate::aligned::Aligned;
use crate::decoder::Decoder;
use crate::encoder::Symbols;
use crate::transpose::transpose;
use crate::{Coder, Error};

/// The symbols transposed at a time.
const STRIP: usize = 1 << 14;
/// The symbols paired with their contexts at a time. They stay in the first-level cache.
const PAIRS: usize = 1 << 11;

pub(super) fn compress(coder: &mut Coder, data: &[u8], code: &mut Vec<u8>) {
    let (kernel, lanes) = (coder.kernel, coder.lanes_for(data.len()));
    let spans = kernel.run(
        #[inline(always)]
        || tables::write(counting::count_pairs(data, lanes), code),
    );
    let spans = &spans.as_chunks().0[0];
    let (rows, mut encoder) = (data.len() / lanes, coder.encoder(data.len(), code));
    // A row of contexts, and then the symbols, which are the contexts of the row after.
    let strip = &mut *Aligned::new(lanes + STRIP.min(data.len()));
    let pairs = &mut *Aligned::new(PAIRS);
    for first in (0..=rows).step_by(STRIP / lanes) {
        let height = (rows - first).min(STRIP / lanes);
        transpose(kernel, (&data[first..], rows), (&mut strip[lanes..], lanes), [lanes, height]);
        let size = (data.len() - first * lanes).min(STRIP);
        strip[lanes..][height * lanes..size]
            .copy_from_slice(&data[rows * lanes..][..size - height * lanes]);
        for (contexts, bytes) in strip.chunks(PAIRS).zip(strip[lanes..][..size].chunks(PAIRS)) {
            kernel.run(
                #[inline(always)]
                || pair_up(contexts, bytes, pairs),
            );
            encoder.push(Symbols::Pairs(spans, &pairs[..bytes.len()]));
        }
        strip.copy_within(size..size + lanes, 0);
    }
    encoder.finish();
}

#[inline(always)]
fn pair_up(contexts: &[u8], bytes: &[u8], pairs: &mut [u16]) {
    for ((pair, &context), &byte) in pairs.iter_mut().zip(contexts).zip(bytes) {
        *pair = u16::from(context) << 8 | u16::from(byte);
    }
}

pub(super) fn decompress(coder: &mut Coder, code: &[u8], data: &mut [u8]) -> Result<usize, Error> {
    let lookup = coder.order1.get_or_insert_with(Tables::new);
    let table_size = coder.kernel.run(
        #[inline(always)]
        || tables::read(code, lookup),
    )?;
    let mut decoder = Decoder::new(coder.kernel, &code[table_size..])?;
    let (lanes, rows) = (decoder.lanes(), data.len() / decoder.lanes());
    let strip = &mut *Aligned::new(STRIP.min(data.len()));
    for first in (0..rows).step_by(STRIP / lanes) {
        let height = (rows - first).min(STRIP / lanes);
        decoder.pull(lookup, &mut strip[..height * lanes])?;
        transpose(coder.kernel, (strip, lanes), (&mut data[first..], rows), [height, lanes]);
    }
    decoder.pull(lookup, &mut data[rows * lanes..])?;
    Ok(table_size + decoder.finish()?)
}
