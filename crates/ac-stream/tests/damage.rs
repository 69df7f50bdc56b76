//! Bad input gives the right error through every way of reading, and never other bytes.

mod common;

use std::io::Cursor;

use ac_stream::{CompressOptions, DecompressOptions, Error, Limit, Reader, SeekReader};
use ac_stream::{compress, decompress};
use common::{Forged, every_way, samples, text};

macro_rules! assert_refused {
    ($input:expr, $error:pat) => {
        assert_refused!($input, DecompressOptions::new(), $error)
    };
    ($input:expr, $options:expr, $error:pat) => {
        for outcome in every_way(&$input, &$options) {
            assert!(matches!(outcome, Err($error)), "{:?}", outcome.map(|data| data.len()));
        }
    };
}

#[test]
fn no_flipped_bit_and_no_cut_gives_other_bytes() {
    for sample in samples(400) {
        let mut packed = sample.compress();
        let reader = SeekReader::new(Cursor::new(&packed), &DecompressOptions::new()).unwrap();
        let payload = 31..14 + reader.blocks()[0].compressed_size() as usize;
        for bit in 0..8 * packed.len() {
            packed[bit / 8] ^= 1 << (bit % 8);
            for outcome in every_way(&packed, &DecompressOptions::new()) {
                match outcome {
                    // A payload has bits that decide nothing. All others are under a checksum.
                    Ok(data) => {
                        let is_harmless = data == sample.data && payload.contains(&(bit / 8));
                        assert!(is_harmless, "{} at bit {bit}", sample.name);
                    }
                    Err(Error::Foreign) => assert!(bit < 32),
                    Err(error) => assert!(matches!(error, Error::Corrupt { .. }), "{error}"),
                }
            }
            packed[bit / 8] ^= 1 << (bit % 8);
        }
        for length in 0..packed.len() {
            assert_refused!(packed[..length], Error::Truncated { .. });
        }
    }
}

#[test]
fn dropped_repeated_and_swapped_blocks_are_noticed() {
    let packed = compress(&text(1, 3072), &CompressOptions::new().block_size(1024)).unwrap();
    let reader = SeekReader::new(Cursor::new(&packed), &DecompressOptions::new()).unwrap();
    let mut end = &packed[14..];
    let blocks = reader
        .blocks()
        .iter()
        .map(|block| end.split_off(..block.compressed_size() as usize).unwrap());
    let blocks: Vec<&[u8]> = blocks.collect();
    let in_order = |order: &[usize]| {
        [&packed[..14], &order.iter().map(|&block| blocks[block]).collect::<Vec<_>>().concat(), end]
            .concat()
    };
    assert_eq!(in_order(&[0, 1, 2]), packed);
    for order in [&[0, 1][..], &[1, 2], &[0, 1, 1, 2], &[0, 2, 1], &[0, 1, 2, 2], &[]] {
        assert_refused!(in_order(order), Error::Corrupt { .. } | Error::Truncated { .. });
    }
}

#[test]
fn sound_input_from_the_future_is_too_new() {
    assert_refused!(
        Forged { version: 2, ..Forged::run(5) }.bytes(),
        Error::TooNew { value: 2, .. }
    );
    assert_refused!(Forged { flags: 4, ..Forged::run(5) }.bytes(), Error::TooNew { value: 4, .. });
    assert_refused!(Forged { kind: 99, ..Forged::run(5) }.bytes(), Error::TooNew { value: 99, .. });
}

#[test]
fn false_claims_are_refused_without_a_large_allocation() {
    assert_eq!(decompress(&Forged::run(5).bytes(), &DecompressOptions::new()).unwrap(), [0; 5]);
    let memory = allocation_counter::measure(|| {
        assert_refused!(Forged { total: 1 << 60, ..Forged::run(5) }.bytes(), Error::Corrupt { .. });
        assert_refused!(Forged { blocks: 0, ..Forged::run(5) }.bytes(), Error::Corrupt { .. });
        let huge = Forged { size: u32::MAX, total: u32::MAX.into(), ..Forged::run(5) };
        assert_refused!(huge.bytes(), Error::OverLimit { limit: Limit::BlockSize, .. });
    });
    assert!(memory.bytes_max < 10_000);
}

#[test]
fn each_limit_refuses_before_allocating() {
    let (packed, new) = (Forged::run(1 << 20).bytes(), DecompressOptions::new);
    let memory = allocation_counter::measure(|| {
        let less = (1 << 20) - 1;
        assert_refused!(
            packed,
            new().max_block_size(less),
            Error::OverLimit { limit: Limit::BlockSize, .. }
        );
        assert_refused!(
            packed,
            new().max_output(less),
            Error::OverLimit { limit: Limit::Output, .. }
        );
        assert_refused!(
            packed,
            new().max_memory(less),
            Error::OverLimit { limit: Limit::Memory, .. }
        );
    });
    assert!(memory.bytes_max < 10_000);
    let enough = new().max_block_size(1 << 20).max_output(1 << 20).max_memory((1 << 20) + 1);
    assert!(every_way(&packed, &enough).into_iter().all(|data| data.unwrap() == [0; 1 << 20]));
}

#[test]
fn no_block_type_needs_more_memory_than_the_limit_that_admits_it() {
    let samples = samples(200_000);
    let mut inputs: Vec<_> =
        samples.iter().map(|sample| (sample.name, sample.compress(), 200_000)).collect();
    // A payload that is read in several steps.
    let even: Vec<u8> = (0..(2 << 20) + 1).map(|at| at as u8).collect();
    let options = CompressOptions::new().level(1).block_size(4 << 20);
    inputs.push(("long", compress(&even, &options).unwrap(), even.len() as u64));
    for (name, packed, size) in inputs {
        let test = |limit| {
            let options = DecompressOptions::new().max_memory(limit);
            std::io::copy(&mut Reader::new(&packed[..], &options), &mut std::io::sink())
                .map_err(Error::from)
        };
        let Err(Error::OverLimit { needed, .. }) = test(0) else { panic!("{name} needs nothing") };
        let memory = allocation_counter::measure(|| assert_eq!(test(needed).unwrap(), size));
        assert!(memory.bytes_max <= needed + 4096, "{name}: {memory:?}, not {needed}");
    }
}
