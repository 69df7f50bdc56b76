//! Tries views and lags on short pieces from all over a field.

use super::Plan;
use super::estimate::Residuals;
use crate::Kernel;
use crate::numeric::differences::MAX_LAGS;
use crate::numeric::series::Prediction;
use crate::numeric::source::Source;
use crate::numeric::view::View;
use crate::numeric::word::Word;
use crate::sampling::scattered;

/// The first numbers of a piece only lead up to the others.
const LEAD: usize = MAX_LAGS;
const PIECE: usize = LEAD + 8;

/// A view and a fill value, with the best lags found for them.
pub(super) struct Trial<W> {
    pub(super) view: View<W>,
    pub(super) fill: Option<W>,
    pub(super) lags: Vec<usize>,
    /// For each number: in all, and for corrections and the palette alone.
    pub(super) bits: f32,
    pub(super) side_bits: f32,
}

pub(super) struct Sampler<'a> {
    pub(super) kernel: Kernel,
    pub(super) source: Source<'a>,
    starts: Vec<usize>,
}

/// The integers of each piece, and all ones where they are no holes.
struct Pieces<W> {
    integers: Vec<W>,
    present: Vec<W>,
}

impl<'a> Sampler<'a> {
    /// There is none for a field that is shorter than a piece.
    pub(super) fn new(
        kernel: Kernel,
        source: Source<'a>,
        axes: &[usize],
        pieces: usize,
    ) -> Option<Self> {
        let places = source.count().checked_sub(PIECE)? + 1;
        // The first row and plane are predicted as they are, but only once.
        let first = axes.first().map_or(0, |&row| row.min(places / 2));
        let count = pieces.min(places.div_ceil(PIECE / 2));
        Some(Self {
            kernel,
            source,
            starts: scattered(places - first, count).map(|start| first + start).collect(),
        })
    }

    /// Tries a view with no prediction, and with each number predicted by the one before.
    pub(super) fn trial<W: Word>(&self, view: View<W>, fill: Option<W>) -> Trial<W> {
        let corrections = if view.is_exact() { None } else { self.corrections(&view, fill) };
        let mut side_bits = corrections.map_or(0.0, |corrections| corrections.bits(W::BITS == 64));
        if let View::Palette(palette) = &view {
            side_bits += self.palette_bits(&palette.entries);
        }
        let [alone, after] = [&[][..], &[1]].map(|lags| self.bits(&view, fill, lags));
        let (lags, bits) = if after < alone { (vec![1], after) } else { (Vec::new(), alone) };
        Trial { view, fill, lags, bits: bits + side_bits, side_bits }
    }

    pub(super) fn bits<W: Word>(&self, view: &View<W>, fill: Option<W>, lags: &[usize]) -> f32 {
        self.residuals(view, fill, lags).bits(W::BITS == 64)
    }

    pub(super) fn rough_bits<W: Word>(
        &self,
        view: &View<W>,
        fill: Option<W>,
        lags: &[usize],
    ) -> f32 {
        self.residuals(view, fill, lags).rough_bits()
    }

    pub(super) fn settle<W: Word>(&self, trial: Trial<W>, row: Option<usize>) -> Plan<W> {
        let Trial { view, fill, lags, bits, .. } = trial;
        let residuals = self.residuals(&view, fill, &lags);
        let centre = residuals.centre();
        let shift = if W::BITS == 64 { residuals.shift(centre) } else { 0 };
        // If the series starts with holes, any of its integers is nearer than zero.
        let mut first: [W; 1] = [self.source.get(0)];
        if fill == Some(first[0]) {
            first = [W::new(self.residuals(&view, fill, &[]).centre())];
        } else {
            view.to_integers(&mut first, self.source.column.bits());
        }
        let (origin, centre) = (first[0].minus(W::new(centre)), W::new(centre));
        let prediction = Prediction { lags, origin, centre, shift };
        Plan { view, fill, prediction, row, bits }
    }

    fn palette_bits<W: Word>(&self, entries: &[W]) -> f32 {
        let steps = entries
            .windows(2)
            .step_by((entries.len() / 64) | 1)
            .map(|pair| pair[1].minus(pair[0]).get());
        let steps = Residuals { values: steps.collect(), holes: 0 };
        let each = steps.bits(W::BITS == 64).min(steps.rough_bits());
        (each * entries.len() as f32 + 128.0) / self.source.count() as f32
    }

    /// The numbers that lie so far `back` from the pieces. Before the start, all are the first.
    fn numbers<W: Word>(&self, back: usize, fill: Option<W>) -> Pieces<W> {
        let mut integers = vec![W::default(); PIECE * self.starts.len()];
        for (piece, start) in integers.as_chunks_mut::<PIECE>().0.iter_mut().zip(&self.starts) {
            match start.checked_sub(back) {
                Some(start) => self.source.load(start, piece),
                None => piece.fill(self.source.get(0)),
            }
        }
        let present =
            integers.iter().map(|&number| W::new(-i64::from(Some(number) != fill))).collect();
        Pieces { integers, present }
    }

    /// `None` if they are all zero.
    fn corrections<W: Word>(&self, view: &View<W>, fill: Option<W>) -> Option<Residuals> {
        let (Pieces { integers: mut numbers, present }, bits) =
            (self.numbers(0, fill), self.source.column.bits());
        let (mut integers, mut scratch) = (numbers.clone(), numbers.clone());
        view.to_integers(&mut integers, bits);
        view.to_corrections(&mut numbers, &integers, bits, &mut scratch);
        let values: Vec<i64> = numbers
            .iter()
            .zip(present)
            .map(|(number, present)| number.and(present).get())
            .collect();
        values.iter().any(|&value| value != 0).then_some(Residuals { values, holes: 0 })
    }

    fn residuals<W: Word>(&self, view: &View<W>, fill: Option<W>, lags: &[usize]) -> Residuals {
        let Pieces { integers, present } = self.differences(view, fill, lags, 0);
        let (bits, mut values) =
            (view.bits(self.source.column.bits()), Vec::with_capacity(integers.len()));
        // Without a prediction, the centre is known only later, and numbers wrap around that.
        let bits = if lags.is_empty() { W::BITS } else { bits };
        for (integers, present) in
            integers.as_chunks::<PIECE>().0.iter().zip(present.as_chunks::<PIECE>().0)
        {
            let kept = integers.iter().zip(present).skip(LEAD).filter(|pair| pair.1.get() != 0);
            values.extend(kept.map(|(integer, _)| integer.sign_extended(bits).get()));
        }
        Residuals { holes: (PIECE - LEAD) * self.starts.len() - values.len(), values }
    }

    /// What [`Differences`](crate::numeric::differences::Differences) gives so far `back` from the pieces,
    /// but that holes take their values from within the piece.
    fn differences<W: Word>(
        &self,
        view: &View<W>,
        fill: Option<W>,
        lags: &[usize],
        back: usize,
    ) -> Pieces<W> {
        let Some((&lag, earlier)) = lags.split_last() else {
            return self.integers(view, fill, back);
        };
        let mut pieces = self.differences(view, fill, earlier, back);
        let before = match lag {
            1 => [&pieces.integers[..1], &pieces.integers[..]].concat(),
            _ => self.differences(view, fill, earlier, back + lag).integers,
        };
        for ((integer, before), &present) in
            pieces.integers.iter_mut().zip(before).zip(&pieces.present)
        {
            *integer = integer.minus(before).and(present);
        }
        pieces
    }

    fn integers<W: Word>(&self, view: &View<W>, fill: Option<W>, back: usize) -> Pieces<W> {
        let mut pieces = self.numbers(back, fill);
        view.to_integers(&mut pieces.integers, self.source.column.bits());
        if fill.is_some() {
            let mut last = W::default();
            let present = pieces.present.as_chunks::<PIECE>().0;
            for (integers, present) in
                pieces.integers.as_chunks_mut::<PIECE>().0.iter_mut().zip(present)
            {
                last =
                    present.iter().position(|flag| flag.get() != 0).map_or(last, |at| integers[at]);
                for (integer, &present) in integers.iter_mut().zip(present) {
                    last = last.plus(integer.minus(last).and(present));
                    *integer = last;
                }
            }
        }
        pieces
    }
}
