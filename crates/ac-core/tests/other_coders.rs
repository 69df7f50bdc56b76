//! The carry-free coders and the coder on real numbers.

use std::ops::Range;

use ac_core::carry_free::{Decoder, Encoder, Renormalization, Rubin, WittenNealCleary};
use ac_core::format::{Binary32, Bytes32, Exact, Registers};
use ac_core::real::{self, BigRational, Event, Interval, Real};
use ac_core::{Decode, Encode, Error, Format};
use ac_io::{BitStuffing, BufferCarry, SliceSource, Unstuffing};

/// Parts of `0..total`. Those near the middle make the interval straddle a digit.
fn steps(seed: u32, count: u32, total: u32) -> impl Iterator<Item = Range<u32>> + Clone {
    (0..count).map(move |step| {
        let hash = (seed * 977 + step).wrapping_mul(0x9E37_79B1);
        let hash = (hash ^ hash >> 15).wrapping_mul(0x9E37_79B1) >> 4;
        let start = if hash.is_multiple_of(3) { total / 2 - 1 } else { hash % total };
        start..total.min(start + 1 + (hash >> 20) % 3)
    })
}

fn write<E: Encode>(mut encoder: E, steps: impl Iterator<Item = Range<u32>>, total: u32) -> E {
    steps.for_each(|step| encoder.encode_interval(step, total).unwrap());
    encoder
}

/// Fails with `InvalidInterval` if the code points outside a step.
fn read<D: Decode>(
    mut decoder: D,
    mut steps: impl Iterator<Item = Range<u32>>,
    total: u32,
) -> Result<D, Error> {
    steps.try_for_each(|step| decoder.decode_interval(total, |_| ((), step))).map(|()| decoder)
}

fn fnv(hash: u32, digit: u32) -> u32 {
    (hash ^ digit).wrapping_mul(0x0100_0193)
}

/// Returns a hash of all the codes.
fn carry_free<F: Format>(rule: impl Renormalization<F> + Copy, total: u32) -> u32 {
    let (format, mut hash) = (F::default(), 0);
    for seed in 0..40 {
        let steps = steps(seed, seed, total);
        let encoder = Encoder::new(BufferCarry::new(Vec::new()), format, rule);
        let code = write(encoder, steps.clone(), total).finish().unwrap();
        hash = code.iter().fold(hash, |hash, &digit| fnv(hash, digit.into()));
        let end = |bytes: &[u8]| {
            let decoder = Decoder::new(SliceSource::new(bytes), format, rule)?;
            Ok::<_, Error>(read(decoder, steps.clone(), total)?.finish()?.position())
        };
        for rest in [&[][..], &[0; 40], &[0xFF; 40]] {
            assert_eq!(end(&[&code, rest].concat()), Ok(code.len()));
        }
        assert!(end(&code[..code.len() - 1]).is_err());

        let encoder = Encoder::new(BitStuffing::new(Vec::new()), format, rule);
        let stuffed = write(encoder, steps.clone(), total).finish().unwrap();
        let decoder =
            Decoder::new(Unstuffing::new(SliceSource::new(&stuffed)), format, rule).unwrap();
        let source = read(decoder, steps, total).unwrap().finish().unwrap();
        assert_eq!(source.into_inner().position(), stuffed.len());
    }
    hash
}

/// Users store these codes, so the hashes never change.
#[test]
fn carry_free_codes_round_trip_and_are_fixed() {
    let hashes = [
        carry_free::<Bytes32>(Rubin, 1 << 24),
        carry_free::<Registers<u8, 3, 5>>(Rubin, 20),
        carry_free::<Registers<u8, 2, 5, Exact>>(Rubin, 8),
        carry_free::<Binary32>(WittenNealCleary, 1000),
        carry_free::<Registers<u8, 2, 5, Exact>>(WittenNealCleary, 8),
        carry_free::<Registers<u8, 2, 4, Exact>>(WittenNealCleary, 3),
    ];
    assert_eq!(hashes, [449249126, 220536993, 3900085635, 656410679, 339067882, 1610014562]);
}

#[test]
fn witten_neal_cleary_takes_half_the_largest_total() {
    fn limit<F: Format>() -> u32 {
        <Encoder<BufferCarry<Vec<u8>>, F, WittenNealCleary> as Encode>::MAX_TOTAL
    }
    assert_eq!(limit::<Binary32>(), 1 << 30);
    assert_eq!(limit::<Registers<u64, 2, 33>>(), 1 << 31);
    assert_eq!(limit::<Registers<u64, 2, 34>>(), u32::MAX);
}

#[test]
fn a_code_in_the_part_that_rubin_cuts_off_is_corrupt() {
    // The first step leaves 45..54. Too short for the second, it is cut to 45..50.
    for (value, is_kept) in [(49, true), (50, false), (53, false)] {
        let (digits, format) = ([value / 10, value % 10, 0, 0], Registers::<u8, 10, 2>::new());
        let mut decoder = Decoder::new(SliceSource::new(&digits), format, Rubin).unwrap();
        decoder.decode_interval(10, |_| ((), 5..6)).unwrap();
        let outcome = decoder.decode_interval(10, |_| ((), 0..10));
        assert_eq!(outcome, if is_kept { Ok(()) } else { Err(Error::Corrupt) });
        assert_eq!(decoder.finish().is_ok(), is_kept);
    }
    let all_ones = Decoder::new(SliceSource::new(&[0xFF; 4]), Bytes32::new(), Rubin);
    assert_eq!(all_ones.err(), Some(Error::Corrupt));
}

/// Returns a hash of all the codes.
fn on_reals<R: Real>(radix: u32, longest: u32, total: u32) -> u32 {
    (0..30).fold(0, |hash, seed| {
        let steps = steps(seed, seed % longest, total);
        let code = write(real::Encoder::<R>::new(radix).unwrap(), steps.clone(), total).finish();
        let decoder = read(real::Decoder::<R>::new(radix, &code).unwrap(), steps, total).unwrap();
        assert!((R::zero()..R::one()).contains(&decoder.normalized_value()));
        code.into_iter().fold(hash, fnv)
    })
}

#[test]
fn real_codes_round_trip_and_are_fixed() {
    let hashes = [
        on_reals::<f64>(2, 30, 1000),
        on_reals::<f64>(1 << 16, 30, (1 << 24) - 3),
        on_reals::<f64>(4, 30, 4),
        on_reals::<BigRational>(3, 4, 6),
    ];
    assert_eq!(hashes, [586884189, 2673581776, 2514081628, 3326171933]);
}

#[test]
fn a_trace_shows_each_change_of_the_interval() {
    let interval = |base, length| Interval { base, length };
    let mut encoder = real::Encoder::<f64>::new(2).unwrap().traced();
    encoder.encode_interval(3..6, 8).unwrap();
    encoder.encode_interval(1..3, 3).unwrap();
    assert_eq!(encoder.interval(), interval(0.5, 0.25));
    assert_eq!(encoder.interval().end(), 0.75);
    assert_eq!(encoder.interval().narrowed(0.25, 0.75), interval(0.5625, 0.125));
    let (code, trace) = encoder.finish_traced();
    assert_eq!(code, [1, 0, 1]);
    let expected = [
        (Event::Narrowed, interval(0.375, 0.375)),
        (Event::Digit(0), interval(0.75, 0.75)),
        (Event::Narrowed, interval(1.0, 0.5)),
        (Event::Carry, interval(0.0, 0.5)),
        (Event::Digit(0), interval(0.0, 1.0)),
        (Event::ValueChosen, interval(0.5, 0.0)),
        (Event::Digit(1), interval(0.0, 0.0)),
    ];
    assert_eq!(trace, expected);
}

#[test]
fn the_real_coder_refuses_what_it_cannot_code() {
    for radix in [0, 1, 3, 1 << 17] {
        assert_eq!(real::Encoder::<f64>::new(radix).err(), Some(Error::UnsupportedRadix));
    }
    assert_eq!(real::Decoder::<f64>::new(4, &[1, 4]).err(), Some(Error::Corrupt));
    let mut decoder = real::Decoder::<f64>::new(4, &[1, 2]).unwrap();
    assert_eq!(decoder.normalized_value(), 0.375);
    assert_eq!(decoder.decode_interval(8, |_| ((), 0..3)), Err(Error::InvalidInterval));
    let too_large = Error::TotalTooLarge { total: 1 << 25, limit: 1 << 24 };
    assert_eq!(decoder.decode_cumulative(&[0, 1 << 25]), Err(too_large));
    assert_eq!(decoder.decode_cumulative(&[0, 3, 4, 8]), Ok(1));
}
