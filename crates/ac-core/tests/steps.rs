//! Bits, raw bits, restarts and bounds: the steps around `encode_interval`.

use std::io::{self, ErrorKind};
use std::ops::Range;

use ac_core::format::{Binary32, Bytes32, Bytes64, Exact, Registers, Standard};
use ac_core::{Decode, Decoder, Distribution, Encode, Encoder, Error, Format, Model};
use ac_io::{BitStuffing, BufferCarry, SliceSource, Unstuffing};
use ac_models::Static;

/// A coder that notes its steps, and plays them back with the target at the interval's start.
#[derive(Default)]
struct Steps<const MAX_TOTAL: u32>(Vec<(Range<u32>, u32)>);

impl<const MAX_TOTAL: u32> Encode for Steps<MAX_TOTAL> {
    const MAX_TOTAL: u32 = MAX_TOTAL;

    fn encode_interval(&mut self, interval: Range<u32>, total: u32) -> Result<(), Error> {
        self.0.push((interval, total));
        Ok(())
    }
}

impl<const MAX_TOTAL: u32> Decode for Steps<MAX_TOTAL> {
    const MAX_TOTAL: u32 = MAX_TOTAL;

    fn decode_interval<T>(
        &mut self,
        total: u32,
        find: impl FnOnce(u32) -> (T, Range<u32>),
    ) -> Result<T, Error> {
        let step = self.0.remove(0);
        let (found, interval) = find(step.0.start);
        assert_eq!((interval, total), step);
        Ok(found)
    }
}

#[test]
fn a_bit_is_one_step_at_the_coders_precision() {
    fn check<const MAX_TOTAL: u32>(probability: u16, split: u32, total: u32) {
        let mut steps = Steps::<MAX_TOTAL>::default();
        for bit in [false, true] {
            Encode::encode_bit(&mut &mut steps, bit, probability).unwrap();
        }
        assert_eq!(steps.0, [(0..split, total), (split..total, total)]);
        for bit in [false, true] {
            assert_eq!(Decode::decode_bit(&mut &mut steps, probability), Ok(bit));
        }
    }
    check::<{ u32::MAX }>(12_345, 12_345, 1 << 16);
    check::<{ u32::MAX }>(0, 1, 1 << 16);
    check::<300>(0xABCD, 0xAB, 256);
    check::<300>(0xFF, 1, 256);
}

#[test]
fn raw_bits_go_in_steps_of_half_the_precision() {
    let mut steps = Steps::<256>::default();
    Encode::encode_bits(&mut &mut steps, 0x2A5, 10).unwrap();
    Encode::encode_interval(&mut &mut steps, 1..3, 5).unwrap();
    assert_eq!(steps.0, [(2..3, 4), (10..11, 16), (5..6, 16), (1..3, 5)]);
    assert_eq!(Decode::decode_bits(&mut &mut steps, 10), Ok(0x2A5));
    assert_eq!(Decode::decode_interval(&mut &mut steps, 5, |target| (target, 1..3)), Ok(1));

    steps.encode_bits(u64::MAX - 1, 64).unwrap();
    assert_eq!(steps.decode_bits(65), Err(Error::TooManyBits));
    assert_eq!(steps.decode_bits(64), Ok(u64::MAX - 1));
}

#[test]
fn a_bit_splits_the_length_by_the_rule_of_its_format() {
    fn check<F: Format>(probability: u16, split: u64) {
        let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), F::default());
        encoder.encode_bit(true, probability).unwrap();
        assert_eq!(encoder.checkpoint().base, split, "{:?}", F::default());
    }
    check::<Bytes32>(12_345, 0xFFFF * 12_345);
    check::<Bytes32>(0, 0xFFFF);
    check::<Binary32>(12_345, 0xFFFF_FFFF * 12_345 / 65_536);
    check::<Registers<u32, 65536, 2>>(12_345, 0xFFFF * 12_345);
    check::<Registers<u32, 10, 6, Exact>>(12_345, 999_999 * 12_345 / 65_536);
    check::<Registers<u16, 256, 2>>(12_345, 0xFFFF * 12_345 / 65_536);
    check::<Registers<u8, 2, 8>>(100, 1);
}

#[test]
fn a_decoder_resumes_at_every_checkpoint_and_across_restarts() {
    let format = Registers::<u16, 10, 4>::new();
    let values = (0..60).map(|step| step * step % 128);
    let mut encoder = Encoder::with_format(BitStuffing::new(Vec::new()), format);
    let mut checkpoints = Vec::new();
    for value in values.clone() {
        checkpoints.push(encoder.checkpoint());
        encoder.encode_bits(value, 7).unwrap();
        assert_eq!(encoder.digits(), encoder.clone().finish().unwrap().len() as u64);
        if value % 3 == 0 {
            encoder.restart().unwrap();
        }
    }
    let code = encoder.finish().unwrap();
    for start in 0..checkpoints.len() {
        let source = Unstuffing::new(SliceSource::new(&code));
        let mut decoder = Decoder::resume(source, format, checkpoints[start]).unwrap();
        for (value, checkpoint) in values.clone().zip(&checkpoints).skip(start) {
            assert_eq!((decoder.checkpoint(), decoder.decode_bits(7)), (*checkpoint, Ok(value)));
            if value % 3 == 0 {
                decoder.restart().unwrap();
            }
        }
        assert_eq!(decoder.finish().unwrap().into_inner().position(), code.len());
    }
}

#[test]
fn a_code_ends_with_one_digit_whenever_one_will_do() {
    let format = Registers::<u8, 10, 2>::new();
    // The length of 99 makes each count of 9 worth 11.
    for (interval, code) in [(0..1, &[0][..]), (1..2, &[1, 1]), (1..3, &[2]), (8..9, &[8, 8])] {
        let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), format);
        encoder.encode_interval(interval, 9).unwrap();
        assert_eq!(encoder.finish().unwrap(), code);
    }
}

#[test]
fn the_limits_of_a_format_are_those_documented() {
    assert_eq!([Standard::MAX_TOTAL, Bytes64::MAX_TOTAL], [u32::MAX; 2]);
    assert_eq!([Bytes32::MAX_TOTAL, Binary32::MAX_TOTAL], [1 << 24, 1 << 31]);
    // A step out of 200 takes up to nine bits, and the ending and rounding up take three digits.
    assert_eq!([Bytes32::max_digits(80, 200), Binary32::max_digits(80, 200)], [93, 723]);
    assert_eq!(Binary32::max_digits(usize::MAX, 2), usize::MAX);
}

#[test]
fn a_distribution_learns_through_a_reference_or_a_box() {
    /// The last symbol is certain to differ from the next.
    struct Alternating(bool);
    impl Distribution for Alternating {
        type Symbol = bool;
        fn total(&self) -> u32 {
            2
        }
        fn interval(&self, &bit: &bool) -> Option<Range<u32>> {
            Some(if bit == self.0 { 1..1 } else { 0..2 })
        }
        fn find(&self, _target: u32) -> (bool, Range<u32>) {
            (!self.0, 0..2)
        }
        fn update(&mut self, &bit: &bool) {
            self.0 = bit;
        }
    }
    let (mut steps, mut model) = (Steps::<2>::default(), Box::new(Alternating(false)));
    Encode::encode_all(&mut &mut steps, &mut &mut model, [true, false]).unwrap();
    assert_eq!(steps.encode(&mut model, false), Err(Error::SymbolOutsideModel));
    assert_eq!([(); 2].map(|()| steps.decode(&mut model)), [Ok(true), Ok(false)]);
    assert_eq!((Model::alphabet_size(&model), model.probability(&true)), (None, None));
    assert_eq!(Model::alphabet_size(&Box::new(Static::from_counts(&[1; 3]).unwrap())), Some(3));
}

#[test]
fn an_io_error_keeps_its_kind_and_its_words() {
    let kinds = [
        (Error::OutputFull, ErrorKind::WriteZero),
        (Error::Truncated, ErrorKind::UnexpectedEof),
        (Error::Corrupt, ErrorKind::InvalidData),
        (Error::Drifted { verified: 1 }, ErrorKind::InvalidData),
        (Error::Device(7), ErrorKind::Other),
        (Error::TooManyBits, ErrorKind::InvalidInput),
    ];
    for (error, kind) in kinds {
        assert_eq!(io::Error::from(error).kind(), kind);
        assert_eq!(io::Error::from(error).downcast::<Error>().unwrap(), error);
    }
    assert_eq!(Error::Device(7).to_string(), "the device failed with code 7");
    for original in [io::Error::from_raw_os_error(2), ErrorKind::TimedOut.into()] {
        let (code, kind, words) = (original.raw_os_error(), original.kind(), original.to_string());
        let error = Error::from(original);
        let back = io::Error::from(error);
        assert_eq!((back.raw_os_error(), back.kind(), error.to_string()), (code, kind, words));
    }
}

#[test]
fn an_empty_interval_is_refused_before_it_can_stop_the_encoder() {
    let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
    let before = encoder.checkpoint();
    assert_eq!(encoder.encode_interval(1..1, 2), Err(Error::InvalidInterval));
    assert_eq!(encoder.checkpoint(), before);
}

#[test]
fn a_model_claims_no_alphabet_unless_it_says_so() {
    struct Byte;
    impl Model for Byte {
        type Symbol = u64;
        fn write<E: Encode>(&mut self, encoder: &mut E, byte: u64) -> Result<(), Error> {
            encoder.encode_bits(byte, 8)
        }
        fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<u64, Error> {
            decoder.decode_bits(8)
        }
    }
    assert_eq!(Byte.alphabet_size(), None);
}
