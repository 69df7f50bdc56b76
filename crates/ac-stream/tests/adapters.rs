//! Readers and writers that misbehave, and streams that are flushed or given up.

mod common;

use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use ac_stream::{CompressOptions, DecompressOptions, Error, Reader, SeekReader, Writer};
use ac_stream::{compress, decompress};
use common::mixed;

/// Moves a few bytes at a time, is interrupted on every other call, and fails after `budget` bytes.
struct Awkward<T> {
    inner: T,
    calls: usize,
    budget: usize,
}

impl<T> Awkward<T> {
    fn new(inner: T, budget: usize) -> Self {
        Self { inner, calls: 0, budget }
    }

    fn step(
        &mut self,
        wanted: usize,
        go: impl FnOnce(&mut T, usize) -> io::Result<usize>,
    ) -> io::Result<usize> {
        self.calls += 1;
        match (self.calls % 2, self.budget) {
            (0, _) => Err(ErrorKind::Interrupted.into()),
            (_, 0) => Err(ErrorKind::StorageFull.into()),
            _ => go(&mut self.inner, wanted.min(self.calls % 23 + 1).min(self.budget))
                .inspect(|count| self.budget -= count),
        }
    }
}

impl<T: Write> Write for Awkward<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.step(bytes.len(), |inner, count| inner.write(&bytes[..count]))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<T: Read> Read for Awkward<T> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.step(bytes.len(), |inner, count| inner.read(&mut bytes[..count]))
    }
}

fn small_blocks(threads: usize) -> CompressOptions {
    CompressOptions::new().block_size(1024).threads(threads)
}

/// What a reader hands out, and how it ends.
fn read_all(input: impl Read, threads: usize) -> (Vec<u8>, Result<(), Error>) {
    let mut data = Vec::new();
    let ending =
        Reader::new(input, &DecompressOptions::new().threads(threads)).read_to_end(&mut data);
    (data, ending.map(drop).map_err(Error::from))
}

#[test]
fn short_and_interrupted_calls_change_nothing() {
    let data = mixed(1, 20_000);
    let packed = compress(&data, &small_blocks(1)).unwrap();
    for threads in [1, 3] {
        let mut writer =
            Writer::new(Awkward::new(Vec::new(), usize::MAX), &small_blocks(threads)).unwrap();
        writer.copy_from(Awkward::new(&data[..], usize::MAX)).unwrap();
        assert!(writer.finish().unwrap().inner == packed);
        let (read, ending) = read_all(Awkward::new(&packed[..], usize::MAX), threads);
        assert!(read == data && ending.is_ok());
    }
}

#[test]
fn a_failed_write_is_reported_however_late_and_is_permanent() {
    let data = mixed(2, 5000);
    let size = compress(&data, &small_blocks(1)).unwrap().len();
    for budget in (14..size).rev().step_by(41) {
        let mut writer = Writer::new(Awkward::new(Vec::new(), budget), &small_blocks(2)).unwrap();
        if writer.write_all(&data).and_then(|()| writer.flush()).is_err() {
            writer.get_mut().budget = usize::MAX;
            assert_eq!(writer.write(b"x").unwrap_err().kind(), ErrorKind::StorageFull);
        }
        assert!(
            matches!(writer.finish(), Err(Error::Io(error)) if error.kind() == ErrorKind::StorageFull)
        );
    }
}

#[test]
fn a_failed_last_flush_is_reported() {
    // The slice has no room, which its buffer hides until the flush.
    let writer = Writer::new(io::BufWriter::new(&mut [][..]), &small_blocks(1)).unwrap();
    assert!(
        matches!(writer.finish(), Err(Error::Io(error)) if error.kind() == ErrorKind::WriteZero)
    );
}

#[test]
fn a_readers_own_error_comes_through() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::from_raw_os_error(5))
        }
    }
    assert!(
        matches!(read_all(Broken, 1).1, Err(Error::Io(error)) if error.raw_os_error() == Some(5))
    );
}

#[test]
fn a_failed_read_is_no_end_of_input() {
    let data = mixed(3, 5000);
    let packed = compress(&data, &small_blocks(1)).unwrap();
    for budget in (0..=packed.len()).rev().step_by(41) {
        let (read, ending) = read_all(Awkward::new(&packed[..], budget), 2);
        assert!(data.starts_with(&read));
        assert!(matches!(ending, Err(Error::Io(error)) if error.kind() == ErrorKind::StorageFull));
    }
}

#[test]
fn flush_makes_all_data_so_far_decodable_but_only_finish_makes_it_whole() {
    let data = mixed(4, 9000);
    for threads in [1, 3] {
        let mut output = Vec::new();
        let mut writer = Writer::new(&mut output, &small_blocks(threads)).unwrap();
        for (start, end) in [(0, 0), (0, 1), (1, 6000), (6000, 7024), (7024, 9000)] {
            writer.write_all(&data[start..end]).and_then(|()| writer.flush()).unwrap();
            let (read, ending) = read_all(&writer.get_ref()[..], threads);
            assert!(read == data[..end] && matches!(ending, Err(Error::Truncated { .. })));
        }
        drop(writer);
        assert!(matches!(
            decompress(&output, &DecompressOptions::new()),
            Err(Error::Truncated { .. })
        ));
    }
}

#[test]
fn seeking_reaches_the_last_short_block_and_the_very_end() {
    let data = mixed(5, 2100);
    let packed = compress(&data, &small_blocks(1)).unwrap();
    let mut reader = SeekReader::new(Cursor::new(packed), &DecompressOptions::new()).unwrap();
    assert_eq!(reader.blocks().last().unwrap().range(), 2048..2100);
    for (to, rest) in [
        (SeekFrom::Start(2050), 50),
        (SeekFrom::End(0), 0),
        (SeekFrom::Current(-53), 53),
        (SeekFrom::Start(u64::MAX), 0),
        (SeekFrom::End(-2100), 2100),
    ] {
        let mut read = Vec::new();
        reader.seek(to).and_then(|_| reader.read_to_end(&mut read)).unwrap();
        assert_eq!(read, data[2100 - rest..]);
    }
    assert_eq!(reader.seek(SeekFrom::End(-2101)).unwrap_err().kind(), ErrorKind::InvalidInput);
}
