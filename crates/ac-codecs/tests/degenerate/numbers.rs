//! Arrays of each type that hold next to nothing, with their dtype given.

use ac_codecs::{Dtype, Encoder, Scanner};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::excess_with_layout;

pub const DTYPES: [&str; 11] =
    ["u8", "i16", "u16be", "i32", "u32be", "i64", "datetime64", "f16", "f32", "f64", "f64be"];
const ROW: usize = 100;

#[derive(Clone, Copy, Debug)]
pub enum Pattern {
    Constant,
    /// NaN, or in integers the greatest.
    AllMissing,
    /// It wraps in the narrow types.
    Ramp {
        step: i64,
    },
    /// A ramp in which one value of so many is missing.
    Holes {
        gap: usize,
    },
    /// A ramp that jumps once in so many values.
    Jumps {
        gap: usize,
    },
    /// Zeros, with another value once in so many.
    Spikes {
        gap: usize,
    },
    Periodic {
        period: usize,
    },
    /// A grid whose rows are one row of noise, each one higher than the last.
    Rows,
}

pub const PATTERNS: [Pattern; 11] = [
    Pattern::Constant,
    Pattern::AllMissing,
    Pattern::Ramp { step: 1 },
    Pattern::Ramp { step: -7 },
    Pattern::Holes { gap: 1000 },
    Pattern::Jumps { gap: 1000 },
    Pattern::Spikes { gap: 1000 },
    Pattern::Periodic { period: 2 },
    Pattern::Periodic { period: 7 },
    Pattern::Periodic { period: 24 },
    Pattern::Rows,
];

impl Pattern {
    /// Returns the values, and the bytes allowed for those that do not follow from the others.
    fn values(self, count: usize) -> (Vec<Option<i64>>, usize) {
        let random = &mut Pcg64::seed_from_u64(1);
        let noise: Vec<i64> = (0..365).map(|_| random.random_range(0..1000)).collect();
        let (mut events, mut height) = (0, 0);
        let mut event = |gap: usize| {
            let size = random.random_ratio(1, gap as u32).then(|| random.random_range(1..200));
            size.inspect(|_| events += 1)
        };
        let value = |index: usize| match self {
            Self::Constant => Some(1234),
            Self::AllMissing => None,
            Self::Ramp { step } => Some(1234 + step * index as i64),
            Self::Holes { gap } => event(gap).is_none().then_some(index as i64),
            Self::Jumps { gap } => {
                height += 1 + event(gap).unwrap_or(0);
                Some(height)
            }
            Self::Spikes { gap } => event(gap).or(Some(0)),
            Self::Periodic { period } => Some(noise[index % period]),
            Self::Rows => Some(noise[index % ROW] + (index / ROW) as i64),
        };
        let values = (0..count).map(value).collect();
        match self {
            // A short period may go to the lane coder, whose tables and lanes cost more.
            Self::Periodic { period } => (values, 250 + 3 * period),
            Self::Rows => (values, 3 * ROW),
            _ => (values, 9 * events),
        }
    }
}

/// Floats of 32 and 64 bits hold quarters and hundredths. Those of 16 take the value as their bits.
fn stored(dtype: &str, size: usize, values: &[Option<i64>]) -> Vec<u8> {
    let bits: fn(Option<i64>) -> u64 = match dtype.trim_end_matches("be") {
        "f16" => |value| value.map_or(0x7E00, |value| value as u64),
        "f32" => |value| value.map_or(f32::NAN, |value| value as f32 / 4.0).to_bits().into(),
        "f64" => |value| value.map_or(f64::NAN, |value| value as f64 / 100.0).to_bits(),
        "datetime64" => |value| {
            value.map_or(i64::MIN, |seconds| (1_700_000_000 + seconds) * 1_000_000_000) as u64
        },
        _ => |value| value.map_or(u64::MAX, |value| value as u64),
    };
    let mut data = Vec::new();
    values.iter().for_each(|&value| data.extend(&bits(value).to_le_bytes()[..size]));
    if dtype.ends_with("be") {
        data.chunks_mut(size).for_each(<[u8]>::reverse);
    }
    data
}

/// The numeric codec pays for what is new, and next to nothing for the length.
pub fn check(dtypes: &[&str], patterns: &[Pattern], size: usize) {
    let mut excesses = Vec::new();
    for name in dtypes {
        let dtype: Dtype = name.parse().unwrap();
        for pattern in patterns {
            let (values, allowance) = pattern.values(size / dtype.size());
            let data = stored(name, dtype.size(), &values);
            let shape = if let Pattern::Rows = pattern { &[0, ROW as u64][..] } else { &[] };
            let layout = Scanner::of_array(&dtype, shape).scan(&data);
            let limit = 70 + allowance + size / 5000;
            let (encoder, name) = (Encoder::new(3).unwrap(), format!("{pattern:?} of {name}"));
            excesses.extend(excess_with_layout(encoder, &name, &data, &layout, limit));
        }
    }
    assert!(excesses.is_empty(), "{excesses:#?}");
}
