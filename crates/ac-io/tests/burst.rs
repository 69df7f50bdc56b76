//! A burst writes what the encoder itself does, and fails as it does.

use ac_core::format::{Bytes32, Exact, Registers, Standard};
use ac_core::{Encode, Encoder, Error, Format};
use ac_io::{BufferCarry, CounterCarry};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Any numbers make a step: a bit, an interval, or one that is refused.
fn take<E: Encode>(encoder: &mut E, [kind, a, b, c]: [u32; 4]) -> Result<(), Error> {
    let total = (a >> (kind % 32)).clamp(1, E::MAX_TOTAL);
    let start = b % total;
    match kind / 32 % 8 {
        0 => encoder.encode_bit(a % 2 == 0, (b >> (c % 32)) as u16),
        1 => encoder.encode_interval(start..start, total),
        // The top of the interval makes long carries.
        2 => encoder.encode_interval(total - 1..total, total),
        _ => encoder.encode_interval(start..start + 1 + (c >> 20) % (total - start), total),
    }
}

fn compare<F: Format>(format: F, parts: &[Vec<[u32; 4]>]) {
    let mut plain = Encoder::with_format(CounterCarry::new(Vec::new()), format);
    let mut mixed = plain.clone();
    for (number, part) in parts.iter().enumerate() {
        let expected: Vec<_> = part.iter().map(|&step| take(&mut plain, step)).collect();
        let results: Vec<_> = if number % 3 == 2 {
            part.iter().map(|&step| take(&mut mixed, step)).collect()
        } else {
            let mut burst = mixed.burst();
            part.iter().map(|&step| take(&mut burst, step)).collect()
        };
        assert_eq!((results, mixed.checkpoint()), (expected, plain.checkpoint()));
    }
    assert_eq!(mixed.finish(), plain.finish());
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn bursts_leave_the_code_as_it_is(
        parts in prop::collection::vec(prop::collection::vec(any::<[u32; 4]>(), 0..400), 0..6),
    ) {
        compare(Standard::new(), &parts);
        compare(Registers::<u32, { 1 << 16 }, 2, Exact>::new(), &parts);
        compare(Registers::<u32, 1000, 2>::new(), &parts);
        compare(Bytes32::new(), &parts);
    }
}

#[test]
fn a_full_sink_is_reported_however_soon_the_burst_ends() {
    for bytes in [20, 1000] {
        let mut room = [0; 8];
        let mut encoder = Encoder::new(BufferCarry::new(&mut room));
        let mut burst = encoder.burst();
        let results: Vec<_> = (0..bytes).map(|_| burst.encode_bits(7, 8)).collect();
        drop(burst);
        let mut late = results.iter().skip_while(|result| result.is_ok());
        assert!(late.all(|&result| result == Err(Error::OutputFull)));
        assert!(results.iter().skip(140).all(Result::is_err));
        assert_eq!(encoder.burst().encode_bit(true, 5), Err(Error::OutputFull));
        assert_eq!(encoder.finish(), Err(Error::OutputFull));
    }
}
