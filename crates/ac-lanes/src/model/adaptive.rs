//! The paper's periodic update, across lanes: one table, rebuilt from the bytes coded so far.

use crate::encoder::Symbols;
use crate::lookup::Lookup;
use crate::span::{Span, Spans, TOP, snap};
use crate::{Coder, Error, MAX_LANES};

/// The bytes between two rebuilds, once the model has settled.
const LONGEST_PERIOD: usize = 1024;
/// A count's weight, in units that leave room for decay.
const UNIT: u32 = 64;
const BUCKETS: usize = 4096;
/// The counts in one bucket.
const GRID: u32 = (1 << 16) / BUCKETS as u32;

struct PeriodicModel {
    /// Counts that decay slowly.
    long_term: [u32; 256],
    /// How many bytes to code under the present table: always whole rows.
    period: usize,
    spans: Spans,
}

impl PeriodicModel {
    fn new() -> Self {
        let mut model = Self { long_term: [0; 256], period: 0, spans: [Span::default(); 256] };
        model.update(&[]);
        model
    }

    #[inline(always)]
    fn update(&mut self, bytes: &[u8]) {
        let mut counts = [[0_u32; 256]; 4];
        let quarter = bytes.len() / 4;
        let quarters: [&[u8]; 4] =
            std::array::from_fn(|index| &bytes[index * quarter..][..quarter]);
        for at in 0..quarter {
            counts
                .iter_mut()
                .zip(quarters)
                .for_each(|(counts, bytes)| counts[usize::from(bytes[at])] += 1);
        }
        let mut sums = [0; 256];
        for (byte, weight) in sums.iter_mut().enumerate() {
            let counts = counts.each_ref().map(|counts| counts[byte]);
            let long_term = &mut self.long_term[byte];
            *long_term = *long_term - *long_term / 32 + UNIT * counts.iter().sum::<u32>();
            // Each quarter of the last period counts twice as much as the one before.
            let recent = counts[0] + 2 * counts[1] + 4 * counts[2] + 8 * counts[3];
            *weight = *long_term / 16 + UNIT / 4 * recent + 1;
        }
        let mut total = 0;
        for sum in &mut sums {
            total += *sum;
            *sum = total;
        }
        // Every byte gets one count, and normalizing gives out the rest.
        let scale = u64::from(((TOP - 256) << 16) / total);
        let mut edges = [0; 257];
        for (byte, edge) in edges[1..].iter_mut().enumerate() {
            *edge = ((u64::from(sums[byte]) * scale) >> 16) as u32 + byte as u32 + 1;
        }
        let mut snapped = [0; 257];
        for byte in 0..256 {
            snapped[byte + 1] = snap(edges[byte + 1], edges[byte + 1] - edges[byte], GRID);
        }
        (0..256).for_each(|byte| self.spans[byte] = Span::new(snapped[byte], snapped[byte + 1]));
        self.period = (self.period + MAX_LANES).min(LONGEST_PERIOD);
    }
}

pub(super) fn compress(coder: &mut Coder, mut data: &[u8], code: &mut Vec<u8>) {
    let (kernel, mut model) = (coder.kernel, PeriodicModel::new());
    let mut encoder = coder.encoder(data.len(), code);
    while let Some((bytes, rest)) = data.split_at_checked(model.period) {
        encoder.push(Symbols::Bytes(&model.spans, bytes));
        kernel.run(
            #[inline(always)]
            || model.update(bytes),
        );
        data = rest;
    }
    encoder.push(Symbols::Bytes(&model.spans, data));
    encoder.finish();
}

pub(super) fn decompress(coder: &Coder, code: &[u8], mut data: &mut [u8]) -> Result<usize, Error> {
    let (mut decoder, mut model) = (coder.decoder(code)?, PeriodicModel::new());
    let (mut lookup, mut bytes) = (Lookup::<1, BUCKETS>::new(), &mut [][..]);
    while !data.is_empty() {
        coder.kernel.run(
            #[inline(always)]
            || {
                if !bytes.is_empty() {
                    model.update(bytes);
                }
                lookup
                    .set(0, model.spans.iter().enumerate().map(|(byte, &span)| (byte as u8, span)));
            },
        );
        (bytes, data) = data.split_at_mut(model.period.min(data.len()));
        decoder.pull(&lookup, bytes)?;
    }
    decoder.finish()
}
