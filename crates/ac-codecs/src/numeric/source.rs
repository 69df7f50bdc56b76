//! The numbers of one field, as the encoder sees them.

use super::column::Column;
use super::word::Word;
use crate::layout::Kind;

#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) records: &'a [u8],
    pub(super) column: Column,
    pub(super) kind: Kind,
    /// Whether each number is less that of the field before, as one colour is from another.
    pub(super) is_relative: bool,
}

impl Source<'_> {
    pub(super) fn count(self) -> usize {
        self.records.len() / self.column.stride
    }

    pub(super) fn is_float(self) -> bool {
        matches!(self.kind, Kind::Float | Kind::BrainFloat)
    }

    pub(super) fn get<W: Word>(self, at: usize) -> W {
        let mut number = [W::default()];
        self.load(at, &mut number);
        number[0]
    }

    /// Fills `values` from the number `first` on.
    #[inline(always)]
    pub(super) fn load<W: Word>(self, first: usize, values: &mut [W]) {
        self.column.load(self.records, first, values);
        if let Some(before) = self.column.before().filter(|_| self.is_relative) {
            const PIECE: usize = 32;
            for (first, values) in (first..).step_by(PIECE).zip(values.chunks_mut(PIECE)) {
                let others = &mut [W::default(); PIECE][..values.len()];
                before.load(self.records, first, others);
                values
                    .iter_mut()
                    .zip(others)
                    .for_each(|(value, other)| *value = value.minus(*other));
            }
        }
        let bits = self.column.bits();
        if bits < W::BITS && (self.kind != Kind::Unsigned || self.is_relative) {
            values.iter_mut().for_each(|value| *value = value.sign_extended(bits));
        }
    }
}
