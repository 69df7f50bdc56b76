//! The decoder's tables: spans, and the paper's table look-up search over them.

use std::ops::Range;

use crate::span::{Span, Spans};

/// Spare bytes after the last bucket, for stores that are wider than they need be.
const MARGIN: usize = 32;

/// For one context or for 256: each byte's span, and the byte at the middle of each of `BUCKETS`
/// equal slices of the interval. Where a slice holds an edge, that is a guess.
#[derive(Clone, Debug)]
pub(crate) struct Lookup<const CONTEXTS: usize, const BUCKETS: usize> {
    spans: Box<[Spans; CONTEXTS]>,
    symbols: Vec<u8>,
    /// For one context, the bytes in the order of their spans.
    order: [u8; 256],
}

impl<const CONTEXTS: usize, const BUCKETS: usize> Lookup<CONTEXTS, BUCKETS> {
    /// Tables in which no symbol can occur.
    pub(crate) fn new() -> Self {
        Self {
            spans: boxed([Span::default(); 256]),
            symbols: vec![0; CONTEXTS * BUCKETS + MARGIN],
            order: [0; 256],
        }
    }

    /// Gives symbols their spans, which adjoin from zero, in place of those that they had.
    ///
    /// A single context takes all 256 bytes. Several are set in rising order, and may leave bytes
    /// out, but their edges must lie on the borders of buckets.
    #[inline(always)]
    pub(crate) fn set(&mut self, context: u8, spans: impl IntoIterator<Item = (u8, Span)>) {
        let context = usize::from(context);
        self.spans[context].fill(Span::default());
        let row = &mut self.symbols[context * BUCKETS..][..BUCKETS + MARGIN];
        for (rank, (symbol, span)) in spans.into_iter().enumerate() {
            if CONTEXTS == 1 {
                self.order[rank % 256] = symbol;
            }
            self.spans[context][usize::from(symbol)] = span;
            let buckets = Self::buckets(span);
            // Most runs are short. One fixed store covers those, and later ones overwrite the excess.
            row[buckets.start..][..MARGIN].fill(symbol);
            if buckets.end > buckets.start + MARGIN {
                row[buckets].fill(symbol);
            }
        }
    }

    /// Each symbol that has buckets, with those, in order. It is for one context.
    #[cfg(target_arch = "x86_64")]
    pub(crate) fn runs(&self) -> impl Iterator<Item = (u8, Range<usize>)> {
        let run = |&symbol: &u8| (symbol, Self::buckets(self.spans[0][usize::from(symbol)]));
        self.order.iter().map(run).filter(|(_, buckets)| !buckets.is_empty())
    }

    /// The buckets whose middles lie in `span`.
    #[inline]
    fn buckets(span: Span) -> Range<usize> {
        let width = (1 << 16) / BUCKETS;
        let bucket = |edge: u32| (edge as usize + width / 2) / width;
        bucket(span.lower())..bucket(span.upper())
    }

    #[inline]
    pub(crate) fn spans(&self) -> &[Spans; CONTEXTS] {
        &self.spans
    }

    /// By context, and then by bucket.
    #[inline]
    pub(crate) fn symbols(&self) -> &[[u8; BUCKETS]] {
        &self.symbols.as_chunks().0[..CONTEXTS]
    }

    /// The symbol that `value` points at, found in integers. `None` if it points past them all.
    #[inline(always)]
    pub(crate) fn locate(&self, context: u8, value: u32, length: u32) -> Option<(u8, Span)> {
        let context = usize::from(context) % CONTEXTS;
        let spans = &self.spans[context];
        let target = ((u64::from(value) << 16 | 0xFFFF) / u64::from(length)) as u32;
        if CONTEXTS > 1 {
            let symbol = self.symbols()[context][((target as usize * BUCKETS) >> 16) % BUCKETS];
            let span = spans[usize::from(symbol)];
            return span.contains(target).then_some((symbol, span));
        }
        let rank = self.order.partition_point(|&byte| spans[usize::from(byte)].upper() <= target);
        self.order.get(rank).map(|&symbol| (symbol, spans[usize::from(symbol)]))
    }
}

/// An array on the heap that never passes through the stack.
pub(crate) fn boxed<T: Clone, const N: usize>(item: T) -> Box<[T; N]> {
    vec![item; N].try_into().unwrap_or_else(|_| unreachable!("the vector has N items"))
}
