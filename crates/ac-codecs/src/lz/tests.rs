use ac_lanes::Model;
use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::cost::{Pairs, Toll};
use super::symbols::{OffsetCode, long_lengths, split_length};
use super::write;
use crate::checks::{assert_sound, noise, payload_of, seeded, text};
use crate::payload::{Coders, PayloadWriter};
use crate::{BlockType, Decoder, Kernel};

const LEVELS: [u32; 5] = [2, 3, 4, 5, 6];

fn lz() -> BlockType {
    BlockType::from_number(14).unwrap()
}

/// The payload that is written without a thought for whether it pays.
fn written(coders: &mut Coders, level: u32, data: &[u8]) -> Vec<u8> {
    let mut payload = Vec::new();
    write::block(level, data, &mut PayloadWriter::new(coders, &mut payload));
    payload
}

fn size_at(level: u32, data: &[u8]) -> usize {
    let (payload, mut decoded) =
        (written(&mut Coders::default(), level, data), vec![0xA5; data.len()]);
    Decoder::new().decode(lz(), &payload, &mut decoded).unwrap();
    assert!(decoded == data, "level {level}");
    payload.len()
}

/// Words of a large vocabulary, each of which has a few likely successors.
fn prose(size: usize) -> Vec<u8> {
    let (mut random, mut data, mut word) = (Pcg64::seed_from_u64(1), Vec::new(), 0);
    while data.len() < size {
        let rarity = random.random_range(0..12);
        let choice = random.random_range(0..1 << rarity);
        word = if rarity < 6 { (word * 31 + choice % 4) % 3000 } else { choice };
        let mut letters = Pcg64::seed_from_u64(word);
        let length = letters.random_range(2..9);
        data.extend((0..length).map(|_| letters.random_range(b'a'..=b'p')).chain(*b" "));
    }
    data
}

/// Rows of 32 bytes, in which eight counters go up by 1 or 2: a byte's worth in each row.
fn table(rows: usize) -> Vec<u8> {
    let mut row = noise(32);
    let next = |bits: u8| {
        for (counter, byte) in row.iter_mut().step_by(4).enumerate() {
            *byte = byte.wrapping_add(1 + (bits >> counter & 1));
        }
        row.clone()
    };
    noise(rows).into_iter().flat_map(next).collect()
}

#[test]
fn each_level_is_smaller_than_the_one_before() {
    let data = prose(300_000);
    let sizes = LEVELS.map(|level| size_at(level, &data));
    assert!(sizes.is_sorted_by(|before, after| after < before), "{sizes:?}");
    assert!(sizes[1] < data.len() * 36 / 100 && sizes[4] < data.len() * 30 / 100, "{sizes:?}");
}

#[test]
fn every_level_is_sound_on_every_kernel_and_forgets_the_last_block() {
    let data = [prose(9000), table(400), noise(600).repeat(3), vec![0; 700]].concat();
    for level in LEVELS {
        let payload = written(&mut Coders::new(Kernel::PORTABLE), level, &data);
        assert_sound(lz(), &payload, &data);
        for mut coders in Kernel::available().map(Coders::new) {
            written(&mut coders, 3, &prose(70_000));
            assert!(written(&mut coders, level, &data) == payload, "level {level}");
        }
    }
}

#[test]
fn the_deepest_search_finds_that_counters_cost_only_their_steps() {
    let (rows, data) = (8000, table(8000));
    let sizes = LEVELS.map(|level| size_at(level, &data));
    assert!(sizes.iter().all(|&size| size < 12 * rows) && sizes[4] < rows * 5 / 4, "{sizes:?}");
}

#[test]
fn unlike_parts_of_a_block_get_tables_of_their_own() {
    let part = |first: u8| noise(1 << 17).into_iter().map(move |byte| first + byte % 64);
    let data: Vec<u8> = part(0).chain(part(128)).collect();
    // Six bits a byte, where one table would take seven.
    let size = size_at(3, &data);
    assert!(size < data.len() * 61 / 80, "{size}");
}

#[test]
fn no_toll_keeps_order_1_from_a_short_stream_that_it_all_but_predicts() {
    let choice = |symbols: &[u8]| Pairs::default().choose(symbols, Toll { set_up: 1e6, each: 0.8 });
    assert_eq!(choice(&[1, 2, 3, 4].repeat(1500)), Model::Order1);
    assert_eq!(choice(&noise(6000)), Model::Static);
}

#[test]
fn short_matches_are_not_taken_among_cheap_literals() {
    let bases: Vec<u8> =
        noise(100_000).iter().map(|&byte| b"ACGT"[usize::from(byte % 4)]).collect();
    let sizes = LEVELS.map(|level| size_at(level, &bases));
    assert!(sizes.iter().all(|&size| size < bases.len() / 4 * 115 / 100), "{sizes:?}");
}

#[test]
fn noise_is_declined_unless_it_has_copies_however_far() {
    let mut data = noise(1 << 20);
    assert_eq!(payload_of(14, &data), None);
    data.copy_within(1001..101_001, 900_000);
    let size = payload_of(14, &data).unwrap().len();
    assert!(size < data.len() - 99_000, "{size}");
}

#[test]
fn blocks_of_a_few_bytes_come_back() {
    for (size, level) in (1..40).flat_map(|size| LEVELS.map(|level| (size, level))) {
        for data in [text(size), vec![7; size]] {
            assert!(size_at(level, &data) <= size + 24, "{size} bytes at level {level}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn lengths_and_offsets_of_any_size_have_symbols(value in 1..1_u32 << 31, shift in 0..31_u32, low in 0..=3_u32, high in 0..=3_u32) {
        let (value, code) = ((value >> shift).max(1), OffsetCode { low, high: high.min(3 - low) });
        let split = split_length(value);
        let (least, width) = long_lengths(split.symbol).unwrap_or((split.symbol.into(), 0));
        prop_assert_eq!((least + split.bits, width), (value, split.width));
        let split = code.split(value);
        let (least, width) = code.offsets(split.symbol).unwrap();
        prop_assert_eq!((least + (split.bits << low), width.into()), (value, split.width));
    }

    #[test]
    fn copies_of_any_length_and_offset_are_found(
        steps in prop::collection::vec((0..6_u32, 0..11_u32, 0..14_u32, any::<u64>()), 1..60),
        level in 2..=6_u32,
    ) {
        let (mut data, mut novel) = (vec![0], 0);
        for &(literal_bits, length_bits, offset_bits, seed) in &steps {
            let mut random = Pcg64::seed_from_u64(seed);
            let [literals, length, offset] =
                [literal_bits, length_bits, offset_bits].map(|bits| random.random_range(0..1_usize << bits));
            data.extend(random.random_iter::<u8>().take(literals));
            let offset = 1 + offset % data.len();
            (0..length).for_each(|_| data.push(data[data.len() - offset]));
            novel += literals;
        }
        let size = size_at(level, &data);
        prop_assert!(size < 60 + novel + 20 * steps.len(), "{size} for {novel} in {}", steps.len());
    }
}
