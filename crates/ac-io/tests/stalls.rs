//! Coders over readers and writers that stall, take few bytes, and fail.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::num::NonZeroU32;

use ac_core::carry_free::{self, Rubin};
use ac_core::format::{Bytes32, Standard};
use ac_core::{Decode, Decoder, Encode, Encoder, Error, Format, Sink, Source};
use ac_io::{
    BitStuffing, BufferCarry, CounterCarry, ReadSource, SliceSource, Store, Unstuffing, WriteStore,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const STALLS: [ErrorKind; 3] = [ErrorKind::WouldBlock, ErrorKind::TimedOut, ErrorKind::Interrupted];
const THRESHOLD: NonZeroU32 = NonZeroU32::new(2).unwrap();

/// What a device does with one call.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Event {
    Moves(usize),
    Stalls(ErrorKind),
    Breaks,
}

/// A pipe that answers calls by a script, and works well once that is used up.
struct Device {
    script: RefCell<VecDeque<Event>>,
    bytes: RefCell<VecDeque<u8>>,
}

impl Device {
    fn new(script: &[Event], bytes: &[u8]) -> Self {
        Self {
            script: RefCell::new(script.to_vec().into()),
            bytes: RefCell::new(bytes.to_vec().into()),
        }
    }

    /// How many of the `wanted` bytes the next call moves.
    fn allow(&self, wanted: usize) -> io::Result<usize> {
        match self.script.borrow_mut().pop_front() {
            None => Ok(wanted),
            Some(Event::Moves(most)) => Ok(wanted.min(most)),
            Some(Event::Stalls(kind)) => {
                // As the system reports it, with a code from which the kind could come back.
                let mut errors = (1..20_000).map(io::Error::from_raw_os_error);
                Err(errors.find(|error| error.kind() == kind).unwrap_or(kind.into()))
            }
            Some(Event::Breaks) => Err(ErrorKind::BrokenPipe.into()),
        }
    }

    fn contents(&self) -> Vec<u8> {
        self.bytes.borrow().clone().into()
    }
}

impl Read for &Device {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let count = self.allow(output.len())?;
        self.bytes.borrow_mut().read(&mut output[..count])
    }
}

impl Write for &Device {
    fn write(&mut self, input: &[u8]) -> io::Result<usize> {
        let count = self.allow(input.len())?;
        self.bytes.borrow_mut().write(&input[..count])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.allow(0).map(drop)
    }
}

/// A store of the caller's own, which passes every stall on.
impl Store for &Device {
    type Output = ();

    fn push_digit<F: Format>(&mut self, digit: u32) -> Result<(), Error> {
        Ok(self.write_all(&[digit as u8])?)
    }

    fn finish(mut self) -> Result<(), Error> {
        Ok(self.flush()?)
    }
}

fn invites_retry(error: Error) -> bool {
    matches!(error, Error::Io { kind, .. } if STALLS.contains(&kind))
        || STALLS.contains(&io::Error::from(error).kind())
}

/// Calls again for as long as the error invites it, as a caller would.
fn retry<T>(mut call: impl FnMut() -> Result<T, Error>) -> Result<T, Error> {
    let mut outcomes = (0..1000).map(|_| call());
    let last = outcomes.find(|outcome| !outcome.as_ref().is_err_and(|&error| invites_retry(error)));
    last.expect("the retry loop spins")
}

/// The outcome of a call that consumes its coder or source, and so cannot be made again.
fn once<T>(outcome: Result<T, Error>) -> Result<T, Error> {
    outcome.inspect_err(|&error| assert!(!invites_retry(error), "{error:?}"))
}

/// Each word takes several steps, so a stall can come in the middle of one.
fn encode<E: Encode>(mut encoder: E, words: &[u64]) -> Result<E, Error> {
    let outcome = words.iter().try_for_each(|&word| retry(|| encoder.encode_bits(word, 64)));
    outcome.inspect_err(|&error| assert_eq!(encoder.encode_bits(0, 1), Err(error)))?;
    Ok(encoder)
}

fn decode<D: Decode>(decoder: Result<D, Error>, words: &[u64]) -> Result<D, Error> {
    let mut decoder = once(decoder)?;
    let outcome = words.iter().try_for_each(|&word| {
        retry(|| decoder.decode_bits(64)).map(|decoded| assert_eq!(decoded, word))
    });
    outcome.inspect_err(|&error| assert_eq!(decoder.decode_bits(1), Err(error)))?;
    Ok(decoder)
}

fn code<F: Format, S: Sink<F>>(format: F, sink: S, words: &[u64]) -> Result<S::Output, Error> {
    once(encode(Encoder::with_format(sink, format), words)?.finish())
}

fn carry_free_code<S: Sink<Bytes32>>(sink: S, words: &[u64]) -> Result<S::Output, Error> {
    once(encode(carry_free::Encoder::new(sink, Bytes32::new(), Rubin), words)?.finish())
}

/// Sees that `write` leaves the `expected` code, or else the start of it and an error.
fn check_writing(
    script: &[Event],
    expected: &[u8],
    write: impl FnOnce(&Device) -> Result<(), Error>,
) -> Result<(), Error> {
    let device = Device::new(script, &[]);
    let (outcome, written) = (write(&device), device.contents());
    assert!(expected.starts_with(&written));
    outcome.inspect(|()| assert_eq!(written.len(), expected.len()))
}

/// Sees that `read` stops just after the `code`, or else met a stall or a failure.
fn check_reading(
    script: &[Event],
    code: &[u8],
    read: impl FnOnce(ReadSource<&Device>) -> Result<ReadSource<&Device>, Error>,
) {
    let device = Device::new(script, &[code, b"and more"].concat());
    let is_harmless =
        |event| matches!(event, &Event::Moves(_) | Event::Stalls(ErrorKind::Interrupted));
    match read(ReadSource::new(&device)) {
        Ok(source) => assert_eq!(source.position(), code.len() as u64),
        Err(error) => assert!(matches!(error, Error::Io { .. }) && !script.iter().all(is_harmless)),
    }
}

fn scripts() -> impl Strategy<Value = Vec<Event>> {
    let event = prop_oneof![
        20 => (1..6_usize).prop_map(Event::Moves),
        10 => (1..9000_usize).prop_map(Event::Moves),
        10 => prop::sample::select(&STALLS).prop_map(Event::Stalls),
        1 => Just(Event::Breaks),
    ];
    vec(event, 0..40)
}

fn words(most: u64) -> impl Strategy<Value = Vec<u64>> {
    (any::<u64>(), 0..most).prop_map(|(step, count)| {
        // Runs of ones bring carries and stuffed digits.
        let word = |number: u64| if number % 3 == 1 { u64::MAX } else { step.wrapping_mul(number) };
        (1..=count).map(word).collect()
    })
}

/// What a caller does with an encoder.
#[derive(Clone, Debug)]
enum Step {
    Encode(Vec<u64>),
    Restart,
    /// One try, whatever comes of it.
    Flush,
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let encode = prop_oneof![words(4), words(2500)].prop_map(Step::Encode);
    vec(prop_oneof![2 => encode, 1 => Just(Step::Restart), 1 => Just(Step::Flush)], 0..10)
}

type Streaming<W> = Encoder<CounterCarry<WriteStore<W>>>;

/// Takes the steps and ends the code, in the way for a writer that does not wait.
fn stream<W: Write>(writer: W, steps: &[Step]) -> Result<(), Error> {
    let flush = |encoder: &mut Streaming<W>| encoder.sink_mut().store_mut().flush();
    let mut encoder = Encoder::new(CounterCarry::new(WriteStore::new(writer)));
    for step in steps {
        match step {
            Step::Encode(words) => encoder = encode(encoder, words)?,
            Step::Restart => retry(|| encoder.restart())?,
            Step::Flush => _ = flush(&mut encoder),
        }
    }
    retry(|| encoder.restart())?;
    retry(|| flush(&mut encoder))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 128,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn an_encoder_that_flushes_outlasts_every_stall(script in scripts(), steps in steps()) {
        let mut expected = Vec::new();
        stream(&mut expected, &steps).unwrap();
        let outcome = check_writing(&script, &expected, |device| stream(device, &steps));
        prop_assert!(outcome.is_ok() || script.contains(&Event::Breaks), "{outcome:?}");
    }

    #[test]
    fn an_encoder_writes_its_code_or_fails_for_good(script in scripts(), words in prop_oneof![words(4), words(4000)]) {
        let (wide, bytes) = (Standard::new(), Bytes32::new());
        let expected = code(wide, BufferCarry::new(Vec::new()), &words).unwrap();
        _ = check_writing(&script, &expected, |device| {
            code(wide, BufferCarry::new(WriteStore::new(device)), &words).map(drop)
        });
        let expected = code(bytes, BitStuffing::with_threshold(Vec::new(), THRESHOLD), &words).unwrap();
        _ = check_writing(&script, &expected, |device| {
            code(bytes, BitStuffing::with_threshold(WriteStore::new(device), THRESHOLD), &words).map(drop)
        });
        _ = check_writing(&script, &expected, |device| {
            code(bytes, BitStuffing::with_threshold(device, THRESHOLD), &words)
        });
        let expected = carry_free_code(CounterCarry::new(Vec::new()), &words).unwrap();
        _ = check_writing(&script, &expected, |device| carry_free_code(CounterCarry::new(device), &words));
    }

    #[test]
    fn a_decoder_reads_its_symbols_or_fails_for_good(script in scripts(), words in words(8)) {
        let plain = code(Standard::new(), CounterCarry::new(Vec::new()), &words).unwrap();
        check_reading(&script, &plain, |source| once(decode(Decoder::new(source), &words)?.finish()));

        let format = Bytes32::new();
        let stuffed = code(format, BitStuffing::with_threshold(Vec::new(), THRESHOLD), &words).unwrap();
        check_reading(&script, &stuffed, |source| {
            let decoder = Decoder::with_format(Unstuffing::with_threshold(source, THRESHOLD), format);
            once(decode(decoder, &words)?.finish()).map(Unstuffing::into_inner)
        });

        let uncarried = carry_free_code(CounterCarry::new(Vec::new()), &words).unwrap();
        check_reading(&script, &uncarried, |source| {
            once(decode(carry_free::Decoder::new(source, format, Rubin), &words)?.finish())
        });

        let (first, rest) = words.split_at(words.len() / 2);
        let checkpoint = encode(Encoder::new(CounterCarry::new(Vec::new())), first).unwrap().checkpoint();
        check_reading(&script, &plain, |source| {
            once(decode(Decoder::resume(source, Standard::new(), checkpoint), rest)?.finish())
        });
    }

    #[test]
    fn a_source_alone_outlasts_every_stall(mut script in scripts(), bytes in vec(prop_oneof![0..2_u8, Just(255)], 0..100)) {
        fn digits<F: Format>(source: impl Source<F>) -> Vec<u64> {
            let mut source = Unstuffing::with_threshold(source, THRESHOLD);
            std::iter::from_fn(|| retry(|| source.next_digit()).unwrap()).collect()
        }
        script.retain(|&event| event != Event::Breaks);
        let device = || Device::new(&script, &bytes);
        prop_assert_eq!(digits::<Bytes32>(ReadSource::new(&device())), digits::<Bytes32>(SliceSource::new(&bytes)));
        prop_assert_eq!(digits::<Standard>(ReadSource::new(&device())), digits::<Standard>(SliceSource::new(&bytes)));
    }
}

#[test]
fn a_skip_that_stalls_halfway_invites_no_retry() {
    let device = Device::new(&[Event::Moves(2), Event::Stalls(ErrorKind::TimedOut)], &[0; 9]);
    assert!(once(Source::<Bytes32>::skip(&mut ReadSource::new(&device), 4)).is_err());
}

#[test]
fn a_writer_that_stays_stalled_is_given_up_after_eight_tries_and_a_mebibyte() {
    let device = Device::new(&[Event::Stalls(ErrorKind::TimedOut); 8], &[]);
    let mut store = WriteStore::new(&device);
    (0..1 << 20).for_each(|_| store.push_digit::<Bytes32>(7).unwrap());
    let failure = once(store.push_digit::<Bytes32>(7));
    assert!(failure.is_err() && device.script.borrow().is_empty());
    // The writer has recovered, but the code has lost a digit.
    assert_eq!(
        [store.push_digit::<Bytes32>(7), store.flush(), store.finish().map(drop)],
        [failure; 3]
    );
    assert_eq!(device.contents(), []);
}

#[test]
fn a_file_that_grows_after_its_end_was_read_gives_no_wrong_symbols() {
    let (format, words) = (Bytes32::new(), [0x0123_4567_89AB_CDEF; 3]);
    let whole = code(format, CounterCarry::new(Vec::new()), &words).unwrap();

    let cut = Device::new(&[Event::Moves(6), Event::Moves(0)], &whole);
    let decoder = Decoder::with_format(ReadSource::new(&cut), format);
    assert_eq!(decode(decoder, &words).err(), Some(Error::Truncated));

    let appended = Device::new(&[Event::Moves(whole.len()), Event::Moves(0)], &whole.repeat(2));
    let decoder = Decoder::with_format(ReadSource::new(&appended), format);
    let mut decoder = decode(decoder, &words).unwrap();
    let restarted = decoder.restart().map(|()| decoder);
    let source = decode(restarted, &words).and_then(Decoder::finish).unwrap();
    assert_eq!(source.position(), 2 * whole.len() as u64);

    let polled = Device::new(&[Event::Moves(0)], &[7]);
    let mut source = ReadSource::new(&polled);
    assert_eq!((0..9).find_map(|_| Source::<Bytes32>::next_digit(&mut source).unwrap()), Some(7));
}
