//! A symbol's part of the interval, and tables of them in the form that kernels read.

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

    #[inline]
    pub(crate) const fn is_empty(self) -> bool {
        self.lower() == self.upper()
    }

    /// The offset and length of this span's part of `length`.
    #[inline]
    pub(crate) fn part(self, length: u32) -> (u32, u32) {
        let edge = |count: u32| ((u64::from(length) * u64::from(count)) >> 16) as u32;
        let offset = edge(self.lower());
        (offset, edge(self.upper()) - offset)
    }
}

/// The span of each byte. They adjoin in order from zero; an absent byte's is empty.
pub(crate) type Spans = [Span; 256];

/// Shares [`TOP`] out in proportion to `weights`, giving each that is not zero at least one.
pub(crate) fn apportion(weights: &[u32; 256], spans: &mut Spans) {
    let total: u64 = weights.iter().map(|&weight| u64::from(weight)).sum();
    // Those whose share is under one and a half get exactly one.
    let least_shared = total.div_ceil(u64::from(TOP) * 2 / 3);
    let is_shared = |weight: u32| u64::from(weight) >= least_shared;
    let rare = weights.iter().filter(|&&weight| weight != 0 && !is_shared(weight)).count() as u64;
    let shared: u64 = weights.iter().map(|&w| if is_shared(w) { w.into() } else { 0 }).sum();
    let scale = ((u64::from(TOP) - rare) << 47).div_ceil(shared.max(1));

    let (mut scaled, mut lower) = (0, 0);
    for (span, &weight) in spans.iter_mut().zip(weights) {
        scaled += if is_shared(weight) {
            u64::from(weight) * scale
        } else {
            u64::from(weight != 0) << 47
        };
        let upper = (scaled >> 47) as u32;
        *span = Span::new(lower, upper);
        lower = upper;
    }
}

/// The symbol that `value` points at, found in integers. `None` if it points past them all.
#[inline]
pub(crate) fn locate(spans: &Spans, value: u32, length: u32) -> Option<u8> {
    let target = ((u64::from(value) << 16 | 0xFFFF) / u64::from(length)) as u32;
    u8::try_from(spans.partition_point(|span| span.upper() <= target)).ok()
}

/// Spans for one context or for 256, and for each a decoder's table of `BUCKETS` guesses.
#[derive(Clone, Debug)]
pub(crate) struct Tables<const CONTEXTS: usize, const BUCKETS: usize> {
    spans: Box<[Spans; CONTEXTS]>,
    /// Built when first asked for, which encoders and the AVX-512 search never do.
    guesses: OnceLock<Box<[[u8; BUCKETS]; CONTEXTS]>>,
}

impl<const CONTEXTS: usize, const BUCKETS: usize> Tables<CONTEXTS, BUCKETS> {
    /// Tables in which no symbol can occur.
    pub(crate) fn new() -> Self {
        Self { spans: boxed([Span::default(); 256]), guesses: OnceLock::new() }
    }

    #[inline]
    pub(crate) fn spans(&self) -> &[Spans; CONTEXTS] {
        &self.spans
    }

    pub(crate) fn spans_mut(&mut self) -> &mut [Spans; CONTEXTS] {
        self.guesses.take();
        &mut self.spans
    }

    /// For each context and each equal slice of the interval, the symbol at the slice's middle.
    pub(crate) fn guesses(&self) -> &[[u8; BUCKETS]; CONTEXTS] {
        self.guesses.get_or_init(|| {
            let mut guesses = boxed([0; BUCKETS]);
            self.spans.iter().zip(guesses.iter_mut()).for_each(|(spans, row)| fill(spans, row));
            guesses
        })
    }
}

fn fill<const BUCKETS: usize>(spans: &Spans, guesses: &mut [u8; BUCKETS]) {
    const SHORT: usize = 32;
    let width = (1 << 16) / BUCKETS;
    let mut start = 0;
    for (symbol, span) in (0..=u8::MAX).zip(spans) {
        let end = (span.upper() as usize + width / 2) / width;
        // Most runs are short. One fixed store covers those, and later runs overwrite the excess.
        match guesses[start..].first_chunk_mut::<SHORT>() {
            Some(short) if end - start <= SHORT => *short = [symbol; SHORT],
            _ => guesses[start..end].fill(symbol),
        }
        start = end;
    }
}

/// An array on the heap that never passes through the stack.
pub(crate) fn boxed<T: Clone, const N: usize>(item: T) -> Box<[T; N]> {
    vec![item; N].try_into().unwrap_or_else(|_| unreachable!("the vector has N items"))
}
