//! Searching by multiplication changes no symbol, no model and no check.

use std::ops::Range;

use ac_core::format::{Binary32, Bytes32, Standard};
use ac_core::{Decode, Decoder, Encode, Encoder, Error, Format, Model};
use ac_io::{BufferCarry, SliceSource};
use ac_models::{Cdf, DivisionFree, DriftCheck, Periodic, Static, cost};

fn message() -> impl Iterator<Item = usize> {
    (1..3000_usize).map(|step| [4, 1, 3][(step * step % 1009).trailing_zeros() as usize % 3])
}

/// A decoder that fails the test if it is asked for a target, which takes a division.
struct NoTargets<D>(D);

impl<D: Decode> Decode for NoTargets<D> {
    const MAX_TOTAL: u32 = D::MAX_TOTAL;

    fn decode_interval<T>(
        &mut self,
        _: u32,
        _: impl FnOnce(u32) -> (T, Range<u32>),
    ) -> Result<T, Error> {
        panic!("the model asked for a target")
    }

    fn decode_cumulative(&mut self, cumulative: &[u32]) -> Result<usize, Error> {
        self.0.decode_cumulative(cumulative)
    }
}

fn code<F: Format>(mut model: impl Model<Symbol = usize>) -> Vec<u8> {
    let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), F::default());
    let mut check = DriftCheck::every(0);
    encoder.encode_all(&mut check.watch(&mut model), message()).unwrap();
    check.encode_end(&mut encoder).unwrap();
    encoder.finish().unwrap()
}

fn check<F: Format, M: Model<Symbol = usize> + Clone>(model: M)
where
    DivisionFree<M>: Model<Symbol = usize>,
{
    let (code, mut wrapped) = (code::<F>(model.clone()), DivisionFree(model.clone()));
    assert_eq!(self::code::<F>(DivisionFree(model)), code);
    assert_eq!(wrapped.alphabet_size(), Some(6));
    let decoder = Decoder::with_format(SliceSource::new(&code), F::default()).unwrap();
    let (mut decoder, mut check) = (NoTargets(decoder), DriftCheck::every(0));
    for symbol in message() {
        assert_eq!(decoder.decode(&mut check.watch(&mut wrapped)), Ok(symbol));
    }
    assert_eq!(check.decode_end(&mut decoder.0), Ok(()));
}

#[test]
fn every_table_decodes_its_own_code_without_a_target() {
    fn in_format<F: Format>() {
        let table = Static::from_probabilities(&[0.0, 0.3, 0.0, 0.1, 0.6, 0.0]).unwrap();
        check::<F, _>(Cdf::new(&[0, 0, 5, 5, 7, 13, 13]).unwrap());
        check::<F, _>(&table);
        check::<F, _>(table);
        check::<F, _>(Periodic::new(6).unwrap());
        check::<F, _>(Periodic::new(6).unwrap().with_limit(50).sorted());
    }
    in_format::<Standard>();
    in_format::<Bytes32>();
    in_format::<Binary32>();
}

#[test]
fn sorting_may_start_within_a_period_and_changes_no_count() {
    let mut plain = Periodic::from_counts(&[9, 1, 4, 4, 1, 30]).unwrap().with_limit(200);
    cost::of_message(&mut plain, [0, 5]).unwrap();
    let mut sorted = plain.clone().sorted();
    assert_eq!(cost::of_message(&mut sorted, [6]), Err(Error::SymbolOutsideModel));
    let bits = cost::of_message(&mut sorted, message()).unwrap();
    assert!((bits - cost::of_message(&mut plain, message()).unwrap()).abs() < 0.01);
    assert_eq!(sorted.counts(), plain.counts());
}

/// Users store these codes. With so many equal counts, an unstable sort would change them.
#[test]
fn the_bytes_of_sorted_periodic_update_are_fixed() {
    let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
    let message = (0..5000).map(|step| step * step % 1009 % 200);
    encoder.encode_all(&mut Periodic::new(200).unwrap().sorted(), message).unwrap();
    assert_eq!(crc32fast::hash(&encoder.finish().unwrap()), 4238518905);
}
