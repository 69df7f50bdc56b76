//! Stores, sources and carry strategies on their own, digit by digit.

use std::io::{self, ErrorKind, Read};
use std::num::NonZeroU32;

use ac_core::format::{Bytes32, Registers, Standard};
use ac_core::{Error, Format, Sink, Source};
use ac_io::{
    BitStuffing, BufferCarry, CounterCarry, ReadSource, SliceSource, Store, Unstuffing, WriteStore,
    radix,
};

type Decimal = Registers<u32, 10, 9>;
type Thousands = Registers<u32, 1000, 3>;

/// Pushes the digits, of which a negative one comes with a carry.
fn fill<F: Format, S: Sink<F>>(mut sink: S, digits: &[i32]) -> S::Output {
    digits.iter().for_each(|&digit| sink.push(digit < 0, digit.unsigned_abs()).unwrap());
    sink.settle().unwrap();
    sink.finish().unwrap()
}

fn drain<F: Format>(source: &mut impl Source<F>) -> Vec<u64> {
    std::iter::from_fn(|| source.next_digit().unwrap()).take(100).collect()
}

#[test]
fn a_carry_turns_a_run_of_largest_digits_into_zeros() {
    let (pushed, stored) = ([3, 999, 999, -999, 5, -7], [0, 4, 0, 0, 0, 0, 3, 0xE7, 0, 6, 0, 7]);
    assert_eq!(fill::<Thousands, _>(BufferCarry::new(Vec::new()), &pushed), stored);
    assert_eq!(fill::<Thousands, _>(CounterCarry::new(Vec::new()), &pushed), stored);
    assert_eq!(fill::<Thousands, _>(BufferCarry::new(&mut [0; 12]), &pushed), stored);
    assert_eq!(drain::<Thousands>(&mut SliceSource::new(&stored)), [4, 0, 0, 999, 6, 7]);
}

#[test]
fn a_stuffed_digit_follows_each_run_and_takes_its_carry() {
    let threshold = NonZeroU32::new(2).unwrap();
    // What is pushed, what is stored, and what is read, where a late carry makes a ten.
    let cases: [(&[i32], &[u8], &[u64]); 6] = [
        (&[3, 9, -1], &[4, 0, 1], &[4, 0, 1]),
        (&[3, 9, 9, 1], &[3, 9, 9, 0, 1], &[3, 9, 9, 1]),
        (&[3, 9, 9, -1], &[3, 9, 9, 1, 1], &[3, 9, 10, 1]),
        (&[3, 9, 9, 9, -1], &[3, 9, 9, 1, 0, 1], &[3, 9, 10, 0, 1]),
        (&[9, 9, 9, 9, 9, 1], &[9, 9, 0, 9, 9, 0, 9, 1], &[9, 9, 9, 9, 9, 1]),
        (&[8, -9, 9, 1], &[9, 9, 0, 9, 1], &[9, 9, 9, 1]),
    ];
    for (pushed, stored, read) in cases {
        let sink = BitStuffing::with_threshold(Vec::new(), threshold);
        assert_eq!(fill::<Decimal, _>(sink, pushed), stored);
        for back in 0..=read.len() {
            let mut source = Unstuffing::with_threshold(SliceSource::new(stored), threshold);
            assert_eq!(drain::<Decimal>(&mut source), read);
            Source::<Decimal>::rewind(&mut source, back as u32);
            let mut again = Unstuffing::with_threshold(SliceSource::new(stored), threshold);
            Source::<Decimal>::skip(&mut again, (read.len() - back) as u64).unwrap();
            assert_eq!(source.into_inner().position(), again.into_inner().position());
        }
    }
}

#[test]
fn skipping_stops_at_the_end_of_the_input() {
    fn check<S: Source<Thousands>>(source: impl Fn() -> S) {
        let mut within = source();
        assert_eq!((within.skip(1), within.next_digit()), (Ok(()), Ok(Some(2))));
        assert_eq!((within.skip(1), within.next_digit()), (Ok(()), Ok(None)));
        for too_many in [3, u64::MAX] {
            let mut source = source();
            assert_eq!((source.skip(1), source.skip(too_many)), (Ok(()), Err(Error::Truncated)));
        }
    }
    const BYTES: &[u8] = &[0, 1, 0, 2, 0, 3];
    check(|| SliceSource::new(BYTES));
    check(|| ReadSource::new(BYTES));
}

/// Gives a byte at a time, each after an interruption, and then fails.
struct Trickle(std::ops::Range<usize>, bool);

impl Read for Trickle {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 {
            return Err(ErrorKind::Interrupted.into());
        }
        output[0] = self.0.next().ok_or(ErrorKind::TimedOut)? as u8;
        Ok(1)
    }
}

#[test]
fn a_reader_may_trickle_and_the_source_can_still_step_back() {
    let mut source = ReadSource::new(Trickle(0..1000, false));
    Source::<Standard>::skip(&mut source, 200).unwrap();
    Source::<Bytes32>::rewind(&mut source, 128);
    assert_eq!(source.position(), 672);
    let mut rest = [0; 328];
    source.read_exact(&mut rest).unwrap();
    assert!(rest.into_iter().eq((672..1000).map(|byte| byte as u8)));
    assert_eq!(source.read(&mut []).unwrap(), 0);
    let failure = Source::<Bytes32>::next_digit(&mut source);
    assert!(matches!(failure, Err(Error::Io { kind: ErrorKind::TimedOut, .. })));
}

#[test]
fn a_writer_gets_its_digits_8_kib_at_a_time() {
    let mut store = WriteStore::new(Vec::new());
    for pushed in 0..20_000 {
        store.push_digit::<Bytes32>(7).unwrap();
        assert_eq!(store.get_ref().len(), pushed / 8192 * 8192);
    }
    assert_eq!(store.finish().unwrap(), [7; 20_000]);
}

#[cfg(feature = "bitvec")]
#[test]
fn a_bit_vector_packs_each_digit_into_as_few_bits_as_hold_it() {
    use ac_io::BitSource;
    use ac_io::bitvec::prelude::{BitVec, Msb0};

    let bits =
        fill::<Decimal, _>(BufferCarry::new(BitVec::<u8, Msb0>::new()), &[1, 5, 9, -2, -9, 8]);
    assert_eq!(bits.as_raw_slice(), [0x16, 0x03, 0x98]);
    let mut source = BitSource::new(&bits);
    assert_eq!(drain::<Decimal>(&mut source), [1, 6, 0, 3, 9, 8]);
    Source::<Decimal>::rewind(&mut source, 5);
    assert_eq!(Source::<Decimal>::skip(&mut source, 2), Ok(()));
    assert_eq!((source.position(), source.rest()), (12, &bits[12..]));
    assert_eq!(Source::<Decimal>::skip(&mut source, 4), Err(Error::Truncated));
    assert_eq!(drain::<Bytes32>(&mut BitSource::new(&bits)), [0x16, 0x03, 0x98]);
}

#[test]
fn bytes_go_through_any_radix_in_the_fewest_digits() {
    for radix in [2, 3, 10, 255, 256] {
        for length in 0..20 {
            let mixed = (0..length).map(|place| (place * 151 + radix) as u8).collect();
            for bytes in [vec![0; length as usize], vec![0xFF; length as usize], mixed] {
                let digits = radix::to_digits(&bytes, radix).unwrap();
                let fewest = (f64::from(8 * length + 2) / f64::from(radix).log2()).ceil();
                assert_eq!(digits.len(), fewest as usize);
                assert_eq!(radix::from_digits(&digits, radix), Ok(bytes));
            }
        }
    }
    assert_eq!(radix::to_digits(b"\xBE\x20", 10).unwrap(), [7, 4, 2, 6, 8, 3]);
}

#[test]
fn digits_that_no_bytes_give_are_refused() {
    for radix in [0, 1, 257] {
        assert_eq!(radix::to_digits(b"a", radix), Err(Error::UnsupportedRadix));
        assert_eq!(radix::from_digits(&[0], radix), Err(Error::UnsupportedRadix));
    }
    // One byte takes four decimal digits, and two take six.
    for digits in [&[][..], &[1, 2, 3, 4, 5], &[1, 2, 3, 10]] {
        assert_eq!(radix::from_digits(digits, 10), Err(Error::Corrupt));
    }
}
