//! What symbols would cost under each of the lane coder's models.

use ac_lanes::Model;

use crate::sampling::{entropy, fine_log2};

/// The bits for symbols and their table, of which `counts` has one in `step`.
pub(super) fn static_bits(counts: &[u32; 256], step: usize) -> f32 {
    let used = counts.iter().filter(|&&count| count > 0).count() as f32;
    // A sample fits its own counts too well, by 0.72 bit for each.
    (entropy(counts) + 0.72 * used) * step as f32 + 6.0 * used
}

/// The bits for `symbols` under one table.
pub(super) fn order0_bits(symbols: &[u8]) -> f32 {
    let (mut counts, step) = ([0; 256], (symbols.len() / 4096) | 1);
    symbols.iter().step_by(step).for_each(|&symbol| counts[usize::from(symbol)] += 1);
    static_bits(&counts, step)
}

/// The bits that order 1 must gain, since it is slower to decode.
#[derive(Clone, Copy)]
pub(super) struct Toll {
    /// For its tables, but no more than a quarter of what the symbols take at order 0.
    pub(super) set_up: f32,
    pub(super) each: f32,
}

/// Counts symbols by context. It is all zeros between uses.
#[derive(Clone, Debug, Default)]
pub(super) struct Pairs {
    counts: Vec<u16>,
    used: Vec<u16>,
}

/// What some symbols cost with a table for each context.
pub(super) struct Tally {
    /// Without the tables.
    bits: f32,
    /// The counts in those that are not zero.
    cells: f32,
    contexts: [u32; 256],
}

impl Tally {
    /// For more symbols like them. A sample fits its own counts too well, the more so if they are low.
    pub(super) fn bits_a_symbol(&self) -> f32 {
        (self.bits + 2.5 * self.cells) / self.contexts.iter().sum::<u32>().max(1) as f32
    }
}

impl Pairs {
    /// With fewer symbols, tables for each context cannot pay.
    const FEWEST: usize = 4096;
    /// The most pairs that are counted.
    const MOST: usize = 1 << 15;

    /// Each of the `pairs` is a context and a symbol.
    pub(super) fn tally(&mut self, pairs: impl Iterator<Item = [u8; 2]>) -> Tally {
        self.counts.resize(1 << 16, 0);
        self.used.resize(Self::MOST, 0);
        let (counts, used) = (&mut self.counts[..1 << 16], &mut self.used[..Self::MOST]);
        let mut cells = 0;
        pairs.take(Self::MOST).map(u16::from_be_bytes).for_each(|pair| {
            used[cells % Self::MOST] = pair;
            cells += usize::from(counts[usize::from(pair)] == 0);
            counts[usize::from(pair)] += 1;
        });
        let weighed = |count: u32| count as f32 * fine_log2(count.max(1) as f32);
        let (mut contexts, mut bits) = ([0; 256], 0.0);
        for &pair in &used[..cells] {
            let count = u32::from(std::mem::take(&mut counts[usize::from(pair)]));
            contexts[usize::from(pair >> 8)] += count;
            bits -= weighed(count);
        }
        Tally {
            bits: bits + contexts.map(weighed).iter().sum::<f32>(),
            cells: cells as f32,
            contexts,
        }
    }

    /// The model for `symbols`. It goes by those in the middle.
    pub(super) fn choose(&mut self, symbols: &[u8], toll: Toll) -> Model {
        if symbols.len() < Self::FEWEST {
            return Model::Static;
        }
        let sample = &symbols[symbols.len().saturating_sub(Self::MOST) / 2..];
        let sample = &sample[..sample.len().min(Self::MOST)];
        let Tally { bits, cells, contexts } = self.tally(sample.array_windows().copied());
        // The rest of the symbols bring few new pairs, and share the cost of the tables.
        let share = sample.len() as f32 / symbols.len() as f32;
        let tables = cells * (1.0 + 4.5 * share.sqrt());
        let order0 = entropy(&contexts);
        let toll = toll.each * sample.len() as f32 + (share * toll.set_up).min(order0 / 4.0);
        if bits + tables + toll < order0 { Model::Order1 } else { Model::Static }
    }
}
