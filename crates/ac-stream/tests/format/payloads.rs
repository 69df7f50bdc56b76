//! Both decoders on bare payloads, where no checksum can hide a difference.

use std::collections::BTreeSet;

use ac_codecs::{BlockType, Decoder, Kernel};

use crate::fixtures::Fixture;
use crate::plain::input::Input;
use crate::random::Random;
use crate::{golden, plain};

type Features = BTreeSet<&'static str>;

/// A block type, and all the features of it that the plain decoder notes.
pub struct Type {
    pub number: u8,
    pub features: &'static str,
}

/// A name, a payload and the size of its data.
pub type Case = (String, Vec<u8>, usize);

impl Type {
    /// Returns the payload's features, unless both refuse it.
    #[track_caller]
    pub fn assert_both_agree(&self, payload: &[u8], size: usize, name: &str) -> Option<Features> {
        let mut input = Input::payload(payload);
        let expected = plain::block::decode(self.number, size, &mut input)
            .ok()
            .filter(|_| input.rest.is_empty());
        for kernel in Kernel::available() {
            let (mut decoder, mut data) = (Decoder::new().with_kernel(kernel), vec![0xA5; size]);
            let outcome =
                decoder.decode(BlockType::from_number(self.number).unwrap(), payload, &mut data);
            assert_eq!(outcome.is_ok(), expected.is_some(), "{name} on {kernel} gives {outcome:?}");
            assert!(outcome.ok().map(|()| data) == expected, "{name} on {kernel} gives other data");
        }
        expected.map(|_| input.features)
    }

    #[track_caller]
    pub fn assert_sound_with_every_feature(&self, cases: impl Iterator<Item = Case>) {
        let features = cases.flat_map(|(name, payload, size)| {
            self.assert_both_agree(&payload, size, &name).expect("it is sound")
        });
        let (met, all) = (features.collect(), self.features.split(", ").collect::<Features>());
        assert_eq!(&all ^ &met, Features::new());
    }

    #[track_caller]
    pub fn assert_both_agree_on_mutants(&self, cases: impl Iterator<Item = Case>) {
        let (random, mut accepted, mut refused) = (&mut Random::new(1), 0, 0);
        for (name, payload, size) in cases {
            for number in 0..(100_000 / size).min(40) {
                let name = format!("mutant {number} of {name}");
                match self.assert_both_agree(&mutated(&payload, random), size, &name) {
                    Some(_) => accepted += 1,
                    None => refused += 1,
                }
            }
        }
        assert!(accepted > 1000 && refused > 1000, "{accepted} accepted, and {refused} refused");
    }
}

/// Those of good golden files.
pub fn stored(fixtures: Vec<Fixture>) -> impl Iterator<Item = Case> {
    fixtures.into_iter().map(|fixture| {
        let data = fixture.expected.unwrap();
        let block = crate::forge::Block::only(&golden::stored(&fixture.name), &data);
        (fixture.name, block.payload, data.len())
    })
}

/// Those that `forge` makes from the first seeds.
pub fn forged(count: u64, forge: fn(u64) -> (Vec<u8>, usize)) -> impl Iterator<Item = Case> {
    (0..count).map(move |seed| {
        let (payload, size) = forge(seed);
        (format!("seed {seed}"), payload, size)
    })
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
