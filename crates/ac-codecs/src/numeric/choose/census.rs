//! What single numbers from all over a field show: a fill value, and how many values there are.

use super::estimate::Residuals;
use super::trial::Trial;
use crate::numeric::palette::{MAX_ENTRIES, Palette};
use crate::numeric::source::Source;
use crate::numeric::view::View;
use crate::numeric::word::Word;
use crate::sampling::{log2, scattered};

pub(super) struct Census<W> {
    /// In the order of the field.
    sample: Vec<W>,
    /// Each value of the sample and its count, from the least value up.
    counts: Vec<(W, usize)>,
    is_float: bool,
    bits: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Fill<W> {
    pub(super) value: W,
    pub(super) is_sentinel: bool,
}

impl<W: Word> Census<W> {
    pub(super) fn new(source: Source<'_>, count: usize) -> Self {
        let places = scattered(source.count(), count);
        let (sample, is_float): (Vec<W>, _) =
            (places.map(|at| source.get(at)).collect(), source.is_float());
        let mut sorted: Vec<W> = sample.iter().map(|&number| in_order(number, is_float)).collect();
        sorted.sort_unstable();
        let counts = sorted.chunk_by(W::eq).map(|same| (in_order(same[0], is_float), same.len()));
        Self { sample, counts: counts.collect(), is_float, bits: source.column.bits() }
    }

    /// The value that may be worth making holes of: a sentinel, or else one that is common.
    pub(super) fn fill(&self) -> Option<Fill<W>> {
        let (counts, last) =
            (&self.counts, self.counts.len().checked_sub(1).filter(|&last| last >= 2)?);
        let has_floats = self.is_float && self.bits == W::BITS;
        let place = |at: usize| match counts[at].0 {
            // NaN and infinity count as zero, which no float with their top bits is.
            number
                if has_floats
                    && number.to_float() == 0.0
                    && number.get() >> (W::BITS - 2) & 1 == 1 =>
            {
                f64::MAX
            }
            number if has_floats => number.to_float(),
            number => in_order(number, self.is_float).get() as f64,
        };
        // NaN, or such as -9999: it repeats, and lies far from all others.
        let is_far = |&(end, next, other): &(usize, usize, usize)| {
            let range =
                if place(other) == f64::MAX { 0.0 } else { (place(next) - place(other)).abs() };
            counts[end].1 > 1 && (place(end) - place(next)).abs() > range / 4.0
        };
        let ends = [(0, 1, last), (last, last - 1, 0)].into_iter().filter(is_far);
        let far = ends.map(|(end, ..)| counts[end]).max_by_key(|&(_, count)| count);
        let (common, most) = counts.iter().copied().max_by_key(|&(_, count)| count)?;
        match far {
            // Among so many zeros, the others are cheaper as a list.
            _ if common.get() == 0 && 64 * most > 63 * self.sample.len() => None,
            Some((value, count)) if 8 * count >= most || last >= 16 => {
                Some(Fill { value, is_sentinel: true })
            }
            _ => (most > self.sample.len() / 32 && last >= 16)
                .then_some(Fill { value: common, is_sentinel: false }),
        }
    }

    pub(super) fn without(&self, fill: Option<W>) -> Vec<W> {
        self.sample.iter().copied().filter(|&number| Some(number) != fill).collect()
    }

    /// Some numbers that follow one another.
    pub(super) fn run(&self, source: Source<'_>, fill: Option<W>) -> Vec<W> {
        let mut run = vec![W::default(); 32.min(source.count() / 2)];
        source.load(source.count() / 2, &mut run);
        run.retain(|&number| Some(number) != fill);
        run
    }

    /// The bits for a number in the trial's view, with no prediction.
    pub(super) fn bits_alone(&self, trial: &Trial<W>) -> f32 {
        let mut integers = self.without(trial.fill);
        trial.view.to_integers(&mut integers, self.bits);
        let values: Vec<i64> = integers.iter().map(|integer| integer.get()).collect();
        Residuals { holes: self.sample.len() - values.len(), values }.bits(W::BITS == 64)
            + trial.side_bits
    }

    /// The bits for each byte of a number, if each had a table of its own.
    pub(super) fn bits_in_planes(&self, size: usize) -> Vec<f32> {
        let all = self.sample.len() as f32;
        let plane = |byte: usize| {
            let mut counts = [0_u16; 256];
            self.sample
                .iter()
                .for_each(|number| counts[(number.get() >> (8 * byte)) as u8 as usize] += 1);
            // Miller's correction, for what a sample cannot show.
            let bits = |&count: &u16| f32::from(count) * log2(all / f32::from(count)) + 0.72;
            ((counts.iter().filter(|&&count| count > 0).map(bits).sum::<f32>() - 0.72) / all)
                .min(8.0)
        };
        (0..size).map(plane).collect()
    }

    /// All the field's values, if they seem few, and far apart in the best view so far.
    pub(super) fn palette(&self, source: Source<'_>, best: &Trial<W>) -> Option<Palette<W>> {
        // Where floats have noise below their idle bits, the corrections take that.
        let shift = if let (View::Floats { shift }, 0.01..) = (&best.view, best.side_bits) {
            *shift
        } else {
            0
        };
        let present = self.counts.iter().filter(|&&(value, _)| Some(value) != best.fill);
        let mut counts: Vec<(W, usize)> =
            present.map(|&(value, count)| (value.rounded(shift), count)).collect();
        counts.dedup_by(|next, kept| (next.0 == kept.0).then(|| kept.1 += next.1).is_some());
        let seen = |times: usize| counts.iter().filter(|&&(_, count)| count == times).count();
        // Chao's estimate of the number of values.
        let (distinct, once) = (counts.len(), seen(1));
        let values = distinct + once * once.saturating_sub(1) / (2 * seen(2) + 2);
        let most = MAX_ENTRIES.min(source.count() * 2 / 3);
        if values > most || distinct < 2 {
            return None;
        }
        let mut integers: Vec<W> = counts.iter().map(|&(value, _)| value).collect();
        best.view.to_integers(&mut integers, source.column.bits());
        let gaps = integers
            .windows(2)
            .map(|pair| log2(pair[1].get().abs_diff(pair[0].get()).max(1) as f32));
        // Gaps among rare values cost little.
        let weights = || counts.windows(2).map(|pair| pair[0].1.min(pair[1].1) as f32);
        let gap = gaps.zip(weights()).map(|(gap, weight)| gap * weight).sum::<f32>()
            / weights().sum::<f32>();
        let side_bits = if shift == 0 { best.side_bits } else { 0.0 };
        // Each number saves the bits of a gap, and each entry costs those and some more.
        let (saved, share) = (
            gap + side_bits - log2(values as f32 / distinct as f32),
            values as f32 / source.count() as f32,
        );
        if saved - share * (saved + 3.0) < 0.4 {
            return None;
        }
        Palette::of_source(source, shift, values, most, |value| in_order(value, self.is_float))
    }
}

/// A number as an integer that sorts as it does, or back.
fn in_order<W: Word>(number: W, is_float: bool) -> W {
    if is_float { number.ordered() } else { number }
}
