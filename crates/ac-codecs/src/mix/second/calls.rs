//! The BCJ filter for x86 code: calls of one function differ in their offsets, but not in their targets.

/// An opcode and an offset.
const LENGTH: usize = 5;

/// Whether enough of `data` looks like calls.
pub(super) fn are_common(data: &[u8]) -> bool {
    let calls = memchr::memchr_iter(0xE8, data);
    calls.filter(|at| matches!(data.get(at + 4), Some(0 | 0xFF))).count() > data.len() / 1000
}

/// The target's high byte goes first, since it says the most about the others.
pub(super) fn make_absolute(data: &mut [u8]) {
    convert(data, |offset, position| swap_ends(wrap(offset.wrapping_add(position))));
}

pub(super) fn make_relative(data: &mut [u8]) {
    convert(data, |target, position| wrap(swap_ends(target).wrapping_sub(position)));
}

/// Converts the operands of calls and jumps that are within 2²⁴ of zero, and keeps them there.
fn convert(data: &mut [u8], convert: impl Fn(u32, u32) -> u32) {
    let mut next = 0;
    while let Some(position) = memchr::memchr2(0xE8, 0xE9, &data[next..]).map(|at| next + at)
        && let Some(operand) = data[position + 1..].first_chunk_mut()
    {
        if matches!(operand, [_, _, _, 0 | 0xFF]) {
            *operand = convert(u32::from_le_bytes(*operand), position as u32).to_le_bytes();
        }
        next = position + LENGTH;
    }
}

/// Extends the sign of the low 25 bits.
fn wrap(number: u32) -> u32 {
    ((number << 7) as i32 >> 7) as u32
}

fn swap_ends(number: u32) -> u32 {
    let [low, middle, high, sign] = number.to_le_bytes();
    u32::from_le_bytes([high, middle, low, sign])
}
