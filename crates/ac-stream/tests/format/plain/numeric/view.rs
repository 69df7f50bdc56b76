//! The views of "Fields".

use super::field;
use super::series::wrapped;
use crate::plain::input::{Error, Input, Result, little_endian, require};
use crate::plain::parts::{number, number_within, signed_number};

const PALETTE: u8 = 4;

pub enum View {
    Integers { step: i64, offset: i64 },
    Floats { shift: usize },
    Scaled { offset: f64, multiplier: f64, divisor: f64 },
    Palette(Vec<i64>),
}

impl View {
    pub fn read(view: u8, size: usize, count: usize, payload: &mut Input) -> Result<Self> {
        match view {
            1 => {
                payload.note("integers");
                let (step, offset) = (signed_number(payload)?, signed_number(payload)?);
                payload.note_if(step > 1, "integers with a step");
                Ok(Self::Integers { step, offset })
            }
            2 => {
                payload.note("floats");
                let shift = number_within(0..=8 * size - 1, payload)?;
                payload.note_if(shift > 0, "floats with a shift");
                Ok(Self::Floats { shift })
            }
            3 => read_scaled(size, payload),
            PALETTE => read_palette(size, count, payload),
            _ => Err(Error::Corrupt),
        }
    }

    /// The word for `q` and `c`.
    pub fn word(&self, size: usize, quantized: i64, correction: i64) -> i64 {
        let top = 8 * size - 1;
        let uncorrected = match *self {
            Self::Integers { step, offset } => offset.wrapping_add(step.wrapping_mul(quantized)),
            Self::Floats { shift } => inverted_if_negative(quantized << shift, shift, top),
            Self::Scaled { offset, multiplier, divisor } => {
                let float = (wrapped(quantized, 52) as f64 + offset) * multiplier / divisor;
                let bits =
                    if size == 4 { (float as f32).to_bits().into() } else { float.to_bits() };
                let order = |word| inverted_if_negative(word, 0, top);
                return order(order(bits as i64).wrapping_add(correction));
            }
            Self::Palette(ref entries) => {
                let entry = usize::try_from(quantized).ok().and_then(|index| entries.get(index));
                *entry.unwrap_or(&entries[entries.len() - 1])
            }
        };
        uncorrected.wrapping_add(correction)
    }
}

/// Inverts the bits from `lowest` to just below `top`, if bit `top` is set.
fn inverted_if_negative(word: i64, lowest: usize, top: usize) -> i64 {
    if word >> top & 1 == 1 { word ^ ((1_u64 << top) - (1 << lowest)) as i64 } else { word }
}

fn read_scaled(size: usize, payload: &mut Input) -> Result<View> {
    require(size >= 4)?;
    payload.note(if size == 4 { "scaled to 32 bits" } else { "scaled to 64 bits" });
    let mut parameter = || number(payload).map(|number| f64::from_bits(number.swap_bytes()));
    let (offset, multiplier, divisor) = (parameter()?, parameter()?, parameter()?);
    let power = |exponent: u32| (1_u128 << exponent) as f64;
    let factors = [multiplier, divisor, multiplier / divisor];
    require(factors.iter().all(|factor| (1.0 / power(64)..=power(64)).contains(factor)))?;
    require(offset.to_bits() == 0 || (1.0 / power(60)..=1.0).contains(&offset.abs()))?;
    payload.note_if(offset != 0.0, "scaled with an offset");
    Ok(View::Scaled { offset, multiplier, divisor })
}

fn read_palette(size: usize, count: usize, payload: &mut Input) -> Result<View> {
    payload.note("palette");
    let mut records = vec![Vec::new(); number_within(1..=count.min(65_536), payload)?];
    require(payload.rest.first().is_some_and(|flags| flags % 8 != PALETTE))?;
    field::append(&mut records, size, payload)?;
    Ok(View::Palette(records.iter().map(|record| little_endian(record) as i64).collect()))
}
