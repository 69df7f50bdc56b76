//! Probabilities and their logits, by tables that are made in integers.

/// A logit is in 256ths, and a probability cannot tell those beyond ±12 apart.
pub(super) const MAX_LOGIT: i32 = 3071;

/// `2^32 · e^(-1/256)`.
const STEP: u64 = 4_278_222_805;

static PROBABILITIES: [u16; 2 * MAX_LOGIT as usize + 1] = {
    let mut probabilities = [0; 2 * MAX_LOGIT as usize + 1];
    let (mut logit, mut odds) = (0, 1 << 32);
    while logit <= MAX_LOGIT as usize {
        let probability = ((1 << 48) / ((1 << 32) + odds)) as u16;
        probabilities[MAX_LOGIT as usize + logit] = probability;
        probabilities[MAX_LOGIT as usize - logit] = u16::MAX - probability + 1;
        (logit, odds) = (logit + 1, (odds * STEP) >> 32);
    }
    probabilities
};

/// For the middle of each run of 16 probabilities.
static LOGITS: [i16; 4096] = {
    let mut logits = [0; 4096];
    let (mut run, mut logit) = (0, -MAX_LOGIT);
    while run < logits.len() {
        if (squash(logit) as usize) < 16 * run + 8 {
            logit += 1;
        } else {
            logits[run] = logit as i16;
            run += 1;
        }
    }
    logits
};

/// The probability, out of 65,536, that has this logit: `65536 / (1 + e^(-logit / 256))`.
///
/// It is never 0.
#[inline(always)]
#[doc(alias = "sigmoid")]
pub const fn squash(logit: i32) -> u16 {
    let logit = if logit < -MAX_LOGIT { -MAX_LOGIT } else { logit };
    let logit = if logit > MAX_LOGIT { MAX_LOGIT } else { logit };
    PROBABILITIES[(logit + MAX_LOGIT) as usize]
}

/// The logit of a probability: the inverse of [`squash`], from the probability's top 12 bits.
#[inline(always)]
#[doc(alias = "logit")]
pub const fn stretch(probability: u16) -> i32 {
    LOGITS[probability as usize >> 4] as i32
}
