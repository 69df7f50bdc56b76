//! The container on any bytes: as they are, and with checksums made to fit them.

#![no_main]

use std::io::{Cursor, Read};

use ac_codecs::BlockType;
use ac_stream::{DecompressOptions, Error, Kernel, Limit, Reader, SeekReader, Sizes};
use ac_stream::{decompress, decompress_into, measure};

const FRAME_HEADER: usize = 14;

type Decoded = Result<Vec<u8>, Error>;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    read_every_way(file, Kernel::default());
    if let Some(file) = with_sound_end(file) {
        read_every_way(&file, Kernel::default());
    }
    if let Some(file) = first_block_with_sound_headers(file) {
        Kernel::available().for_each(|kernel| read_every_way(&file, kernel));
    }
});

/// Holds every way of reading to what `decompress` gives.
fn read_every_way(file: &[u8], kernel: Kernel) {
    let options = DecompressOptions::new().max_output(1 << 19).max_memory(16 << 20).kernel(kernel);
    let whole = decompress(file, &options);
    check_slices(file, &options, &whole);
    check_streams(file, &options, &whole);

    let single = options.clone().single_frame(true);
    match measure(file, &single) {
        Ok(Sizes { compressed, .. }) if compressed < file.len() => {
            let first = decompress(&file[..compressed], &options);
            assert_eq!(comparable(&decompress(file, &single)), comparable(&first));
            if let Ok(whole) = &whole {
                assert!(first.as_ref().is_ok_and(|first| whole.starts_with(first)));
            }
            check_streams(file, &single, &first);
        }
        Ok(_) => check_streams(file, &single, &whole),
        Err(error) => {
            assert_eq!(comparable(&whole), Err(error.to_string()));
            check_streams(file, &single, &whole);
        }
    }
}

fn check_slices(file: &[u8], options: &DecompressOptions, expected: &Decoded) {
    let filled = measure(file, options).and_then(|sizes| {
        assert_eq!(sizes.compressed, file.len());
        let mut output = vec![0xAA; sizes.decoded + 1];
        if let Some(short) = sizes.decoded.checked_sub(1) {
            let refusal = decompress_into(file, &mut output[..short], options);
            assert!(matches!(refusal, Err(Error::OverLimit { limit: Limit::Output, .. })));
        }
        assert_eq!(decompress_into(file, &mut output, options)?, sizes);
        assert_eq!(output.pop(), Some(0xAA));
        Ok(output)
    });
    assert_eq!(comparable(&filled), comparable(expected));
}

fn check_streams(file: &[u8], options: &DecompressOptions, expected: &Decoded) {
    let (mut unread, mut streamed) = (file, Vec::new());
    let streaming = Reader::new(&mut unread, options).read_to_end(&mut streamed);

    let (before, mut sought) = (&file[..file.len() % 32], Vec::new());
    let shifted = Cursor::new([before, file].concat());
    let seeking = SeekReader::starting_at(shifted, before.len() as u64, options)
        .and_then(|mut reader| Ok(reader.read_to_end(&mut sought).map(|_| reader)?));
    let strict = SeekReader::new(Cursor::new(file), options);

    match expected {
        Ok(data) => {
            assert!(streaming.is_ok() && streamed == *data && sought == *data);
            let (seeking, strict) = (seeking.unwrap(), strict.unwrap());
            assert_eq!(seeking.blocks(), strict.blocks());
            let taken = measure(file, options).unwrap().compressed;
            assert_eq!(file.len() - unread.len(), taken);
            assert_eq!(seeking.compressed_size(), taken as u64);
        }
        // Only for `decompress` does the result count towards the memory limit.
        Err(Error::OverLimit { .. }) => {}
        Err(_) => assert!(streaming.is_err() && seeking.is_err() && streamed.starts_with(&sought)),
    }
}

fn comparable(decoded: &Decoded) -> Result<&Vec<u8>, String> {
    decoded.as_ref().map_err(Error::to_string)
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
