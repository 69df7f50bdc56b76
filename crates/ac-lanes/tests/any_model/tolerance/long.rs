//! Messages of several segments, each with moves of its own.

use ac_lanes::{Error, Laplace};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::{decoder, encoder};

const LENGTH: usize = 1_000_000;
const TOLERANCE: f64 = 1.0 / 64.0;

/// Means, and symbols that take an escape and some 60 bits, so that a segment fills soon.
fn outliers() -> (Vec<f32>, Vec<i32>) {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    (0..LENGTH).map(|_| (random.random_range(-9.0..9.0_f32), random.random::<i32>())).unzip()
}

#[test]
fn segments_do_not_depend_on_the_calls_and_decode_without_allocating() {
    let (mut means, symbols) = outliers();
    let code = |piece: usize| {
        let mut encoder = encoder(TOLERANCE).with_check_every(1000);
        for (means, symbols) in means.chunks(piece).zip(symbols.chunks(piece)) {
            encoder.encode(Laplace::new(means, &[1.0]), symbols).unwrap();
        }
        encoder.finish()
    };
    let whole = code(LENGTH);
    assert!(whole == code(777) && (9_000_000..9_500_000).contains(&whole.len()), "{}", whole.len());

    means.iter_mut().for_each(|mean| *mean += TOLERANCE as f32);
    let (mut decoder, mut decoded) =
        (decoder(&whole, TOLERANCE).with_check_every(1000), vec![0; LENGTH]);
    let decode = || {
        for (means, symbols) in means.chunks(65_537).zip(decoded.chunks_mut(65_537)) {
            decoder.decode(Laplace::new(means, &[1.01]), symbols).unwrap();
        }
    };
    assert_eq!(allocation_counter::measure(decode).bytes_total, 0);
    assert!(decoded == symbols && decoder.finish() == Ok(whole.len()));
}

#[test]
fn a_fault_segments_on_takes_the_moves_back() {
    let (mut means, symbols) = outliers();
    means[LENGTH - 1] = f32::NAN;
    let first = |count: usize| Laplace::new(&means[..count], &[1.0]);
    for before in [0, 50, 500_000] {
        let mut encoder = encoder(TOLERANCE);
        encoder.encode(first(before), &symbols[..before]).unwrap();
        let mut untouched = encoder.clone();
        let outcome = encoder.all_or_nothing(|encoder| {
            encoder.encode(first(999), &symbols[..999])?;
            encoder.encode(first(LENGTH), &symbols)
        });
        assert!(matches!(outcome, Err(Error::InvalidEntry { index: 999_999, .. })));
        for encoder in [&mut encoder, &mut untouched] {
            encoder.encode(first(5000), &symbols[..5000]).unwrap();
        }
        assert!(encoder.finish() == untouched.finish(), "after {before}");
    }
}
