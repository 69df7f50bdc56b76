//! Whether a block has repeats, from one position in a hundred.
//!
//! Every [`WINDOW`]th position goes into a hash table, and here and there a window of so many
//! positions in a row is looked up. A window inside a copy then finds its source however far away
//! that is, and short repeats are found if they are near or common.

use crate::lz::hashing::{Table, WORD, common_length, hash, length_before, word_at};
use crate::sampling::{entropy_a_symbol, log2, scattered};

/// A prime, so that it falls in with no record.
const WINDOW: usize = 251;
const KEY: usize = 6;
/// A match is followed no further than this.
const REACH: usize = 4096;
/// One literal in so many is counted.
const STEP: usize = 5;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Survey {
    /// The share of the bytes that lie in matches. It is too low, by far if they are short and rare.
    pub(super) repeated: f32,
    /// The size of a payload with those matches alone.
    pub(super) size: f32,
}

impl Survey {
    /// Its size is about right for long repeats, but it misses many short ones.
    pub(super) fn likely_size(self) -> f32 {
        self.size * (1.0 - self.repeated / 3.0)
    }

    pub(super) fn of(data: &[u8]) -> Self {
        let last = data.len().saturating_sub(WORD);
        let (places, windows) = (last.div_ceil(WINDOW).max(1), 8 + (data.len() >> 16));
        let mut table = Table::new(data, places + last.min(windows * WINDOW));
        let (mut inserted, mut literals) = (0, [0; 256]);
        let (mut surveyed, mut matched, mut bits) = (0, 0, 0.0);
        let mut count = |bytes: &[u8]| {
            bytes.iter().step_by(STEP).for_each(|&byte| literals[usize::from(byte)] += 1);
        };
        for start in scattered(places, windows).map(|place| place * WINDOW) {
            for position in (inserted..start).step_by(WINDOW) {
                table.replace(hash(word_at(data, position), KEY), position);
            }
            let (end, near) = (last.min(start + WINDOW), &data[..data.len().min(start + REACH)]);
            let (mut anchor, mut position) = (start, start);
            while position < end {
                let source = table.replace(hash(word_at(data, position), KEY), position);
                let length =
                    if source < position { common_length(near, source, position) } else { 0 };
                if length < KEY {
                    position += 1;
                    continue;
                }
                let first = position - length_before(data, anchor, position, position - source);
                count(&data[anchor..first]);
                anchor = end.min(position + length);
                let share = (anchor - first) as f32 / (position + length - first) as f32;
                bits += share * (8.0 + log2((position - source) as f32));
                (matched, position) = (matched + anchor - first, anchor);
            }
            count(&data[anchor..end]);
            (inserted, surveyed) = (start + WINDOW, surveyed + end - start);
        }
        let literal = entropy_a_symbol(&literals);
        let (bits, surveyed) =
            (bits + literal * (surveyed - matched) as f32, surveyed.max(1) as f32);
        Self {
            repeated: matched as f32 / surveyed,
            size: bits / 8.0 / surveyed * data.len() as f32,
        }
    }
}
