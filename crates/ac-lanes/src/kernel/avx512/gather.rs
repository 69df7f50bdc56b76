use std::arch::x86_64::*;

/// The four bytes at each of sixteen `places`, which count in steps of `SCALE` bytes from `table`.
///
/// # Safety
///
/// All those bytes must be readable.
#[inline]
#[target_feature(enable = "avx512f")]
pub(super) unsafe fn gather<const SCALE: i32>(table: *const i32, places: __m512i) -> __m512i {
    #[cfg(not(bochs))]
    // SAFETY: the caller's promise.
    return unsafe { _mm512_i32gather_epi32::<SCALE>(places, table) };

    // The emulator that tests this kernel traps on places held in zmm16 and up.
    #[cfg(bochs)]
    // SAFETY: the caller's promise.
    unsafe {
        let gathered;
        std::arch::asm!(
            "kxnorw k1, k1, k1",
            "vpgatherdd zmm0 {{k1}}, [{} + zmm1 * {}]",
            in(reg) table, const SCALE, in("zmm1") places, out("zmm0") gathered, out("k1") _,
        );
        gathered
    }
}
