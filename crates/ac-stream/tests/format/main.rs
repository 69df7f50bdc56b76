//! The library, docs/format.md and the golden files all describe the same format.

mod arrays;
mod choices;
#[path = "../common/mod.rs"]
mod common;
mod fixtures;
mod forge;
mod golden;
mod library;
mod lz;
mod mix;
mod numeric;
mod payloads;
mod plain;
mod random;

use ac_stream::{CompressOptions, Model, compress};
use common::{mixed, noise, records, samples, text};
use fixtures::edited;
use forge::Block;
use plain::input::Input;
use proptest::prelude::*;
use proptest::sample::{Index, select};

fn data() -> impl Strategy<Value = Vec<u8>> {
    let kinds: Vec<fn(u64, usize) -> Vec<u8>> = vec![mixed, mixed, text, records, edited];
    let size = prop_oneof![1 => 0..100_usize, 3 => 0..3000_usize, 2 => 0..20_000_usize];
    (select(kinds), any::<u64>(), size).prop_map(|(kind, seed, size)| kind(seed, size))
}

/// A block that claims whatever the plain decoder makes of `payload`. Otherwise the data checksum
/// would refuse nearly every odd payload, and hide where the two decoders differ.
fn claiming_what_it_decodes_to(kind: u8, size: usize, payload: &[u8]) -> Option<Block> {
    let mut input = Input::payload(payload);
    let data = plain::block::decode(kind, size, &mut input).ok()?;
    Some(Block::new(kind, &data, &payload[..payload.len() - input.rest.len()]))
}

#[track_caller]
fn assert_both_agree(file: &[u8], name: &str) {
    library::assert_decodes(file, &plain::decode_file(file), name);
}

proptest! {
    #![proptest_config(common::seeded(160))]

    #[test]
    fn the_plain_decoder_reads_what_the_library_writes(
        data in data(),
        level in 1..=9_u32,
        model in prop::option::of(select(Model::ALL)),
        stride in prop::option::weighted(0.3, prop_oneof![1..=8_usize, 1..=256_usize]),
        block_size in prop::option::of(prop_oneof![Just(1024_usize), 1024..20_000_usize]),
    ) {
        let mut options = CompressOptions::new().level(level);
        if let Some(model) = model {
            options = options.model(model);
        }
        if let Some(stride) = stride {
            options = options.stride(stride);
        }
        if let Some(block_size) = block_size {
            options = options.block_size(block_size);
        }
        prop_assert!(plain::decode_file(&compress(&data, &options).unwrap()) == Ok(data));
    }

    /// Some are described as another array, or not at all, and blocks may end inside a number.
    #[test]
    fn both_read_the_arrays_that_the_library_writes(
        array in select(arrays::ALL),
        described_as in prop::option::weighted(0.2, select(arrays::ALL)),
        is_described in prop::bool::weighted(0.8),
        shape in prop::option::weighted(0.3, prop::collection::vec(1..70_u64, 1..=4)),
        seed: u64,
        count in prop_oneof![1..300_usize, 300..6000_usize],
        level in 2..=6_u32,
        block_size in prop_oneof![3 => Just(1_usize << 20), 1 => 1024..20_000_usize],
    ) {
        let (data, mut options) = (array.data(seed, count), CompressOptions::new());
        if is_described {
            let array = described_as.unwrap_or(array);
            options = array.options().shape(shape.as_deref().unwrap_or(array.shape));
        }
        let (file, data) = (compress(&data, &options.level(level).block_size(block_size)).unwrap(), Ok(data));
        prop_assert!(plain::decode_file(&file) == data);
        library::assert_decodes(&file, &data, array.name);
    }

    #[test]
    fn both_agree_on_a_flipped_bit_and_on_a_cut(sample in 0..9_usize, place: Index) {
        let mut file = samples(400)[sample].compress();
        assert_both_agree(&file[..place.index(file.len())], "cut");
        let bit = place.index(8 * file.len());
        file[bit / 8] ^= 1 << (bit % 8);
        assert_both_agree(&file, "flipped");
    }

    #[test]
    fn both_agree_on_an_altered_payload_under_sound_checksums(sample in 0..9_usize, place: Index) {
        let sample = &samples(400)[sample];
        let mut block = Block::only(&sample.compress(), &sample.data);
        let bit = place.index(8 * block.payload.len());
        block.payload[bit / 8] ^= 1 << (bit % 8);
        let block = claiming_what_it_decodes_to(block.kind, 400, &block.payload).unwrap_or(block);
        assert_both_agree(&block.framed(), sample.name);
    }

    /// Noise is a mix code too, with feature sets and trees that the encoder never chooses.
    /// `mix` has the same test for types 10 to 12.
    #[test]
    fn both_agree_on_noise_as_a_mix_code(kind in 7..=9_u8, record in 0..6_u8, seed: u64) {
        let code = [vec![0, record], noise(seed, 1000)].concat();
        // This fails at the end, where noise has a digit too many, but shows where that end is.
        let mut input = Input::payload(&code);
        _ = plain::block::decode(kind, 600, &mut input);
        let end = code.len() - input.rest.len() - 4;
        let block = claiming_what_it_decodes_to(kind, 600, &code[..end]);
        prop_assume!(block.is_some());
        assert_both_agree(&block.unwrap().framed(), "noise");
    }
}
