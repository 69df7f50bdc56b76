//! Both decoders on bare payloads of type 13, where no checksum can hide a difference.

mod any_code;
mod any_payload;
mod random;

use std::collections::BTreeSet;

use ac_codecs::{BlockType, Decoder, Kernel};

use crate::plain::input::Input;
use crate::{fixtures, golden, plain};
use any_payload::any_payload;
pub use any_payload::leb128;
use random::Random;

/// All that the plain decoder notes.
const FEATURES: &str = "several stretches, records, byte field, size 1, size 2, size 4, size 8, \
    little-endian, big-endian, fill value, corrections, relative, integers, integers with a step, \
    floats, floats with a shift, scaled to 32 bits, scaled to 64 bits, scaled with an offset, \
    palette, no lag, one lag, several lags, holes under several lags, none listed, all zeros, \
    listed, wide with a shift, wide with exponents, series, series with several tables, grid, \
    grid with several tables, weights, one bin, several bins, low stream, high stream, \
    last step not full, several tiles";

type Features = BTreeSet<&'static str>;

/// Returns the payload's features, unless both refuse it.
#[track_caller]
fn assert_both_agree(payload: &[u8], size: usize, name: &str) -> Option<Features> {
    let mut input = Input::payload(payload);
    let expected =
        plain::block::decode(13, size, &mut input).ok().filter(|_| input.rest.is_empty());
    for kernel in Kernel::available() {
        let (mut decoder, mut data) = (Decoder::new().with_kernel(kernel), vec![0xA5; size]);
        let outcome = decoder.decode(BlockType::from_number(13).unwrap(), payload, &mut data);
        assert_eq!(outcome.is_ok(), expected.is_some(), "{name} on {kernel} gives {outcome:?}");
        assert!(outcome.ok().map(|()| data) == expected, "{name} on {kernel} gives other data");
    }
    expected.map(|_| input.features)
}

#[track_caller]
fn assert_has_all(features: impl Iterator<Item = Features>) {
    let (met, all) = (features.flatten().collect(), FEATURES.split(", ").collect::<Features>());
    assert_eq!(&all ^ &met, Features::new());
}

/// The name, payload and size of data of each good golden file.
fn golden_payloads() -> Vec<(String, Vec<u8>, usize)> {
    let good = fixtures::numeric::good_files().into_iter().map(|fixture| {
        let data = fixture.expected.unwrap();
        let block = crate::forge::Block::only(&golden::stored(&fixture.name), &data);
        (fixture.name, block.payload, data.len())
    });
    good.collect()
}

/// Most changes fall near the start, since the parameters are there.
fn mutated(payload: &[u8], random: &mut Random) -> Vec<u8> {
    let (mut payload, byte) = (payload.to_vec(), random.up_to_bits(8) as u8);
    let reach = random.pick(&[12, 40, usize::MAX]).min(payload.len());
    let place = random.below(reach as u64) as usize;
    match random.below(10) {
        0 => payload.insert(place, byte),
        1 => _ = payload.remove(place),
        2 => payload[place] = byte,
        3 => payload[place] = payload[place].wrapping_add(random.pick(&[1, 255])),
        _ => payload[place] ^= 1 << random.below(8),
    }
    payload
}

#[test]
fn the_golden_files_use_every_feature() {
    assert_has_all(golden_payloads().into_iter().map(|(name, payload, size)| {
        assert_both_agree(&payload, size, &name).expect("it is sound")
    }));
}

#[test]
fn both_agree_on_what_no_encoder_writes() {
    assert_has_all((0..500).map(|seed| {
        let (payload, size) = any_payload(seed);
        assert_both_agree(&payload, size, &format!("seed {seed}")).expect("it is sound")
    }));
}

#[test]
fn both_agree_on_mutated_payloads() {
    let forged = (0..300).map(|seed| (seed, any_payload(seed)));
    let forged = forged.map(|(seed, (payload, size))| (format!("seed {seed}"), payload, size));
    let (random, mut accepted, mut refused) = (&mut Random::new(1), 0, 0);
    for (name, payload, size) in golden_payloads().into_iter().chain(forged) {
        for number in 0..(100_000 / size).min(40) {
            let name = format!("mutant {number} of {name}");
            match assert_both_agree(&mutated(&payload, random), size, &name) {
                Some(_) => accepted += 1,
                None => refused += 1,
            }
        }
    }
    assert!(accepted > 1000 && refused > 1000, "{accepted} accepted, and {refused} refused");
}
