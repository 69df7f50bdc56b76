//! Any data under any options, written and read in pieces of any size.

#![no_main]

use std::io::{Cursor, Read, Seek, SeekFrom, Write};

use ac_stream::{CompressOptions, DecompressOptions, Model, SeekReader, Writer};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[level, model, stride, block, piece, start], data)) = input.split_first_chunk()
    else {
        return;
    };
    let mut options = CompressOptions::new()
        .level(1 + u32::from(level % 9))
        .block_size(1024 + 37 * usize::from(block));
    if let Some(&model) = Model::ALL.get(usize::from(model % 8)) {
        options = options.model(model);
    }
    if stride > 0 {
        options = options.stride(stride.into());
    }
    let packed = ac_stream::compress(data, &options).unwrap();
    assert!(ac_stream::decompress(&packed, &DecompressOptions::new()).unwrap() == data);

    let mut writer = Writer::new(Vec::new(), &options).unwrap();
    data.chunks(1 + 9 * usize::from(piece)).for_each(|piece| writer.write_all(piece).unwrap());
    assert!(writer.finish().unwrap() == packed);

    let (start, mut rest) = (data.len() * usize::from(start) / 255, Vec::new());
    let mut reader = SeekReader::new(Cursor::new(packed), &DecompressOptions::new()).unwrap();
    reader.seek(SeekFrom::Start(start as u64)).unwrap();
    reader.read_to_end(&mut rest).unwrap();
    assert!(rest == data[start..]);
});
