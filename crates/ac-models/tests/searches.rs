//! Every search finds the same symbols, and the optimal one in the fewest tests.

use ac_core::Distribution;
use ac_models::Static;
use ac_models::search::{Bisection, Guide, Lookup, Optimal, Quantile, Search, Sequential};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn check_search(table: &Static, search: impl Search) {
    let searched = table.clone().with_search(search);
    for (symbol, edges) in
        table.cumulative().windows(2).enumerate().filter(|(_, edges)| edges[0] < edges[1])
    {
        for target in [edges[0], edges[1] - 1] {
            assert_eq!(searched.find(target), (symbol, edges[0]..edges[1]));
        }
    }
}

/// The fewest tests that any search tree makes, by trying every key of every range.
fn fewest_tests(counts: &[u32]) -> u64 {
    let size = counts.len();
    let mut cost = vec![vec![0; size + 1]; size + 1];
    for (low, high) in
        (2..=size).flat_map(|width| (0..=size - width).map(move |low| (low, low + width)))
    {
        let best = (low + 1..high).map(|key| cost[low][key] + cost[key][high]).min().unwrap();
        cost[low][high] =
            best + counts[low..high].iter().map(|&count| u64::from(count)).sum::<u64>();
    }
    cost[0][size]
}

fn counts() -> impl Strategy<Value = Vec<u32>> {
    let counts = prop_oneof![
        prop::collection::vec(0..4_u32, 1..40),
        prop::collection::vec(0..900_u32, 1..40)
    ];
    counts.prop_filter("some count", |counts| counts.iter().any(|&count| count > 0))
}

#[test]
fn a_guide_finds_more_symbols_than_its_entries_can_number() {
    let counts: Vec<u32> =
        (0..200_000).map(|symbol| [0, 1, 7, 40_000][symbol * 7 % 11 % 4]).collect();
    let table = Static::from_counts(&counts).unwrap();
    for bits in [0, 8, 20, 99] {
        check_search(&table, Guide::with_bits(bits));
    }
}

#[test]
fn a_guide_mostly_makes_one_test() {
    let table = Static::from_counts(&(1..=256).collect::<Vec<_>>()).unwrap();
    assert!(table.with_search(Guide::with_bits(12)).tests_per_symbol() < 1.1);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn searches_agree(counts in counts(), size in 0..8_u32) {
        let table = Static::from_counts(&counts).unwrap();
        check_search(&table, Sequential);
        check_search(&table, Bisection);
        check_search(&table, Optimal::default());
        check_search(&table, Quantile::with_levels(size));
        check_search(&table, Lookup::with_bits(size));
        check_search(&table, Guide::with_bits(size));
    }

    #[test]
    fn the_optimal_search_is_optimal(lists in prop::collection::vec(counts(), 30)) {
        for counts in lists {
            let tests = Static::from_counts(&counts).unwrap().with_search(Optimal::default()).tests_per_symbol();
            let total = f64::from(counts.iter().sum::<u32>());
            prop_assert_eq!((tests * total).round() as u64, fewest_tests(&counts));
        }
    }
}
