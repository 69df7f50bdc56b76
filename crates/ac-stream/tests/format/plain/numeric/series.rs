//! "Series".

use crate::plain::bits::Bits;
use crate::plain::input::{Input, Result, require};
use crate::plain::integers;
use crate::plain::parts::{number_within, signed_number, sized_bytes};

/// A word, or `None` at a hole.
type Series = Vec<Option<i64>>;

pub fn read(count: usize, word_bits: u32, has_holes: bool, payload: &mut Input) -> Result<Series> {
    let most = (2 * count).min(1 << 20);
    let lags = (0..number_within(0..=8, payload)?).map(|_| number_within(1..=most, payload));
    let lags = lags.collect::<Result<Vec<_>>>()?;
    require(lags.iter().sum::<usize>() <= most)?;
    payload.note(["no lag", "one lag", "several lags"][lags.len().min(2)]);
    let origin = if lags.is_empty() { 0 } else { signed_number(payload)? };
    let centre = signed_number(payload)?;

    let unless_hole = |integer: i32| (!has_holes || integer != i32::MIN).then_some(integer.into());
    let mut residuals: Series =
        read_integers(count, payload)?.into_iter().map(unless_hole).collect();
    payload.note_if(lags.len() > 1 && residuals.contains(&None), "holes under several lags");
    let wide = if word_bits == 64 { number_within(0..=34, payload)? } else { 0 };
    if wide > 0 {
        widen(&mut residuals, wide as u32 - 1, payload)?;
    }

    let centred = |residual: &Option<i64>| residual.map_or(0, |it| it.wrapping_add(centre));
    let mut words: Vec<i64> = residuals.iter().map(centred).collect();
    for (number, &lag) in lags.iter().enumerate().rev() {
        let before_start = if number == 0 { origin } else { 0 };
        for index in 0..count {
            let earlier = if index < lag { before_start } else { words[index - lag] };
            let is_cleared = number > 0 && residuals[index].is_none();
            words[index] = if is_cleared { 0 } else { words[index].wrapping_add(earlier) };
        }
    }
    let word = |(residual, word): (&Option<i64>, i64)| residual.map(|_| wrapped(word, word_bits));
    Ok(residuals.iter().zip(words).map(word).collect())
}

/// The low `bits` bits, as a signed number.
pub fn wrapped(word: i64, bits: u32) -> i64 {
    word << (64 - bits) >> (64 - bits)
}

fn read_integers(count: usize, payload: &mut Input) -> Result<Vec<i32>> {
    let listed = number_within(0..=count / 16 + 1, payload)?;
    payload.note(["none listed", "all zeros", "listed"][listed.min(2)]);
    if listed == 0 {
        return integers::decode(count, payload);
    }
    let mut all = Vec::new();
    if listed > 1 {
        let gaps = integers::decode(listed - 1, payload)?;
        for (gap, value) in gaps.into_iter().zip(integers::decode(listed - 1, payload)?) {
            require(gap >= 0 && all.len() + (gap as usize) < count)?;
            all.extend(vec![0; gap as usize]);
            all.push(value);
        }
    }
    all.resize(count, 0);
    Ok(all)
}

fn widen(integers: &mut Series, least_width: u32, payload: &mut Input) -> Result<()> {
    payload.note_if(least_width > 0, "wide with a shift");
    let mut stream = sized_bytes(payload)?;
    let mut low_bits = Bits::new(&mut stream);
    for integer in integers.iter_mut().flatten() {
        let mirrored = |number: i64| if *integer >= 0 { number } else { -1 - number };
        let (mut magnitude, mut width) = (mirrored(*integer), least_width);
        if magnitude >= 1 << 30 {
            payload.note("wide with exponents");
            width += (magnitude / (1 << 24) - 58) as u32;
            magnitude = (1 << 24) + magnitude % (1 << 24);
            require(width <= 38)?;
        }
        *integer = (mirrored(magnitude) << width) + low_bits.take(width)? as i64;
    }
    low_bits.finish()?;
    require(stream.rest.is_empty())
}
