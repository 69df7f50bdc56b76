//! Where the entries of a broadcast array lie.

use smallvec::SmallVec;

pub type Shape = SmallVec<[usize; 4]>;

#[derive(Clone, Copy)]
struct Axis {
    length: usize,
    stride: isize,
}

/// The offset of the entry at each flat index. By default, all have the one at zero.
#[derive(Default)]
pub struct Layout {
    /// The innermost first, and merged wherever two step as one. The whole repeats for ever.
    axes: SmallVec<[Axis; 2]>,
}

impl Layout {
    /// That of an array with its `own` shape, unless it does not broadcast to `shape`.
    pub fn new(own: &[usize], strides: &[isize], shape: &[usize]) -> Option<Self> {
        let mut axes = SmallVec::<[Axis; 2]>::new();
        let missing = shape.len().checked_sub(own.len())?;
        shape.iter().try_fold(1_usize, |count, &length| count.checked_mul(length))?;
        for ((&length, &own), &stride) in shape[missing..].iter().zip(own).zip(strides).rev() {
            let stride =
                if own == length { stride } else { (own == 1 || stride == 0).then_some(0)? };
            match axes.last_mut() {
                _ if length == 1 => {}
                Some(inner) if inner.stride.checked_mul(inner.length as isize) == Some(stride) => {
                    inner.length *= length;
                }
                _ => axes.push(Axis { length, stride }),
            }
        }
        if axes.last().is_some_and(|outermost| outermost.stride == 0) {
            axes.pop();
        }
        Some(Self { axes })
    }

    /// Whether all indexes have one entry.
    #[inline]
    pub fn is_constant(&self) -> bool {
        self.axes.is_empty()
    }

    /// After so many indexes, the offsets come again.
    pub fn period(&self) -> usize {
        self.axes.iter().map(|axis| axis.length).product()
    }

    /// How many indexes in a row share each entry.
    pub fn repeats(&self) -> usize {
        self.axes.first().map_or(usize::MAX, |axis| if axis.stride == 0 { axis.length } else { 1 })
    }

    /// The offset at `start`, if so many entries from there on are a `stride` apart.
    #[inline]
    pub fn stretch(&self, start: usize, count: usize, stride: isize) -> Option<isize> {
        let Some(inner) = self.axes.first() else { return (count == 1).then_some(0) };
        let is_even =
            inner.stride == stride && divide(start, inner.length).1 + count <= inner.length;
        (is_even || count == 1).then(|| self.offset(start))
    }

    #[inline]
    fn offset(&self, index: usize) -> isize {
        let step = |(index, offset), axis: &Axis| {
            let (outer, place) = divide(index, axis.length);
            (outer, offset + place as isize * axis.stride)
        };
        self.axes.iter().fold((index, 0), step).1
    }

    /// Fills `entries` from the index `start` on. `read` gets each stretch, its offset and its stride.
    #[inline(always)]
    pub fn fill<T: Copy>(
        &self,
        start: usize,
        entries: &mut [T],
        mut read: impl FnMut(&mut [T], isize, isize),
    ) {
        let period = self.period().min(entries.len());
        let axis = |number| self.axes.get(number).copied().unwrap_or(Axis { length: 1, stride: 0 });
        let (inner, outer, mut done) = (axis(0), axis(1), 0);
        while done < period {
            // Two axes are stepped through without a division.
            let (row, mut place) = divide(start + done, inner.length);
            let mut offset = self.offset(start + done - place);
            for _ in divide(row, outer.length).1..outer.length {
                let end = period.min(done + inner.length - place);
                read(&mut entries[done..end], offset + place as isize * inner.stride, inner.stride);
                (done, place, offset) = (end, 0, offset + outer.stride);
                if done == period {
                    break;
                }
            }
        }
        while done < entries.len() {
            let count = done.min(entries.len() - done);
            entries.copy_within(..count, done);
            done += count;
        }
    }
}

/// The quotient and the remainder, which mostly need no division.
#[inline(always)]
fn divide(index: usize, length: usize) -> (usize, usize) {
    if index < length { (0, index) } else { (index / length, index % length) }
}
