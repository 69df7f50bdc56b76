//! The integers of a series: all in one integer code, or if nearly all are zero, only the others.

use ac_lanes::IntegerDecoder;

use crate::Error;
use crate::payload::{PayloadReader, PayloadWriter};

/// The format lets one integer in so many be listed.
const DENSEST: usize = 16;

/// `row` is the distance to the neighbour above, if the series is a grid.
pub(super) fn write(integers: &[i32], row: Option<usize>, payload: &mut PayloadWriter<'_>) {
    // A list pays where they are far fewer than that, and in a grid, whose contexts know where
    // they are likely, fewer still. But nothing predicts its first row.
    let in_a_series = integers.len() / DENSEST / 2;
    let most =
        row.map_or(in_a_series, |row| (in_a_series / 32).saturating_add(row).min(in_a_series));
    let listed = payload.kernel().run(
        #[inline(always)]
        || list(integers, most),
    );
    let Some([gaps, values]) = listed else {
        payload.number(0);
        return payload.integers(integers, row);
    };
    payload.number(gaps.len() as u64 + 1);
    if !gaps.is_empty() {
        payload.integers(&gaps, None);
        payload.integers(&values, None);
    }
}

/// Each integer that is not zero, and the zeros before it, unless there are more than `most`.
#[inline(always)]
fn list(integers: &[i32], most: usize) -> Option<[Vec<i32>; 2]> {
    const GROUP: usize = 32;
    let (mut gaps, mut values, mut next) = (Vec::new(), Vec::new(), 0);
    for (first, group) in (0..).step_by(GROUP).zip(integers.chunks(GROUP)) {
        if group.iter().fold(0, |all, one| all | one) == 0 {
            continue;
        }
        for (place, &value) in (first..).zip(group).filter(|pair| *pair.1 != 0) {
            gaps.push(place - std::mem::replace(&mut next, place + 1));
            values.push(value);
        }
        // A dense series shows early.
        if gaps.len() > most.min(first as usize / 2 + 1024) {
            return None;
        }
    }
    Some([gaps, values])
}

pub(super) enum Reader<'a> {
    Dense(IntegerDecoder<'a>),
    /// The places and the values of those that are not zero, in reverse order, and the next place.
    Sparse(Vec<(u32, i32)>, u32),
}

impl<'a> Reader<'a> {
    /// For `count` integers, which is below 2³².
    pub(super) fn new(payload: &mut PayloadReader<'a>, count: usize) -> Result<Self, Error> {
        let Some(listed) = payload.number_in(0..=count / DENSEST + 1)?.checked_sub(1) else {
            return payload.integers(count).map(Self::Dense);
        };
        let [mut gaps, mut values] = [vec![0; listed], vec![0; listed]];
        for integers in [&mut gaps, &mut values].into_iter().filter(|_| listed > 0) {
            payload.integers(listed)?.decode(integers)?;
        }
        let (mut entries, mut next) = (Vec::with_capacity(listed), 0);
        for (gap, value) in gaps.into_iter().zip(values) {
            let place = u32::try_from(gap).ok().and_then(|gap| gap.checked_add(next));
            next = place.filter(|&place| (place as usize) < count).ok_or(Error::Corrupt)? + 1;
            entries.push((next - 1, value));
        }
        entries.reverse();
        Ok(Self::Sparse(entries, 0))
    }

    #[inline(always)]
    pub(super) fn read(&mut self, integers: &mut [i32]) -> Result<(), Error> {
        match self {
            Self::Dense(decoder) => decoder.decode(integers)?,
            Self::Sparse(entries, first) => {
                integers.fill(0);
                let end = *first + integers.len() as u32;
                while let Some((place, value)) = entries.pop_if(|entry| entry.0 < end) {
                    integers[(place - *first) as usize] = value;
                }
                *first = end;
            }
        }
        Ok(())
    }
}
