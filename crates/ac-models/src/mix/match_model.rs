use alloc::vec::Vec;

use super::hash;

/// A match this long is followed without looking for a better one.
const GOOD_LENGTH: u32 = 16;
/// A new match is measured no further back.
const MEASURED_LENGTH: u32 = 32;

/// Finds an earlier place where the latest bytes occurred, and expects what came next there.
///
/// It is the match model of Mahoney's PAQ, but after a wrong guess it keeps its place until it
/// finds a better one, as suits edited copies.
///
/// ```
/// let mut model = ac_models::mix::MatchModel::new(1 << 16);
/// b"arithmetic, arithme".iter().for_each(|&byte| model.update(byte));
/// assert_eq!((model.expected(), model.length()), (Some(b't'), 7));
/// ```
#[derive(Clone, Debug)]
pub struct MatchModel {
    /// The latest bytes, as a ring.
    window: Vec<u8>,
    /// The last position that followed each hash of four bytes.
    positions: Vec<u32>,
    recent: u32,
    /// What `positions` gave for the last byte. Using it a byte late hides the cache miss.
    found: u32,
    /// Positions count modulo 2³², a multiple of the window, so the ring is whole past 4 GiB too.
    position: u32,
    /// The position of the expected byte, or 0 before the first match.
    source: u32,
    length: u32,
}

impl MatchModel {
    /// A model that looks `window` bytes back, rounded up to a power of two from 64 bytes to 1 GiB.
    ///
    /// It takes twice that much memory.
    pub fn new(window: usize) -> Self {
        let window = window.clamp(64, 1 << 30).next_power_of_two();
        let (window, positions) = (alloc::vec![0; window], alloc::vec![0; window / 4]);
        Self { window, positions, recent: 0, found: 0, position: 0, source: 0, length: 0 }
    }

    /// The byte that it expects next.
    #[inline(always)]
    pub fn expected(&self) -> Option<u8> {
        (self.source != 0).then(|| self.byte_at(self.source))
    }

    /// How many of the latest bytes agree with those before the expected one.
    #[inline(always)]
    pub fn length(&self) -> u32 {
        self.length
    }

    /// Takes the next byte.
    #[inline(always)]
    pub fn update(&mut self, byte: u8) {
        self.length = self.length.saturating_add(1) * u32::from(self.expected() == Some(byte));
        self.source = self.source.wrapping_add((self.source != 0).into());
        let place = self.position as usize & (self.window.len() - 1);
        self.window[place] = byte;
        self.position = self.position.wrapping_add(1);
        self.recent = self.recent << 8 | u32::from(byte);

        let candidate = self.found.wrapping_add(1);
        if self.length < GOOD_LENGTH && candidate != self.source {
            let agrees = |&back: &u32| {
                self.byte_at(candidate - back) == self.byte_at(self.position.wrapping_sub(back))
            };
            let length = (1..=candidate.min(MEASURED_LENGTH)).take_while(agrees).count() as u32;
            if length > self.length {
                (self.source, self.length) = (candidate, length);
            }
        }
        let slot = hash(0, self.recent) as usize & (self.positions.len() - 1);
        self.found = core::mem::replace(&mut self.positions[slot], self.position);
    }

    #[inline(always)]
    fn byte_at(&self, position: u32) -> u8 {
        self.window[position as usize & (self.window.len() - 1)]
    }
}
