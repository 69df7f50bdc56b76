//! What the default level finds by itself, and what it leaves to the lane coder.

use super::*;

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
