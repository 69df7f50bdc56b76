use ac_lanes::internal::with_shorts;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use super::block::{SEGMENT, Write};
use super::header::Header;
use super::{HIGH, calls, survey};
use crate::checks::{noise, payload_of, text};
use crate::{Encoder, Kernel};

fn size_at(level: u32, data: &[u8]) -> usize {
    let mut payload = Vec::new();
    assert_eq!(Encoder::new(level).unwrap().encode(data, &mut payload).name(), "mix");
    payload.len()
}

fn plan(data: &[u8]) -> survey::Plan<'_, 12> {
    survey::plan(Kernel::default(), data, None, |_, _, _| {
        unreachable!("a short block has no trial")
    })
}

/// A row's first two fields take 4 bits each, and its third follows from the first.
fn table(rows: usize) -> Vec<u8> {
    let random = &mut Pcg64::seed_from_u64(1);
    let names: Vec<u32> = (0..32).map(|_| random.random_range(10_000..100_000)).collect();
    let row = |_| {
        let (first, second) = (random.random_range(0..16), random.random_range(0..16));
        let long = "x".repeat(second + 8);
        format!("{},\"a,{long}\",{}\n", names[first], names[16 + first]).into_bytes()
    };
    (0..rows).flat_map(row).collect()
}

/// Calls of four functions, between single bytes of noise.
fn program(calls: usize) -> Vec<u8> {
    let (random, mut data) = (&mut Pcg64::seed_from_u64(1), Vec::new());
    for _ in 0..calls {
        let offset = [17, 3000, 12_345, 70_000][random.random_range(0..4)] - data.len() as i32;
        data.push(0xE8);
        data.extend(offset.to_le_bytes());
        data.push(random.random_range(0..4));
    }
    data
}

#[test]
fn a_field_is_predicted_from_one_before_it() {
    let size = size_at(9, &table(3000));
    assert!((3000..3700).contains(&size), "{size}");
}

#[test]
fn calls_cost_their_targets_and_not_their_offsets() {
    for level in 7..=9 {
        let size = size_at(level, &program(8000));
        assert!((4000..5200).contains(&size), "{level}: {size}");
    }
    payload_of(10, &program(100)).unwrap();
}

#[test]
fn the_survey_finds_separators() {
    let commas = table(100);
    let tabs: Vec<u8> =
        commas.iter().map(|&byte| if byte == b',' { b'\t' } else { byte }).collect();
    let found = [&commas, &tabs, &text(5000)].map(|data| plan(data).header.separator);
    assert_eq!(found, *b",\t\n");
}

#[test]
fn each_segment_has_records_of_its_own() {
    let records = |length: usize| {
        let (unit, counters) = (noise(length), noise(SEGMENT));
        (0..SEGMENT).map(move |at| if at % length < 3 { counters[at] } else { unit[at % length] })
    };
    let data: Vec<u8> = records(24).chain(records(37)).collect();
    let survey::Plan { header, records, .. } = plan(&data);
    assert_eq!(records, [24, 37]);

    let size = |records: &[usize]| {
        let write = Write {
            effort: &HIGH,
            header: Header { has_calls: false, ..header },
            records,
            data: &data,
        };
        with_shorts(Kernel::default(), write).unwrap().len()
    };
    assert!(size(&[24, 37]) < size(&[24, 24]));
}

#[test]
fn a_trial_overrules_the_likelier_list_only_by_a_clear_win() {
    let data = text(2 << 20);

    let contexts = |other_size: usize| {
        let likelier = plan(&data[..1000]).header.contexts;
        let chosen =
            survey::plan::<12>(Kernel::default(), &data, None, |header, records, sample| {
                assert_eq!((records.len(), sample.len()), (2, 2 * SEGMENT));
                if header.contexts == likelier { 6400 } else { other_size }
            });
        chosen.header.contexts == likelier
    };
    assert_eq!([7000, 6350, 6000].map(contexts), [true, true, false]);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_filter_for_calls_can_be_undone(
        data in prop::collection::vec(prop_oneof![Just(0xE8), Just(0xE9), Just(0), Just(0xFF), any::<u8>()], 0..60)
    ) {
        let mut filtered = data.clone();
        calls::make_absolute(&mut filtered);
        calls::make_relative(&mut filtered);
        prop_assert_eq!(filtered, data);
    }
}
