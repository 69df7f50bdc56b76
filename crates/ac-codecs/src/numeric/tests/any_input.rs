//! No data and no layout loses a bit.

use proptest::prelude::{Strategy, any, prop, prop_assert, prop_oneof, proptest};

use super::*;
use crate::checks::seeded;

/// Numbers of 64 bits with some structure and some extremes, which any dtype may then misread.
fn hostile() -> impl Strategy<Value = Vec<u8>> {
    let draw = |(count, size, noise, order, extremes, kind, seed): (
        usize,
        usize,
        u32,
        usize,
        u32,
        u8,
        u64,
    )| {
        let (mut random, mut sums) = (Pcg64::seed_from_u64(seed), [0_i64; 3]);
        let (size, factor, top) = (
            1 << size,
            random.random::<i64>() >> random.random_range(0..64),
            1_i64 << ((8 << size) - 1),
        );
        let mut next = || {
            sums[0] = random.random::<i64>() >> noise;
            (1..3).for_each(|order| sums[order] = sums[order].wrapping_add(sums[order - 1]));
            let float = sums[order] as f64 * factor as f64 / 1e9;
            let usual = match (kind, size) {
                (0, 8) => float.to_bits() as i64,
                (0, 4) => (float as f32).to_bits().into(),
                (1, _) => sums[order].wrapping_mul(factor),
                _ => sums[order],
            };
            [top, !top, -1, 0].get(random.random_range(0..4 << extremes)).copied().unwrap_or(usual)
        };
        (0..count).flat_map(|_| next().to_le_bytes().into_iter().take(size)).collect()
    };
    (
        2..3000_usize,
        0..4_usize,
        prop_oneof![0..64_u32, 56..64_u32],
        0..3_usize,
        0..12_u32,
        0..3_u8,
        any::<u64>(),
    )
        .prop_map(draw)
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_bit_pattern_comes_back_under_any_layout(
        data in hostile(),
        dtypes in prop::collection::vec(prop::sample::select(vec![
            "u8", "i8", "i16", "u16be", "f16", "bf16", "i32", "u32", "f32", "f32be", "i64", "u64", "f64", "f64be", "c64", "i64,f32,u8",
        ]), 4),
        shape in prop::collection::vec(prop_oneof![0..5_u64, 0..70_u64, any::<u64>()], 0..5),
    ) {
        for layout in dtypes.iter().map(|dtype| layout(dtype, &shape, &data)).chain([Layout::default()]) {
            // A layout may even have been made for other data.
            for data in [&data[..], &data[data.len() / 3..]] {
                let (mut payload, mut decoded) = (Vec::new(), vec![0; data.len()]);
                let block_type = Encoder::new(3).unwrap().encode_with_layout(data, &layout, &mut payload);
                Decoder::new().decode(block_type, &payload, &mut decoded).unwrap();
                prop_assert!(decoded == data && payload.len() <= data.len());
            }
        }
    }
}
