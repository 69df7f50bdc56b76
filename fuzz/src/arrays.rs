//! Turns any bytes into an array on which the numeric codec wins, as it seldom does on the bytes.

/// The low three bits of a pattern choose one of these. Its other bits are flags.
pub const PATTERNS: u8 = 8;
pub const HAS_FILL: u8 = 1 << 3;
pub const IS_DECIMAL: u8 = 1 << 4;
pub const IS_INEXACT: u8 = 1 << 5;
pub const IS_WIDE: u8 = 1 << 6;

/// Makes a number of each byte, in records of `dtype` as it prints, and rows of `row` numbers.
pub fn array(pattern: u8, dtype: &str, row: usize, bytes: &[u8]) -> Vec<u8> {
    let fields = dtype.split(',').flat_map(|part| {
        let (count, name) = part.split_once('*').unwrap_or(("1", part));
        std::iter::repeat_n(name, count.parse().unwrap())
    });
    let (mut values, mut data) = (Vec::new(), Vec::new());
    for (&byte, field) in bytes.iter().zip(fields.cycle()) {
        let value = next_value(pattern, row.max(1), &values, byte);
        values.push(value);
        let name = field.trim_end_matches("be");
        let size = name.trim_start_matches(char::is_alphabetic).parse::<usize>().unwrap() / 8;
        let bits = bits_of(pattern, name, value, byte);
        match name == field {
            true => data.extend(&bits.to_le_bytes()[..size]),
            false => data.extend(&bits.to_be_bytes()[8 - size..]),
        }
    }
    data
}

/// Makes an integer of each byte. Above its pattern, `shape` has a bit for holes, two for a scale,
/// and two for copies, of which the most fill several tiles.
pub fn integers(shape: u8, bytes: &[u8]) -> Vec<i32> {
    let (scale, copies) = ([1, 3, 1001, 1 << 20], [1, 1, 4, 16]);
    let (scale, copies) = (scale[usize::from(shape >> 4 & 3)], copies[usize::from(shape >> 6)]);
    let mut values = Vec::new();
    let integer = |byte: u8| {
        values.push(next_value(shape, 40, &values, byte));
        let is_hole = shape & HAS_FILL != 0 && byte % 16 == 1;
        if is_hole { i32::MIN } else { (values[values.len() - 1] as i32).wrapping_mul(scale) }
    };
    bytes.repeat(copies).into_iter().map(integer).collect()
}

fn next_value(pattern: u8, row: usize, values: &[i64], byte: u8) -> i64 {
    let back = |distance: usize| values.len().checked_sub(distance).map_or(0, |at| values[at]);
    let step = i64::from(byte as i8);
    let rare_step = if byte.is_multiple_of(32) { step } else { 0 };
    match pattern % PATTERNS {
        // Walks: along the series, down the columns, and a surface.
        0 => back(1) + step,
        1 => back(row) + step / 16,
        2 => back(1) + back(row) - back(row + 1) + step / 32,
        // Timestamps, spikes and a resonance.
        3 => back(1) + 60 + rare_step,
        4 => rare_step,
        5 => (70 * back(1) - 62 * back(2)) / 64 + step / 16,
        // A few values with nothing in common, and values of every magnitude.
        6 => i64::from(byte % 16).pow(7) ^ 0x5555,
        _ => step << (byte % 56),
    }
}

fn bits_of(pattern: u8, name: &str, value: i64, byte: u8) -> u64 {
    let has = |flag: u8| pattern & flag != 0;
    let value =
        if has(IS_WIDE) { value.wrapping_mul(0x1_0000_0001) ^ i64::from(byte) } else { value };
    let bits = match name {
        "f32" if has(IS_DECIMAL) => (value as f32 / 10.0).to_bits().into(),
        "f64" if has(IS_DECIMAL) => (value as f64 / 1000.0).to_bits(),
        _ if has(IS_DECIMAL) => value.wrapping_mul(10) as u64,
        _ => value as u64,
    };
    match byte % 16 {
        // All ones are a NaN in every float.
        1 if has(HAS_FILL) => u64::MAX,
        2 if has(IS_INEXACT) => bits.wrapping_add(1),
        _ => bits,
    }
}
