//! What rounding to counts costs a large alphabet is what the docs say.

use ac_core::Distribution;
use ac_core::format::Standard;
use ac_models::parametric::Categorical;
use ac_models::{Quantizer, Static, cost};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

const QUANTIZER_SOURCE: &str = include_str!("../src/static_table/quantizer.rs");

fn inverse_squares(symbols: u32) -> Vec<f64> {
    (1..=symbols).map(|rank| f64::from(rank).powi(-2)).collect()
}

fn table(weights: &[f64], bits: u32) -> Static {
    Quantizer::new().bits(bits).quantize(weights).unwrap()
}

#[test]
fn the_docs_give_the_measured_loss() {
    for name in ["65,536", "1,000,000", "4,000,000"] {
        let weights = inverse_squares(name.replace(',', "").parse().unwrap());
        let [default, finer] = [Static::from_probabilities(&weights).unwrap(), table(&weights, 28)]
            .map(|table| cost::quantization_loss(&weights, &table).unwrap());
        let row = format!("| {name} | {default:.3} | {finer:.3} |");
        assert!(QUANTIZER_SOURCE.contains(&row), "the docs lack {row}");
        let bound = -(1.0 - weights.len() as f64 / f64::from(1 << 24)).log2();
        assert!((0.85 * bound..bound).contains(&default), "{default} against {bound}");
    }
}

#[test]
fn the_largest_totals_leak_in_the_coder() {
    let (weights, mut random) = (inverse_squares(1000), Pcg64Mcg::seed_from_u64(1));
    let [moderate, largest] = [28, 31].map(|bits| {
        let table = table(&weights, bits);
        let symbols = (0..100_000).map(|_| table.find(random.random_range(0..1 << bits)).0);
        cost::leakage(Standard::new(), &mut &table, symbols).unwrap() / 1e5
    });
    assert!((0.0015..0.0025).contains(&moderate) && largest > 0.01, "{moderate}, {largest}");
}

#[test]
fn a_categorical_takes_a_larger_total_by_itself() {
    let weights = inverse_squares(1_000_000);
    let table = Categorical::from_probabilities(&weights).unwrap().to_static().unwrap();
    assert!(cost::quantization_loss(&weights, &table).unwrap() < 0.0055);
}
