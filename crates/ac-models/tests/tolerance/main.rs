//! Decoding when the floats differ.

mod attack;
mod size;
mod stream;

use ac_models::ModelError;
use ac_models::parametric::Curve;
use rand::Rng;
use rand_pcg::Pcg64Mcg as Random;

type MakeCurve = fn(f64, f64) -> Result<Curve, ModelError>;
const CURVES: [MakeCurve; 4] = [Curve::gaussian, Curve::laplace, Curve::logistic, Curve::cauchy];

/// By Box and Muller's method.
fn normal(random: &mut Random) -> f64 {
    let radius = (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt();
    radius * (std::f64::consts::TAU * random.random::<f64>()).cos()
}
