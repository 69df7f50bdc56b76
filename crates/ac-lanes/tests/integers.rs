//! Integers under a fitted model: sizes against entropies, every kernel, pieces, and damage.

use ac_lanes::{Error, IntegerDecoder, IntegerEncoder, Kernel};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

fn decode(kernel: Kernel, code: &[u8], count: usize, piece: usize) -> Result<Vec<i32>, Error> {
    let (mut decoder, mut values) =
        (IntegerDecoder::new(code, count)?.with_kernel(kernel), vec![7; count]);
    values.chunks_mut(piece).try_for_each(|piece| decoder.decode(piece)).map(|()| values)
}

/// The code, which every kernel writes and reads.
fn code_of(values: &[i32], row: Option<usize>) -> Vec<u8> {
    let on = |kernel: Kernel| {
        let mut code = Vec::new();
        IntegerEncoder::new().with_kernel(kernel).encode(values, row, &mut code);
        assert!(decode(kernel, &code, values.len(), 1000).unwrap() == values, "{kernel}");
        code
    };
    let code = on(Kernel::PORTABLE);
    assert!(Kernel::available().all(|kernel| kernel == Kernel::PORTABLE || on(kernel) == code));
    code
}

fn bits_each(values: &[i32], row: Option<usize>) -> f64 {
    8.0 * code_of(values, row).len() as f64 / values.len() as f64
}

fn drawn(count: usize, mut draw: impl FnMut(&mut Pcg64, usize) -> i32) -> Vec<i32> {
    let mut random = Pcg64::seed_from_u64(1);
    (0..count).map(|at| draw(&mut random, at)).collect()
}

fn laplace(random: &mut Pcg64, scale: f64) -> i32 {
    let magnitude = -scale * (1.0 - random.random::<f64>()).ln();
    (if random.random() { magnitude } else { -magnitude }).round() as i32
}

fn laplace_bits(scale: f64) -> f64 {
    (2.0 * std::f64::consts::E * scale).log2()
}

#[test]
fn independent_integers_take_their_entropy_at_any_scale() {
    for scale in [3.0, 300.0, 3e5, 3e7] {
        let excess = bits_each(&drawn(50_000, |random, _| laplace(random, scale)), None)
            - laplace_bits(scale);
        assert!((-0.03..0.13).contains(&excess), "{scale}: {excess}");
    }
    let uniform = bits_each(&drawn(20_000, |random, _| random.random()), None);
    assert!((32.0..32.3).contains(&uniform), "{uniform}");
}

#[test]
fn lumps_far_from_zero_and_missing_values_get_bins_of_their_own() {
    let lump = |random: &mut Pcg64, _| match random.random_range(0..4) {
        0 => i32::MIN,
        1 => i32::MAX - random.random_range(0..16),
        2 => 123_456_000 + random.random_range(0..16),
        _ => -70_000 + random.random_range(0..16),
    };
    let bits = bits_each(&drawn(30_000, lump), None);
    assert!((5.0..5.1).contains(&bits), "{bits}");
}

#[test]
fn a_scale_that_changes_is_learned_along_a_series_and_down_a_grid() {
    let mean = (laplace_bits(2.0) + laplace_bits(2000.0)) / 2.0;
    let by_turns =
        |period: usize| drawn(60_000, |random, at| laplace(random, [2.0, 2000.0][at / period % 2]));
    assert!(bits_each(&by_turns(2000), None) < mean + 0.2);
    // These are columns five wide, which tell a series little.
    let stripes = by_turns(5);
    let (grid, series) = (bits_each(&stripes, Some(200)), bits_each(&stripes, None));
    assert!(grid < mean + 0.3 && series > grid + 0.3, "{grid} and {series} for {mean}");
}

#[test]
fn a_resonant_series_costs_what_drives_it() {
    let mut past = [0.0; 2];
    let ringing = drawn(40_000, |random, _| {
        past = [1.6 * past[0] - 0.95 * past[1] + f64::from(laplace(random, 20.0)), past[0]];
        past[0] as i32
    });
    let bits = bits_each(&ringing, None);
    assert!(bits < laplace_bits(20.0) + 0.25, "{bits}");
}

#[test]
fn short_and_constant_inputs_take_a_few_bytes() {
    for (values, most) in
        [(&[][..], 20), (&[5], 8), (&[i32::MIN, i32::MAX], 24), (&[0; 40_000], 8), (&[-9; 64], 8)]
    {
        assert!(code_of(values, Some(0)).len() <= most, "{} integers", values.len());
    }
}

#[test]
fn the_estimate_is_near_the_entropy() {
    let estimate = IntegerEncoder::estimate(&mut drawn(2000, |random, _| laplace(random, 100.0)));
    assert!((f64::from(estimate) - laplace_bits(100.0)).abs() < 0.15, "{estimate}");
    assert_eq!(IntegerEncoder::estimate(&mut []), 0.0);
}

#[test]
fn a_code_knows_its_end_and_has_no_more_integers() {
    let values = drawn(3000, |random, _| laplace(random, 1e6));
    let code = code_of(&values, None);
    let longer = [&code[..], b"more"].concat();
    let mut decoder = IntegerDecoder::new(&longer, 3000).unwrap();
    assert_eq!(decoder.code_size(), code.len());
    assert_eq!(decoder.decode(&mut [0; 3001]), Err(Error::Truncated));
    for cut in (0..code.len()).step_by(97) {
        assert_eq!(IntegerDecoder::new(&code[..cut], 3000).err(), Some(Error::Truncated), "{cut}");
    }
    for count in [2000, 4000] {
        assert_eq!(decode(Kernel::default(), &code, count, count), Err(Error::Corrupt));
    }
}

#[test]
fn a_reused_encoder_writes_what_a_new_one_does() {
    let mut encoder = IntegerEncoder::new();
    for count in [20_000, 300, 9000] {
        let (values, mut code) = (drawn(count, |random, _| laplace(random, 50.0)), Vec::new());
        encoder.encode(&values, Some(100), &mut code);
        assert!(code == code_of(&values, Some(100)));
    }
}

/// Walks and noise of any scale, with some extremes.
fn integers() -> impl Strategy<Value = (Vec<i32>, Option<usize>)> {
    let count = prop_oneof![3 => 0..300_usize, 3 => 0..6000_usize, 1 => 16_000..18_000_usize];
    let draw = |(count, bits, memory, extremes, seed): (usize, u32, i32, u32, u64)| {
        let (mut random, mut last) = (Pcg64::seed_from_u64(seed), 0_i32);
        let next = |_| {
            last = (last / 4).wrapping_mul(memory).wrapping_add(random.random::<i32>() >> bits);
            [i32::MIN, i32::MAX].get(random.random_range(0..2 << extremes)).copied().unwrap_or(last)
        };
        (0..count).map(next).collect()
    };
    (
        (count, 0..32_u32, -4..=4, 0..20_u32, any::<u64>()).prop_map(draw),
        prop::option::of(0..200_usize),
    )
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_integers_come_back_in_any_pieces((values, row) in integers(), piece in 1..20_000_usize) {
        let code = code_of(&values, row);
        prop_assert!(code.len() <= 4 * values.len() + values.len() / 8 + 64);
        prop_assert!(decode(Kernel::default(), &code, values.len(), piece).unwrap() == values);
    }

    #[test]
    fn damage_gives_the_same_on_every_kernel((values, row) in integers(), places in any::<[(usize, u8); 6]>()) {
        let mut code = Vec::new();
        IntegerEncoder::new().encode(&values, row, &mut code);
        for (turn, (place, change)) in places.into_iter().enumerate() {
            let mut damaged = code.clone();
            // Most of what can go wrong is in the header.
            damaged[place % code.len().min(4 << (2 * turn))] ^= change.max(1);
            let on = |kernel: Kernel| decode(kernel, &damaged, values.len(), 4096);
            let plain = on(Kernel::PORTABLE);
            prop_assert!(Kernel::available().all(|kernel| on(kernel) == plain));
        }
    }
}
