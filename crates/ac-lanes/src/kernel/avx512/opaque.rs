//! Instructions that the compiler would otherwise rewrite as slower ones.

use std::arch::asm;
use std::arch::x86_64::*;

/// Hides where `vector` came from, at no cost.
#[inline]
#[target_feature(enable = "avx512bw")]
pub(super) fn opaque(mut vector: __m512i) -> __m512i {
    // SAFETY: the assembly is empty.
    unsafe {
        asm!("/* {0} */", inout(zmm_reg) vector, options(pure, nomem, nostack, preserves_flags))
    };
    vector
}

/// Has `vector` computed here. The compiler would move that to where it is used.
#[inline]
#[target_feature(enable = "avx512bw")]
pub(super) fn pin(vector: __m512i) -> __m512i {
    // SAFETY: the assembly is empty.
    unsafe { asm!("/* {0} */", in(zmm_reg) vector, options(nomem, nostack, preserves_flags)) };
    vector
}

/// One in each word. A masked add of a known one becomes two instructions.
#[inline]
#[target_feature(enable = "avx512bw")]
pub(super) fn one() -> __m512i {
    opaque(_mm512_set1_epi16(1))
}

/// The high halves of unsigned 16-bit products. In a loop, the intrinsic can become ten instructions.
#[inline]
#[target_feature(enable = "avx512bw")]
pub(super) fn multiply_high(left: __m512i, right: __m512i) -> __m512i {
    let product;
    // SAFETY: the instruction belongs to the enabled feature, and touches only these registers.
    unsafe {
        asm!(
            "vpmulhuw {0}, {1}, {2}",
            lateout(zmm_reg) product, in(zmm_reg) left, in(zmm_reg) right,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    product
}
