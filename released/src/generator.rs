//! The symbols of the pins. They come from here, since a crate's generator may change its stream.

/// A 64-bit linear congruential generator, with Knuth's constants for MMIX.
pub struct Generator(u64);

impl Generator {
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    pub fn word(&mut self) -> u32 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 32) as u32
    }

    pub fn below(&mut self, limit: usize) -> usize {
        ((u64::from(self.word()) * limit as u64) >> 32) as usize
    }

    pub fn one_in(&mut self, cases: usize) -> bool {
        self.below(cases) == 0
    }

    /// A number of `count` bits, at most 64.
    pub fn bits(&mut self, count: u32) -> u64 {
        (u64::from(self.word()) << 32 | u64::from(self.word())).unbounded_shr(64 - count)
    }

    /// A number of any length in bits.
    pub fn magnitude(&mut self) -> u64 {
        let count = self.below(65);
        self.bits(count as u32)
    }

    /// A number below `limit`, the smaller the likelier.
    pub fn skewed(&mut self, limit: usize) -> usize {
        let limit = self.below(limit) + 1;
        let limit = self.below(limit) + 1;
        self.below(limit)
    }

    /// Made by basic operations alone, so that it is the same on every platform.
    pub fn real(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * f64::from(self.word()) / f64::from(u32::MAX)
    }
}

/// Symbols below `alphabet`: 400 varied ones, and then mostly one, so that length costs few bytes.
pub fn symbols(alphabet: usize, count: usize) -> Vec<usize> {
    let mut generator = Generator::new(1);
    let symbol = |index: usize| {
        let is_varied = index < 400 || generator.one_in(100);
        // Scattered, or the symbols would already be in order of frequency.
        (if is_varied { generator.skewed(alphabet) } else { 0 } * 7 + 3) % alphabet
    };
    (0..count).map(symbol).collect()
}

/// Counts from zero up, with many ties.
pub fn counts(alphabet: usize) -> Vec<u32> {
    let mut generator = Generator::new(2);
    (0..alphabet).map(|_| generator.skewed(60) as u32).collect()
}

/// Words, long copies of earlier stretches, runs, and a little noise.
pub fn text(size: usize) -> Vec<u8> {
    const WORDS: [&str; 8] =
        ["the ", "a ", "of ", "base ", "length ", "digit, ", "carry.\n", "42 "];
    let (mut generator, mut text) = (Generator::new(3), b"pin ".to_vec());
    while text.len() < size {
        match generator.below(40) {
            0 | 1 => {
                let start = generator.below(text.len());
                text.extend_from_within(start..text.len().min(start + generator.below(120)));
            }
            2 => text.extend(vec![generator.word() as u8; generator.below(50)]),
            3 | 4 => text.push(generator.word() as u8),
            _ => text.extend(WORDS[generator.skewed(WORDS.len())].bytes()),
        }
    }
    text.truncate(size);
    text
}
