//! Whatever goes in comes out, and the bytes between depend on nothing but input and options.

mod common;

use std::io::{Cursor, Read, Seek, SeekFrom, Write};

use ac_stream::{CompressOptions, DecompressOptions, Kernel, Model, Reader, SeekReader, Writer};
use ac_stream::{compress, decompress};
use common::{mixed, noise};
use proptest::prelude::*;

fn round_trip(data: &[u8], options: &CompressOptions) -> usize {
    let packed = compress(data, options).unwrap();
    assert!(decompress(&packed, &DecompressOptions::new()).unwrap() == data);
    packed.len()
}

#[test]
fn empty_tiny_constant_and_random_inputs_stay_small() {
    for &model in Model::ALL {
        let options = CompressOptions::new().model(model);
        assert_eq!(round_trip(b"", &options), 31);
        assert_eq!(round_trip(b"x", &options), 62);
        assert_eq!(round_trip(&vec![7; 1 << 20], &options), 62);
        for size in [2, 100, 5000, 2_500_000] {
            assert!(
                round_trip(&noise(1, size), &options) < size + size / 10_000 + 64,
                "{model} {size}"
            );
        }
    }
}

/// Reads the folder that `AC_CORPUS` names, such as the Calgary and Canterbury corpora.
#[test]
fn corpus_files_come_near_their_entropy_on_every_kernel() {
    let files = match std::env::var_os("AC_CORPUS") {
        Some(folder) => std::fs::read_dir(folder)
            .unwrap()
            .map(|file| std::fs::read(file.unwrap().path()).unwrap())
            .collect(),
        None => {
            writeln!(std::io::stderr(), "AC_CORPUS is not set: using seeded data instead").unwrap();
            vec![common::text(1, 700_000), common::text(2, 4000)]
        }
    };
    for data in files {
        let counts =
            (0..=255).map(|byte| data.iter().filter(|&&other| other == byte).count() as f64);
        let entropy: f64 =
            counts.filter(|&n| n > 0.0).map(|n| n * (data.len() as f64 / n).log2() / 8.0).sum();
        let expected = compress(&data, &CompressOptions::new().level(1)).unwrap();
        assert!(expected.len() as f64 <= 1.001 * entropy + 900.0);
        for kernel in Kernel::available() {
            assert!(
                compress(&data, &CompressOptions::new().level(1).kernel(kernel)).unwrap()
                    == expected
            );
            assert!(
                decompress(&expected, &DecompressOptions::new().kernel(kernel)).unwrap() == data
            );
        }
    }
}

#[test]
fn many_blocks_on_many_threads_give_the_same_bytes() {
    let data = mixed(3, 3_000_000);
    let options = CompressOptions::new().block_size(20_000);
    let expected = compress(&data, &options).unwrap();
    for threads in [0, 2, 7] {
        let options = options.clone().threads(threads);
        assert!(compress(&data, &options).unwrap() == expected);
        let mut writer = Writer::new(Vec::new(), &options).unwrap();
        assert_eq!(writer.copy_from(&data[..]).unwrap(), data.len() as u64);
        assert!(writer.finish().unwrap() == expected);

        let (options, mut unpacked) = (DecompressOptions::new().threads(threads), Vec::new());
        Reader::new(&expected[..], &options).read_to_end(&mut unpacked).unwrap();
        assert!(unpacked == data && decompress(&expected, &options).unwrap() == data);
    }
}

proptest! {
    #![proptest_config(common::seeded(64))]

    #[test]
    fn slices_streams_and_seeks_agree(
        seed: u64,
        size in prop_oneof![0..3000_usize, 0..60_000_usize],
        block_size in prop_oneof![Just(1024_usize), 1024..40_000_usize],
        model in prop::sample::select(Model::ALL),
        piece in 1..5000_usize,
        threads in 1..4_usize,
        start: prop::sample::Index,
    ) {
        let data = mixed(seed, size);
        let options = CompressOptions::new().model(model).block_size(block_size);
        let packed = compress(&data, &options).unwrap();
        let mut writer = Writer::new(Vec::new(), &options.threads(threads).kernel(Kernel::PORTABLE)).unwrap();
        data.chunks(piece).for_each(|piece| writer.write_all(piece).unwrap());
        prop_assert!(writer.finish().unwrap() == packed);

        let (twice, data) = (packed.repeat(2), data.repeat(2));
        let (options, mut read) = (DecompressOptions::new().threads(threads), Vec::new());
        Reader::new(&twice[..], &options).read_to_end(&mut read).unwrap();
        prop_assert!(read == data && decompress(&twice, &options).unwrap() == data);

        let (start, mut read) = (start.index(data.len() + 1), Vec::new());
        let mut reader = SeekReader::new(Cursor::new(twice), &options).unwrap();
        reader.seek(SeekFrom::Start(start as u64)).unwrap();
        reader.take(piece as u64).read_to_end(&mut read).unwrap();
        prop_assert!(read == data[start..data.len().min(start + piece)]);
    }
}
