//! From bytes to a mask, which compilers seldom find the one instruction for.

/// The top bit of each byte, the first lowest.
#[inline(always)]
pub fn top_bits(bytes: &[u8; 64]) -> u64 {
    cfg_select! {
        target_arch = "x86_64" => by_vectors(bytes),
        _ => by_words(bytes),
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn by_vectors(bytes: &[u8; 64]) -> u64 {
    let vectors: [std::arch::x86_64::__m128i; 4] = bytemuck::must_cast(*bytes);
    vectors.into_iter().rfold(0, |bits, vector| {
        // SAFETY: every x86-64 processor has SSE2.
        bits << 16 | unsafe { std::arch::x86_64::_mm_movemask_epi8(vector) } as u64
    })
}

#[cfg(any(test, not(target_arch = "x86_64")))]
#[inline(always)]
fn by_words(bytes: &[u8; 64]) -> u64 {
    bytes.as_chunks().0.iter().rfold(0, |bits, &word| {
        // The product has each of the eight bits in its own place of the top byte.
        let tops = u64::from_le_bytes(word) & 0x8080_8080_8080_8080;
        bits << 8 | tops.wrapping_mul(0x0002_0408_1020_4081) >> 56
    })
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_pcg::Pcg64;

    use super::*;

    #[test]
    fn each_byte_gives_its_own_bit() {
        let random = &mut Pcg64::seed_from_u64(1);
        for byte in 0..=255_u64 {
            let bits = byte << (byte % 8 * 8) ^ random.random::<u64>() << 8 << (byte % 8 * 8);
            let bytes =
                std::array::from_fn(|at| ((bits >> at) as u8) << 7 | random.random::<u8>() >> 1);
            assert_eq!([top_bits(&bytes), by_words(&bytes)], [bits; 2]);
        }
    }
}
