//! Types 10 to 12: codes that no encoder writes, and what the golden files cover.

pub mod header;

use std::collections::BTreeSet;

use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use crate::common::{self, noise, numbers};
use crate::plain::input::Input;
use crate::{claiming_what_it_decodes_to, golden, library, plain};
use header::{Context, Header};

/// Bytes that mean something to the words, the rows or the filter for calls.
const TELLING: &[u8] = b"\0\n\",09:=>AZaz\x80\xE8\xE9\xFF";

fn leaves() -> impl Strategy<Value = BTreeSet<u8>> {
    let others = prop_oneof![3 => Just(BTreeSet::new()), 1 => btree_set(any::<u8>(), 0..150)];
    (subsequence(TELLING, 1..=TELLING.len()), others)
        .prop_map(|(telling, others)| telling.into_iter().chain(others).collect())
}

fn context() -> impl Strategy<Value = Context> {
    // Type 10 knows only the first few features.
    let feature = prop_oneof![1 => 1..5_u8, 3 => 0..32_u8];
    (prop_oneof![0..4_u8, any::<u8>()], vec(feature, 0..=3))
}

proptest! {
    #![proptest_config(common::seeded(96))]

    /// The header is chosen, since noise would give a tree of one or two leaves most of the time.
    #[test]
    fn both_agree_on_noise_as_a_mix_code(
        (kind, count) in select(&[(10_u8, 2_usize), (11, 6), (12, 12)][..]),
        has_calls: bool,
        separator in prop_oneof![Just(b','), select(TELLING), any::<u8>()],
        shift in 1..=16_u8,
        contexts in vec(context(), 12),
        leaves in leaves(),
        record in prop::option::weighted(0.4, prop_oneof![4 => 0..20_u16, 1 => 0..8192_u16]),
        size in prop_oneof![1 => 40..200_usize, 4 => 200..1200_usize],
        seed: u64,
    ) {
        let mut splits = numbers(!seed);
        let split = |leaves: usize| 1 + splits.next().unwrap() as usize % (leaves - 1);
        let code = Header::new(has_calls, separator, shift, &contexts[..count])
            .tree(&Vec::from_iter(leaves), split)
            .record(record)
            .then_noise(&noise(seed, 2 * size));
        // This fails at the end, where noise has a digit too many, but shows where that end is.
        let mut input = Input::payload(&code);
        _ = plain::block::decode(kind, size, &mut input);
        let end = code.len() - input.rest.len() - 4;
        let block = claiming_what_it_decodes_to(kind, size, &code[..end]);
        prop_assume!(block.is_some() && end <= size);
        let block = block.unwrap();
        library::assert_decompresses(&block.clone().framed(), &Ok(block.data), "noise");
    }
}

/// The encoder chose these, and could have done without.
#[test]
fn golden_files_hold_what_they_are_named_for() {
    for kind in 10..=12 {
        for (name, feature) in [
            ("calls", "calls"),
            ("csv", "commas"),
            ("records", "records"),
            ("changing-records", "other records"),
            ("records-then-lines", "lines after records"),
        ] {
            let file = golden::stored(&format!("good-mix-{kind}-{name}.acz"));
            let size = u32::from_le_bytes(file[15..19].try_into().unwrap());
            let mut payload = Input::payload(&file[31..file.len() - 30]);
            plain::block::decode(kind, size as usize, &mut payload).unwrap();
            assert!(payload.features.contains(feature), "{kind}, {name}: {:?}", payload.features);
        }
    }
}
