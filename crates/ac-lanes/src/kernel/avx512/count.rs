//! Counting a few byte values in much data.

use std::arch::x86_64::*;

use crate::kernel::{cast, set_bits};

#[target_feature(enable = "avx512bw,avx512vbmi,bmi2")]
pub(in crate::kernel) fn count_some(
    lines: &[[u8; 64]],
    is_wanted: &[bool; 256],
    counts: &mut [u32; 256],
) {
    // The low six bits of a byte choose an entry, and the top two a bit of it.
    let entries: [u8; 64] = std::array::from_fn(|low| {
        (0..4).map(|top| u8::from(is_wanted[64 * top + low]) << top).sum()
    });
    let bits = _mm512_set4_epi32(0x0808_0808, 0x0404_0404, 0x0202_0202, 0x0101_0101);
    for line in lines {
        // A cast would pass through the stack, where a misaligned slot stalls every line.
        // SAFETY: a line has 64 bytes.
        let bytes = unsafe { _mm512_loadu_si512(line.as_ptr().cast()) };
        let entry = _mm512_permutexvar_epi8(bytes, cast(entries));
        let bit = _mm512_permutexvar_epi8(_mm512_srli_epi16::<4>(bytes), bits);
        for place in set_bits(_mm512_test_epi8_mask(entry, bit)) {
            counts[usize::from(line[place])] += 1;
        }
    }
}
