//! Every carry strategy on the longest run of outstanding digits.

use ac_core::carry_free::{self, Rubin, WittenNealCleary};
use ac_core::format::{Binary32, Bytes32, Bytes64, Standard};
use ac_core::{Decode, Decoder, Encode, Encoder, Error, Format, Sink, Source};
use ac_io::{BitStuffing, BufferCarry, CounterCarry, SliceSource, Unstuffing, WriteStore};
use ac_models::Cdf;

use crate::messages::ENDING;

/// Messages whose interval holds one half to the end, so that every digit is outstanding.
pub fn outstanding_carries(length: usize) {
    for ends_in_carry in [false, true] {
        carry_under_each_strategy(Standard::new(), length, ends_in_carry);
        carry_under_each_strategy(Bytes32::new(), length, ends_in_carry);
        carry_under_each_strategy(Bytes64::new(), length, ends_in_carry);
        carry_under_each_strategy(Binary32::new(), length, ends_in_carry);
    }
    // The middle third for ever leaves every bit pending. Each takes a byte here.
    let (format, middles) = (Binary32::new(), vec![1; length]);
    let sink = || BufferCarry::new(Vec::new());
    let code = write(carry_free::Encoder::new(sink(), format, WittenNealCleary), &middles)
        .finish()
        .unwrap();
    read(
        carry_free::Decoder::new(SliceSource::new(&code), format, WittenNealCleary).unwrap(),
        &middles,
    );
    assert!(code.len() as f64 <= 1.585 * length as f64 + ENDING);
    // Rubin's rule cuts such an interval instead, and loses a bit for each register's worth.
    let code = write(carry_free::Encoder::new(sink(), format, Rubin), &middles).finish().unwrap();
    read(carry_free::Decoder::new(SliceSource::new(&code), format, Rubin).unwrap(), &middles);
    assert!(code.len() as f64 <= 1.585 * length as f64 * 1.05);
}

fn thirds() -> Cdf<'static> {
    Cdf::new(&[0, 1, 2, 3]).unwrap()
}

fn write<E: Encode>(mut encoder: E, symbols: &[usize]) -> E {
    encoder.encode_all(&mut thirds(), symbols.iter().copied()).unwrap();
    encoder
}

fn read(mut decoder: impl Decode, symbols: &[usize]) {
    symbols.iter().for_each(|&symbol| assert_eq!(decoder.decode(&mut thirds()), Ok(symbol)));
}

/// The digits of one half: the middle digit, and then zeros.
struct Half {
    has_begun: bool,
}

impl<F: Format> Source<F> for Half {
    fn next_digit(&mut self) -> Result<Option<u64>, Error> {
        Ok(Some(if std::mem::replace(&mut self.has_begun, true) { 0 } else { F::RADIX / 2 }))
    }

    fn rewind(&mut self, _digits: u32) {}
}

fn carry_under_each_strategy<F: Format>(format: F, length: usize, ends_in_carry: bool) {
    fn code<F: Format>(sink: impl Sink<F, Output = Vec<u8>>, symbols: &[usize]) -> Vec<u8> {
        write(Encoder::with_format(sink, F::default()), symbols).finish().unwrap()
    }
    let mut symbols = vec![0; length];
    let mut decoder = Decoder::with_format(Half { has_begun: false }, format).unwrap();
    decoder.decode_into(&mut thirds(), &mut symbols).unwrap();
    // In time a short register's base lands on one half exactly, and only zeros follow. Stop before.
    symbols.truncate(symbols.iter().rposition(|&symbol| symbol != 0).unwrap());
    assert!(symbols.len() > length / 16, "{format:?}: {}", symbols.len());
    symbols.extend([if ends_in_carry { 2 } else { 0 }; 50]);

    let plain = code::<F>(CounterCarry::new(Vec::new()), &symbols);
    let run = plain[4..].iter().take_while(|&&byte| (byte == 0) == ends_in_carry).count();
    assert!(run + 200 > plain.len(), "{format:?}: a run of {run} in {}", plain.len());
    assert!(code::<F>(BufferCarry::new(Vec::new()), &symbols) == plain);
    assert!(code::<F>(BufferCarry::new(WriteStore::new(Vec::new())), &symbols) == plain);
    read(Decoder::with_format(SliceSource::new(&plain), format).unwrap(), &symbols);
    let bits_per_byte = f64::from(F::RADIX.ilog2().min(8));
    assert!(plain.len() as f64 * bits_per_byte <= 1.585 * symbols.len() as f64 + ENDING);

    let stuffed = code::<F>(BitStuffing::new(Vec::new()), &symbols);
    read(
        Decoder::with_format(Unstuffing::new(SliceSource::new(&stuffed)), format).unwrap(),
        &symbols,
    );
    // One digit is stuffed in after every 16, and one guards the end.
    assert!(stuffed.len() <= plain.len() + plain.len() / 16 + 4);
}
