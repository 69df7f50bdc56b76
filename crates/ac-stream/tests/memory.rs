//! Peak memory against `max_memory`, on all threads. One test, since the count is the process's.

mod common;

use std::io::{self, Cursor, Read};

use ac_stream::{CompressOptions, DecompressOptions, Error, Limit, Model, Reader, SeekReader};
use ac_stream::{compress, decompress};
use common::{noise, records, seeded, text};
use peak_alloc::PeakAlloc;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::TestRunner;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const MIB: usize = 1 << 20;
/// What the limit leaves out: queues, and the start of an index.
const SLACK_PER_THREAD: u64 = 8 << 10;

/// A frame, and the length of its data.
type Frame = (Vec<u8>, usize);

/// Frames whose blocks differ much in size, in payload, and in working memory.
fn frames() -> Vec<Frame> {
    let whole = || CompressOptions::new().block_size(8 * MIB);
    let frame = |data: Vec<u8>, options| (compress(&data, &options).unwrap(), data.len());
    vec![
        frame(vec![0; 8 * MIB], whole()),
        frame(vec![1], whole()),
        frame(vec![], whole()),
        frame(vec![0; 3 * MIB], whole().block_size(1024)),
        frame(noise(1, 3 * MIB + 1), whole()),
        frame(noise(2, 2 * MIB), whole().block_size(MIB)),
        frame(records(3, MIB), whole().stride(4)),
        frame(records(4, 9000), whole().stride(4)),
        frame(text(5, 200_000), whole().model(Model::Order1).block_size(70_000)),
        frame(text(6, 6000), whole().level(9)),
        frame(decimals(40_000), whole().dtype("f64".parse().unwrap()).shape(&[0, 200])),
        frame(decimals(30_000), whole().dtype("3*f64".parse().unwrap()).block_size(70_000)),
    ]
}

/// A random walk in hundredths, with values missing.
fn decimals(count: usize) -> Vec<u8> {
    let mut sum = 0;
    let value = |step: u8| {
        sum += i32::from(step) - 128;
        if step < 9 { f64::NAN } else { f64::from(sum) / 100.0 }
    };
    noise(7, count).into_iter().map(value).flat_map(f64::to_le_bytes).collect()
}

type Way = fn(&[u8], &DecompressOptions) -> Result<u64, Error>;

fn drain(mut reader: impl Read) -> Result<u64, Error> {
    Ok(io::copy(&mut reader, &mut io::sink())?)
}

const WAYS: [(&str, Way); 3] = [
    ("Reader", |file, options| drain(Reader::new(file, options))),
    ("SeekReader", |file, options| drain(SeekReader::new(Cursor::new(file), options)?)),
    ("decompress", |file, options| Ok(decompress(file, options)?.len() as u64)),
];

/// Raises the limit from `limit` by as much as each refusal asks for, and watches every attempt.
fn check(frames: &[&Frame], threads: usize, limit: u64, ways: &[(&str, Way)]) {
    let file = frames.iter().map(|frame| &frame.0[..]).collect::<Vec<_>>().concat();
    for (name, way) in ways {
        let mut limit = limit;
        loop {
            let options = DecompressOptions::new().threads(threads).max_memory(limit);
            let before = HEAP.current_usage();
            HEAP.reset_peak_usage();
            let outcome = way(&file, &options);
            let peak = (HEAP.peak_usage() - before) as u64;
            let allowed = limit + SLACK_PER_THREAD * threads as u64;
            assert!(peak <= allowed, "{name} on {threads} threads: {peak} bytes, for {limit}");
            match outcome {
                Err(Error::OverLimit { limit: Limit::Memory, needed, .. }) => {
                    assert!(needed > limit);
                    limit = needed.max(limit + limit / 16);
                }
                size => break assert_eq!(size.unwrap(), frames.iter().map(|f| f.1 as u64).sum()),
            }
        }
    }
}

#[test]
fn no_series_of_frames_takes_more_memory_than_the_limit() {
    let frames = frames();
    // A large block and then tiny ones: each thread in turn gets the large one's buffer.
    let (large, tiny) = (&frames[0], &frames[1]);
    let turns = [vec![large], vec![tiny; 10]].concat().repeat(10);
    check(&turns, 8, 9 * MIB as u64, &WAYS[..2]);

    let series = vec(0..frames.len(), 1..9);
    let limit = prop_oneof![Just(0), 0..20 * MIB as u64];
    let cases = (series, select(&[1, 2, 3, 8][..]), limit);
    let outcome = TestRunner::new(seeded(40)).run(&cases, |(series, threads, limit)| {
        let series: Vec<_> = series.iter().map(|&frame| &frames[frame]).collect();
        check(&series, threads, limit, &WAYS);
        Ok(())
    });
    outcome.unwrap();
}
