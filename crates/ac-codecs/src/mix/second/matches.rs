//! A match model that finds the period of repetitive data, and keeps it through edits.
//!
//! Like that of PAQ, it looks up the latest place with the same four bytes. In data of few symbols
//! or few distinct lines that is never the right one, so it also looks up the earliest place with
//! the same fingerprint of some 32 bytes. Once a period has gone by, that lies whole periods back.

use ac_models::mix::{Counter, hash};

/// From this length on, the latest place is not tried.
const GOOD_LENGTH: usize = 16;
/// From this length on, the fingerprint covers only bytes that the match has predicted.
const FINGERPRINT_LENGTH: usize = 32;
/// An anchor's hash starts with so many zeros. Looking up every fingerprint costs a fifth of the time.
const ANCHOR_BITS: u32 = 4;
/// A short period may have no anchor. So many bytes after the last one, any fingerprint will do.
const MAX_ANCHOR_GAP: usize = 64;
/// From this length on, a byte is one decision, and no table is touched.
const LONG_LENGTH: usize = 1024;
/// With less, a wrong guess costs a match all its credit, and else half.
const LASTING_CREDIT: usize = 16;
/// With this much, the data is taken for an edited copy.
const COPY_CREDIT: usize = 48;
/// It also bounds the time for which a candidate is measured.
const MAX_CREDIT: usize = 256;

#[derive(Clone, Copy, Default)]
struct Entry {
    fingerprint: u32,
    position: u32,
}

/// No position or length in here exceeds the size of the block, and only hashes wrap.
#[derive(Default)]
pub(super) struct Matches {
    /// The last position that followed each hash of four bytes.
    latest: Vec<u32>,
    earliest: Vec<Entry>,
    recent: u32,
    /// A gear hash, as in content-defined chunking: each byte's share is shifted out in time.
    fingerprint: u32,
    /// The position of the last anchor.
    anchor: usize,
    /// What `latest` gave for the last byte. Using it a byte late hides the cache miss.
    found: u32,
    /// The position of the expected byte, or 0 before the first match.
    source: usize,
    /// How many of the latest bytes agree with those before the expected one.
    length: usize,
    /// The length that a candidate must beat.
    credit: usize,
    /// The length at which the last long match ended.
    last_long_length: usize,
    /// By whether this long match is just as long as that one.
    endings: [Counter; 2],
}

/// `data` is always the block so far.
impl Matches {
    /// It allocates 1.25 bytes for each of `window`, once that is rounded up to a power of two.
    pub(super) fn new(window: usize) -> Self {
        let window = window.max(64).next_power_of_two();
        let (latest, earliest) = (vec![0; window / 4], vec![Entry::default(); window / 32]);
        Self { latest, earliest, ..Self::default() }
    }

    #[inline(always)]
    pub(super) fn expected(&self, data: &[u8]) -> Option<u8> {
        (self.source != 0).then(|| data[self.source])
    }

    #[inline(always)]
    pub(super) fn length(&self) -> usize {
        self.length
    }

    /// If the match is so long that nothing else is worth asking, the probability that it ends.
    #[inline(always)]
    pub(super) fn long_match(&mut self) -> Option<&mut Counter> {
        let is_due = self.length == self.last_long_length;
        (self.length >= LONG_LENGTH).then(|| &mut self.endings[usize::from(is_due)])
    }

    /// If the match has held for long, a context made of what it expects. In a line with a counter,
    /// the digit to come follows from the one above and the one after that.
    #[inline(always)]
    pub(super) fn context(&self, data: &[u8]) -> Option<u32> {
        (self.credit >= COPY_CREDIT).then(|| {
            let next = *data.get(self.source + 1).unwrap_or(&0);
            hash((self.length == 0).into(), u16::from_le_bytes([data[self.source], next]).into())
        })
    }

    /// Takes the `byte` that `data` ends in.
    #[inline(always)]
    pub(super) fn update(&mut self, byte: u8, data: &[u8]) {
        self.follow(self.expected(data) == Some(byte));
        self.recent = self.recent << 8 | u32::from(byte);
        let hashed = hash(0, self.recent);
        self.fingerprint = (self.fingerprint << 1).wrapping_add(hashed);

        let (found, position) = (std::mem::take(&mut self.found), data.len() as u32);
        if self.length >= LONG_LENGTH {
            return;
        }
        if self.length < GOOD_LENGTH && found != 0 {
            self.consider(data, found as usize + 1);
        }
        let scattered = hash(0, self.fingerprint);
        if scattered >> (32 - ANCHOR_BITS) == 0 {
            self.anchor = data.len();
        }
        let is_sampled = !(1..MAX_ANCHOR_GAP).contains(&(data.len() - self.anchor));
        if is_sampled && self.length < FINGERPRINT_LENGTH {
            let slot = scattered as usize & (self.earliest.len() - 1);
            if self.earliest[slot].fingerprint == self.fingerprint {
                self.consider(data, self.earliest[slot].position as usize);
            } else {
                self.earliest[slot] = Entry { fingerprint: self.fingerprint, position };
            }
        }
        let slot = hashed as usize & (self.latest.len() - 1);
        self.found = std::mem::replace(&mut self.latest[slot], position);
    }

    #[inline(always)]
    fn consider(&mut self, data: &[u8], candidate: usize) {
        if candidate == self.source {
            return;
        }
        let pairs = data[..candidate].iter().rev().zip(data.iter().rev()).take(MAX_CREDIT);
        let length = pairs.take_while(|(then, now)| then == now).count();
        // Only the start of the block keeps such a candidate from being longer.
        let is_cut_short = length == candidate && length >= FINGERPRINT_LENGTH;
        if length > self.credit || is_cut_short {
            (self.source, self.length, self.credit) = (candidate, length, length);
        }
    }

    #[inline(always)]
    fn follow(&mut self, is_right: bool) {
        if is_right {
            (self.length, self.credit) = (self.length + 1, MAX_CREDIT.min(self.credit + 1));
        } else {
            if self.length >= LONG_LENGTH {
                self.last_long_length = self.length;
            }
            self.length = 0;
            self.credit = if self.credit < LASTING_CREDIT { 0 } else { self.credit / 2 };
        }
        self.source += usize::from(self.source != 0);
    }
}
