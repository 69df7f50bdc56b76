//! What each context has seen in each stage: a counter for every node, and its latest exits.

use std::hint::select_unpredictable;

use ac_lanes::internal::{Row, Shorts, prefetch};

use super::stages::LANES;
use crate::hashing::slot;

/// The number of histories. See [`Tag::history`].
pub(super) const HISTORIES: usize = 16;
/// The lane that has no node.
const TAG: usize = LANES - 1;
/// The bits of a counter that hold its count.
const COUNT: i16 = 15;
/// Learning rates by count, out of 256 and near `1 / (count + 1.3)`. Only the last is even.
const RATES: [u8; 16] = [201, 115, 81, 61, 49, 41, 35, 31, 27, 23, 21, 19, 17, 15, 13, 10];

/// By a history and the bits in which an exit differs from the last: the next history, as it lies
/// in a tag.
static NEXT_HISTORY: [u16; HISTORIES * LANES] = {
    let (mut next, mut index) = ([0; HISTORIES * LANES], 0);
    while index < next.len() {
        let (history, is_same) = (index / LANES, index % LANES == 0);
        next[index] = (match (history, is_same) {
            (0, _) | (1..7, true) => history + 1,
            (7, true) => 7,
            (1, false) => 0b1000,
            (2, false) => 0b1010,
            (3..8, false) => 0b1110,
            _ => 8 + (2 * history + is_same as usize) % 8,
        } << 12) as u16;
        index += 1;
    }
    next
};

/// From the lowest bit: a check byte, the last exit and the history.
#[derive(Clone, Copy, Default)]
pub(super) struct Tag(u16);

impl Tag {
    /// 0 if the bucket is new, 1 to 7 for so many visits with one exit, and else 8 and a bit for
    /// each of the last three visits, set if it repeated the exit before.
    #[inline(always)]
    pub(super) fn history(self) -> usize {
        usize::from(self.0 >> 12)
    }

    /// In a new bucket it is 0.
    #[inline(always)]
    pub(super) fn last_exit(self) -> usize {
        usize::from(self.0 >> 8) % LANES
    }

    #[inline(always)]
    fn after(self, exit: u8) -> Self {
        let history = NEXT_HISTORY[usize::from((self.0 >> 8) as u8 ^ exit)];
        Self(self.0 & 0xFF | u16::from(exit) << 8 | history)
    }
}

/// A copy of a bucket. A counter is the probability of no less that of yes, out of 2¹⁵, with a
/// count in its low bits.
#[derive(Clone, Copy, Default)]
pub(super) struct Bucket {
    counters: Row,
    pub(super) tag: Tag,
    place: usize,
}

impl Bucket {
    /// About the logits, in units of 2⁻¹⁰. A logit is `2 artanh(x)`, near `2x (1 + x⁴ + x³²)`.
    #[inline(always)]
    pub(super) fn logits<S: Shorts>(&self, zero: S) -> S {
        let counters = zero.load(&self.counters);
        let squared = |number: S| number.times(number);
        let fourth = squared(squared(counters));
        let steep = squared(squared(squared(fourth)));
        let linear = counters.times(zero.splat(1 << 11));
        linear + linear.times(fourth) + linear.times(steep)
    }
}

/// Two buckets that compete for the same contexts, in one line of the cache.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Line([Row; 2]);

/// A hash table that forgets what it has seen least.
pub(super) struct Buckets<'a>(pub(super) &'a mut [Line]);

impl Buckets<'_> {
    /// The number of the line for `hash`, which is then on its way to the cache.
    #[inline(always)]
    pub(super) fn request(&self, hash: u64) -> usize {
        let number = slot(hash, self.0.len());
        prefetch(&self.0[number]);
        number
    }

    /// The bucket of `hash` in the line of this `number`, or a new one in the younger one's place.
    #[inline(always)]
    pub(super) fn find<S: Shorts>(&self, zero: S, hash: u64, number: usize) -> Bucket {
        static NEW: Row = Row([0; _]);
        let (Line(rows), check) = (&self.0[number], (hash >> 24) as u8);
        let (in_first, in_second) = (rows[0].0[TAG] as u8 == check, rows[1].0[TAG] as u8 == check);
        let second_is_younger = rows[1].0[0] & COUNT < rows[0].0[0] & COUNT;
        let way = usize::from(!in_first & (in_second | second_is_younger));
        let row = select_unpredictable(in_first | in_second, &rows[way], &NEW);
        let tag = Tag(row.0[TAG] as u16 | u16::from(check));
        Bucket { counters: zero.load(row).row(), tag, place: 2 * number + way }
    }

    /// Stores `bucket`, once it has learned that the byte took this `path` to this `exit`.
    #[inline(always)]
    pub(super) fn update<S: Shorts>(&mut self, bucket: &Bucket, path: S, exit: u8) {
        let counters = path.load(&bucket.counters);
        let pull = counters.look_up(&RATES).times_sign(path);
        let rate = pull.times_sign(path);
        let step = (pull - counters.times(rate) + path.splat(8)) & path.splat(!COUNT);
        // An odd rate adds one to the count.
        let counted = (rate & path.splat(1 << 7)).times(path.splat(1 << 8));
        let row = &mut self.0[bucket.place / 2].0[bucket.place % 2];
        *row = (counters + step + counted).row();
        row.0[TAG] = bucket.tag.after(exit).0 as i16;
    }
}
