//! Match models: each follows an earlier copy of the latest bytes, and guesses that it goes on.
//!
//! As in PAQ, a candidate is the latest place with the same few bytes. In data of few symbols or
//! few distinct lines that is never the right one, so the first model also tries the earliest place
//! with the same fingerprint of some 32 bytes. Once a period has gone by, that lies whole periods
//! back. The first model keeps its copy through edits, and the second takes any new one.

use std::hint::select_unpredictable;

use ac_lanes::internal::prefetch;

use super::is_lean;
use crate::hashing::{scatter, slot};

/// Sixteen classes of length for each of five of the past, and [`RULED_OUT`].
pub(super) const STATES: usize = 81;
/// The state of a guess that is known to be wrong.
pub(super) const RULED_OUT: u8 = 80;

/// From this length on, the latest place is not tried.
const GOOD_LENGTH: usize = 16;
/// From this length on, the fingerprint covers only bytes that the match has predicted.
const FINGERPRINT_LENGTH: usize = 32;
/// It bounds the time for which a candidate is measured.
const MAX_CREDIT: usize = 256;
/// The second model takes a candidate that still agrees: four bytes of hash, and two of waiting.
const SECOND_LENGTH: usize = 6;

/// Lengths to 3 have a class each, and then there are two classes an octave.
static LENGTH_CLASSES: [u8; 256] = {
    let (mut classes, mut length) = ([0; 256], 0);
    while length < classes.len() {
        let octave = (length | 2).ilog2() as usize - 1;
        classes[length] = (2 * octave + (length >> octave)) as u8;
        length += 1;
    }
    classes
};

#[derive(Clone, Copy, Default)]
pub(super) struct Guess {
    pub(super) byte: u8,
    /// The class of the match's length, and 16 times that of its past.
    pub(super) state: u8,
}

impl Guess {
    /// From 0 to 3: whether the length of the match is at least 1, 8 and 16.
    #[inline(always)]
    pub(super) fn firmness(self) -> u32 {
        [1, 6, 8].into_iter().map(|class| u32::from(self.state % 16 >= class)).sum()
    }

    /// From 1 to 7, by the length of the match.
    #[inline(always)]
    pub(super) fn trust(self) -> usize {
        (usize::from(self.state) % 16 / 2 + 1).min(7)
    }
}

/// No position or length in here exceeds the size of the block.
#[derive(Clone, Copy, Default)]
struct Match {
    /// The position of the guess.
    source: usize,
    /// How many of the latest bytes agree with those before the guess.
    length: usize,
    /// The length that a candidate must beat.
    credit: usize,
    /// A bit for each of the last guesses, set if it was wrong.
    misses: u16,
    /// The length at which the last good match ended. Records and spikes end at the same again.
    last_length: usize,
}

impl Match {
    #[inline(always)]
    fn guess(&self, data: &[u8]) -> Guess {
        let is_due = (self.length == self.last_length) & (self.length > 0);
        let past = select_unpredictable(is_due, 4, self.misses.count_ones().min(3) as u8);
        let state = 16 * past + LENGTH_CLASSES[self.length.min(255)];
        Guess { byte: *data.get(self.source).unwrap_or(&0), state }
    }

    #[inline(always)]
    fn follow(&mut self, is_right: bool) {
        let has_ended = !is_right & (self.length >= GOOD_LENGTH);
        self.last_length = select_unpredictable(has_ended, self.length, self.last_length);
        self.length = select_unpredictable(is_right, self.length + 1, 0);
        // A short match loses all its credit, and a long one half.
        let kept = self.credit.min(MAX_CREDIT) / 16 * 8;
        self.credit = select_unpredictable(is_right, self.credit + 1, kept);
        self.misses = self.misses << 1 | u16::from(!is_right);
        self.source += 1;
    }

    #[inline(always)]
    fn move_to(&mut self, source: usize, length: usize) {
        *self = Self { source, length, credit: length, misses: 0, ..*self };
    }
}

/// `M` match models, one or two. `data` is always the block so far.
pub(super) struct Matches<'a, const M: usize> {
    models: [Match; M],
    /// The last position that followed each hash. It has room for at least 8.
    latest: &'a mut [u32],
    /// Where in `latest` the hashes of the last byte lead, and what those of the byte before found
    /// there. Each step waits for a byte, which hides its miss of the cache.
    slots: [usize; M],
    found: [u32; M],
    /// Fingerprints, and the first position that followed each.
    earliest: Vec<[u32; 2]>,
    /// Gear hashes, as in content-defined chunking: each byte's share is shifted out in time.
    gear: u64,
    gear_shift: u32,
    fingerprint: u32,
    /// The position of the last anchor.
    anchor: usize,
    /// From this length on, no table is touched.
    long_length: usize,
}

impl<'a, const M: usize> Matches<'a, M> {
    /// An anchor's hash starts with so many zeros. Looking up every fingerprint is too slow.
    const ANCHOR_BITS: u32 = if is_lean(M) { 6 } else { 3 };
    /// A short period may have no anchor. So many bytes after the last one, any fingerprint will do.
    const MAX_ANCHOR_GAP: usize = 4 << Self::ANCHOR_BITS;

    /// It allocates a quarter of the bytes of `latest`.
    pub(super) fn new(latest: &'a mut [u32], gear_shift: u32, long_length: usize) -> Self {
        Self {
            models: [Match::default(); M],
            slots: [0; M],
            found: [0; M],
            earliest: vec![[0; 2]; latest.len() / 8],
            latest,
            gear: 0,
            gear_shift,
            fingerprint: 0,
            anchor: 0,
            long_length,
        }
    }

    #[inline(always)]
    pub(super) fn guesses(&self, data: &[u8]) -> [Guess; M] {
        let mut guesses = [Guess::default(); M];
        for (guess, model) in guesses.iter_mut().zip(&self.models) {
            *guess = model.guess(data);
        }
        guesses
    }

    /// The byte that follows the first model's guess.
    #[inline(always)]
    pub(super) fn after_guess(&self, data: &[u8]) -> u8 {
        *data.get(self.models[0].source + 1).unwrap_or(&0)
    }

    /// Takes the byte that `data` ends in, which is the lowest of the `recent` ones.
    #[inline(always)]
    pub(super) fn update(&mut self, recent: u64, data: &[u8]) {
        if data.len() < 2 {
            return;
        }
        for model in &mut self.models {
            model.follow(data[model.source] == recent as u8);
        }
        self.gear = (self.gear << self.gear_shift).wrapping_add(recent & 0xFF);
        if self.models[0].length >= self.long_length {
            (self.slots, self.found) = ([0; M], [0; M]);
            return;
        }
        self.try_latest(data);
        let four = scatter(recent << 32);
        self.try_earliest(data, (four >> 32) as u32);
        let hashes = [scatter(self.gear), four];
        for (next, hash) in self.slots.iter_mut().zip(hashes) {
            *next = slot(hash, self.latest.len());
            prefetch(&self.latest[*next]);
        }
    }

    #[inline(always)]
    fn try_latest(&mut self, data: &[u8]) {
        let found = self.found;
        for (found, &slot) in self.found.iter_mut().zip(&self.slots) {
            *found = std::mem::replace(&mut self.latest[slot], data.len() as u32 - 1);
            prefetch(&data[*found as usize]);
        }
        if self.models[0].length < GOOD_LENGTH && found[0] != 0 {
            self.consider(data, found[0] as usize + 2);
        }
        // If both slots were the same, the second found the first's entry: that is the present.
        let candidate = found[M - 1] as usize + 2;
        let is_new = self.models.iter().all(|model| model.source != candidate);
        if M > 1 && (3..data.len()).contains(&candidate) && is_new {
            let length = agreed(data, candidate, FINGERPRINT_LENGTH);
            if length >= SECOND_LENGTH {
                self.models[M - 1].move_to(candidate, length);
            }
        }
    }

    #[inline(always)]
    fn try_earliest(&mut self, data: &[u8], hash: u32) {
        self.fingerprint = (self.fingerprint << 1).wrapping_add(hash);
        let scattered = scatter(self.fingerprint.into());
        self.anchor = select_unpredictable(
            scattered >> (64 - Self::ANCHOR_BITS) == 0,
            data.len(),
            self.anchor,
        );
        let is_sampled = !(1..Self::MAX_ANCHOR_GAP).contains(&(data.len() - self.anchor));
        if is_sampled & (self.models[0].length < FINGERPRINT_LENGTH) {
            let slot = slot(scattered << Self::ANCHOR_BITS, self.earliest.len());
            match &mut self.earliest[slot] {
                &mut [mark, position] if mark == self.fingerprint => {
                    self.consider(data, position as usize)
                }
                entry => *entry = [self.fingerprint, data.len() as u32],
            }
        }
    }

    #[inline(always)]
    fn consider(&mut self, data: &[u8], candidate: usize) {
        let first = &mut self.models[0];
        if candidate != first.source {
            let length = agreed(data, candidate, MAX_CREDIT);
            // Only the start of the block keeps such a candidate from being longer.
            let is_cut_short = length == candidate && length >= FINGERPRINT_LENGTH;
            if length > first.credit || is_cut_short {
                first.move_to(candidate, length);
            }
        }
    }
}

/// How many of the last bytes of `data` are those before `candidate`, up to `most`: a multiple of 8.
#[inline(always)]
fn agreed(data: &[u8], candidate: usize, most: usize) -> usize {
    let (mut then, mut now, mut length) = (&data[..candidate], data, 0);
    while let (Some(older), Some(newer)) = (then.split_last_chunk(), now.split_last_chunk()) {
        let difference = u64::from_le_bytes(*older.1) ^ u64::from_le_bytes(*newer.1);
        length += difference.leading_zeros() as usize / 8;
        if difference != 0 || length == most {
            return length;
        }
        (then, now) = (older.0, newer.0);
    }
    let pairs = then.iter().rev().zip(now.iter().rev());
    length + pairs.take_while(|(then, now)| then == now).count()
}
