//! Any series of calls on the adapters, over sources and sinks that stall, take few bytes, and fail.

mod common;

use std::io::{self, BufRead, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

use ac_stream::{CompressOptions, DecompressOptions, Error, Reader, SeekReader, Writer, compress};
use common::{mixed, seeded};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

const STALLS: &[ErrorKind] = &[ErrorKind::WouldBlock, ErrorKind::TimedOut, ErrorKind::Interrupted];
const FINAL: ErrorKind = ErrorKind::ConnectionReset;

/// Takes the steps of its script in turn, over and over, and fails once on reaching `fails_at`.
#[derive(Clone, Debug)]
struct Device {
    bytes: Cursor<Vec<u8>>,
    script: Vec<Result<usize, ErrorKind>>,
    calls: usize,
    fails_at: Option<u64>,
}

impl Device {
    fn holding(self, bytes: &[u8]) -> Self {
        Self { bytes: Cursor::new(bytes.to_vec()), ..self }
    }

    fn allowance(&mut self, wanted: usize) -> io::Result<usize> {
        if self.fails_at.take_if(|at| self.bytes.position() >= *at).is_some() {
            return Err(FINAL.into());
        }
        self.calls += 1;
        Ok(self.script[self.calls % self.script.len()]?.min(wanted))
    }
}

impl Read for Device {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.allowance(bytes.len())?;
        self.bytes.read(&mut bytes[..count])
    }
}

impl Write for Device {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.allowance(bytes.len())?;
        self.bytes.write(&bytes[..count])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.allowance(0).map(drop)
    }
}

impl Seek for Device {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}

fn device() -> impl Strategy<Value = Device> {
    let step = prop_oneof![
        2 => select(STALLS).prop_map(Err),
        2 => (1..20_usize).prop_map(Ok),
        1 => (1..9000_usize).prop_map(Ok),
    ];
    let fails_at = prop::option::weighted(0.3, 0..6000_u64);
    (vec(step, 0..12), 1..2000_usize, fails_at).prop_map(|(mut script, progress, fails_at)| {
        script.push(Ok(progress));
        Device { bytes: Cursor::default(), script, calls: 0, fails_at }
    })
}

/// Calls again for as long as the error invites it. One that never clears fails the test.
fn retry<T, E: Into<io::Error>>(mut call: impl FnMut() -> Result<T, E>) -> io::Result<T> {
    for _ in 0..1_000_000 {
        match call().map_err(Into::into) {
            Err(error) if STALLS.contains(&error.kind()) => {}
            outcome => return outcome,
        }
    }
    panic!("the stall never cleared");
}

fn small_blocks() -> CompressOptions {
    CompressOptions::new().block_size(1024)
}

/// Two frames and padding. The first is long enough to start the threads, and tiny once packed.
fn padded_file(seed: u64) -> (Vec<u8>, Vec<u8>) {
    let (long, short) = (vec![7; 1 << 20], mixed(seed, 12_000));
    let mut file = compress(&long, &CompressOptions::new()).unwrap();
    file.extend(compress(&short, &small_blocks()).unwrap());
    file.resize(file.len().next_multiple_of(512), 0);
    (file, [long, short].concat())
}

#[derive(Clone, Debug)]
enum Call {
    Write(usize),
    CopyFrom(usize, Device),
    Flush,
    /// A flush that is not repeated if it stalls.
    FlushOnce,
}

fn call() -> impl Strategy<Value = Call> {
    prop_oneof![
        4 => (0..4000_usize).prop_map(Call::Write),
        2 => (0..4000_usize, device())
            .prop_map(|(size, source)| Call::CopyFrom(size, Device { fails_at: None, ..source })),
        1 => Just(Call::Flush),
        1 => Just(Call::FlushOnce),
    ]
}

/// Makes the calls, and returns the data that the writer has taken.
fn write_by(writer: &mut Writer<Device>, calls: &[Call]) -> io::Result<Vec<u8>> {
    let mut taken = Vec::new();
    for (seed, call) in (0..).zip(calls) {
        match call {
            Call::Write(size) => {
                let data = mixed(seed, *size);
                taken.extend(&data[..retry(|| writer.write(&data))?]);
            }
            Call::CopyFrom(size, source) => {
                let mut source = source.clone().holding(&mixed(seed, *size));
                retry(|| writer.copy_from(&mut source))?;
                taken.extend(source.bytes.get_ref());
            }
            Call::Flush => retry(|| writer.flush())?,
            Call::FlushOnce => match writer.flush() {
                Err(error) if error.kind() == FINAL => return Err(error),
                _ => {}
            },
        }
    }
    retry(|| writer.try_finish()).map(|()| taken)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_reader_goes_on_after_a_stall_and_stops_at_a_failure(
        device in device(),
        threads in 1..4_usize,
        sizes in vec(select(&[1, 700, 5000, 1 << 20][..]), 0..4),
        seed: u64,
    ) {
        let (file, data) = padded_file(seed);
        let fails = device.fails_at.is_some_and(|at| at <= file.len() as u64);
        let options = DecompressOptions::new().threads(threads);
        let mut reader = Reader::new(device.holding(&file), &options);
        let (mut read, mut buffer) = (Vec::new(), vec![0; 1 << 20]);
        let mut sizes = sizes.into_iter().chain([100_000]).cycle();
        let ending = loop {
            let buffer = &mut buffer[..sizes.next().unwrap()];
            match retry(|| reader.read(buffer)) {
                Ok(count @ 1..) => read.extend_from_slice(&buffer[..count]),
                ending => break ending.map_err(|error| error.kind()),
            }
        };
        prop_assert_eq!(ending, if fails { Err(FINAL) } else { Ok(0) });
        prop_assert_eq!(reader.read(&mut buffer).map_err(|error| error.kind()), ending);
        // Whatever had arrived whole has come out.
        let (arrived, mut expected) = (reader.into_inner().bytes.position() as usize, Vec::new());
        _ = Reader::new(&file[..arrived], &DecompressOptions::new()).read_to_end(&mut expected);
        prop_assert!(read == expected && (fails || read == data));
    }

    #[test]
    fn a_seek_reader_goes_on_after_any_error(
        device in device(),
        reads in vec((0..12_500_u64, 0..3000_u64, any::<bool>()), 1..12),
        seed: u64,
    ) {
        let data = mixed(seed, 12_000);
        let file = compress(&data, &small_blocks()).unwrap();
        // The index is read in one call, which starts afresh, so the trouble begins after it.
        let calm = Device { script: vec![Ok(usize::MAX)], fails_at: None, ..device.clone() };
        let mut reader = SeekReader::new(calm.holding(&file), &DecompressOptions::new()).unwrap();
        *reader.get_mut() = device.holding(&file);
        for (start, length, gives_up) in reads {
            reader.seek(SeekFrom::Start(start)).unwrap();
            if gives_up {
                _ = reader.fill_buf();
                continue;
            }
            let (mut part, mut read) = (reader.by_ref().take(length), Vec::new());
            let mut read_part = || retry(|| part.read_to_end(&mut read));
            read_part().or_else(|_| read_part()).unwrap();
            prop_assert!(read.iter().eq(data.iter().skip(start as usize).take(length as usize)));
        }
    }

    #[test]
    fn a_writer_goes_on_after_a_stall_and_stops_at_a_failure(
        device in device(),
        calls in vec(call(), 0..12),
        threads in 1..4_usize,
        flush_ends_block: bool,
    ) {
        let options = small_blocks().threads(threads).flush_ends_block(flush_ends_block);
        let Ok(mut writer) = Writer::new(device.clone(), &options) else {
            prop_assert!(device.fails_at.is_some_and(|at| at < 14));
            return Ok(());
        };
        let taken = write_by(&mut writer, &calls);
        let file = writer.get_ref().bytes.get_ref().clone();
        let mut read = Vec::new();
        let ending = Reader::new(&file[..], &DecompressOptions::new()).read_to_end(&mut read);
        match taken {
            Ok(taken) => {
                prop_assert!(ending.is_ok() && read == taken);
                prop_assert!(flush_ends_block || file == compress(&taken, &options).unwrap());
                prop_assert!(writer.write(b"late").is_err());
            }
            Err(error) => {
                prop_assert_eq!(error.kind(), FINAL);
                // Only a failure to flush is not permanent, and that leaves no gap either.
                let is_cut = ending.as_ref().is_err_and(|end| end.kind() == ErrorKind::UnexpectedEof);
                prop_assert!(is_cut || ending.is_ok());
            }
        }
    }
}

#[test]
fn a_stall_in_finish_does_not_invite_a_retry() {
    for &kind in &STALLS[..2] {
        let script = vec![Err(kind), Ok(14)];
        let device = Device { bytes: Cursor::default(), script, calls: 0, fails_at: None };
        let outcome = Writer::new(device, &small_blocks()).unwrap().finish();
        assert!(matches!(outcome, Err(Error::Io(error)) if error.kind() == ErrorKind::Other));
    }
}

/// Gives its bytes, and then would block for ever.
struct Paused<'a>(&'a [u8]);

impl Read for Paused<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        if self.0.is_empty() { Err(ErrorKind::WouldBlock.into()) } else { self.0.read(bytes) }
    }
}

#[test]
fn no_whole_block_is_held_back_by_an_input_that_pauses() {
    let data = mixed(1, 3 << 20);
    let packed = compress(&data, &CompressOptions::new()).unwrap();
    let blocks = &packed[..packed.len() - (17 + 3 * 13)];
    for threads in [1, 2, 8] {
        let mut read = Vec::new();
        let mut reader = Reader::new(Paused(blocks), &DecompressOptions::new().threads(threads));
        assert_eq!(reader.read_to_end(&mut read).unwrap_err().kind(), ErrorKind::WouldBlock);
        assert!(read == data);

        let mut writer = Writer::new(Vec::new(), &CompressOptions::new().threads(threads)).unwrap();
        assert_eq!(writer.copy_from(Paused(&data)).unwrap_err().kind(), ErrorKind::WouldBlock);
        assert!(writer.get_ref() == blocks);
    }
}

/// Gives its bytes. To ask for more would be to wait for ever.
struct Blocking<'a>(&'a [u8]);

impl Read for Blocking<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        assert!(!self.0.is_empty(), "the reader waits with blocks in hand");
        self.0.read(bytes)
    }
}

#[test]
fn nothing_is_held_back_by_a_blocking_input_that_pauses_after_a_block_or_a_frame() {
    // A constant block has a payload of one byte, which comes with the look past its header.
    for data in [mixed(2, 3 << 20), vec![0; 3 << 20]] {
        let frame = compress(&data, &CompressOptions::new()).unwrap();
        let blocks = &frame[..frame.len() - (17 + 3 * 13)];
        for (sent, threads) in [(blocks, 1), (blocks, 2), (blocks, 8), (&frame, 2), (&frame, 8)] {
            let mut read = vec![1; data.len()];
            let options = DecompressOptions::new().threads(threads);
            Reader::new(Blocking(sent), &options).read_exact(&mut read).unwrap();
            assert!(read == data);
        }
    }
}

#[test]
fn watching_for_pauses_costs_few_more_reads() {
    struct Counted<'a>(&'a [u8], usize);
    impl Read for Counted<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.1 += 1;
            self.0.read(buffer)
        }
    }
    let file = ac_stream::compress(&common::noise(1, 4 << 20), &CompressOptions::new()).unwrap();
    let [plain, watching] = [1, 2].map(|threads| {
        let mut input = Counted(&file, 0);
        let mut reader = Reader::new(&mut input, &DecompressOptions::new().threads(threads));
        assert_eq!(io::copy(&mut reader, &mut io::sink()).unwrap(), 4 << 20);
        input.1
    });
    assert!(watching < 2 * plain, "{watching} reads for {plain}");
}
