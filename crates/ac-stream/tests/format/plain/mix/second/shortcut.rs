//! The shortcut of "Each byte".

use super::functions::scatter;
use super::matches::Guess;

pub struct Shortcut {
    streaks: Vec<usize>,
    misses: Vec<[i64; 32]>,
    /// Where the last `streak` came from.
    place: usize,
    /// With that streak, where the last `miss` came from.
    state: usize,
}

impl Shortcut {
    pub fn new() -> Self {
        let by_streak = |state: i64| {
            std::array::from_fn(|streak| ((1 << 32) - 1) / (2 + state % 16 / 2 * streak as i64))
        };
        let misses = (0..80).map(by_streak).collect();
        Self { streaks: vec![0; 65_536], misses, place: 0, state: 0 }
    }

    /// The probability that the guess is wrong.
    pub fn look_up(&mut self, recent: u64, guess: Guess) -> i64 {
        let context = recent % (1 << 24) * 256 + u64::from(guess.byte);
        (self.place, self.state) = ((scatter(context << 32) >> 48) as usize, guess.state);
        (self.misses[self.state][self.streaks[self.place]] >> 16).max(1)
    }

    pub fn learn(&mut self, is_right: bool) {
        let streak = &mut self.streaks[self.place];
        let miss = &mut self.misses[self.state][*streak];
        *streak = if is_right { (*streak + 1).min(31) } else { *streak / 4 };
        *miss = *miss - (*miss >> 6) + if is_right { 0 } else { (1 << 26) - 1 };
    }
}
