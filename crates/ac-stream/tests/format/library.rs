//! The library's three ways to decode, with its errors sorted into the page's five kinds.

use std::io::{Cursor, Read};

use ac_stream::{DecompressOptions, Kernel, Reader, SeekReader, decompress};

use crate::plain::Error;

#[track_caller]
pub fn assert_decodes(file: &[u8], expected: &Result<Vec<u8>, Error>, name: &str) {
    for kernel in Kernel::available() {
        let options = DecompressOptions::new().kernel(kernel);
        for (way, outcome) in [
            ("decompress", decompress(file, &options)),
            ("Reader", read_all(Reader::new(file, &options))),
            ("SeekReader", SeekReader::new(Cursor::new(file), &options).and_then(read_all)),
        ] {
            let outcome = outcome.map_err(kind);
            let brief = outcome.as_ref().map(Vec::len);
            assert!(outcome == *expected, "{name}: {way} on {kernel:?} gives {brief:?}");
        }
    }
}

fn read_all(mut reader: impl Read) -> Result<Vec<u8>, ac_stream::Error> {
    let mut data = Vec::new();
    reader.read_to_end(&mut data)?;
    Ok(data)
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
