//! What every codec must pass. The rows of the table come here by themselves, on ordinary data,
//! and a codec's own tests call [`payload_of`] on the data that it is made for.

use std::cell::OnceCell;

use proptest::test_runner::{Config, RngSeed};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::codec::Job;
use crate::payload::{Coders, PayloadWriter};
use crate::{BlockType, Decoder, Encoder, Error, Kernel, Layout};

/// Only data up to this size is decoded again and again with damage.
const SHORT: usize = 1 << 16;

/// The payload that the codec of this type writes for `data`, or `None` if it declines.
///
/// Panics unless every kernel writes the same, and it passes the checks of [`assert_sound`].
pub(crate) fn payload_of(number: u8, data: &[u8]) -> Option<Vec<u8>> {
    payload_with_layout(number, data, &Layout::default())
}

pub(crate) fn payload_with_layout(number: u8, data: &[u8], layout: &Layout) -> Option<Vec<u8>> {
    let block_type = BlockType::from_number(number).expect("the type has a row");
    let on = |kernel: Kernel| {
        let (mut coders, mut payload) = (Coders::new(kernel), Vec::new());
        let survey = OnceCell::new();
        let job = Job { size_to_beat: data.len() - 1, ..Job::new(data, layout, 3, &survey) };
        block_type.row().codec.encode(job, &mut PayloadWriter::new(&mut coders, &mut payload));
        payload
    };
    let payload = on(Kernel::PORTABLE);
    assert!(Kernel::available().all(|kernel| on(kernel) == payload), "{number}: kernels differ");
    Some(payload).filter(|payload| !payload.is_empty()).inspect(|payload| {
        assert_sound(block_type, payload, data);
    })
}

/// The payload decodes to `data` and not when cut or extended, and damage does no harm.
pub(crate) fn assert_sound(block_type: BlockType, payload: &[u8], data: &[u8]) {
    let gives_data =
        |payload: &[u8]| decoded(block_type, payload, data.len()).as_deref() == Ok(data);
    assert!(gives_data(payload), "{block_type:?} does not decode what it wrote");
    assert!(!gives_data(&payload[..payload.len() - 1]), "{block_type:?} ignores its last byte");
    assert!(!gives_data(&[payload, &[0]].concat()), "{block_type:?} takes a byte too many");
    if data.len() > SHORT {
        return;
    }
    // Its sub-streams are now too long or too short. It may fail, but as `decoded` demands.
    for size in [0, data.len() - 1, data.len() + 1, 2 * data.len()] {
        _ = decoded(block_type, payload, size);
    }
    let outcomes: Vec<bool> = damaged(payload).map(|payload| gives_data(&payload)).collect();
    let unnoticed = outcomes.iter().filter(|&&is_same| is_same).count();
    assert!(unnoticed <= outcomes.len() * 3 / 4, "{block_type:?} ignores most of its payload");
}

/// Copies with one byte nudged, inverted, or replaced by the largest number.
fn damaged(payload: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    // A wrong number does the most harm in a header.
    let is_tried = |&place: &usize| place < 10 || (payload.len() - 1 - place).is_power_of_two();
    (0..payload.len()).filter(is_tried).flat_map(|place| {
        let (byte, largest) = (payload[place], [[0xFF; 9].as_slice(), &[1]].concat());
        [vec![byte.wrapping_add(1)], vec![byte.wrapping_sub(1)], vec![!byte], largest]
            .map(|instead| [&payload[..place], &instead, &payload[place + 1..]].concat())
    })
}

/// Panics unless every kernel gives the same, within the type's working memory.
fn decoded(block_type: BlockType, payload: &[u8], size: usize) -> Result<Vec<u8>, Error> {
    let on = |kernel: Kernel| {
        // A decoder may not count on what the buffer held before.
        let (mut data, mut outcome) = (vec![0xA5; size], Ok(()));
        let memory = allocation_counter::measure(|| {
            outcome = Decoder::new().with_kernel(kernel).decode(block_type, payload, &mut data);
        });
        let (used, stated) = (memory.bytes_max, block_type.working_memory(size));
        assert!(used <= stated, "{block_type:?} allocates {used} bytes, and states {stated}");
        outcome.map(|()| data)
    };
    let outcome = on(Kernel::PORTABLE);
    let mut others = Kernel::available().filter(|&kernel| kernel != Kernel::PORTABLE);
    assert!(
        others.all(|kernel| on(kernel).ok() == outcome.clone().ok()),
        "{block_type:?}: kernels differ"
    );
    outcome
}

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub(crate) fn noise(size: usize) -> Vec<u8> {
    Pcg64::seed_from_u64(1).random_iter().take(size).collect()
}

pub(crate) fn text(size: usize) -> Vec<u8> {
    let words = ["base ", "length ", "digit ", "carry.\n"];
    noise(size).iter().flat_map(|&byte| words[usize::from(byte % 4)].bytes()).take(size).collect()
}

/// Four-byte records: noise, a small number and two constants.
pub(crate) fn records(size: usize) -> Vec<u8> {
    let noise = noise(size);
    noise.chunks_exact(2).flat_map(|pair| [pair[0], pair[1] % 4, 0x3F, 0]).take(size).collect()
}

fn samples() -> impl Iterator<Item = Vec<u8>> {
    let kinds: [fn(usize) -> Vec<u8>; 4] = [noise, text, records, |size| vec![7; size]];
    kinds.into_iter().flat_map(|kind| [2, 3, 701].map(kind))
}

#[test]
fn each_rival_is_sound_on_what_it_takes() {
    let takes = |block_type: &BlockType| {
        samples().filter_map(|data| payload_of(block_type.number(), &data)).count() > 0
    };
    let takers: Vec<u8> = BlockType::all().filter(takes).map(BlockType::number).collect();
    assert!(takers.starts_with(&[7, 8, 9, 10, 11, 12]), "{takers:?}");
}

#[test]
fn mixing_is_sound_where_long_matches_end() {
    let data = [text(50).repeat(30), noise(3), text(50).repeat(30)].concat();
    for number in 10..=12 {
        let size = payload_of(number, &data).unwrap().len();
        assert!(size < 100, "{number}: {size}");
    }
}

#[test]
fn each_of_the_lane_coders_types_is_sound() {
    let cases = [
        ("stored", noise(2001), "static", 1),
        ("run", vec![7; 2001], "static", 1),
        ("static", text(2001), "static", 1),
        ("adaptive", text(2001), "adaptive", 1),
        ("order1", text(2001), "order1", 1),
        ("planes", records(2001), "order1", 4),
    ];
    for (name, data, model, stride) in cases {
        let encoder = Encoder::new(3).unwrap().with_model(model).unwrap();
        let mut payload = Vec::new();
        let block_type = encoder.with_stride(stride).unwrap().encode(&data, &mut payload);
        assert_eq!(block_type.name(), name);
        assert_sound(block_type, &payload, &data);
    }
}

/// On short blocks, the fixed part of the stated memory would hide a wrong part per byte.
#[test]
fn long_blocks_stay_within_the_stated_memory() {
    for data in [text(3 << 20), records(3 << 20)] {
        let mut payload = Vec::new();
        let block_type = Encoder::new(3).unwrap().encode(&data, &mut payload);
        assert_sound(block_type, &payload, &data);
        // Mixing would take minutes here. The tests of ac-stream measure its memory.
        for block_type in BlockType::all().filter(|block_type| block_type.name() != "mix") {
            payload_of(block_type.number(), &data);
        }
    }
}

#[test]
fn a_reused_decoder_takes_no_more_than_a_new_one() {
    let mut blocks = [4 << 20, (4 << 20) + 4].map(|size| {
        let (mut encoder, mut payload) = (Encoder::new(3).unwrap(), Vec::new());
        (encoder.encode(&records(size), &mut payload), payload, vec![0; size])
    });
    let (block_type, size) = (blocks[1].0, blocks[1].2.len());
    assert_eq!(block_type.name(), "planes");
    let mut decoder = Decoder::new();
    let memory = allocation_counter::measure(|| {
        for (block_type, payload, data) in &mut blocks {
            decoder.decode(*block_type, payload, data).unwrap();
        }
    });
    assert!(memory.bytes_max <= block_type.working_memory(size), "{memory:?}");
}

#[test]
fn no_type_decodes_an_empty_payload_or_takes_all_noise() {
    let noise = noise(500);
    for block_type in BlockType::all() {
        assert!(decoded(block_type, &[], 300).is_err(), "{block_type:?}");
        for size in [0, 1, 300] {
            let payloads = (0..40).map(|start| &noise[start..][..1 + 11 * start]);
            let refused = payloads.filter(|payload| decoded(block_type, payload, size).is_err());
            assert!(refused.count() > 20, "{block_type:?} of {size} bytes");
        }
    }
}
