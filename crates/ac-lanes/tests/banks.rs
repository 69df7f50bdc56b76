//! Making banks: from counts, probabilities, distributions and symbols, up to their limits.

use std::ops::Range;

use ac_core::Distribution;
use ac_lanes::{Bank, Decoder, Encoder, Error, Frequencies, Kernel};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// The size of the code, which every kernel must write and decode.
fn round_trip(bank: &Bank, indexes: &[u16], symbols: &[i32]) -> usize {
    let codes = Kernel::available().map(|kernel| {
        let (mut encoder, mut decoded) =
            (Encoder::new().with_kernel(kernel), vec![0; symbols.len()]);
        encoder.encode(bank.select(indexes), symbols).unwrap();
        let code = encoder.finish();
        Decoder::new(&code)
            .unwrap()
            .with_kernel(kernel)
            .decode(bank.select(indexes), &mut decoded)
            .unwrap();
        assert!(decoded == symbols);
        code
    });
    let codes: Vec<Vec<u8>> = codes.collect();
    assert!(codes.iter().all(|code| *code == codes[0]));
    codes[0].len()
}

fn counts(counts: &[u32]) -> Frequencies {
    Frequencies::from_counts(counts).unwrap()
}

#[test]
fn counts_that_add_up_to_a_power_of_two_are_kept() {
    let bank = Bank::new([counts(&[1, 0, 65_534, 1]), counts(&[1, 3]), counts(&[5])]).unwrap();
    let intervals = [(0, 0), (0, 1), (0, 3), (1, 1), (2, 0), (2, 1), (3, 0)]
        .map(|(table, it)| bank.interval(table, it));
    assert_eq!(
        intervals,
        [Some(0..1), None, Some(65_535..65_536), Some(16_384..65_536), Some(0..65_536), None, None]
    );
}

#[test]
fn the_largest_table_and_many_large_ones() {
    let symbols: Vec<i32> = (0..65_536).rev().collect();
    let size = round_trip(&Bank::new([counts(&[7; 65_536])]).unwrap(), &[0], &symbols);
    assert!((131_072..131_600).contains(&size), "{size}");

    let bank =
        Bank::new((0..1024).map(|first| counts(&[1; 4096]).starting_at(first * 1000).unwrap()))
            .unwrap();
    let indexes: Vec<u16> = (0..20_000).map(|index| index % 1024).collect();
    let symbols: Vec<i32> =
        (0..).zip(&indexes).map(|(at, &index)| i32::from(index) * 1000 + at % 4096).collect();
    assert!((30_000..30_140).contains(&round_trip(&bank, &indexes, &symbols)));
    assert!(bank.to_bytes().len() < 12 * 1024);
}

#[test]
fn limits_are_errors() {
    let refusal = |outcome: Result<Frequencies, Error>| outcome.unwrap_err().to_string();
    let table = "a table must be 1 to 65,536 counts, not all zero, for neighbouring symbols that fit an i32";
    for bad in [&[][..], &[0, 0], &[1; 65_537]] {
        assert_eq!(refusal(Frequencies::from_counts(bad)), table);
    }
    assert_eq!(refusal(counts(&[1, 1]).starting_at(i32::MAX)), table);
    assert_eq!(refusal(Frequencies::from_probabilities(&[0.0_f32; 2])), table);
    for bad in [-1.0, f64::NAN, f64::INFINITY] {
        let expected = "at index 1: the probability must be finite and not negative";
        assert_eq!(refusal(Frequencies::from_probabilities(&[0.5, bad])), expected);
    }
    let bank = "a bank must be 1 to 65,536 tables, with at most 2^23 counts in all";
    let endless = |length| Bank::new(std::iter::repeat(counts(&vec![1; length])));
    for outcome in [Bank::new([]), endless(1), endless(60_000), Bank::from_symbols(0, &[0], &[0])] {
        assert_eq!(outcome.unwrap_err().to_string(), bank);
    }
}

#[test]
fn probabilities_of_any_size_stay_codable() {
    let table = Frequencies::from_probabilities(&[f64::MAX, 0.0, 5e-324, f64::MAX / 3.0]).unwrap();
    let bank = Bank::new([table]).unwrap();
    assert_eq!(bank.interval(0, 0).unwrap().len() / 100, 491);
    assert!(round_trip(&bank, &[0], &[0, 2, 3]) < 14);
    assert_eq!(
        Encoder::new().encode(bank.select(&[0]), &[1]),
        Err(Error::SymbolOutsideModel { index: 0 })
    );
}

/// The symbols of these intervals, out of 8.
struct Listed(Vec<(i64, Range<u32>)>);

impl Distribution for Listed {
    type Symbol = i64;

    fn total(&self) -> u32 {
        8
    }

    fn interval(&self, symbol: &i64) -> Option<Range<u32>> {
        self.0.iter().find(|entry| entry.0 == *symbol).map(|entry| entry.1.clone())
    }

    fn find(&self, target: u32) -> (i64, Range<u32>) {
        self.0.iter().rfind(|entry| entry.1.start <= target).unwrap().clone()
    }
}

#[test]
fn distributions_may_order_their_symbols_but_not_leave_gaps() {
    let shuffled = || Listed(vec![(3, 0..2), (-1, 2..3), (0, 3..8)]);
    let expected = Bank::new([counts(&[1, 5, 0, 0, 2]).starting_at(-1).unwrap()]);
    assert_eq!(Bank::from_distributions(&[shuffled()]), expected);
    for second in [(1, 3..8), (1, 2..2), (1, 2..9), (65_536, 2..8), (1 << 31, 2..8)] {
        let outcome = Bank::from_distributions(&[shuffled(), Listed(vec![(0, 0..2), second])]);
        assert!(matches!(outcome, Err(Error::InvalidEntry { index: 1, .. })));
    }
}

#[test]
fn a_counted_bank_comes_near_the_entropy_wherever_its_symbols_lie() {
    let random = &mut Pcg64Mcg::seed_from_u64(1);
    for centres in [[0; 4], [i32::MIN, -70_000, 1 << 20, i32::MAX - 511]] {
        // Context `c` has `3c` bits of entropy. A few outliers come on top.
        let indexes: Vec<u16> = (0..100_000).map(|_| random.random_range(0..4)).collect();
        let symbol =
            |&index: &u16| centres[usize::from(index)] + random.random_range(0..1 << (3 * index));
        let mut symbols: Vec<i32> = indexes.iter().map(symbol).collect();
        (symbols[5], symbols[50], symbols[500]) = (i32::MIN, i32::MAX, 3000);
        let entropy = indexes.iter().map(|&index| 3 * usize::from(index)).sum::<usize>() / 8;

        let bank = Bank::from_symbols(5, &indexes, &symbols).unwrap();
        let (size, stored) = (round_trip(&bank, &indexes, &symbols), bank.to_bytes());
        assert!(
            size < entropy + 480 && stored.len() < 280,
            "{size} for {entropy}, and {}",
            stored.len()
        );
        assert_eq!(Bank::from_bytes(&stored), Ok((bank.clone(), stored.len())));
        assert!(round_trip(&bank, &[4, 0], &[-77, 12_345_678]) < 25);
    }
    assert!(round_trip(&Bank::from_symbols::<u8, i32>(1, &[], &[]).unwrap(), &[0], &[9]) < 10);
}

#[test]
fn a_counted_bank_takes_16_bit_values_that_lie_far_apart() {
    let random = &mut Pcg64Mcg::seed_from_u64(2);
    for (values, step) in [(2_i32, 65_535), (256, 257)] {
        let indexes: Vec<u16> = (0..100_000).map(|_| random.random_range(0..32)).collect();
        let symbols: Vec<i32> =
            indexes.iter().map(|_| step * random.random_range(0..values)).collect();
        let size =
            round_trip(&Bank::from_symbols(32, &indexes, &symbols).unwrap(), &indexes, &symbols);
        assert!(size < 12_500 * values.ilog2() as usize + 600, "{size}");
    }
}
