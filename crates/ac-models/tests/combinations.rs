//! Every model with every format, carry strategy and renormalization.

use std::num::NonZeroU32;

use ac_core::carry_free::{self, Renormalization, Rubin, WittenNealCleary};
use ac_core::format::{Binary32, Bytes32, Bytes64, Exact, Registers, Standard};
use ac_core::real::{self, BigRational};
use ac_core::{Decode, Decoder, Encode, Encoder, Error, Format, Model, Source};
use ac_io::bitvec::prelude::{BitVec, Msb0};
use ac_io::{BitSource, BitStuffing, BufferCarry, CounterCarry, SliceSource, Unstuffing};
use ac_models::search::{Optimal, Quantile, Sequential};
use ac_models::tree::Huffman;
use ac_models::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const SYMBOLS: usize = 16;

/// Codes each symbol under one model after another, so that one stream exercises them all.
macro_rules! everything {
    ($($name:ident: $type:ty = $model:expr, $convert:expr;)*) => {
        #[derive(Clone)]
        struct Everything {
            $($name: $type,)*
        }

        impl Everything {
            fn new() -> Result<Self, ModelError> {
                Ok(Self { $($name: $model,)* })
            }

            fn transcode_each(self, bytes: &[u8]) {
                $(check_any_bytes(stringify!($name), self.$name, bytes);)*
            }
        }

        impl Model for Everything {
            type Symbol = usize;

            fn write<E: Encode>(&mut self, encoder: &mut E, symbol: usize) -> Result<(), Error> {
                encoder.encode_bits(symbol as u64, 4)?;
                $(encoder.encode(&mut self.$name, $convert(symbol))?;)*
                Ok(())
            }

            fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<usize, Error> {
                let symbol = decoder.decode_bits(4)? as usize;
                $(if decoder.decode(&mut self.$name)? != $convert(symbol) {
                    return Err(Error::Corrupt);
                })*
                Ok(symbol)
            }
        }
    };
}

fn same(symbol: usize) -> usize {
    symbol
}

/// Small enough for the 8-bit format.
fn table(skew: i32) -> Result<Static, ModelError> {
    let weights: Vec<f64> = (1..=SYMBOLS as i32).map(|rank| f64::from(rank).powi(-skew)).collect();
    Quantizer::new().bits(6).quantize(&weights)
}

everything! {
    static_table: Static = table(1)?, same;
    odd_total: Cdf<'static> = Cdf::new(&[0, 0, 30, 31, 31, 53])?, |s: usize| [1, 2, 4][s % 3];
    direct: AdaptiveCounts = AdaptiveCounts::new(SYMBOLS)?.with_limit(100), same;
    sorted: SortedCounts = SortedCounts::new(SYMBOLS)?.with_limit(100), same;
    count_tree: CountTree = CountTree::new(SYMBOLS + 3)?, same;
    huffman_counts: CountTree<Huffman> = CountTree::new(SYMBOLS)?.with_shape(Huffman::default()), same;
    decisions: DecisionTree = DecisionTree::from_counts(&[900; SYMBOLS])?, same;
    huffman_decisions: DecisionTree<Huffman> = DecisionTree::new(SYMBOLS + 1)?.with_shape(Huffman::default()), same;
    periodic: Periodic = Periodic::new(SYMBOLS)?, same;
    periodic_optimal: Periodic<Optimal> = Periodic::new(SYMBOLS)?.with_search(Optimal::default()), same;
    periodic_quantile: Periodic<Quantile> = Periodic::new(SYMBOLS)?.with_period(1, 9).with_search(Quantile::default()), same;
    sorted_periodic: SortedPeriodic<Sequential> = Periodic::new(SYMBOLS)?.with_search(Sequential).sorted(), same;
    division_free: DivisionFree<Periodic> = DivisionFree(Periodic::new(SYMBOLS)?), same;
    counting_bit: CountingBit = CountingBit::new().with_limit(20), |s: usize| s > 2;
    shift_bit: ShiftBit<1> = ShiftBit::default(), |s: usize| s > 9;
    bit_tree: BitTree<4> = BitTree::default(), same;
    family: Family = Family::new([table(0)?, table(1)?, table(3)?])?, same;
    uniform: Uniform<i64> = Uniform::new(-3..=1 << 40)?, |s: usize| (1_i64 << (2 * s + 10)) - (s % 2) as i64;
    golomb: ExpGolomb = ExpGolomb::new(2)?, |s: usize| u64::MAX >> (4 * (15 - s));
    escaped: Integers<i32, CountTree> = Integers::with_escape(CountTree::new(6)?, -2..=2)?, |s: usize| (s as i32 - 3).pow(7);
    alphabet: Alphabet<String> = Alphabet::new(table(2)?, (0..SYMBOLS).map(|s| s.to_string()))?, |s: usize| s.to_string();
}

fn write<E: Encode>(mut encoder: E, message: &[usize]) -> E {
    encoder.encode_all(&mut Everything::new().unwrap(), message.iter().copied()).unwrap();
    encoder
}

fn read<D: Decode>(mut decoder: D, message: &[usize]) -> D {
    let mut decoded = vec![0; message.len()];
    decoder.decode_into(&mut Everything::new().unwrap(), &mut decoded).unwrap();
    assert_eq!(decoded, message);
    decoder
}

fn check_carries<F: Format>(message: &[usize], threshold: NonZeroU32, follower: u8) {
    let format = F::default();
    let rest = [follower; 80];
    let code = write(Encoder::with_format(BufferCarry::new(Vec::new()), format), message)
        .finish()
        .unwrap();
    assert_eq!(
        write(Encoder::with_format(CounterCarry::new(Vec::new()), format), message)
            .finish()
            .unwrap(),
        code
    );
    let source =
        read(Decoder::with_format(SliceSource::new(&code), format).unwrap(), message).finish();
    assert_eq!(source.unwrap().rest(), []);

    let sink = BitStuffing::with_threshold(Vec::new(), threshold);
    let stuffed = write(Encoder::with_format(sink, format), message).finish().unwrap();
    for rest in [&rest[..], &[]] {
        let followed = [&stuffed[..], rest].concat();
        let source = Unstuffing::with_threshold(SliceSource::new(&followed), threshold);
        let source = read(Decoder::with_format(source, format).unwrap(), message).finish();
        assert_eq!(source.unwrap().into_inner().rest(), rest);
    }
    check_carry_free(format, Rubin, message, &rest);
}

fn check_carry_free<F: Format, R: Renormalization<F> + Copy>(
    format: F,
    rule: R,
    message: &[usize],
    rest: &[u8],
) {
    let code = write(carry_free::Encoder::new(BufferCarry::new(Vec::new()), format, rule), message)
        .finish()
        .unwrap();
    for rest in [rest, &[]] {
        let followed = [&code[..], rest].concat();
        let source = read(
            carry_free::Decoder::new(SliceSource::new(&followed), format, rule).unwrap(),
            message,
        )
        .finish();
        assert_eq!(source.unwrap().rest(), rest);
    }
}

fn check_bits<F: Format>(message: &[usize], threshold: NonZeroU32) {
    let (format, empty) = (F::default(), BitVec::<u8, Msb0>::new);
    let code =
        write(Encoder::with_format(BufferCarry::new(empty()), format), message).finish().unwrap();
    assert_eq!(
        write(Encoder::with_format(CounterCarry::new(empty()), format), message).finish().unwrap(),
        code
    );
    let source =
        read(Decoder::with_format(BitSource::new(&code), format).unwrap(), message).finish();
    assert_eq!(source.unwrap().position(), code.len());

    let code = write(
        Encoder::with_format(BitStuffing::with_threshold(empty(), threshold), format),
        message,
    )
    .finish()
    .unwrap();
    let source = Unstuffing::with_threshold(BitSource::new(&code), threshold);
    let source = read(Decoder::with_format(source, format).unwrap(), message).finish();
    assert_eq!(source.unwrap().into_inner().position(), code.len());
}

/// Decodes up to 300 symbols, and sees the encoder follow through the same intervals.
///
/// Returns the error that stopped it, if any, and how many digits were read by then.
fn transcode<M: Model + Clone>(
    name: &str,
    model: &M,
    source: impl Source<Bytes32>,
) -> (Option<Error>, u64) {
    let mut decoder = Decoder::with_format(source, Bytes32::new()).unwrap();
    let mut encoder = Encoder::with_format(CounterCarry::new(Vec::new()), Bytes32::new());
    let (mut reading, mut writing) = (model.clone(), model.clone());
    let outcome = (0..300).try_for_each(|_| {
        encoder.encode(&mut writing, decoder.decode(&mut reading)?).unwrap();
        assert_eq!(encoder.checkpoint(), decoder.checkpoint(), "{name}");
        Ok(())
    });
    (outcome.err(), decoder.checkpoint().position)
}

fn check_any_bytes(name: &str, model: impl Model + Clone, bytes: &[u8]) {
    match transcode(name, &model, SliceSource::new(bytes)) {
        (None, _) => {}
        (Some(Error::Truncated), read) => assert_eq!(read, bytes.len() as u64 - 1, "{name}"),
        // Only an Exp-Golomb code can stand for a number that is too large.
        (error, _) => assert!(
            error == Some(Error::Corrupt) && ["golomb", "escaped"].contains(&name),
            "{name}: {error:?}"
        ),
    }
    // A stuffed carry may also push the code out of its interval.
    let unstuffing = Unstuffing::with_threshold(SliceSource::new(bytes), NonZeroU32::MIN);
    let (error, _) = transcode(name, &model, unstuffing);
    assert!(matches!(error, None | Some(Error::Truncated | Error::Corrupt)), "{name}: {error:?}");
}

fn check_real<R: real::Real>(radix: u32, message: &[usize]) {
    let code = write(real::Encoder::<R>::new(radix).unwrap(), message).finish();
    read(real::Decoder::<R>::new(radix, &code).unwrap(), message);
}

fn messages(longest: usize) -> impl Strategy<Value = Vec<usize>> {
    let any = || {
        prop::collection::vec(prop_oneof![0..SYMBOLS, 0..2_usize, Just(SYMBOLS - 1)], 0..longest)
    };
    prop_oneof![
        any(),
        any(),
        (0..SYMBOLS, 0..longest).prop_map(|(symbol, length)| vec![symbol; length])
    ]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn formats_and_carries(message in messages(150), threshold in 1..6_u32, follower in prop_oneof![0..2_u8, Just(255)]) {
        let threshold = NonZeroU32::new(threshold).unwrap();
        check_carries::<Standard>(&message, threshold, follower);
        check_carries::<Bytes32>(&message, threshold, follower);
        check_carries::<Registers<u8, 2, 8, Exact>>(&message, threshold, follower);
        check_carries::<Registers<u8, 3, 5>>(&message, threshold, follower);
        check_carries::<Registers<u16, 10, 4, Exact>>(&message, threshold, follower);
        check_carries::<Registers<u64, 3, 40, Exact>>(&message, threshold, follower);
        check_carries::<Registers<u64, 2, 64>>(&message, threshold, follower);
        check_bits::<Binary32>(&message, threshold);
        check_bits::<Registers<u32, 10, 9>>(&message, threshold);
        check_carry_free(Binary32::new(), WittenNealCleary, &message, &[follower & 1; 40]);
        check_carry_free(Registers::<u8, 2, 8>::new(), WittenNealCleary, &message, &[follower & 1; 40]);
    }

    #[test]
    fn real_numbers(message in messages(60), radix_log in 1..=16_u32, radix in 2..12_u32) {
        check_real::<f64>(1 << radix_log, &message);
        check_real::<BigRational>(radix, &message[..message.len().min(1)]);
    }

    #[test]
    fn any_bytes_decode_to_symbols_that_encode_to_them(bytes in prop::collection::vec(prop_oneof![any::<u8>(), Just(255), 0..2_u8], 40..200)) {
        Everything::new().unwrap().transcode_each(&[&[0x7F], &bytes[..]].concat());
    }

    #[test]
    fn restarts_and_checkpoints(message in messages(40), threshold in 1..4_u32) {
        let (format, threshold) = (Registers::<u16, 4, 8>::new(), NonZeroU32::new(threshold).unwrap());
        let mut encoder = Encoder::with_format(BitStuffing::with_threshold(Vec::new(), threshold), format);
        let (mut model, mut points) = (Everything::new().unwrap(), Vec::new());
        for &symbol in &message {
            points.push((encoder.checkpoint(), model.clone()));
            encoder.encode(&mut model, symbol).unwrap();
            if symbol % 5 == 1 {
                encoder.restart().unwrap();
            }
        }
        let code = encoder.finish().unwrap();
        for (start, (checkpoint, model)) in points.iter().enumerate() {
            let source = Unstuffing::with_threshold(SliceSource::new(&code), threshold);
            let (mut decoder, mut model) = (Decoder::resume(source, format, *checkpoint).unwrap(), model.clone());
            for (&symbol, (checkpoint, _)) in message.iter().zip(&points).skip(start) {
                prop_assert_eq!(decoder.checkpoint(), *checkpoint);
                prop_assert_eq!(decoder.decode(&mut model), Ok(symbol));
                if symbol % 5 == 1 {
                    decoder.restart().unwrap();
                }
            }
            prop_assert_eq!(decoder.finish().unwrap().into_inner().position(), code.len());
        }
    }

    #[test]
    fn counting_models_count_alike(message in messages(600), limit in 0..300_u32) {
        type ByteEncoder = Encoder<BufferCarry<Vec<u8>>, Bytes64>;
        let code = |model: &mut dyn FnMut(&mut ByteEncoder)| {
            let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), Bytes64::new());
            model(&mut encoder);
            encoder.finish().unwrap()
        };
        let symbols = || message.iter().copied();
        let mut direct = AdaptiveCounts::new(SYMBOLS).unwrap().with_limit(limit);
        let mut tree = CountTree::new(SYMBOLS).unwrap().with_limit(limit);
        prop_assert_eq!(
            code(&mut |encoder| encoder.encode_all(&mut direct, symbols()).unwrap()),
            code(&mut |encoder| encoder.encode_all(&mut tree, symbols()).unwrap())
        );
        let mut sorted = SortedCounts::new(SYMBOLS).unwrap().with_limit(limit);
        let mut huffman = DecisionTree::new(SYMBOLS).unwrap().with_limit(limit).with_shape(Huffman::default());
        let costs = [cost::of_message(&mut sorted, symbols()).unwrap(), cost::of_message(&mut huffman, symbols()).unwrap()];
        prop_assert!((costs[0] - costs[1]).abs() < 1e-6);
        prop_assert!([tree.counts(), sorted.counts(), huffman.counts()].iter().all(|counts| *counts == direct.counts()));
    }

    #[test]
    fn whole_messages(message in messages(300), spread in 1..3000_usize) {
        let sparse: Vec<usize> = message.iter().map(|symbol| symbol * spread).collect();
        let model = || CountTree::new(SYMBOLS + 1).unwrap();
        let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
        message::encode_counted(&mut encoder, &mut model(), message.iter().copied()).unwrap();
        message::encode_terminated(&mut encoder, &mut model(), message.iter().copied(), SYMBOLS).unwrap();
        message::encode_two_pass(&mut encoder, &sparse).unwrap();
        let code = encoder.finish().unwrap();

        let (mut decoder, limit) = (Decoder::new(SliceSource::new(&code)).unwrap(), message.len());
        if let Some(limit) = limit.checked_sub(1) {
            prop_assert_eq!(message::decode_counted(&mut decoder.clone(), &mut model(), limit), Err(Error::TooLong { limit }));
        }
        prop_assert_eq!(&message::decode_counted(&mut decoder, &mut model(), limit).unwrap(), &message);
        if let Some(limit) = limit.checked_sub(1) {
            let refused = message::decode_terminated(&mut decoder.clone(), &mut model(), SYMBOLS, limit);
            prop_assert_eq!(refused, Err(Error::TooLong { limit }));
        }
        prop_assert_eq!(&message::decode_terminated(&mut decoder, &mut model(), SYMBOLS, limit).unwrap(), &message);
        prop_assert_eq!(message::decode_two_pass(&mut decoder, limit, usize::MAX).unwrap(), sparse);
    }

    #[test]
    fn radix_conversion(bytes in prop::collection::vec(prop_oneof![any::<u8>(), Just(0), Just(255)], 0..60), radix in prop_oneof![2..11_u32, 2..=256_u32]) {
        for bytes in [vec![0xFF; bytes.len()], vec![0; bytes.len()], bytes] {
            let digits = ac_io::radix::to_digits(&bytes, radix).unwrap();
            prop_assert!(digits.len() as f64 <= (8 * bytes.len() + 2) as f64 / f64::from(radix).log2() + 1.001);
            prop_assert_eq!(ac_io::radix::from_digits(&digits, radix).unwrap(), bytes);
        }
    }
}
