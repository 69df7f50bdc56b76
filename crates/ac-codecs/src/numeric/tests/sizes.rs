//! Each kind of array against the bits that it is known to hold.

use super::*;

#[test]
fn integers_of_each_size_and_order_wrap() {
    assert_bits("u8", &[], &of_walk(|place, _| [place as u8]), 4.15);
    assert_bits("i16be", &[], &of_walk(|place, _| (place as i16 ^ i16::MIN).to_be_bytes()), 4.15);
    assert_bits("u32", &[], &of_walk(|place, _| (place as u32).to_le_bytes()), 4.15);
    assert_bits(
        "i64be",
        &[],
        &of_walk(|place, _| place.wrapping_add(i64::MAX).to_be_bytes()),
        4.15,
    );
}

#[test]
fn a_common_step_costs_nothing_even_if_some_miss_it() {
    let minutes = |place: i64| 1_700_000_000_000_000_007 + 60_000_000_000 * place;
    assert_bits("datetime64", &[], &of_walk(|place, _| minutes(place).to_le_bytes()), 4.15);
    let jitter = |place, random: &mut Pcg64| {
        (minutes(place) + i64::from(random.random_ratio(1, 10))).to_le_bytes()
    };
    assert_bits("datetime64", &[], &of_walk(jitter), 4.15 + 0.55);
    assert_bits("i64", &[], &array(COUNT, |_, at| minutes(at as i64).to_le_bytes()), 0.015);
}

#[test]
fn floats_on_steps_cost_what_their_integers_do() {
    assert_bits(
        "f64",
        &[],
        &of_walk(|place, _| ((place + 900) as f64 / 100.0).to_le_bytes()),
        4.15,
    );
    assert_bits("f32be", &[], &of_walk(|place, _| (place as f32 * 0.001).to_be_bytes()), 4.15);
    assert_bits("f32", &[], &of_walk(|place, _| (place as f32 / 32768.0).to_le_bytes()), 4.15);
    assert_bits("f64", &[], &of_walk(|place, _| (place as f64 * 1.15078).to_le_bytes()), 4.15);
    let packed =
        |place, _: &mut Pcg64| ((place as f64 * 0.001_834_12 + 273.4123) as f32).to_le_bytes();
    assert_bits("f32", &[], &of_walk(packed), 4.3);
    assert_bits(
        "f64",
        &[],
        &array(COUNT, |_, at| ((at + 90_000) as f64 * (7.3 / 299_999.0)).to_le_bytes()),
        0.02,
    );
}

#[test]
fn few_values_get_a_palette() {
    let root = |place: i64, _: &mut Pcg64| ((place + 5000) as f64).sqrt().to_le_bytes();
    assert_bits("f64", &[], &of_walk(root), 5.2);
    let ids: Vec<u64> = Pcg64::seed_from_u64(2).random_iter().take(64).collect();
    assert_bits(
        "u64",
        &[],
        &array(COUNT, |random, _| ids[random.random_range(0..64)].to_le_bytes()),
        6.3,
    );
}

#[test]
fn smooth_floats_of_each_size_are_predicted() {
    let wave = |at: usize| (at as f64 / 900.0).sin() + 2.0;
    assert_bits("f64", &[], &array(COUNT, |_, at| wave(at).to_le_bytes()), 8.0);
    assert_bits("f32", &[], &array(COUNT, |_, at| (wave(at) as f32).to_le_bytes()), 3.0);
    assert_bits("f64", &[], &array(COUNT, |_, at| f64::from(wave(at) as f32).to_le_bytes()), 3.0);
    assert_bits(
        "c64",
        &[],
        &array(2 * COUNT, |_, at| (wave(at / 2 + at % 2 * 999) as f32).to_le_bytes()),
        6.0,
    );
    // Sign and magnitude, so the walk passes through both zeros.
    let half = |place: i64, _: &mut Pcg64| ((place ^ place >> 63 & 0x7FFF) as u16).to_le_bytes();
    assert_bits("f16", &[], &of_walk(half), 4.15);
    assert_bits("bf16", &[], &of_walk(half), 4.15);
}

#[test]
fn noise_in_the_low_half_of_a_double_costs_just_its_bits() {
    let noisy = |place: i64, random: &mut Pcg64| {
        ((1 << 62) + (place << 44) + (random.random::<i64>() >> 20)).to_le_bytes()
    };
    assert_bits("f64", &[], &of_walk(noisy), 48.4);
}

#[test]
fn each_axis_predicts() {
    let offsets: Vec<i16> = Pcg64::seed_from_u64(2).random_iter().take(3 * 1200).collect();
    // Any function of one place plus any of another is nothing to Lorenzo's predictor.
    let element = |random: &mut Pcg64, at: usize| {
        let sum = (offsets[at % 120] >> 2) + (offsets[200 + at / 120] >> 2);
        (sum + random.random_range(0..2)).to_le_bytes()
    };
    let grid = array(COUNT, element);
    assert_bits("i16", &[200, 120], &grid, 2.5);
    assert_bits("i16", &[2, 4, 25, 120], &grid, 2.5);
    let frames = array(COUNT, |random, at| {
        (offsets[at % 1200] / 2 + random.random_range(0..2)).to_le_bytes()
    });
    // The first frame is a twentieth, at 15 bits, and the difference of two coins holds 1.5.
    assert_bits("i16", &[20, 30, 40], &frames, 3.0);
    // With no shape, the period is found.
    assert_bits("i16", &[], &array(COUNT, |_, at| offsets[at % 365].to_le_bytes()), 0.4);
}

#[test]
fn a_channel_is_predicted_from_the_one_before() {
    let pixel = |place: i64, random: &mut Pcg64| {
        [place as u8, (place + 40) as u8, (place + random.random_range(0..2)) as u8]
    };
    assert_bits("u8", &[COUNT as u64, 3], &of_walk(pixel), 4.15 + 1.1);
}

#[test]
fn a_fill_value_costs_its_mask_alone() {
    let mut at = 0;
    let mut coast = |place: i64, fill: f32| {
        at += 1;
        (if at % 400 < 200 { fill } else { place as f32 / 10.0 }).to_le_bytes()
    };
    for fill in [f32::NAN, -9999.0, 1e34] {
        assert_bits("f32", &[], &of_walk(|place, _| coast(place, fill)), 2.35);
    }
}

#[test]
fn a_sentinel_is_found_among_floats_of_both_signs() {
    let mut at = 0;
    let element = |place: i64, _: &mut Pcg64| {
        at += 1;
        (if at % 400 < 300 { -1e10 } else { (place % 512 - 256) as f32 / 100.0 }).to_le_bytes()
    };
    assert_bits("f32", &[], &of_walk(element), 1.4);
}

#[test]
fn odd_floats_among_decimals_come_back() {
    let odd = [
        0x7FF8_0000_0000_0001,
        0xFFF0_0000_0000_0BAD,
        1 << 63,
        1,
        0x7FF0 << 48,
        u64::MAX,
        u64::MAX >> 1,
    ];
    let element = |place: i64, random: &mut Pcg64| {
        odd.get(random.random_range(0..7000))
            .unwrap_or(&(place as f64 / 100.0).to_bits())
            .to_le_bytes()
    };
    assert_bits("f64", &[], &of_walk(element), 4.5);
}

#[test]
fn small_numbers_of_both_signs_beat_their_planes() {
    let element = |random: &mut Pcg64, at: usize| {
        let reach = [0_i16, 1, 40, 2][(at % 64 / 16 + at / 1600) % 4];
        random.random_range(-reach..=reach).to_le_bytes()
    };
    assert_bits("i16", &[375, 64], &array(COUNT, element), 3.4);
}

#[test]
fn a_filter_does_not_smear_common_values() {
    let mut minute = 0;
    let element = |random: &mut Pcg64, _| {
        minute = (minute + random.random_range(0..3)) % 60;
        (if random.random_ratio(9, 10) { minute / 15 * 15 } else { random.random_range(0..60_i64) })
            .to_le_bytes()
    };
    assert_bits("i64", &[], &array(COUNT, element), 2.4);
}

#[test]
fn a_residual_that_looks_like_a_hole_is_none() {
    let mut data = of_walk(|place, random| {
        (if random.random_ratio(1, 4) { 1 << 30 } else { place as i32 }).to_le_bytes()
    });
    data[4000..4008].copy_from_slice([5, i32::MIN + 5].map(i32::to_le_bytes).as_flattened());
    assert_bits("i32", &[], &data, 4.7);
}

#[test]
fn rare_events_are_listed() {
    assert_bits(
        "bool",
        &[],
        &array(COUNT, |random, _| [random.random_ratio(1, 500).into()]),
        0.035,
    );
}
