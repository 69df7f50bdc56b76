//! Both decoders on bare payloads of type 13.

mod any_code;
mod any_payload;

use any_payload::any_payload;
pub use any_payload::leb128;

use crate::fixtures::numeric::good_files;
use crate::payloads::{Type, forged, stored};

const NUMERIC: Type = Type {
    number: 13,
    features: "several stretches, records, byte field, size 1, size 2, size 4, size 8, \
        little-endian, big-endian, fill value, corrections, relative, integers, integers with a step, \
        floats, floats with a shift, scaled to 32 bits, scaled to 64 bits, scaled with an offset, \
        palette, no lag, one lag, several lags, holes under several lags, none listed, all zeros, \
        listed, wide with a shift, wide with exponents, series, series with several tables, grid, \
        grid with several tables, weights, one bin, several bins, low stream, high stream, \
        last step not full, several tiles",
};

#[test]
fn the_golden_files_use_every_feature() {
    NUMERIC.assert_sound_with_every_feature(stored(good_files()));
}

#[test]
fn both_agree_on_what_no_encoder_writes() {
    NUMERIC.assert_sound_with_every_feature(forged(500, any_payload));
}

#[test]
fn both_agree_on_mutated_payloads() {
    NUMERIC.assert_both_agree_on_mutants(stored(good_files()).chain(forged(300, any_payload)));
}
