//! The library's three ways to decode, with its errors sorted into the page's five kinds.

use ac_stream::{DecompressOptions, Kernel};

use crate::common::every_way;
use crate::plain::Error;

#[track_caller]
pub fn assert_decodes(file: &[u8], expected: &Result<Vec<u8>, Error>, name: &str) {
    for kernel in Kernel::available() {
        let options = DecompressOptions::new().kernel(kernel);
        let ways = ["decompress", "Reader", "SeekReader"];
        for (way, outcome) in ways.into_iter().zip(every_way(file, &options)) {
            let outcome = outcome.map_err(kind);
            let brief = outcome.as_ref().map(Vec::len);
            assert!(outcome == *expected, "{name}: {way} on {kernel:?} gives {brief:?}");
        }
    }
}

/// One way on each kernel, for blocks that are slow to decode in frames that are nothing special.
#[track_caller]
pub fn assert_decompresses(file: &[u8], expected: &Result<Vec<u8>, Error>, name: &str) {
    for kernel in Kernel::available() {
        let options = DecompressOptions::new().kernel(kernel);
        let outcome = ac_stream::decompress(file, &options).map_err(kind);
        let brief = outcome.as_ref().map(Vec::len);
        assert!(outcome == *expected, "{name}: {kernel:?} gives {brief:?}");
    }
}

fn kind(error: ac_stream::Error) -> Error {
    match error {
        ac_stream::Error::Foreign => Error::Foreign,
        ac_stream::Error::TooNew { .. } => Error::TooNew,
        ac_stream::Error::Truncated { .. } => Error::Truncated,
        ac_stream::Error::OverLimit { .. } => Error::OverLimit,
        ac_stream::Error::Corrupt { .. } | ac_stream::Error::TrailingData { .. } => Error::Corrupt,
        other => panic!("not an error of the format: {other}"),
    }
}
