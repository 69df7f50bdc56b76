//! Long repetitive files, on which a model that overflows still round-trips but grows.

use ac_stream::{CompressOptions, DecompressOptions, compress, decompress};

#[test]
fn one_line_again_and_again_is_no_larger_than_with_xz() {
    /// From `xz -6` 5.4.1.
    const XZ_SIZE: usize = 1428;
    let data = b"The quick brown fox jumps over a lazy dog.\n".repeat(200_000);
    for level in [9, 8, 7] {
        let packed = compress(&data, &CompressOptions::new().level(level)).unwrap();
        assert!(packed.len() <= XZ_SIZE, "{} bytes at level {level}", packed.len());
        assert!(decompress(&packed, &DecompressOptions::new()).unwrap() == data);
    }
}
