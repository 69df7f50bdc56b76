//! What the integer decoders make of any bytes, any table and any checkpoint.

use std::ops::Range;

use ac_core::carry_free::{self, Renormalization, Rubin, WittenNealCleary};
use ac_core::format::{Binary32, Bytes32, Bytes64, Exact, Registers, Standard, Truncated};
use ac_core::{Checkpoint, Decode, Decoder, Encode, Encoder, Error, Format, Source};
use ac_io::{BufferCarry, SliceSource};

/// Marsaglia's xorshift.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: u64) -> u64 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 7;
        self.0 ^= self.0 << 17;
        (self.0 >> 8) % bound
    }

    /// Digits, with runs of the least and the largest. Those of `Standard` take four bytes.
    fn bytes<F: Format>(&mut self) -> Vec<u8> {
        let radix = F::RADIX.min(256);
        let mut byte =
            |_| [0, radix - 1, self.below(radix), self.below(radix)][self.below(4) as usize];
        (0..160).map(|place| byte(place) as u8).collect()
    }

    /// A table with some empty symbols. Half of the totals are powers of two.
    fn table(&mut self, max_total: u32) -> Vec<u32> {
        let power = 1 << self.below(u64::from(max_total.ilog2()) + 1);
        let total = if self.below(2) == 0 { power } else { power - self.below(power) };
        let mut table = vec![0, total as u32];
        (0..self.below(9)).for_each(|_| table.push(self.below(total + 1) as u32));
        table.sort_unstable();
        table
    }
}

/// A decoder with only the required method, and so with the defaults of all others.
struct Plain<D>(D);

impl<D: Decode> Decode for Plain<D> {
    const MAX_TOTAL: u32 = D::MAX_TOTAL;

    fn decode_interval<T>(
        &mut self,
        total: u32,
        find: impl FnOnce(u32) -> (T, Range<u32>),
    ) -> Result<T, Error> {
        self.0.decode_interval(total, find)
    }
}

/// Decodes by products and by division until the input runs out, and encodes the symbols again.
fn transcode(
    random: &mut Random,
    mut decoder: impl Decode + Clone,
    encoder: &mut impl Encode,
    max_total: u32,
) {
    let mut dividing = Plain(decoder.clone());
    loop {
        let table = random.table(max_total);
        let outcome = Decode::decode_cumulative(&mut &mut decoder, &table);
        assert_eq!(outcome, dividing.decode_cumulative(&table), "{table:?}");
        let Ok(symbol) = outcome else {
            assert!(matches!(outcome, Err(Error::Truncated | Error::Corrupt)));
            assert_eq!(decoder.decode_cumulative(&[]), outcome);
            return;
        };
        encoder.encode_interval(table[symbol]..table[symbol + 1], table[table.len() - 1]).unwrap();
    }
}

#[test]
fn any_bytes_lie_in_the_interval_of_the_symbols_that_they_decode_to() {
    fn check<F: Format>() {
        let (mut random, format) = (Random(F::RADIX), F::default());
        let width = ac_io::max_bytes::<F>(0, 1) / F::max_digits(0, 1);
        for _ in 0..8 {
            let mut bytes = random.bytes::<F>();
            bytes[0] = 0;
            let decoder = Decoder::with_format(SliceSource::new(&bytes), format).unwrap();
            let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), format);
            transcode(&mut random, decoder, &mut encoder, F::MAX_TOTAL);
            let length = encoder.checkpoint().length;
            let digits = encoder.checkpoint().position as usize + F::DIGITS as usize;
            assert!(digits * width >= bytes.len(), "{format:?} stopped early");

            // The code lies in that interval too, so the two are less than its length apart.
            let mut code = encoder.finish().unwrap();
            code.resize(digits * width, 0);
            bytes.resize(digits * width, 0);
            let base = i128::from(F::RADIX.min(256));
            let apart = bytes.iter().zip(&code).try_fold(0_i128, |sum, (&input, &code)| {
                sum.checked_mul(base)?.checked_add(i128::from(input) - i128::from(code))
            });
            assert!(apart.is_some_and(|apart| apart.unsigned_abs() < length.into()), "{format:?}");
        }
    }
    check::<Standard>();
    check::<Bytes32>();
    check::<Bytes64>();
    check::<Binary32>();
    check::<Registers<u64, { 1 << 32 }, 2, Exact>>();
    check::<Registers<u64, 3, 40, Exact>>();
    check::<Registers<u16, 10, 4, Truncated>>();
    check::<Registers<u8, 2, 8, Exact>>();
    check::<Registers<u8, 3, 5, Truncated>>();
}

#[test]
fn a_carry_free_coder_encodes_what_it_decoded_to_the_same_digits() {
    fn check<F: Format>(rule: impl Renormalization<F> + Copy, max_total: u32) {
        let (mut random, format, mut agreeing) = (Random(F::RADIX), F::default(), 0);
        for _ in 0..8 {
            let mut bytes = random.bytes::<F>();
            bytes[0] = 0;
            let decoder = carry_free::Decoder::new(SliceSource::new(&bytes), format, rule).unwrap();
            let mut encoder = carry_free::Encoder::new(BufferCarry::new(Vec::new()), format, rule);
            transcode(&mut random, decoder, &mut encoder, max_total);
            // The last digits are the ending's, or were pending until it.
            let code = encoder.finish().unwrap();
            let settled = code.len().saturating_sub(F::DIGITS as usize + 8);
            assert_eq!(code[..settled], bytes[..settled], "{format:?}");
            agreeing += settled;
        }
        assert!(agreeing > 300, "{format:?} read only {agreeing} digits");
    }
    check::<Bytes32>(Rubin, 1 << 12);
    check::<Registers<u32, 10, 9, Exact>>(Rubin, 1 << 16);
    check::<Binary32>(WittenNealCleary, 1 << 30);
    check::<Registers<u8, 2, 8>>(WittenNealCleary, 64);
}

#[test]
fn a_bad_table_is_refused_and_leaves_the_decoder_usable() {
    fn check(decoder: impl Decode + Clone) {
        fn refuse(mut decoder: impl Decode) {
            // The code points into the second quarter.
            let tables: [&[u32]; 7] =
                [&[], &[4], &[0, 0], &[2, 4], &[3, 2, 4], &[0, 5, 4], &[0, u32::MAX, 4]];
            for table in tables {
                assert_eq!(
                    decoder.decode_cumulative(table),
                    Err(Error::InvalidInterval),
                    "{table:?}"
                );
            }
            let too_large = Error::TotalTooLarge { total: 1 << 25, limit: 1 << 24 };
            assert_eq!(decoder.decode_cumulative(&[0, 1 << 25]), Err(too_large));
            for missed in [0..1, 2..4, 1..1, 1..5] {
                assert_eq!(
                    decoder.decode_interval(4, |_| ((), missed)),
                    Err(Error::InvalidInterval)
                );
            }
            assert_eq!(decoder.decode_cumulative(&[0, 1, 1, 2, 4]), Ok(2));
        }
        refuse(decoder.clone());
        refuse(Plain(decoder));
    }
    let source = || SliceSource::new(&[0x60, 0, 0, 0, 0]);
    check(Decoder::with_format(source(), Bytes32::new()).unwrap());
    check(Decoder::with_format(source(), Registers::<u32, 256, 4, Exact>::new()).unwrap());
    check(carry_free::Decoder::new(source(), Bytes32::new(), Rubin).unwrap());
}

#[test]
fn the_edge_between_two_symbols_belongs_to_the_upper() {
    fn check<F: Format>(edge: u8) {
        for (value, symbol) in [(edge - 1, 0), (edge, 1)] {
            let bytes = [value / 16, value % 16];
            let decoder = Decoder::with_format(SliceSource::new(&bytes), F::default()).unwrap();
            assert_eq!(decoder.clone().decode_cumulative(&[0, 3, 8]), Ok(symbol));
            assert_eq!(
                decoder.clone().decode_interval(8, |target| (target, 0..8)),
                Ok(2 + symbol as u32)
            );
            assert_eq!(decoder.clone().decode_interval(8, |_| ((), 0..3)).is_ok(), symbol == 0);
        }
    }
    check::<Registers<u8, 16, 2, Truncated>>(93);
    check::<Registers<u8, 16, 2, Exact>>(95);
    check::<Registers<u64, 16, 2, Exact>>(95);
}

#[test]
fn a_checkpoint_out_of_range_is_corrupt() {
    let resume = |position, base, length| {
        let (source, format) = (SliceSource::new(&[0, 0, 5, 0]), Registers::<u16, 10, 3>::new());
        Decoder::resume(source, format, Checkpoint { position, base, length }).err()
    };
    assert_eq!([resume(0, 0, 100), resume(0, 999, 999), resume(1, 50, 100)], [None; 3]);
    // The last two leave the code value just past the interval, and just before it.
    for (position, base, length) in
        [(0, 1000, 100), (0, 0, 99), (0, 0, 1000), (0, 905, 100), (1, 51, 999)]
    {
        assert_eq!(resume(position, base, length), Some(Error::Corrupt), "{base} {length}");
    }
    assert_eq!(resume(5, 0, 100), Some(Error::Truncated));
}

#[test]
fn a_source_may_add_a_carry_to_a_digit_and_no_more() {
    type Decimal = Registers<u8, 10, 2>;
    struct Digits(std::array::IntoIter<u64, 3>);
    impl Source<Decimal> for Digits {
        fn next_digit(&mut self) -> Result<Option<u64>, Error> {
            Ok(self.0.next())
        }
        fn rewind(&mut self, _digits: u32) {}
    }
    let first = |digits: [u64; 3]| {
        Decoder::with_format(Digits(digits.into_iter()), Decimal::new())?
            .decode_cumulative(&[0, 5, 9])
    };
    assert_eq!(
        [first([4, 10, 0]), first([5, 10, 0]), first([4, 11, 0])],
        [Ok(0), Ok(1), Err(Error::Corrupt)]
    );

    // The interval 45..54 is cut to 45..50, and this carry takes 49 out of it.
    let mut decoder =
        carry_free::Decoder::new(Digits([4, 9, 10].into_iter()), Decimal::new(), Rubin).unwrap();
    assert_eq!(decoder.decode_cumulative(&[0, 5, 6, 10]), Ok(1));
    assert_eq!(decoder.decode_cumulative(&[0, 10]), Err(Error::Corrupt));
}
