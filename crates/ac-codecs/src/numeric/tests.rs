//! Each kind of array against the bits that it is known to hold.

use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::checks::{payload_with_layout, seeded};
use crate::{Decoder, Encoder, Layout, Scanner};

const NUMERIC: u8 = 13;
const COUNT: usize = 24_000;

fn layout(dtype: &str, shape: &[u64], data: &[u8]) -> Layout {
    Scanner::of_array(&dtype.parse().unwrap(), shape).scan(data)
}

/// The bits for each of `COUNT` elements, after the checks that all payloads must pass.
#[track_caller]
fn assert_bits(dtype: &str, shape: &[u64], data: &[u8], most: f64) {
    let payload = payload_with_layout(NUMERIC, data, &layout(dtype, shape, data)).expect(dtype);
    let bits = 8.0 * payload.len() as f64 / COUNT as f64;
    assert!(bits <= most, "{dtype}: {bits:.3} bits, and not {most}");
}

fn array<const N: usize>(
    count: usize,
    mut element: impl FnMut(&mut Pcg64, usize) -> [u8; N],
) -> Vec<u8> {
    let mut random = Pcg64::seed_from_u64(1);
    (0..count).flat_map(|at| element(&mut random, at)).collect()
}

/// An array of a function of a walk whose steps hold four bits.
fn of_walk<const N: usize>(mut element: impl FnMut(i64, &mut Pcg64) -> [u8; N]) -> Vec<u8> {
    let mut place = 0;
    array(COUNT, |random, _| {
        place += random.random_range(-8..8) + i64::from(place < 0);
        element(place, random)
    })
}

fn normal(random: &mut Pcg64) -> f32 {
    (0..12).map(|_| random.random::<f32>() - 0.5).sum::<f32>() * 1.001
}

/// What the default level makes of bytes about which nothing is known.
fn share(data: &[u8]) -> f64 {
    let (mut payload, mut decoded) = (Vec::new(), vec![0; data.len()]);
    let block_type = Encoder::new(3).unwrap().encode(data, &mut payload);
    Decoder::new().decode(block_type, &payload, &mut decoded).unwrap();
    assert!(decoded == data);
    payload.len() as f64 / data.len() as f64
}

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
fn states_that_tell_the_next_go_to_the_lane_coder() {
    let (mut state, mut payload) = (0_u32, Vec::new());
    let chain = array(COUNT, |random, _| {
        state = if random.random_ratio(1, 20) {
            random.random_range(0..199)
        } else {
            (state * state * state + 7) % 199
        };
        state.to_le_bytes()
    });
    let bytes: Vec<u8> = chain.iter().copied().step_by(4).collect();
    for (dtype, shape, data) in [("i32", &[][..], &chain), ("u8", &[100, 240], &bytes)] {
        payload.clear();
        Encoder::new(3).unwrap().encode_with_layout(
            data,
            &layout(dtype, shape, data),
            &mut payload,
        );
        assert!(8 * payload.len() < 3 * COUNT / 2, "{dtype}: {}", payload.len());
    }
}

#[test]
fn the_columns_of_a_flattened_table_are_found() {
    let element = |random: &mut Pcg64, at: usize| {
        (random.random_range(0..[2, 16, 4096][at % 3]) + [70_000, -5000, 0_i32][at % 3])
            .to_le_bytes()
    };
    let (table, mut payload) = (array(COUNT, element), Vec::new());
    Encoder::new(3).unwrap().encode_with_layout(&table, &layout("i32", &[], &table), &mut payload);
    assert!(8 * payload.len() < (10 + 40 + 120 + 3) * COUNT / 30, "{}", payload.len());
}

#[test]
fn a_long_block_is_no_worse_than_its_parts() {
    // Each half has values enough to fill most of a palette.
    let element = |random: &mut Pcg64, at: usize| {
        f64::from(random.random_range(0..40_000) + 40_000 * (at >> 17) as u32).sqrt().to_le_bytes()
    };
    let share = share(&array(1 << 18, element));
    assert!(share < 0.4, "{share}");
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

#[test]
fn weights_stay_in_byte_planes() {
    let weights = array(COUNT, |random, _| normal(random).to_le_bytes());
    let halves: Vec<u8> = weights.chunks(4).flat_map(|bytes| [bytes[2], bytes[3]]).collect();
    for (dtype, data) in [("f32", &weights), ("bf16", &halves), ("u16", &halves)] {
        for layout in [layout(dtype, &[100, 240], data), Layout::default()] {
            let block_type =
                Encoder::new(3).unwrap().encode_with_layout(data, &layout, &mut Vec::new());
            assert_eq!(block_type.name(), "planes", "{dtype}");
        }
    }
}

#[test]
fn a_wrapping_walk_of_bytes_is_found() {
    let mut place = 0_u8;
    let walk = array(200_000, |random, _| {
        place = place.wrapping_add_signed(random.random_range(-40..=40));
        [place]
    });
    assert!(share(&walk) <= 0.80, "{}", share(&walk));
}

#[test]
fn the_fields_of_records_are_found_wherever_they_start() {
    let mut random = Pcg64::seed_from_u64(1);
    let mut record = |counter: i64| {
        let floats = (0..7).flat_map(|_| normal(&mut random).to_le_bytes());
        counter.to_le_bytes().into_iter().chain(floats).chain([0]).collect::<Vec<u8>>()
    };
    let records: Vec<u8> = (0..6000).flat_map(&mut record).collect();
    for skipped in [0, 5, 22] {
        assert!(share(&records[skipped..]) <= 0.64, "{skipped}: {}", share(&records[skipped..]));
    }
}

#[test]
fn runs_of_zeros_among_floats_cost_next_to_nothing() {
    let element = |random: &mut Pcg64, at: usize| {
        (if (at / 4096).is_multiple_of(2) { normal(random) } else { 0.0 }).to_le_bytes()
    };
    let data = array(1 << 16, element);
    assert!(share(&data) <= 0.43 && share(&data[1..]) <= 0.43, "{}", share(&data));
}

#[test]
fn floats_are_followed_from_one_alignment_to_the_next() {
    let floats = array(8 * 20_001, |random, _| normal(random).to_le_bytes());
    let members = floats.chunks(4 * 20_001).flat_map(|member| [&[b' '; 187], member].concat());
    let share = share(&members.collect::<Vec<u8>>());
    assert!(share <= 0.84, "{share}");
}

#[test]
fn the_size_and_order_of_numbers_are_guessed() {
    let bits = |data: Vec<u8>| 8.0 * share(&data) * data.len() as f64 / COUNT as f64;
    let found = [
        bits(of_walk(|place, _| (9 * place as i16).to_le_bytes())),
        bits(of_walk(|place, _| (1001 * place as i32).to_be_bytes())),
        bits(of_walk(|place, _| ((1 << 50) + 60_000_000_000 * place).to_le_bytes())),
        bits(of_walk(|place, _| ((place + 900) as f64 / 100.0).to_le_bytes())),
        bits(of_walk(|place, _| ((place + 900) as f32 / 100.0).to_be_bytes())),
    ];
    assert!(found.iter().all(|&bits| bits < 4.2), "{found:?}");
}

#[test]
fn no_level_is_much_larger_than_the_one_below() {
    let data = of_walk(|place, _| ((place + 900) as f64 / 100.0).to_le_bytes());
    for level in 2..=9 {
        let mut payload = Vec::new();
        Encoder::new(level).unwrap().encode(&data[..32_000], &mut payload);
        assert!(payload.len() < 4000 * 43 / 80, "{level}: {}", payload.len());
    }
}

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
