//! Whatever a header says, layouts keep their promises and blocks come back whole.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use super::zip::Size;
use super::{File, npy, safetensors, wav, zip};
use crate::{Decoder, Encoder, Layout, Scanner};

/// What a header is most likely to trip over.
const INSERTS: &[&[u8]] = &[
    b"",
    b"0",
    b"18446744073709551615",
    b"\\",
    b"'",
    b"[(",
    b"\0\0\0\0",
    &[0xFF; 4],
    &[0xFF; 8],
    b"PK\x03\x04",
];

fn damaged_file() -> impl Strategy<Value = Vec<u8>> {
    let files = [
        npy::grid().then(npy::records()),
        zip::archive(Size::InHeader),
        zip::archive(Size::InZip64Extra),
        zip::archive(Size::InDescriptor),
        safetensors::model(),
        wav::extensible(),
    ];
    let insert = prop_oneof![select(INSERTS).prop_map(<[u8]>::to_vec), vec(any::<u8>(), 1)];
    let edits = vec((any::<Index>(), insert, any::<bool>()), 1..4);
    let files = select(files.map(|file| file.bytes).to_vec());
    (files, edits, any::<Option<Index>>()).prop_map(|(mut bytes, edits, cut)| {
        for (place, insert, overwrites) in edits {
            let start = place.index(bytes.len());
            let length = if overwrites { insert.len().max(1) } else { 0 };
            bytes.splice(start..bytes.len().min(start + length), insert);
        }
        bytes.truncate(cut.map_or(usize::MAX, |cut| 1 + cut.index(bytes.len())));
        bytes
    })
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

fn check_promises(layout: &Layout, length: usize) {
    let mut end = 0;
    for array in &layout.arrays {
        let size: usize = array.fields.iter().map(|field| field.size).sum();
        assert!(end <= array.bytes.start && !array.bytes.is_empty() && array.bytes.end <= length);
        assert!(array.bytes.len() % size == 0);
        assert!(array.fields.iter().all(|field| [1, 2, 4, 8].contains(&field.size)));
        assert!(array.axes.len() <= 3 && array.axes.iter().all(|&length| length > 1));
        end = array.bytes.end;
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn the_same_sound_arrays_are_found_wherever_blocks_end(
        bytes in damaged_file(),
        sizes in vec(1..200_usize, 1..9),
    ) {
        let whole = Scanner::new().scan(&bytes);
        check_promises(&whole, bytes.len());
        let arrays = whole.arrays.into_iter();
        let arrays = arrays.map(|array| (array.bytes, crate::Dtype { fields: array.fields }, array.axes));
        let file = File { bytes, arrays: arrays.collect() };
        let (mut scanner, mut start) = (Scanner::new(), 0);
        for size in sizes.into_iter().chain([file.bytes.len()]) {
            let block = start..file.bytes.len().min(start + size);
            start = block.end;
            assert_eq!(scanner.scan(&file.bytes[block.clone()]), file.layout_of(block));
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_damaged_file_comes_back_whole(bytes in damaged_file()) {
        let (layout, mut payload) = (Scanner::new().scan(&bytes), Vec::new());
        let block_type = Encoder::new(3).unwrap().encode_with_layout(&bytes, &layout, &mut payload);
        let mut decoded = vec![0; bytes.len()];
        Decoder::new().decode(block_type, &payload, &mut decoded).unwrap();
        assert!(decoded == bytes && payload.len() <= bytes.len());
    }
}
