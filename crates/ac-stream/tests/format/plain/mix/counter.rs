//! A `counter` of types 7 to 9.

#[derive(Clone, Copy)]
pub struct Counter {
    probability: i64,
    count: i64,
}

impl Default for Counter {
    fn default() -> Self {
        Self { probability: 1 << 21, count: 0 }
    }
}

impl Counter {
    pub fn probability(self) -> i64 {
        self.probability >> 6
    }

    pub fn learn(&mut self, bit: bool) {
        let (zero, rate) = (i64::from(!bit), 131_072 / (2 * self.count + 3));
        self.probability += ((zero * ((1 << 22) - 1) - self.probability) * rate) >> 16;
        self.count = (self.count + 1).min(1023);
    }
}
