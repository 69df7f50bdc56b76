//! Spans in the form that kernels read, with the decoder's symbol look-up table beside them.

use std::ops::Range;
use std::sync::OnceLock;

use crate::span::{Span, Spans};

/// Spans for one context or for 256, and for each a look-up table of `BUCKETS` symbols.
#[derive(Clone, Debug)]
pub(crate) struct Tables<const CONTEXTS: usize, const BUCKETS: usize> {
    spans: Box<[Spans; CONTEXTS]>,
    /// The bytes, in the order of their spans.
    order: [u8; 256],
    /// Built when first asked for, which encoders never do.
    lookup: OnceLock<SymbolLookup<CONTEXTS, BUCKETS>>,
}

impl<const CONTEXTS: usize, const BUCKETS: usize> Tables<CONTEXTS, BUCKETS> {
    /// Tables in which no symbol can occur.
    pub(crate) fn new() -> Self {
        Self::in_order(std::array::from_fn(|byte| byte as u8))
    }

    pub(crate) fn in_order(order: [u8; 256]) -> Self {
        Self { spans: boxed([Span::default(); 256]), order, lookup: OnceLock::new() }
    }

    #[inline]
    pub(crate) fn spans(&self) -> &[Spans; CONTEXTS] {
        &self.spans
    }

    /// Changes the spans, and the look-up table too if it has been built.
    #[inline(always)]
    pub(crate) fn update(&mut self, change: impl FnOnce(&mut [Spans; CONTEXTS])) {
        change(&mut self.spans);
        if let Some(mut lookup) = self.lookup.take() {
            lookup.fill(self);
            self.lookup = lookup.into();
        }
    }

    pub(crate) fn lookup(&self) -> &SymbolLookup<CONTEXTS, BUCKETS> {
        self.lookup.get_or_init(|| SymbolLookup::new(self))
    }

    /// Each symbol in order, with those of `buckets` equal slices whose middles are in its span.
    #[inline]
    pub(crate) fn buckets(
        &self,
        context: usize,
        buckets: usize,
    ) -> impl Iterator<Item = (u8, Range<usize>)> {
        let width = (1 << 16) / buckets;
        let bucket = move |edge: u32| (edge as usize + width / 2) / width;
        self.order.iter().map(move |&symbol| {
            let span = self.spans[context][usize::from(symbol)];
            (symbol, bucket(span.lower())..bucket(span.upper()))
        })
    }

    /// The symbol that `value` points at, found in integers. `None` if it points past them all.
    #[inline(always)]
    pub(crate) fn locate(&self, context: u8, value: u32, length: u32) -> Option<(u8, Span)> {
        let spans = &self.spans[usize::from(context) % CONTEXTS];
        let target = ((u64::from(value) << 16 | 0xFFFF) / u64::from(length)) as u32;
        let place = self.order.partition_point(|&byte| spans[usize::from(byte)].upper() <= target);
        self.order.get(place).map(|&symbol| (symbol, spans[usize::from(symbol)]))
    }
}

/// For each context and each equal slice of the interval, the symbol at the slice's middle.
///
/// This is the paper's table look-up search. Where a slice holds an edge, its entry is a guess.
#[derive(Clone, Debug)]
pub(crate) struct SymbolLookup<const CONTEXTS: usize, const BUCKETS: usize>(Vec<u8>);

impl<const CONTEXTS: usize, const BUCKETS: usize> SymbolLookup<CONTEXTS, BUCKETS> {
    /// The spare bytes on both sides, for loads and stores that are wider than they need be.
    const MARGIN: usize = 32;

    fn new(tables: &Tables<CONTEXTS, BUCKETS>) -> Self {
        let mut lookup = Self(vec![0; CONTEXTS * BUCKETS + 2 * Self::MARGIN]);
        lookup.fill(tables);
        lookup
    }

    #[inline(always)]
    fn fill(&mut self, tables: &Tables<CONTEXTS, BUCKETS>) {
        let last = usize::from(tables.order[255]);
        for context in (0..CONTEXTS).filter(|&context| tables.spans[context][last].upper() > 0) {
            let row = &mut self.0[Self::MARGIN + context * BUCKETS..][..BUCKETS + Self::MARGIN];
            for (symbol, buckets) in tables.buckets(context, BUCKETS) {
                // Most runs are short. One fixed store covers those, and later ones overwrite the excess.
                row[buckets.start..][..Self::MARGIN].fill(symbol);
                if buckets.end - buckets.start > Self::MARGIN {
                    row[buckets].fill(symbol);
                }
            }
        }
    }

    #[inline]
    pub(crate) fn rows(&self) -> &[[u8; BUCKETS]] {
        &self.0[Self::MARGIN..].as_chunks().0[..CONTEXTS]
    }

    /// Points at the first entry, and may be used to read the margins.
    #[cfg(target_arch = "x86_64")]
    #[inline]
    pub(crate) fn as_ptr(&self) -> *const u8 {
        self.0.as_ptr().wrapping_add(Self::MARGIN)
    }
}

/// An array on the heap that never passes through the stack.
pub(crate) fn boxed<T: Clone, const N: usize>(item: T) -> Box<[T; N]> {
    vec![item; N].try_into().unwrap_or_else(|_| unreachable!("the vector has N items"))
}
