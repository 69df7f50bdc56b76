//! The container on any bytes: as they are, and with checksums made to fit them.

#![no_main]

use std::io::{Cursor, Read};

use ac_codecs::BlockType;
use ac_stream::{DecompressOptions, Error, Kernel, Reader, SeekReader};

const FRAME_HEADER: usize = 14;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    read_every_way(file, Kernel::default());
    if let Some(file) = with_sound_end(file) {
        read_every_way(&file, Kernel::default());
    }
    if let Some(file) = first_block_with_sound_headers(file) {
        Kernel::available().for_each(|kernel| read_every_way(&file, kernel));
    }
});

fn read_every_way(file: &[u8], kernel: Kernel) {
    let options = DecompressOptions::new().max_output(1 << 19).max_memory(16 << 20).kernel(kernel);
    let whole = ac_stream::decompress(file, &options);
    let mut streamed = Vec::new();
    let outcome = Reader::new(file, &options).read_to_end(&mut streamed);
    let sought = SeekReader::new(Cursor::new(file), &options).and_then(|mut reader| {
        let mut data = Vec::new();
        Ok(reader.read_to_end(&mut data).map(|_| data)?)
    });
    match whole {
        Ok(data) => assert!(
            outcome.is_ok() && data == streamed && sought.is_ok_and(|sought| sought == data)
        ),
        // Only here does the result count towards the memory limit.
        Err(Error::OverLimit { .. }) => {}
        Err(_) => assert!(outcome.is_err()),
    }
}

fn sealed(parts: &[&[u8]]) -> Vec<u8> {
    let bytes = parts.concat();
    [&bytes[..], &crc32fast::hash(&bytes).to_le_bytes()].concat()
}

/// Lets any index through to the reader that seeks by it.
fn with_sound_end(file: &[u8]) -> Option<Vec<u8>> {
    let blocks = usize::from(file[file.len().checked_sub(16)?]);
    let (before, end) = file.split_at(file.len().checked_sub(16 + 13 * blocks)?);
    Some([before, &sealed(&[&end[..end.len() - 4]])].concat())
}

/// Lets any payload through to the kernels, since the data's checksum comes after them.
fn first_block_with_sound_headers(file: &[u8]) -> Option<Vec<u8>> {
    let (header, rest) = file.get(FRAME_HEADER..)?.split_first_chunk::<17>()?;
    let field = |at: usize| u32::from_le_bytes([header[at], header[at + 1], header[at + 2], 0]);
    let known = (1..=u8::MAX).map_while(BlockType::from_number).count() as u8;
    let kind = header[0] % (known + 1);
    let is_mix = BlockType::from_number(kind).is_some_and(|kind| kind.name() == "mix");
    let payload = &rest[..rest.len().min(field(5) as usize)];
    // Mixing is slow, and a block of 2 KiB has room for a long match.
    let size = (field(1) % if is_mix { 1 << 11 } else { 1 << 17 }).max(payload.len() as u32);
    let entry =
        [&[kind][..], &size.to_le_bytes(), &(payload.len() as u32).to_le_bytes(), &header[9..13]]
            .concat();
    let frame_header = sealed(&[b"\x89ACZ\x01\x00", &size.to_le_bytes()]);
    let end = sealed(&[&entry, &1_u32.to_le_bytes(), &u64::from(size).to_le_bytes()]);
    Some([&frame_header, &sealed(&[&[0; 4], &entry])[4..], payload, &[0], &end].concat())
}
