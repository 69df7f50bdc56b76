//! Both decoders on bare payloads of type 14.

mod any_payload;
pub mod segment;

use any_payload::any_payload;

use crate::fixtures::lz::good_files;
use crate::payloads::{Type, forged, stored};
use crate::plain::input::Input;

const LZ: Type = Type {
    number: 14,
    features: "several segments, contexts, no contexts, low bits, high bits, rank 0, rank 1, \
        rank 2, new offset, long literals, long match, overlap, last literals, \
        differences in runs, single differences, pairs of differences",
};

#[test]
fn the_golden_files_use_every_feature() {
    LZ.assert_sound_with_every_feature(stored(good_files()));
}

#[test]
fn both_agree_on_what_no_encoder_writes() {
    LZ.assert_sound_with_every_feature(forged(300, any_payload));
}

#[test]
fn both_agree_on_mutated_payloads() {
    LZ.assert_both_agree_on_mutants(stored(good_files()).chain(forged(300, any_payload)));
}

#[test]
fn the_example_on_the_page_decodes() {
    let payload =
        b"\0\x01\x01\x01\xF6\x01\x04\x04abc!\x01\x01\x01\0\x01\0\0\x01\x01\x01\x01\0\x01\x01";
    let data = crate::plain::block::decode(14, 13, &mut Input::payload(payload));
    assert_eq!(data.as_deref(), Ok(&b"abcabcabcabc!"[..]));
    assert!(LZ.assert_both_agree(payload, 13, "the example").is_some());
}
