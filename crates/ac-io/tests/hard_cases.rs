//! Inputs that have broken other entropy coders.

use std::io::{self, BufWriter, Read, Write};
use std::num::NonZeroU32;

use ac_core::format::{Binary32, Bytes32, Bytes64, Exact, Registers, Standard};
use ac_core::{Decode, Decoder, Encode, Encoder, Error, Format, Sink, Source};
use ac_io::{
    BitStuffing, BufferCarry, CounterCarry, ReadSource, SliceSource, Unstuffing, WriteStore,
};
use ac_models::Static;

macro_rules! in_each_format {
    ($check:ident) => {
        $check::<Standard>();
        $check::<Bytes32>();
        $check::<Bytes64>();
        $check::<Binary32>();
        $check::<Registers<u8, 2, 8, Exact>>();
        $check::<Registers<u16, 3, 10>>();
        $check::<Registers<u32, 65536, 2, Exact>>();
    };
}

fn encode<F: Format, S: Sink<F>>(
    sink: S,
    counts: &[u32],
    symbols: &[usize],
) -> Result<S::Output, Error> {
    let mut encoder = Encoder::with_format(sink, F::default());
    encoder.encode_all(&mut Static::from_counts(counts).unwrap(), symbols.iter().copied())?;
    encoder.finish()
}

fn code<F: Format>(counts: &[u32], symbols: &[usize]) -> Vec<u8> {
    encode::<F, _>(CounterCarry::new(Vec::new()), counts, symbols).unwrap()
}

fn decode<F: Format, S: Source<F>>(
    source: S,
    counts: &[u32],
    count: usize,
) -> Result<(Vec<usize>, S), Error> {
    let mut decoder = Decoder::with_format(source, F::default())?;
    let mut symbols = vec![0; count];
    decoder.decode_into(&mut Static::from_counts(counts).unwrap(), &mut symbols)?;
    Ok((symbols, decoder.finish()?))
}

/// Notes the most largest digits that one carry crossed.
#[derive(Default)]
struct CarryGauge {
    run: usize,
    longest: usize,
}

impl<F: Format> Sink<F> for CarryGauge {
    type Output = usize;

    fn push(&mut self, carry: bool, digit: u32) -> Result<(), Error> {
        if carry {
            self.longest = self.longest.max(std::mem::take(&mut self.run));
        }
        self.run = if u64::from(digit) == F::RADIX - 1 { self.run + 1 } else { 0 };
        Ok(())
    }

    fn settle(&mut self) -> Result<(), Error> {
        Ok(())
    }

    fn finish(self) -> Result<usize, Error> {
        Ok(self.longest)
    }
}

#[test]
fn a_carry_crosses_sixty_bytes_under_every_strategy() {
    type F = Bytes32;
    let counts = [1, 1, 1];
    let bytes = [&[0x80][..], &[0; 64], &[0x55; 16]].concat();
    let (symbols, _) = decode::<F, _>(SliceSource::new(&bytes), &counts, 380).unwrap();
    assert!(encode::<F, _>(CarryGauge::default(), &counts, &symbols).unwrap() >= 60);

    let counted = code::<F>(&counts, &symbols);
    assert_eq!(counted[..65], bytes[..65]);
    assert_eq!(decode::<F, _>(SliceSource::new(&counted), &counts, 380).unwrap().0, symbols);
    assert_eq!(encode::<F, _>(BufferCarry::new(Vec::new()), &counts, &symbols).unwrap(), counted);
    let written = encode::<F, _>(BufferCarry::new(WriteStore::new(Vec::new())), &counts, &symbols);
    assert_eq!(written.unwrap(), counted);
    let stuffed = encode::<F, _>(BitStuffing::new(Vec::new()), &counts, &symbols).unwrap();
    let source = Unstuffing::new(SliceSource::new(&stuffed));
    assert_eq!(decode::<F, _>(source, &counts, 380).unwrap().0, symbols);
}

#[test]
fn a_carry_longer_than_the_write_buffer_arrives() {
    let counts = [1, 1, 1];
    let bytes = [&[0x80][..], &[0; 20_000], &[0x55; 200]].concat();
    let (symbols, _) = decode::<Bytes32, _>(SliceSource::new(&bytes), &counts, 101_500).unwrap();
    let sink = BufferCarry::new(WriteStore::new(Vec::new()));
    assert_eq!(encode::<Bytes32, _>(sink, &counts, &symbols).unwrap()[..20_001], bytes[..20_001]);
}

#[test]
fn every_short_message_decodes_from_a_slice_with_no_spare_byte() {
    fn check<F: Format>() {
        for length in 0..=6 {
            for number in 0..3_usize.pow(length) {
                let symbols: Vec<usize> =
                    (0..length).map(|at| number / 3_usize.pow(at) % 3).collect();
                let code = code::<F>(&[1, 1, 2], &symbols);
                let (decoded, source) =
                    decode::<F, _>(SliceSource::new(&code), &[1, 1, 2], symbols.len()).unwrap();
                assert_eq!((decoded, source.position()), (symbols, code.len()));
            }
        }
    }
    in_each_format!(check);
}

#[test]
fn even_bits_cost_at_most_two_digits_over_the_ideal() {
    fn check<F: Format>() {
        let width = ac_io::max_bytes::<F>(0, 1) / F::max_digits(0, 1);
        for length in 0..=70 {
            let patterns: [fn(usize) -> bool; 3] = [|_| false, |_| true, |at| at == 0];
            for pattern in patterns {
                let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), F::default());
                (0..length).for_each(|at| encoder.encode_bit(pattern(at), 32768).unwrap());
                let code = encoder.finish().unwrap();
                let ideal = (length as f64 / (F::RADIX as f64).log2()).ceil() as usize;
                assert!(code.len() / width <= ideal + 2, "{length} bits in {:?}", F::default());
                let mut decoder =
                    Decoder::with_format(SliceSource::new(&code), F::default()).unwrap();
                (0..length).for_each(|at| assert_eq!(decoder.decode_bit(32768), Ok(pattern(at))));
            }
        }
    }
    in_each_format!(check);
}

#[test]
fn what_follows_a_code_changes_nothing_and_can_be_read() {
    fn check<F: Format>() {
        let counts = [3, 1, 5];
        for length in 0..60 {
            let symbols: Vec<usize> = (0..length).map(|at| (at * at + length) % 3).collect();
            let first = code::<F>(&counts, &symbols);
            for rest in [vec![0; 70], vec![0xFF; 70], code::<F>(&counts, &[2, 0, 1])] {
                let joined = [&first[..], &rest].concat();
                let (decoded, source) =
                    decode::<F, _>(SliceSource::new(&joined), &counts, length).unwrap();
                assert_eq!((&decoded, source.rest()), (&symbols, &rest[..]));

                let (decoded, mut source) =
                    decode::<F, _>(ReadSource::new(&joined[..]), &counts, length).unwrap();
                assert_eq!((&decoded, source.position()), (&symbols, first.len() as u64));
                let mut read = Vec::new();
                source.read_to_end(&mut read).unwrap();
                assert_eq!(read, rest);
            }
        }
    }
    in_each_format!(check);
}

#[test]
fn finish_alone_completes_a_buffered_writer() {
    let sink = CounterCarry::new(BufWriter::new(Vec::new()));
    let writer = encode::<Standard, _>(sink, &[1, 1, 2], &[2, 0, 1]).unwrap();
    assert_eq!(*writer.get_ref(), code::<Standard>(&[1, 1, 2], &[2, 0, 1]));
}

#[test]
fn batches_steps_and_raw_bits_share_one_stream() {
    let mut first = Static::from_counts(&[2, 5, 2, 1]).unwrap();
    let mut second = Static::from_counts(&[1, 9]).unwrap();
    let batch = [2, 1, 0, 0, 1, 3];
    let codes = [true, false].map(|at_once| {
        let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
        if at_once {
            encoder.encode_all(&mut first, batch).unwrap();
        } else {
            batch.iter().for_each(|&symbol| encoder.encode(&mut first, symbol).unwrap());
        }
        encoder.encode(&mut second, 0).unwrap();
        encoder.encode_bits(0b10110, 5).unwrap();
        encoder.finish().unwrap()
    });
    assert_eq!(codes[0], codes[1]);

    let mut decoder = Decoder::new(SliceSource::new(&codes[0])).unwrap();
    assert_eq!(batch.map(|_| decoder.decode(&mut first).unwrap()), batch);
    assert_eq!(decoder.decode(&mut second), Ok(0));
    assert_eq!(decoder.decode_bits(5), Ok(0b10110));
}

#[test]
fn the_rarest_symbol_fits_the_documented_bound_and_not_four_bytes() {
    fn check<F: Format>() {
        for total in [2, 3, F::MAX_TOTAL / 2 + 1, F::MAX_TOTAL] {
            for (counts, rarest) in [([1, total - 1], 0), ([total - 1, 1], 1)] {
                let mut slice = vec![0; ac_io::max_bytes::<F>(1000, total)];
                let filled =
                    encode::<F, _>(BufferCarry::new(&mut slice[..]), &counts, &[rarest; 1000]);
                assert_eq!(*filled.unwrap(), code::<F>(&counts, &[rarest; 1000]));
                let mut small = [0; 4];
                let refused =
                    encode::<F, _>(CounterCarry::new(&mut small), &counts, &[rarest; 1000]);
                assert_eq!(refused, Err(Error::OutputFull));
            }
        }
    }
    in_each_format!(check);
}

#[test]
fn cut_and_constant_inputs_end_in_a_lasting_error() {
    fn check<F: Format>() {
        let counts = [3, 1, 5];
        let symbols: Vec<usize> = (0..100).map(|at| at % 3).collect();
        let whole = code::<F>(&counts, &symbols);
        let prefixes = (0..whole.len()).map(|length| whole[..length].to_vec());
        for input in prefixes.chain([vec![0; 40], vec![0xFF; 40]]) {
            let mut decoder = match Decoder::with_format(SliceSource::new(&input), F::default()) {
                Ok(decoder) => decoder,
                Err(error) => {
                    let expected = if input.len() < 4 { Error::Truncated } else { Error::Corrupt };
                    assert_eq!(error, expected);
                    continue;
                }
            };
            let mut model = Static::from_counts(&counts).unwrap();
            let error = (0..10_000).find_map(|_| decoder.decode(&mut model).err()).unwrap();
            assert!(matches!(error, Error::Truncated | Error::Corrupt));
            assert_eq!(decoder.decode(&mut model), Err(error));
            assert_eq!(decoder.decode_bit(1), Err(error));
            assert_eq!(decoder.decode_bits(3), Err(error));
            assert_eq!(decoder.restart(), Err(error));
            assert_eq!(decoder.finish().err(), Some(error));
        }
    }
    in_each_format!(check);
}

#[test]
fn no_cut_code_passes_finish() {
    fn check<F: Format>() {
        let counts = [2, 5, 2, 1];
        for number in 0..4096_usize {
            let symbols: Vec<usize> =
                (0..6 + number % 2 * 8).map(|at| number >> (at % 6 * 2) & 3).collect();
            let whole = code::<F>(&counts, &symbols);
            for length in 0..whole.len() {
                let cut =
                    decode::<F, _>(SliceSource::new(&whole[..length]), &counts, symbols.len());
                assert_eq!(cut.err(), Some(Error::Truncated), "{symbols:?} cut to {length}");
            }
        }
    }
    in_each_format!(check);
}

#[test]
fn a_flush_sends_on_the_settled_digits() {
    let sink = BitStuffing::new(WriteStore::new(Vec::new()));
    let mut encoder = Encoder::with_format(sink, Bytes64::new());
    encoder.encode_bits(0xC0FFEE, 24).and_then(|()| encoder.restart()).unwrap();
    let store = encoder.sink_mut().store_mut();
    store.flush().unwrap();
    let source = Unstuffing::new(SliceSource::new(store.get_ref()));
    assert_eq!(Decoder::with_format(source, Bytes64::new()).unwrap().decode_bits(24), Ok(0xC0FFEE));
}

#[test]
fn a_failed_last_flush_is_reported() {
    // The slice has no room, which its buffer hides until the flush.
    let sink = CounterCarry::new(BufWriter::new(&mut [][..]));
    let error = encode::<Standard, _>(sink, &[1, 1], &[1]).unwrap_err();
    assert!(matches!(error, Error::Io { kind: io::ErrorKind::WriteZero, .. }));
}

#[test]
fn a_refusal_leaves_the_encoder_as_it_was() {
    let mut model = Static::from_counts(&[1, 0, 1]).unwrap();
    let mut encoder = Encoder::with_format(CounterCarry::new(Vec::new()), Bytes32::new());
    encoder.encode(&mut model, 2).unwrap();
    assert_eq!(encoder.encode(&mut model, 1), Err(Error::SymbolOutsideModel));
    assert_eq!(encoder.encode(&mut model, usize::MAX), Err(Error::SymbolOutsideModel));
    assert_eq!(encoder.encode_bits(4, 2), Err(Error::SymbolOutsideModel));
    assert_eq!(encoder.encode_bits(0, 65), Err(Error::TooManyBits));
    assert_eq!(encoder.encode_interval(1..3, 2), Err(Error::InvalidInterval));
    assert_eq!(encoder.encode_interval(0..1, 0), Err(Error::InvalidInterval));
    let too_large = Error::TotalTooLarge { total: 1 << 25, limit: 1 << 24 };
    assert_eq!(encoder.encode_interval(0..1, 1 << 25), Err(too_large));
    encoder.encode(&mut model, 0).unwrap();
    assert_eq!(encoder.finish().unwrap(), code::<Bytes32>(&[1, 0, 1], &[2, 0]));
}

#[test]
fn a_failed_write_is_sticky_even_if_the_writer_recovers() {
    struct FailsOnce(bool);
    impl Write for FailsOnce {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            if std::mem::take(&mut self.0) {
                Err(io::ErrorKind::StorageFull.into())
            } else {
                Ok(bytes.len())
            }
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    fn check<F: Format>() {
        let sink = CounterCarry::new(WriteStore::new(FailsOnce(true)));
        let mut encoder = Encoder::with_format(sink, F::default());
        let error = (0..100_000).find_map(|at| encoder.encode_bits(at & 0xFF, 8).err()).unwrap();
        assert!(matches!(error, Error::Io { kind: io::ErrorKind::StorageFull, .. }));
        assert_eq!(encoder.encode_interval(0..2, 2), Err(error));
        assert_eq!(encoder.encode_bit(false, 65535), Err(error));
        assert_eq!(encoder.encode_bit(true, 0), Err(error));
        assert_eq!(encoder.finish().err(), Some(error));
    }
    in_each_format!(check);
}

#[test]
fn stuffing_holds_back_no_more_than_its_threshold() {
    use std::cell::Cell;
    /// Counts the digits stored, less those that were stuffed in.
    struct Tally<'a>(&'a Cell<u64>, u32, u32);
    impl ac_io::Store for Tally<'_> {
        type Output = ();
        fn push_digit<F: Format>(&mut self, digit: u32) -> Result<(), Error> {
            let Self(stored, run, threshold) = self;
            if run == threshold {
                *run = 0;
            } else {
                stored.set(stored.get() + 1);
                *run = if u64::from(digit) == F::RADIX - 1 { *run + 1 } else { 0 };
            }
            Ok(())
        }
        fn finish(self) -> Result<(), Error> {
            Ok(())
        }
    }
    fn most_held<F: Format>(half: u8, threshold: u32) -> u64 {
        let digits = [&[half][..], &[0; 200], &[1; 900]].concat();
        let (symbols, _) = decode::<F, _>(SliceSource::new(&digits), &[1, 1, 1], 600).unwrap();
        let stored = Cell::new(0);
        let sink = BitStuffing::with_threshold(
            Tally(&stored, 0, threshold),
            NonZeroU32::new(threshold).unwrap(),
        );
        let mut encoder = Encoder::with_format(sink, F::default());
        let held = symbols.iter().map(|&symbol| {
            encoder.encode_interval(symbol as u32..symbol as u32 + 1, 3).unwrap();
            encoder.checkpoint().position - stored.get()
        });
        held.max().unwrap()
    }
    for threshold in [1, 2, 5, 16] {
        assert!((1..=threshold.into()).contains(&most_held::<Binary32>(1, threshold)));
        assert_eq!(most_held::<Bytes32>(0x80, threshold), threshold.into());
    }
}
