const COUNT_BITS: u32 = 10;
const MAX_COUNT: u32 = (1 << COUNT_BITS) - 1;

/// `65536 / (count + 1.5)`, as in the state maps of Mahoney's lpaq.
static LEARNING_RATES: [u16; 1 << COUNT_BITS] = {
    let (mut rates, mut count) = ([0; 1 << COUNT_BITS], 0);
    while count < rates.len() {
        rates[count] = (131_072 / (2 * count + 3)) as u16;
        count += 1;
    }
    rates
};

/// The probability that a bit is `false`: the mean of the bits seen, and after 1,023 a moving mean.
///
/// ```
/// let mut counter = ac_models::mix::Counter::new();
/// (0..1000).for_each(|step| counter.update(step % 4 == 0));
/// assert!(counter.chance().abs_diff(49_152) < 200); // Three quarters.
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counter(
    /// The probability in 22 bits, above the count.
    u32,
);

impl Counter {
    /// A counter that has seen nothing.
    pub const fn new() -> Self {
        Self(1 << 31)
    }

    /// The probability of `false`, out of 65,536.
    #[inline(always)]
    #[doc(alias = "probability")]
    pub const fn chance(self) -> u16 {
        (self.0 >> 16) as u16
    }

    /// Learns from a bit.
    #[inline(always)]
    pub const fn update(&mut self, bit: bool) {
        let (probability, count) = ((self.0 >> COUNT_BITS) as i64, self.0 & MAX_COUNT);
        let goal = (!bit as i64) * ((1 << 22) - 1);
        let step = ((goal - probability) * LEARNING_RATES[count as usize] as i64) >> 16;
        // Every rate is below one, so a step never passes the goal, and 22 bits hold the sum.
        self.0 = ((probability + step) as u32) << COUNT_BITS | (count + (count < MAX_COUNT) as u32);
    }
}

impl Default for Counter {
    fn default() -> Self {
        Self::new()
    }
}
