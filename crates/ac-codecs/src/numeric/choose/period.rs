//! Looks for the period of a series: its seasons, its channels, or the rows of a flattened grid.

use super::trial::Sampler;
use crate::Kernel;
use crate::numeric::source::Source;
use crate::numeric::view::View;
use crate::numeric::word::{CHUNK, Word};
use crate::sampling::scattered;

const LONGEST: usize = 8192;
/// An exact repeat is quicker to look for.
const LONGEST_REPEAT: usize = 32_768;
/// Up to here, a smooth series is close to itself with no period at all.
const SHORT: usize = 16;
/// The numbers of each window that are compared with all before them, and how far apart they lie.
const PROBES: usize = 10;
const WINDOWS: usize = 4;
const SPACING: usize = 5;

/// The lags at which the series is much closer to itself than at others.
pub(super) fn candidates<W: Word>(sampler: &Sampler<'_>, view: &View<W>) -> Vec<usize> {
    let source = sampler.source;
    let longest = LONGEST.min(source.count() / 16);
    if longest <= 2 * SHORT {
        return Vec::new();
    }
    let mut integers = vec![W::default(); longest + PROBES * SPACING];
    // The sums of the logarithms of the differences, for the longest lag first.
    let (mut sums, mut floats) = (vec![0_u32; longest - 1], vec![0.0; integers.len()]);
    for start in scattered(source.count() - integers.len(), WINDOWS) {
        for (first, chunk) in (start..).step_by(CHUNK).zip(integers.chunks_mut(CHUNK)) {
            source.load(first, chunk);
        }

        sampler.kernel.run(
            #[inline(always)]
            || {
                view.to_integers(&mut integers, source.column.bits());
                let near = integers[longest];
                for (float, integer) in floats.iter_mut().zip(&integers) {
                    // In halves, since few processors convert 64 bits at once.
                    let distance = integer.minus(near).get();
                    let high = (distance.wrapping_sub((distance as i32).into()) >> 32) as i32;
                    *float = high as f32 * (1_u64 << 32) as f32 + distance as i32 as f32;
                }
                for probe in (0..PROBES).map(|probe| probe * SPACING) {
                    let now = floats[longest + probe];
                    for (sum, earlier) in sums.iter_mut().zip(&floats[probe..]) {
                        *sum += ((now - earlier).abs() + 0.5).to_bits() >> 16;
                    }
                }
            },
        );
    }
    // A bit for each probe.
    let margin = ((WINDOWS * PROBES) as u32) << 7;
    let mean = (sums.iter().map(|&sum| u64::from(sum)).sum::<u64>() / sums.len() as u64) as u32;
    let sum = |lag: usize| sums[longest - lag];
    let is_dip =
        |&lag: &usize| sum(lag) + margin < mean && (lag <= 3 || sum(lag) < sum(lag * 2 / 3));
    let short = (2..=SHORT).filter(is_dip).min_by_key(|&lag| sum(lag));
    let long = (SHORT + 1..=longest).min_by_key(|&lag| sum(lag)).filter(is_dip);
    // A multiple of the period, or a neighbour of the number above, may have won by chance.
    let divided = |long: usize| {
        (2..=long / SHORT)
            .rev()
            .filter(move |parts| long.is_multiple_of(*parts))
            .map(move |parts| long / parts)
    };
    let least = long
        .map(|long| divided(long).find(|&lag| sum(lag) < sum(long) + margin / 2).unwrap_or(long));
    short.into_iter().chain(least.into_iter().flat_map(|lag| [lag, lag - 1, lag + 1])).collect()
}

/// The distance to the nearest copy of a few numbers that differ, if there is one.
pub(super) fn of_repeats<W: Word>(kernel: Kernel, source: Source<'_>) -> Option<usize> {
    const RUN: usize = 6;
    let run_at = |first: usize| -> [W; RUN] { std::array::from_fn(|at| source.get(first + at)) };
    let last = source.count().checked_sub(RUN)?;
    let (run, chunk) = (run_at(last), &mut [W::default(); CHUNK + 1]);
    let places = last - LONGEST_REPEAT.min(last / 2)..last;
    let mut firsts = places.step_by(CHUNK).rev().filter(|_| run[0] != run[1]);
    kernel.run(
        #[inline(always)]
        || {
            // Where the values are few, a start matches by chance, so only so many are checked.
            let mut checks = 16;
            for first in &mut firsts {
                let chunk = &mut chunk[..=CHUNK.min(last - first)];
                source.load(first, chunk);
                let starts = || {
                    chunk
                        .iter()
                        .zip(&chunk[1..])
                        .map(|(&one, &next)| (one == run[0]) & (next == run[1]))
                };
                if starts().fold(false, |any, starts| any | starts) {
                    for (at, _) in starts().enumerate().rev().filter(|pair| pair.1) {
                        if run_at(first + at) == run {
                            return Some(last - first - at);
                        }
                        checks = u8::checked_sub(checks, 1)?;
                    }
                }
            }
            None
        },
    )
}
