//! Bit histories: what a context has seen, in one byte. The idea is from Mahoney's PAQ.
//!
//! A history is the last bit, a count of bits like it, and a count of the others. A change of bit
//! cuts the old count, so recent bits weigh more. Zero is the empty history.

/// The highest count of like bits, by the count of the others. They add up to 127, to fit a byte.
const LIMITS: [u8; 7] = [44, 30, 18, 12, 9, 7, 7];

#[derive(Clone, Copy)]
struct BitHistory {
    last: bool,
    like: u8,
    unlike: u8,
}

impl BitHistory {
    const fn from_byte(byte: u8) -> Self {
        let (mut like, mut unlike) = (byte / 2, 0);
        while like > LIMITS[unlike] {
            like -= LIMITS[unlike];
            unlike += 1;
        }
        Self { last: byte % 2 == 1, like, unlike: unlike as u8 }
    }

    const fn to_byte(self) -> u8 {
        let (mut number, mut unlike) = (self.like, 0);
        while unlike < self.unlike as usize {
            number += LIMITS[unlike];
            unlike += 1;
        }
        2 * number + self.last as u8
    }

    const fn after(self, bit: bool) -> Self {
        let Self { last, like, unlike } = self;
        let (like, unlike) = match like {
            _ if bit != last && like <= 3 => (unlike + 1, like),
            _ if bit != last => (unlike + 1, if like < 32 { like.ilog2() as u8 + 1 } else { 6 }),
            _ if like < LIMITS[unlike as usize] => (like + 1, unlike),
            _ => (like, unlike.saturating_sub(1)),
        };
        Self { last: bit, like, unlike }
    }
}

macro_rules! for_each_history {
    ($zero:expr, |$history:ident| $value:expr) => {{
        let (mut table, mut byte) = ([$zero; 256], 0);
        while byte < 256 {
            let $history = BitHistory::from_byte(byte as u8);
            table[byte] = $value;
            byte += 1;
        }
        table
    }};
}

/// The history after a `false`, and after a `true`.
pub(super) static NEXT: [[u8; 256]; 2] = [
    for_each_history!(0, |history| history.after(false).to_byte()),
    for_each_history!(0, |history| history.after(true).to_byte()),
];

/// The probability, out of 2²⁴, that each history stands for before any learning.
pub(super) static INITIAL_PROBABILITIES: [i32; 256] = for_each_history!(0, |history| {
    let zeros = if history.last { history.unlike } else { history.like } as u32;
    let seen = (history.like + history.unlike) as u32;
    (65_536 * (4 * zeros + 1) / (4 * seen + 2)) as i32 * 256
});
