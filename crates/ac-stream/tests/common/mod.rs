//! Seeded data. The golden files depend on it, so it has its own generator, which cannot change.

#![allow(dead_code, reason = "each test file uses a part")]

use std::io::{Cursor, Read};

use ac_stream::{CompressOptions, DecompressOptions, Error, Model, Reader, SeekReader};
use proptest::test_runner::{Config, RngSeed};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn read_all(mut reader: impl Read) -> Result<Vec<u8>, Error> {
    let mut data = Vec::new();
    reader.read_to_end(&mut data)?;
    Ok(data)
}

/// What `decompress`, `Reader` and `SeekReader` make of an input.
pub fn every_way(input: &[u8], options: &DecompressOptions) -> [Result<Vec<u8>, Error>; 3] {
    [
        ac_stream::decompress(input, options),
        read_all(Reader::new(input, options)),
        SeekReader::new(Cursor::new(input), options).and_then(read_all),
    ]
}

pub fn numbers(mut state: u64) -> impl Iterator<Item = u32> {
    std::iter::repeat_with(move || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 32) as u32
    })
}

pub fn noise(seed: u64, size: usize) -> Vec<u8> {
    numbers(seed).map(|number| (number >> 24) as u8).take(size).collect()
}

pub fn text(seed: u64, size: usize) -> Vec<u8> {
    let words: Vec<&str> =
        "the a of interval base length digit carry model symbol count, code.\n Value 42 narrows to"
            .split(' ')
            .collect();
    let word =
        |number: u32| words[(number >> 28).min(number >> 24 & 15) as usize].bytes().chain(*b" ");
    numbers(seed).flat_map(word).take(size).collect()
}

/// Four-byte records: noise, a small number, a constant and a slow counter.
pub fn records(seed: u64, size: usize) -> Vec<u8> {
    let record = |(index, number): (usize, u32)| {
        [(number >> 24) as u8, (number >> 8 & 3) as u8, 0x3F, (index / 500) as u8]
    };
    numbers(seed).enumerate().flat_map(record).take(size).collect()
}

/// Stretches of each kind of data, and of a constant.
pub fn mixed(seed: u64, size: usize) -> Vec<u8> {
    let kinds = [text, records, noise, |seed, size| vec![seed as u8; size]];
    let stretch = |number: u32| {
        kinds[(number >> 30) as usize](number.into(), 1 + number as usize % (size / 3 + 1))
    };
    numbers(seed).flat_map(stretch).take(size).collect()
}

/// An input and options that make one block of the type that starts the name.
pub struct Sample {
    pub name: &'static str,
    pub data: Vec<u8>,
    options: CompressOptions,
}

impl Sample {
    pub fn compress(&self) -> Vec<u8> {
        let packed = ac_stream::compress(&self.data, &self.options).unwrap();
        let reader = SeekReader::new(Cursor::new(&packed), &DecompressOptions::new()).unwrap();
        assert!(
            matches!(reader.blocks(), [block] if self.name.starts_with(block.kind())),
            "{}",
            self.name
        );
        packed
    }
}

pub fn samples(size: usize) -> Vec<Sample> {
    let sample = |name, data, options| Sample { name, data, options };
    let by = |model| CompressOptions::new().model(model);
    let both = [text(8, size / 2), records(8, size / 2)].concat();
    vec![
        sample("stored", noise(1, size), by(Model::Static)),
        sample("run", vec![7; size], by(Model::Static)),
        sample("static", text(3, size), by(Model::Static)),
        sample("adaptive", text(4, size), by(Model::Adaptive)),
        sample("order1", text(5, size), by(Model::Order1)),
        sample("planes", records(6, size), by(Model::Static).stride(4)),
        sample("mix-7", both.clone(), CompressOptions::new().level(7)),
        sample("mix-8", both.clone(), CompressOptions::new().level(8)),
        sample("mix-9", both, CompressOptions::new().level(9)),
    ]
}

/// A frame with sound checksums over whatever its fields claim. Each block is a run of zeros.
pub struct Forged {
    pub version: u8,
    pub flags: u8,
    pub kind: u8,
    pub size: u32,
    pub checksum: u32,
    pub blocks: u32,
    pub total: u64,
}

impl Forged {
    pub fn run(size: u32) -> Self {
        let checksum = crc32fast::hash(&vec![0; size as usize]);
        Self { version: 1, flags: 0, kind: 2, size, checksum, blocks: 1, total: size.into() }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let sealed = |parts: &[&[u8]]| {
            [&parts.concat()[..], &crc32fast::hash(&parts.concat()).to_le_bytes()].concat()
        };
        let size = self.size.to_le_bytes();
        let entry =
            [&[self.kind][..], &size, &1_u32.to_le_bytes(), &self.checksum.to_le_bytes()].concat();
        let mut frame = sealed(&[b"\x89ACZ", &[self.version, self.flags], &size]);
        for number in 0..self.blocks {
            frame.extend(&sealed(&[&number.to_le_bytes(), &entry])[4..]);
            frame.push(0);
        }
        let index = entry.repeat(self.blocks as usize);
        [frame, vec![0], sealed(&[&index, &self.blocks.to_le_bytes(), &self.total.to_le_bytes()])]
            .concat()
    }
}
