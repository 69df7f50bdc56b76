//! Seeded choices for the forgers.

use crate::common::numbers;

pub struct Random(Box<dyn Iterator<Item = u32>>);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(Box::new(numbers(seed)))
    }

    pub fn below(&mut self, bound: u64) -> u64 {
        self.bits(64) % bound
    }

    pub fn one_in(&mut self, bound: u64) -> bool {
        self.below(bound) == 0
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u64) as usize]
    }

    pub fn bits(&mut self, count: u32) -> u64 {
        let [high, low] = [(); 2].map(|()| u64::from(self.0.next().unwrap()));
        (high << 32 | low).unbounded_shr(64 - count)
    }

    /// A number of any length up to `most` bits, so that small ones are as likely as large ones.
    pub fn up_to_bits(&mut self, most: u32) -> u64 {
        let count = self.below(u64::from(most) + 1);
        self.bits(count as u32)
    }
}
