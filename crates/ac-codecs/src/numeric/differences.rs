//! Prediction by differences: at a lag of one, of a row or of a plane, any number of times.
//!
//! A lag of one and then of a row is the Lorenzo predictor (Ibarria, Lindstrom, Rossignac and
//! Szymczak), and so on for more axes. At a *hole*, where a number is missing, the first stage
//! repeats what it last saw and all differences are zero, so the numbers around it stay close.

use super::word::Word;

pub(super) const MAX_LAGS: usize = 8;
/// The most that the lags of a series add up to.
pub(super) const MAX_REACH: usize = 1 << 20;

/// The stages of one series, in the order in which the encoder takes them.
pub(super) struct Differences<W> {
    stages: Vec<Stage<W>>,
    scratch: Vec<W>,
}

/// The last `lag` inputs of a stage, in a ring.
struct Stage<W> {
    past: Vec<W>,
    next: usize,
}

impl<W: Word> Differences<W> {
    /// Before its start, the series is `origin`.
    pub(super) fn new(lags: &[usize], origin: W) -> Self {
        let before = [origin].into_iter().chain(std::iter::repeat(W::default()));
        let stage = |(&lag, before): (&usize, W)| Stage { past: vec![before; lag], next: 0 };
        Self { stages: lags.iter().zip(before).map(stage).collect(), scratch: Vec::new() }
    }

    /// `present` is all ones for a number, and zero for a hole. What a hole comes to does not matter.
    #[inline(always)]
    pub(super) fn take(&mut self, values: &mut [W], present: Option<&[W]>) {
        for (number, stage) in self.stages.iter_mut().enumerate() {
            match present {
                None => {
                    stage.each(values, |value, past| (*value, *past) = (value.minus(*past), *value))
                }
                Some(present) if number == 0 => {
                    stage.each_with(values, present, |value, past, present| {
                        *value = value.minus(*past).and(present);
                        *past = past.plus(*value);
                    })
                }
                Some(present) => stage.each_with(values, present, |value, past, present| {
                    (*value, *past) = (value.minus(*past).and(present), *value);
                }),
            }
        }
    }

    /// Undoes [`take`](Self::take). The values must be zero at holes.
    #[inline(always)]
    pub(super) fn undo(&mut self, values: &mut [W], present: Option<&[W]>) {
        for (number, stage) in self.stages.iter_mut().enumerate().rev() {
            match present.filter(|_| number > 0) {
                None if stage.past.len() == 1 && values.len().is_multiple_of(8) => {
                    running_sums(values, &mut stage.past[0], &mut self.scratch);
                }
                None => stage.each(values, |value, past| {
                    *past = past.plus(*value);
                    *value = *past;
                }),
                Some(present) => stage.each_with(values, present, |value, past, present| {
                    *past = past.plus(*value).and(present);
                    *value = *past;
                }),
            }
        }
    }
}

/// Sums a multiple of eight `values`, in vectors: a sum is the one eight before, and two sums of four.
#[inline(always)]
fn running_sums<W: Word>(values: &mut [W], last: &mut W, fours: &mut Vec<W>) {
    fours.resize(4 + values.len(), W::default());
    let Some(&[first, second, third]) = values.first_chunk() else { return };
    fours[4..7].copy_from_slice(&[first, first.plus(second), first.plus(second).plus(third)]);
    let quads = values.iter().zip(&values[1..]).zip(values[2..].iter().zip(&values[3..]));
    for (four, ((&first, &second), (&third, &fourth))) in fours[7..].iter_mut().zip(quads) {
        *four = first.plus(second).plus(third.plus(fourth));
    }
    let mut sums = [*last; 8];
    let eights = fours.as_chunks::<8>().0.iter().zip(fours[4..].as_chunks::<8>().0);
    for (values, (earlier, later)) in values.as_chunks_mut::<8>().0.iter_mut().zip(eights) {
        for lane in 0..8 {
            sums[lane] = sums[lane].plus(earlier[lane].plus(later[lane]));
        }
        *values = sums;
    }
    *last = values[values.len() - 1];
}

impl<W: Word> Stage<W> {
    #[inline(always)]
    fn each(&mut self, values: &mut [W], step: impl Fn(&mut W, &mut W)) {
        let nothing = &[(); usize::MAX][..values.len()];
        self.each_with(values, nothing, |value, past, ()| step(value, past));
    }

    /// Takes a `step` with each value, the input of `lag` places before it, and its companion.
    #[inline(always)]
    fn each_with<T: Copy>(
        &mut self,
        mut values: &mut [W],
        mut companions: &[T],
        step: impl Fn(&mut W, &mut W, T),
    ) {
        if let [mut past] = self.past[..] {
            for (value, &companion) in values.iter_mut().zip(companions) {
                step(value, &mut past, companion);
            }
            self.past[0] = past;
            return;
        }
        while !values.is_empty() {
            let (lag, past) = (self.past.len(), &mut self.past[self.next..]);
            let count = past.len().min(values.len());
            for ((value, past), &companion) in values.iter_mut().zip(past).zip(companions) {
                step(value, past, companion);
            }
            (values, companions) = (&mut values[count..], &companions[count..]);
            self.next = if self.next + count == lag { 0 } else { self.next + count };
        }
    }
}
