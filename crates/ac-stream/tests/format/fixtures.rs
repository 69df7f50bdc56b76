//! The golden files: what each must decode to, and how it was made.
//!
//! Stored files must open for ever, so rows are added here but what they expect never changes.

pub mod lz;
pub mod mix;
pub mod numeric;

use std::io::Write;

use ac_stream::{CompressOptions, Model, Writer, compress};

use crate::common::{Forged, Sample, mixed, noise, records, samples, text};
use crate::forge::{Block, frame, frame_with_index};
use crate::plain::Error::{self, Corrupt, Foreign, OverLimit, TooNew, Truncated};

pub struct Fixture {
    pub name: String,
    pub expected: Result<Vec<u8>, Error>,
    /// Only `choices` calls it, so that the tests of decoding do not depend on today's encoder.
    pub make: Box<dyn Fn() -> Vec<u8>>,
}

pub fn all() -> Vec<Fixture> {
    [
        block_types(),
        lane_codes(),
        mixes(),
        mix::files(),
        frames(),
        bad_frames(),
        padding(),
        bad_payloads(),
        unsupported(),
        numeric::good_files(),
        numeric::bad_files(),
        lz::good_files(),
        lz::bad_files(),
    ]
    .into_iter()
    .flatten()
    .collect()
}

fn good(name: &str, data: Vec<u8>, make: impl Fn(&[u8]) -> Vec<u8> + 'static) -> Fixture {
    let expected = Ok(data.clone());
    Fixture { name: format!("good-{name}.acz"), expected, make: Box::new(move || make(&data)) }
}

fn packed(name: &str, data: Vec<u8>, options: CompressOptions) -> Fixture {
    good(name, data, move |data| compress(data, &options).unwrap())
}

fn refused(name: &str, error: Error, make: impl Fn() -> Vec<u8> + 'static) -> Fixture {
    let prefix = if matches!(error, TooNew | OverLimit) { "unsupported" } else { "bad" };
    Fixture { name: format!("{prefix}-{name}.acz"), expected: Err(error), make: Box::new(make) }
}

fn by(model: Model) -> CompressOptions {
    CompressOptions::new().model(model)
}

fn level(level: u32) -> CompressOptions {
    CompressOptions::new().level(level)
}

fn block_types() -> Vec<Fixture> {
    let fixture =
        |sample: Sample| good(sample.name, sample.data.clone(), move |_| sample.compress());
    samples(5000).into_iter().map(fixture).collect()
}

fn lane_codes() -> Vec<Fixture> {
    // Enough for 128 lanes, with a last row that is not full.
    let sparse: Vec<u8> = noise(10, 262_144 + 77).iter().map(|&byte| u8::from(byte == 0)).collect();
    // Wide, narrow and rare bytes in one table.
    let skewed = [sparse[..150_000].to_vec(), text(11, 20_000), noise(11, 300)].concat();
    vec![
        packed("static-128-lanes", sparse.clone(), by(Model::Static)),
        packed("adaptive-128-lanes", sparse.clone(), by(Model::Adaptive)),
        packed("order1-128-lanes", sparse, by(Model::Order1)),
        packed("static-rare-bytes", skewed.clone(), by(Model::Static)),
        packed("order1-rare-bytes", skewed, by(Model::Order1)),
        packed("planes-with-tail", records(12, 8003), CompressOptions::new().stride(4)),
        good("planes-of-every-type", interleaved_samples(), |data| {
            let mut payload = vec![5 - 1];
            for sample in &samples(600)[..5] {
                let plane = Block::only(&sample.compress(), &sample.data);
                payload.push(plane.kind);
                payload.extend(plane.payload);
            }
            payload.extend(b"tail");
            Block::new(6, data, &payload).framed()
        }),
        good("static-padded-with-ones", vec![0; 40], |data| {
            only_zeros(data).edit(|payload| payload[2] |= 0xF8).framed()
        }),
    ]
}

fn interleaved_samples() -> Vec<u8> {
    let planes = &samples(600)[..5];
    let record = |index: usize| planes.iter().map(move |plane| plane.data[index]);
    (0..600).flat_map(record).chain(*b"tail").collect()
}

/// A static block whose table holds only byte 0: three bytes of roots, and one lane of value 0.
fn only_zeros(data: &[u8]) -> Block {
    Block::new(3, data, &[0x0A, 0xF8, 0x07, 0, 0, 0, 0, 0])
}

/// Levels 7 to 9 wrote the types of those numbers when these files were made.
fn mixes() -> Vec<Fixture> {
    // Long enough for each type's largest table, with contexts enough to collide in it.
    let long = [noise(13, 3000).repeat(2), vec![0; 260_000]].concat();
    vec![
        packed("mix-9-text", text(14, 12_000), level(9)),
        packed("mix-9-records", mixed(4, 12_000), level(9)),
        packed(
            "mix-9-binary",
            text(15, 6000).iter().map(|byte| byte.wrapping_mul(37)).collect(),
            level(9),
        ),
        packed("mix-7-largest-table", long.clone(), level(7)),
        packed("mix-8-largest-table", long.clone(), level(8)),
        packed("mix-9-largest-table", long, level(9)),
        good("mix-7-deepest-tree", vec![0; 64], |_| chain_of_keys(0x2A_F263_A285_3645_724F)),
    ]
}

/// One line again and again, with a byte replaced, added or dropped after short and long stretches.
pub fn edited(seed: u64, size: usize) -> Vec<u8> {
    let (line, mut data) = (text(seed, 300), Vec::new());
    let mut lines = line.iter().cycle();
    for edit in noise(seed, size).chunks_exact(2) {
        let length = usize::from(edit[0]) << (edit[1] % 5);
        data.extend(lines.by_ref().take(length.min(size - data.len())));
        if edit[1] % 3 != 0 {
            lines.next();
        }
        if edit[1] % 3 != 1 && data.len() < size {
            data.push(edit[0]);
        }
    }
    data
}

/// A code that starts with zeros asks for keys 1, 2, 3 and so on, each a level deeper. The endings
/// were found by search: one stops at 24 keys and one at 25, and both go on to 64 zeros.
fn chain_of_keys(ending: u128) -> Vec<u8> {
    Block::new(7, &[0; 64], &[&[0; 24][..], &ending.to_be_bytes()].concat()).framed()
}

fn frames() -> Vec<Fixture> {
    vec![
        packed("empty", Vec::new(), CompressOptions::new()),
        packed("one-byte", noise(16, 1), CompressOptions::new()),
        packed("several-blocks", mixed(2, 12_000), CompressOptions::new().block_size(1024)),
        good("several-frames", text(17, 3000), |data| {
            let parts = [(&data[..1000], 1), (&[], 3), (&data[1000..2000], 7), (&data[2000..], 3)];
            parts.map(|(part, number)| compress(part, &level(number)).unwrap()).concat()
        }),
        good("flushed-blocks", text(18, 3000), |data| {
            let options = CompressOptions::new().block_size(1024);
            let mut writer = Writer::new(Vec::new(), &options).unwrap();
            for piece in [&data[..1], &data[1..700], &[], &data[700..]] {
                writer.write_all(piece).and_then(|()| writer.flush()).unwrap();
            }
            writer.finish().unwrap()
        }),
        good("largest-block-size", vec![0; 5], |_| frame(u32::MAX, &[run()])),
    ]
}

fn run() -> Block {
    Block::new(2, &[0; 5], &[0])
}

fn bad_frames() -> Vec<Fixture> {
    // 14 bytes of header, 17 of block header, 1 of payload and 30 of end.
    let sound = || run().framed();
    let cut = |name, length: usize| refused(name, Truncated, move || sound()[..length].to_vec());
    let flipped = |name, error, position: usize| {
        refused(name, error, move || {
            let mut file = sound();
            file[position] ^= 2;
            file
        })
    };
    let followed =
        |name, error, rest: &'static [u8]| refused(name, error, move || [&sound(), rest].concat());
    let other = || Block::new(2, &[1; 5], &[1]);
    vec![
        cut("no-bytes", 0),
        cut("cut-in-magic", 2),
        cut("cut-in-header", 9),
        cut("cut-in-block-header", 20),
        cut("cut-before-payload", 31),
        cut("cut-before-end", 32),
        cut("cut-in-end", 61),
        flipped("magic", Foreign, 1),
        // Damage, and not news from the future, as no checksum holds over them.
        flipped("flipped-version", Corrupt, 4),
        flipped("flipped-flags", Corrupt, 5),
        flipped("header-checksum", Corrupt, 10),
        flipped("block-header-checksum", Corrupt, 27),
        flipped("data-checksum", Corrupt, 31),
        flipped("end-checksum", Corrupt, 61),
        followed("trailing-zero", Corrupt, b"\0"),
        followed("cut-in-second-magic", Truncated, b"\x89A"),
        refused("total", Corrupt, || Forged { total: 6, ..Forged::run(5) }.bytes()),
        refused("index", Corrupt, move || frame_with_index(5, &[run()], &[other()])),
        refused("swapped-blocks", Corrupt, move || {
            let mut file = frame(5, &[run(), other()]);
            file[14..50].rotate_left(18);
            file
        }),
        refused("block-over-block-size", Corrupt, || frame(4, &[run()])),
        refused("empty-block", Corrupt, || Block::new(1, &[], &[]).framed()),
        refused("payload-over-size", Corrupt, || only_zeros(&[0; 7]).framed()),
    ]
}

fn padding() -> Vec<Fixture> {
    fn padded(mut file: Vec<u8>, length: usize) -> Vec<u8> {
        file.resize(length, 0);
        file
    }
    let sound = || run().framed();
    vec![
        good("padding", vec![0; 5], move |_| padded(sound(), 512)),
        good("padding-of-one-byte", noise(36, 450), |data| {
            padded(Block::new(1, data, data).framed(), 512)
        }),
        // It is the file's length that counts, and not that from the last frame's start.
        good("padding-after-two-frames", vec![0; 10], move |_| padded(sound().repeat(2), 1536)),
        refused("padding-too-short", Corrupt, move || padded(sound(), 511)),
        refused("padding-too-long", Corrupt, move || padded(sound(), 513)),
        refused("padding-not-zero", Corrupt, move || [padded(sound(), 1023), vec![1]].concat()),
        refused("padding-between-frames", Corrupt, move || padded(sound(), 512).repeat(2)),
        refused("padding-in-place-of-end", Corrupt, move || padded(sound()[..32].to_vec(), 512)),
        refused("padding-alone", Foreign, || vec![0; 512]),
    ]
}

/// Where it can, each claims the data that a decoder which missed the fault would give.
fn bad_payloads() -> Vec<Fixture> {
    let forged = |name, block: Block| refused(name, Corrupt, move || block.clone().framed());
    let zeros = || only_zeros(&[0; 2000]);
    let edited = |name, kind: usize, change: fn(&mut Vec<u8>)| {
        refused(name, Corrupt, move || {
            let sample = &samples(400)[kind - 1];
            Block::only(&sample.compress(), &sample.data).edit(change).framed()
        })
    };
    vec![
        forged("stored-too-short", Block::new(1, &[0; 5], &[0; 4])),
        forged("run-of-two-bytes", Block::new(2, &[0; 5], &[0; 2])),
        forged(
            "roots-overrun-list",
            zeros().edit(|payload| payload[..3].copy_from_slice(&[0x0A, 0x10, 0x00])),
        ),
        forged("roots-number-too-long", zeros().edit(|payload| payload[..3].fill(0))),
        forged(
            "roots-all-zero",
            zeros().edit(|payload| payload[..3].copy_from_slice(&[0x01, 0x02, 0x00])),
        ),
        forged(
            "256-lanes",
            zeros().edit(|payload| {
                payload[3] = 8;
                payload.resize(4 + 4 * 256, 0);
            }),
        ),
        forged("lane-value-at-length", zeros().edit(|payload| payload[4..].fill(0xFF))),
        forged("lane-value-left-over", zeros().edit(|payload| payload[4] = 1)),
        edited("lane-digit-missing", 4, |payload| payload.truncate(payload.len() - 2)),
        edited("lane-digit-left-over", 5, |payload| payload.extend([0; 2])),
        forged("planes-in-planes", Block::new(6, &[0; 20], &[0, 6, 0, 2, 0])),
        forged("planes-of-unknown-type", Block::new(6, &[0; 20], &[0, 255, 0])),
        forged("planes-tail-missing", Block::new(6, &[0; 21], &[1, 2, 0, 2, 0])),
        forged("mix-value-at-length", Block::new(7, &[255; 64], &[0xFF; 12])),
        edited("mix-digit-missing", 8, |payload| payload.truncate(payload.len() - 4)),
        edited("mix-made-up-digit-written", 9, |payload| payload.extend([0; 4])),
        refused("mix-tree-too-deep", Corrupt, || chain_of_keys(0x26_5A4D_6D83_30DB)),
    ]
}

fn unsupported() -> Vec<Fixture> {
    let forged = |name, error, frame: Forged| refused(name, error, move || frame.bytes());
    let huge = Forged { size: u32::MAX, total: u32::MAX.into(), ..Forged::run(5) };
    // Far from the numbers in use, so that these stay unknown as the format grows.
    vec![
        forged("version", TooNew, Forged { version: 255, ..Forged::run(5) }),
        forged("flag", TooNew, Forged { flags: 128, ..Forged::run(5) }),
        forged("block-type", TooNew, Forged { kind: 255, ..Forged::run(5) }),
        forged("huge-block", OverLimit, huge),
    ]
}
