//! Chooses a field's view, fill value and lags, from samples. Nothing here is part of the format.
//!
//! The choices decide the bytes written, so they use only arithmetic that IEEE 754 fixes.

mod census;
mod estimate;
mod lags;
mod noise;
mod period;
mod scales;
mod steps;
mod trial;

use census::{Census, Fill};
pub(super) use lags::of_axes as lags_of_axes;
use trial::{Sampler, Trial};

use super::series::Prediction;
use super::source::Source;
use super::view::View;
use super::word::Word;
use crate::Kernel;

/// Numbers are slower than one or two coded planes, and must then take less than this share of the bits.
const MARGIN: f32 = 0.98;
/// Below so many bits a number a sample says little, and a plane's lanes and tables weigh much.
const FEWEST_BITS: f32 = 1.0;

pub(super) struct Plan<W> {
    pub(super) view: View<W>,
    /// The value that becomes holes.
    pub(super) fill: Option<W>,
    pub(super) prediction: Prediction<W>,
    /// The distance to the neighbour above, if there is one.
    pub(super) row: Option<usize>,
    /// The estimate for each number.
    pub(super) bits: f32,
}

/// A plan for the numbers of `source`, unless its bytes would do as well.
pub(super) fn plan<W: Word>(
    kernel: Kernel,
    source: Source<'_>,
    axes: &[usize],
    may_have_palette: bool,
) -> Option<Plan<W>> {
    let axes = lags::of_axes(axes, source.count());
    if noise::is_noise::<W>(kernel, source, &axes) {
        return None;
    }
    let pieces = (source.count() / 512).clamp(32, 192);
    let sampler = Sampler::new(kernel, source, &axes, pieces)?;
    let census = Census::<W>::new(source, (source.count() / 32).clamp(256, 1536));
    let mut best = best_view(&sampler, &census, may_have_palette)?;
    let planes = census.bits_in_planes(source.column.size);
    let coded = planes.iter().filter(|bits| (0.01..7.7).contains(*bits)).count();
    let are_quick = coded <= 2 && (source.is_float() || planes.len() <= 2);
    let limit =
        FEWEST_BITS.max(planes.iter().sum::<f32>() * if are_quick { MARGIN } else { 1.0 / MARGIN });
    let row = lags::search(&sampler, &mut best, &axes, limit);
    if best.lags.is_empty() && best.bits >= limit {
        // The planes were judged on the census, and a close call needs the same sample for both.
        best.bits = census.bits_alone(&best);
    }
    // For bytes that nothing predicts, the lane coder has the better contexts.
    let are_labels = source.column.size == 1 && best.lags.is_empty() && best.bits > FEWEST_BITS;
    (best.bits < limit && !are_labels).then(|| sampler.settle(best, row))
}

/// The best view and fill value, as judged with no lag and with a lag of one.
fn best_view<W: Word>(
    sampler: &Sampler<'_>,
    census: &Census<W>,
    may_have_palette: bool,
) -> Option<Trial<W>> {
    let (source, candidate) = (sampler.source, census.fill());
    // A common value would hide the steps of the others, so views are first tried without it.
    let fill = candidate.map(|fill| fill.value);
    let views = match source.is_float() {
        true => {
            scales::views(&census.without(fill), &census.run(source, fill), source.column.bits())
        }
        false => steps::views(&census.without(fill)),
    };
    let is_better = |other: &Trial<W>, than: &Trial<W>| other.bits < 0.99 * than.bits - 0.03;
    let cheapest =
        |best: Trial<W>, other: Trial<W>| if is_better(&other, &best) { other } else { best };
    let mut best = views.into_iter().map(|view| sampler.trial(view, fill)).reduce(cheapest)?;
    if may_have_palette && let Some(palette) = census.palette(source, &best) {
        best = cheapest(best, sampler.trial(View::Palette(palette), fill));
    }
    let Some(Fill { is_sentinel, .. }) = candidate else { return Some(best) };
    let plain = sampler.trial(best.view.clone(), None);
    // The contexts learn where a sentinel's holes are, which the estimate cannot see.
    let has_holes =
        if is_sentinel { 0.9 * best.bits < plain.bits } else { is_better(&best, &plain) };
    Some(if has_holes { best } else { plain })
}

/// Whether a field changes as the one before it does.
pub(super) fn follows_the_field_before<W: Word>(source: Source<'_>) -> bool {
    let roughness = |is_relative: bool| {
        let sampler = Sampler::new(Kernel::PORTABLE, Source { is_relative, ..source }, &[], 48)?;
        Some(sampler.rough_bits(&View::<W>::plain(), None, &[1]))
    };
    roughness(true).zip(roughness(false)).is_some_and(|(relative, alone)| relative < 0.97 * alone)
}
