//! Frames that are not the whole of their input: padded, inside other data, or cut short.

mod common;

use std::io::{Cursor, Read, Seek, SeekFrom};

use ac_stream::{CompressOptions, DecompressOptions, Error, Limit, Reader, SeekReader};
use ac_stream::{compress, decompress, decompress_into, measure};
use common::{every_way, mixed, read_all};

fn packed(data: &[u8]) -> Vec<u8> {
    compress(data, &CompressOptions::new().block_size(1024)).unwrap()
}

fn padded(mut file: Vec<u8>, length: usize) -> Vec<u8> {
    assert!(file.len() <= length);
    file.resize(length, 0);
    file
}

#[test]
fn zeros_up_to_a_multiple_of_512_bytes_are_padding() {
    // Stored data, so that the padding takes every length from none to more than a header.
    for size in (0..3).chain(420..=451) {
        let data = common::noise(1, size);
        for length in [512, 1024, 10_240] {
            for outcome in every_way(&padded(packed(&data), length), &DecompressOptions::new()) {
                assert_eq!(outcome.unwrap(), data);
            }
        }
    }
}

#[test]
fn other_zeros_are_junk() {
    let frame = packed(b"abracadabra");
    let with_one_at = |at: usize| {
        let mut file = padded(frame.clone(), 10_240);
        file[at] = 1;
        file
    };
    for file in [
        padded(frame.clone(), 511),
        padded(frame.clone(), 10_241),
        with_one_at(frame.len() + 1),
        with_one_at(10_239),
        padded(frame.clone(), 512).repeat(2),
    ] {
        for outcome in every_way(&file, &DecompressOptions::new()) {
            let end = frame.len() as u64;
            assert!(matches!(outcome, Err(Error::TrailingData { offset, .. }) if offset == end));
        }
    }
    for outcome in every_way(&[0; 512], &DecompressOptions::new()) {
        assert!(matches!(outcome, Err(Error::Foreign)));
    }
    for outcome in every_way(&padded(frame[..40].to_vec(), 512), &DecompressOptions::new()) {
        assert!(matches!(outcome, Err(Error::Corrupt { .. })));
    }
}

#[test]
fn a_single_frame_is_read_to_its_end_and_no_further() {
    for (data, threads) in [(vec![], 1), (mixed(1, 5000), 1), (mixed(2, 1_200_000), 3)] {
        let frame = packed(&data);
        let options = DecompressOptions::new().single_frame(true).threads(threads);
        for after in [&b""[..], b"junk", &[0; 700], &packed(b"the next frame")] {
            let file = [&frame, after].concat();
            assert!(every_way(&file, &options).into_iter().all(|read| read.unwrap() == data));
            let sizes = measure(&file, &options).unwrap();
            assert_eq!((sizes.compressed, sizes.decoded), (frame.len(), data.len()));
            let mut rest = &file[..];
            read_all(Reader::new(&mut rest, &options)).unwrap();
            assert_eq!(rest, after);
        }
        let cut = &frame[..frame.len() - 1];
        assert!(
            every_way(cut, &options).iter().all(|cut| matches!(cut, Err(Error::Truncated { .. })))
        );
    }
}

#[test]
fn seeking_works_from_an_offset() {
    let data = mixed(3, 5000);
    let (before, frame) = (packed(b"another frame"), packed(&data));
    for (single_frame, frames, after) in [(true, 1, &b"after"[..]), (false, 2, &frame)] {
        let options = DecompressOptions::new().single_frame(single_frame);
        let file = Cursor::new([&before, &frame, after].concat());
        let mut reader = SeekReader::starting_at(file, before.len() as u64, &options).unwrap();
        reader.check().unwrap();
        assert_eq!((reader.frames(), reader.size()), (frames, frames * 5000));
        assert_eq!(reader.compressed_size(), frames * frame.len() as u64);
        reader.seek(SeekFrom::End(-1500)).unwrap();
        assert_eq!(read_all(reader).unwrap(), data[3500..]);
    }
    let past_the_end = SeekReader::starting_at(Cursor::new(frame), u64::MAX, &Default::default());
    assert!(matches!(past_the_end.unwrap().check(), Err(Error::Truncated { .. })));
}

#[test]
fn the_whole_blocks_of_a_cut_file_can_be_sought() {
    let (file, options) = (packed(&mixed(4, 5000)), DecompressOptions::new());
    for length in 0..file.len() {
        let mut whole_blocks = Vec::new();
        Reader::new(&file[..length], &options).read_to_end(&mut whole_blocks).unwrap_err();
        let mut reader =
            SeekReader::starting_at(Cursor::new(&file[..length]), 0, &options).unwrap();
        let (start, mut read) = (whole_blocks.len() / 3, Vec::new());
        reader.seek(SeekFrom::Start(start as u64)).unwrap();
        for error in [reader.read_to_end(&mut read).err(), reader.seek(SeekFrom::End(0)).err()] {
            let error = Error::from(error.unwrap());
            assert!(matches!(error, Error::Truncated { offset, .. } if offset == length as u64));
        }
        assert_eq!(read, whole_blocks[start..]);
    }
}

#[test]
fn the_last_bytes_of_a_cut_file_do_not_pass_for_a_large_index() {
    let (data, options) = (common::noise(7, 1 << 20), DecompressOptions::new().max_memory(200_000));
    for first_byte in [0, 1] {
        let mut cut = compress(&data, &CompressOptions::new().block_size(1 << 16)).unwrap();
        cut.truncate(1_000_000);
        let (footer, count) = (cut.len() - 16, 20_000);
        cut[footer..][..4].copy_from_slice(&(count as u32).to_le_bytes());
        cut[footer - 13 * count - 1] = first_byte;
        let mut reader = SeekReader::starting_at(Cursor::new(cut), 0, &options).unwrap();
        assert!(matches!(reader.check(), Err(Error::Truncated { offset: 1_000_000, .. })));
        assert_eq!(read_all(reader.by_ref().take(99)).unwrap(), data[..99]);
    }
}

#[test]
fn a_cut_file_is_held_to_the_output_limit_as_it_is_read() {
    let (file, options) = (packed(&mixed(5, 5000)), DecompressOptions::new().max_output(2500));
    let cut = Cursor::new(&file[..file.len() - 1]);
    let (mut reader, mut read) = (SeekReader::starting_at(cut, 0, &options).unwrap(), Vec::new());
    let error = Error::from(reader.read_to_end(&mut read).unwrap_err());
    assert!(matches!(error, Error::OverLimit { limit: Limit::Output, .. }) && read.len() == 2048);
}

#[test]
fn a_given_output_is_filled_from_its_start_or_refused_untouched() {
    let (data, options) = (mixed(6, 5000), DecompressOptions::new().threads(2));
    let (file, mut output) = (packed(&data), vec![9; 5001]);
    let refusal = decompress_into(&file, &mut output[..4999], &options);
    assert!(matches!(refusal, Err(Error::OverLimit { limit: Limit::Output, needed: 5000, .. })));
    assert_eq!(output, [9; 5001]);
    assert_eq!(decompress_into(&file, &mut output, &options).unwrap().decoded, 5000);
    assert_eq!(output, [decompress(&file, &options).unwrap(), vec![9]].concat());
}
