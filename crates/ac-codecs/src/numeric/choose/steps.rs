//! Finds the step of integers that are mostly multiples of one, as times in nanoseconds are.

use crate::numeric::view::View;
use crate::numeric::word::Word;

/// Groups of numbers vote with the greatest common divisor of their differences. By chance, one
/// vote in eight is a multiple of two, and fewer are of any other.
const GROUPS: usize = 24;
const GROUP: usize = 4;

/// The views that are worth a trial.
pub(super) fn views<W: Word>(sample: &[W]) -> Vec<View<W>> {
    let apart = (sample.len() / GROUP).max(1);
    let vote = |first: usize| {
        let others = sample[first..].iter().step_by(apart).take(GROUP);
        (
            others.fold(0, |step, other| gcd(step, other.get().abs_diff(sample[first].get()))),
            sample[first],
        )
    };
    let firsts = (0..apart.min(sample.len())).step_by(apart.div_ceil(GROUPS));
    let votes: Vec<(u64, W)> = firsts.map(vote).filter(|vote| vote.0 > 0).collect();
    let support = |step: u64| votes.iter().filter(|vote| vote.0.is_multiple_of(step)).count();
    let candidates = votes.iter().filter(|vote| vote.0 > 1 && vote.0 >> (W::BITS - 1) == 0);
    let backed =
        candidates.map(|vote| (vote, support(vote.0))).filter(|pair| 5 * pair.1 > 2 * votes.len());
    let winner = backed
        .max_by_key(|&(vote, support)| (support * vote.0.ilog2() as usize, vote.0))
        .map(|pair| pair.0);
    let multiples = winner.map(|&(step, number)| View::Integers {
        step: W::new(step as i64),
        offset: W::new(number.get().rem_euclid(step as i64)),
    });
    [View::plain()].into_iter().chain(multiples).collect()
}

pub(super) fn gcd(mut left: u64, mut right: u64) -> u64 {
    while right > 0 {
        (left, right) = (right, left % right);
    }
    left
}
