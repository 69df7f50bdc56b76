//! A symbol's part of the interval, and tables of them in the form that kernels read.

use std::ops::Range;
use std::sync::OnceLock;

/// Counts are out of 65,536, but stop one short so that every edge fits 16 bits.
pub(crate) const TOP: u32 = 0xFFFF;

/// A symbol's cumulative counts: the lower in the low half, the upper in the high half.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Span(pub(crate) u32);

impl Span {
    #[inline]
    pub(crate) const fn new(lower: u32, upper: u32) -> Self {
        Self(lower | upper << 16)
    }

    #[inline]
    pub(crate) const fn lower(self) -> u32 {
        self.0 & 0xFFFF
    }

    #[inline]
    pub(crate) const fn upper(self) -> u32 {
        self.0 >> 16
    }

    /// The offset and length of this span's part of `length`.
    #[inline]
    pub(crate) fn part(self, length: u32) -> (u32, u32) {
        let edge = |count: u32| ((u64::from(length) * u64::from(count)) >> 16) as u32;
        let offset = edge(self.lower());
        (offset, edge(self.upper()) - offset)
    }
}

/// The span of each byte. In some order they adjoin from zero; an absent byte's is empty.
pub(crate) type Spans = [Span; 256];

/// Shares out the multiples of `unit` up to [`TOP`] in proportion to `weights`, giving each weight
/// that is not zero at least one.
#[inline(always)]
pub(crate) fn apportion(weights: &[u32; 256], unit: u32, spans: &mut Spans) {
    let units = u64::from(TOP / unit);
    let total: u64 = weights.iter().map(|&weight| u64::from(weight)).sum();
    // Those whose share is under one and a half get exactly one.
    let least_shared = total.div_ceil(units * 2 / 3);
    let is_shared = |weight: u32| u64::from(weight) >= least_shared;
    let rare = weights.iter().filter(|&&weight| weight != 0 && !is_shared(weight)).count() as u64;
    let shared: u64 = weights.iter().map(|&w| if is_shared(w) { w.into() } else { 0 }).sum();
    let scale = ((units - rare) << 47).div_ceil(shared.max(1));
    let parts = weights.map(|weight| {
        if is_shared(weight) { u64::from(weight) * scale } else { u64::from(weight != 0) << 47 }
    });

    let (mut scaled, mut lower) = (0, 0);
    for (span, part) in spans.iter_mut().zip(parts) {
        scaled += part;
        let upper = (scaled >> 47) as u32 * unit;
        (*span, lower) = (Span::new(lower, upper), upper);
    }
}

/// The `upper` edge of a span of this `width`, moved down to the `grid` if the span can spare that.
///
/// A table of guesses with that step is then wrong only around narrow spans, which seldom come up.
#[inline]
pub(crate) const fn snap(upper: u32, width: u32, grid: u32) -> u32 {
    if width >= 2 * grid && upper < TOP { upper - upper % grid } else { upper }
}

/// Spans for one context or for 256, and for each a decoder's table of `BUCKETS` guesses.
#[derive(Clone, Debug)]
pub(crate) struct Tables<const CONTEXTS: usize, const BUCKETS: usize> {
    spans: Box<[Spans; CONTEXTS]>,
    /// The bytes, in the order of their spans.
    order: [u8; 256],
    /// Built when first asked for, which encoders never do.
    guesses: OnceLock<Guesses<CONTEXTS, BUCKETS>>,
}

impl<const CONTEXTS: usize, const BUCKETS: usize> Tables<CONTEXTS, BUCKETS> {
    /// Tables in which no symbol can occur.
    pub(crate) fn new() -> Self {
        Self::in_order(std::array::from_fn(|byte| byte as u8))
    }

    pub(crate) fn in_order(order: [u8; 256]) -> Self {
        Self { spans: boxed([Span::default(); 256]), order, guesses: OnceLock::new() }
    }

    #[inline]
    pub(crate) fn spans(&self) -> &[Spans; CONTEXTS] {
        &self.spans
    }

    /// Changes the spans, and the guesses too if they have been built.
    #[inline(always)]
    pub(crate) fn update(&mut self, change: impl FnOnce(&mut [Spans; CONTEXTS])) {
        change(&mut self.spans);
        if let Some(mut guesses) = self.guesses.take() {
            guesses.fill(self);
            self.guesses = guesses.into();
        }
    }

    pub(crate) fn guesses(&self) -> &Guesses<CONTEXTS, BUCKETS> {
        self.guesses.get_or_init(|| Guesses::new(self))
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
#[derive(Clone, Debug)]
pub(crate) struct Guesses<const CONTEXTS: usize, const BUCKETS: usize>(Vec<u8>);

impl<const CONTEXTS: usize, const BUCKETS: usize> Guesses<CONTEXTS, BUCKETS> {
    /// The spare bytes on both sides, for loads and stores that are wider than they need be.
    const MARGIN: usize = 32;

    fn new(tables: &Tables<CONTEXTS, BUCKETS>) -> Self {
        let mut guesses = Self(vec![0; CONTEXTS * BUCKETS + 2 * Self::MARGIN]);
        guesses.fill(tables);
        guesses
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

    /// Points at the first guess, and may be used to read the margins.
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
