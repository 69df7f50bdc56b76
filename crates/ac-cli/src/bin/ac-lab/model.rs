//! The model that the command line gives.

use std::path::PathBuf;

use ac_core::real::BigRational;
use ac_models::{Quantizer, Static, saved};
use anyhow::{Context, Result, ensure};
use clap::Args;
use num_traits::{One, ToPrimitive, Zero};

use crate::numbers::List;
use crate::shared::blocking::report;

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct ModelOptions {
    /// The count of each symbol, from symbol 0 on
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    counts: Option<String>,
    /// The probability of each symbol; they are rescaled to add up to one
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    probabilities: Option<String>,
    /// A model saved by `train`
    #[arg(long, value_name = "MODEL")]
    model_file: Option<PathBuf>,
}

impl ModelOptions {
    /// The model, for a coder that takes totals up to `max_total`.
    pub fn load(&self, max_total: u32) -> Result<Static> {
        let model = if let Some(list) = &self.counts {
            let counts = List::from_argument("--counts", list)?.integers("a count", 1 << 32)?;
            Static::from_counts(&counts).context("--counts")?
        } else if let Some(list) = &self.probabilities {
            let probabilities = List::from_argument("--probabilities", list)?.rationals()?;
            let model = from_probabilities(&probabilities, max_total).context("--probabilities")?;
            if let Some(sum) = surprising_sum(&probabilities) {
                report(format_args!(
                    "--probabilities: warning: they add up to {sum}, and are rescaled to add up to 1"
                ));
            }
            model
        } else {
            let path = self.model_file.as_deref().context("no model was given")?;
            saved::from_bytes(&crate::read_file(path)?)
                .with_context(|| path.display().to_string())?
        };
        let total: u32 = model.counts().sum();
        ensure!(
            total <= max_total,
            "the counts add up to {total}, above this format's limit of {max_total}"
        );
        Ok(model)
    }
}

/// The sum, if the numbers look like probabilities and miss 1 by more than their rounding explains.
fn surprising_sum(numbers: &[BigRational]) -> Option<f32> {
    /// Past this, a miss is worth a warning however short the numbers are.
    const MOST_ROUNDING: f64 = 0.011;
    let are_weights = numbers.iter().all(BigRational::is_integer)
        || numbers.iter().any(|number| *number > One::one());
    let fit_in = |&places: &i32| {
        let scale = BigRational::from_integer(10.into()).pow(places);
        numbers.iter().all(|number| (number * &scale).is_integer())
    };
    // Single precision is good for six places.
    let places = (2..6).find(fit_in).unwrap_or(6);
    // Not every number can be off by a whole half of its last place.
    let rounding = 0.49 * numbers.len() as f64 / 10_f64.powi(places);
    let sum: f64 = numbers.iter().filter_map(ToPrimitive::to_f64).sum();
    (!are_weights && (sum - 1.0).abs() > rounding.min(MOST_ROUNDING)).then_some(sum as f32)
}

/// Keeps the probabilities exact if their common denominator is small enough, and else rounds them.
fn from_probabilities(probabilities: &[BigRational], max_total: u32) -> Result<Static> {
    let sum: BigRational = probabilities.iter().sum();
    let sum = if sum.is_zero() { BigRational::from_integer(1.into()) } else { sum };
    let shares: Vec<BigRational> = probabilities.iter().map(|share| share / &sum).collect();
    let times = |share: &BigRational, total: u32| share * BigRational::from_integer(total.into());
    let denominator = shares.iter().try_fold(1_u32, |total, share| {
        total.checked_mul(times(share, total).denom().to_u32()?).filter(|&total| total <= max_total)
    });
    Ok(if let Some(total) = denominator {
        let counts = shares.iter().filter_map(|share| times(share, total).to_u32());
        Static::from_counts(&counts.collect::<Vec<u32>>())?
    } else {
        let shares: Vec<f64> = shares.iter().filter_map(ToPrimitive::to_f64).collect();
        Quantizer::new().bits(max_total.ilog2()).zero_is_impossible().quantize(&shares)?
    })
}

/// Refuses a symbol that `model` cannot code.
pub fn symbols(list: &List, model: &Static) -> Result<Vec<usize>> {
    let counts: Vec<u32> = model.counts().collect();
    let symbols = list.integers("a symbol", counts.len() as u64)?;
    let checked = (1_u64..).zip(symbols).map(|(number, symbol)| {
        ensure!(counts[symbol as usize] > 0, "item {number}: symbol {symbol} has no probability");
        Ok(symbol as usize)
    });
    checked.collect()
}
