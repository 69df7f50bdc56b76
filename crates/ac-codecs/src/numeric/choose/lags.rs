//! Searches for the lags that predict a field best, adding one at a time.

use super::period;
use super::trial::{Sampler, Trial};
use crate::numeric::differences::{MAX_LAGS, MAX_REACH};
use crate::numeric::word::Word;

/// Each lag takes time, so it must leave less than this share of the bits.
const MARGIN: f32 = 0.99;
/// Each long lag doubles the work of a trial.
const MAX_LONG_LAGS: usize = 3;

/// The distances to the neighbour along each axis but the fastest, as far as the field has such.
pub(in crate::numeric) fn of_axes(axes: &[usize], count: usize) -> Vec<usize> {
    let distance = |product: &mut usize, &length: &usize| {
        *product = product.saturating_mul(length);
        Some(*product)
    };
    axes.iter().scan(1, distance).filter(|&lag| lag > 1 && lag <= count * 2 / 3).collect()
}

/// Improves the trial's lags, and returns the distance to the neighbour above.
///
/// A field that takes more than `limit` bits a number is noise, and gets a shorter search.
pub(super) fn search<W: Word>(
    sampler: &Sampler<'_>,
    trial: &mut Trial<W>,
    axes: &[usize],
    limit: f32,
) -> Option<usize> {
    let Trial { view, fill, .. } = &*trial;
    let mut others = axes.to_vec();
    if axes.is_empty() && trial.bits < limit {
        others = period::candidates(sampler, view);
    }
    others.extend(
        period::of_repeats::<W>(sampler.kernel, sampler.source).filter(|lag| !others.contains(lag)),
    );
    let rough = |lags: &[usize]| sampler.rough_bits(view, *fill, lags);
    let (mut lags, mut bits) = (Vec::new(), f32::INFINITY);
    while lags.len() < MAX_LAGS {
        let with = |&lag: &usize| {
            let mut more = [&lags[..], &[lag]].concat();
            // A decoder is fastest when the lag of one is the last that it undoes.
            more.sort_unstable();
            let long = more.iter().filter(|&&lag| lag > 1).count();
            let fits = more.iter().sum::<usize>() <= MAX_REACH.min(2 * sampler.source.count());
            (fits && long <= MAX_LONG_LAGS).then(|| (rough(&more), more))
        };
        let candidates = [1].iter().chain(&others).filter_map(with);
        match candidates.min_by(|left, right| left.0.total_cmp(&right.0)) {
            Some(best) if best.0 < MARGIN * bits => (bits, lags) = best,
            _ => break,
        }
        // If the first difference is worse than none, there is nothing smooth to go on with.
        if lags.len() == 1 && trial.lags.is_empty() && bits > rough(&[]) {
            break;
        }
    }
    // A lag that was taken early may have lost its use.
    for place in (0..if lags.len() > 2 { lags.len() } else { 0 }).rev() {
        let fewer = [&lags[..place], &lags[place + 1..]].concat();
        let fewer_bits = if lags[place] > 1 { rough(&fewer) } else { bits };
        if fewer_bits < bits {
            (bits, lags) = (fewer_bits, fewer);
        }
    }
    if lags != [1] {
        // The rough measure sees what contexts gain, and the other sees lumps.
        let bits = sampler.bits(view, *fill, &lags) + trial.side_bits;
        if bits < trial.bits * if trial.lags.is_empty() { MARGIN } else { 1.03 } {
            (trial.lags, trial.bits) = (lags, bits);
        }
    }
    let rows = if axes.is_empty() { &trial.lags[..] } else { axes };
    rows.iter().copied().find(|&lag| lag > 16)
}
