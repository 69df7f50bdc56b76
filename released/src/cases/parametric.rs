//! The models that are made anew for each symbol.

use ac_models::ModelError;
use ac_models::parametric::{Bernoulli, Binomial, Categorical, Curve, Mixture, Support};

use super::Narrow;
use crate::generator::Generator;
use crate::pass::{Pass, message};
use crate::{Case, Outcome};

type Shape = fn(f64, f64) -> Result<Curve, ModelError>;

const SHAPES: [(&str, Shape); 4] = [
    ("gaussian", Curve::gaussian),
    ("laplace", Curve::laplace),
    ("logistic", Curve::logistic),
    ("cauchy", Curve::cauchy),
];

pub fn cases() -> Vec<Case> {
    let mut cases = vec![
        message!("mixture", |pass| mixtures(pass)),
        message!("closure", |pass| closures(pass)),
        message!("bernoulli", |pass| bernoulli(pass)),
        message!("binomial", |pass| binomial(pass, &[0, 1, 7, 300, 5000, 1_000_000])),
        // Only the largest total, and that seldom, shows which outcomes count as negligible.
        message!("binomial-largest", |pass| {
            (0..3000).try_for_each(|step| {
                let mean = 2.0 + f64::from(step) / 1000.0;
                pass.symbol(&mut Binomial::new(16_000_000, mean / 16e6)?, 3)
            })
        }),
        message!("categorical", |pass| categorical(pass, &[1, 2, 17, 64, 65, 1500, 50_000])),
        message!("parametric-narrow", Narrow, |pass| {
            mixtures(pass)?;
            bernoulli(pass)?;
            binomial(pass, &[7, 300])?;
            categorical(pass, &[17, 300])
        }),
    ];
    cases.extend(SHAPES.map(|(name, shape)| message!(name, |pass| curves(pass, shape))));
    cases
}

fn curves(pass: &mut impl Pass, shape: Shape) -> Outcome {
    let mut generator = Generator::new(10);
    // The total grows with the support.
    for last in [3, 100, 3000, 1_000_000] {
        let support = Support::new(-last..=last)?;
        for _ in 0..100 {
            let scale = generator.real(0.01, 1.0) * f64::from(1 << generator.skewed(16));
            let mean = generator.real(-0.5, 0.5) * f64::from(last);
            let reach = f64::from(1 << generator.skewed(7));
            let value = (mean + scale * generator.real(-reach, reach)) as i32;
            let curve = shape(mean, scale)?;
            pass.symbol(&mut support.quantize(curve), value.clamp(-last, last))?;
            pass.symbol(&mut support.with_escape().quantize(curve), value)?;
        }
    }
    // Users build distributions of their own on `cdf`.
    let curve = shape(0.25, 9.0)?;
    let model = Support::new(-60..=60)?.with_escape().quantize(|x| curve.cdf(x));
    pass.all(model, (-61..=61).chain([i32::MIN, i32::MAX]))
}

fn mixtures(pass: &mut impl Pass) -> Outcome {
    let mut generator = Generator::new(11);
    let support = Support::new(-50..=50)?.with_escape();
    for count in (1..6).cycle().take(100).chain([256]) {
        let mut components = Vec::new();
        for (_, shape) in SHAPES.into_iter().cycle().take(count) {
            let curve = shape(generator.real(-30.0, 30.0), generator.real(0.1, 12.0))?;
            components.push((generator.real(0.0, 3.0), curve));
        }
        let value = generator.below(120) as i32 - 60;
        pass.symbol(&mut support.quantize(Mixture::new(&components)?), value)?;
    }
    Ok(())
}

fn closures(pass: &mut impl Pass) -> Outcome {
    let support = Support::new(-20..=20)?;
    pass.all(support.quantize(|x: f64| 0.5 + 0.5 * x / (3.0 + x.abs())), -20..=20)?;
    // One that falls, leaves the unit interval and is not always a number.
    let unsound = |x: f64| if x == 3.5 { f64::NAN } else { (x % 7.0) / 5.0 };
    pass.all(support.with_escape().quantize(unsound), -22..=22)
}

fn bernoulli(pass: &mut impl Pass) -> Outcome {
    let mut generator = Generator::new(12);
    let mut probabilities = (0..50).map(|_| generator.real(0.0, 1.0)).chain([0.0, 1e-9, 1.0]);
    probabilities.try_for_each(|probability| pass.all(Bernoulli::new(probability)?, [false, true]))
}

fn binomial(pass: &mut impl Pass, sizes: &[usize]) -> Outcome {
    for &trials in sizes {
        for probability in [0.0, 0.003, 0.3, 0.5, 0.97, 1.0] {
            let mean = (trials as f64 * probability) as usize;
            // Out to where outcomes are negligible, on both sides.
            let distances = [0, 1, 2, 3, 4].map(|step| step * trials.isqrt());
            let near = distances.map(|far| [mean.saturating_sub(far), (mean + far).min(trials)]);
            let outcomes = near.into_iter().flatten().chain([0, trials]);
            pass.all(Binomial::new(trials, probability)?, outcomes)?;
        }
    }
    Ok(())
}

fn categorical(pass: &mut impl Pass, sizes: &[usize]) -> Outcome {
    let mut generator = Generator::new(13);
    for &size in sizes {
        let symbols: Vec<usize> =
            (0..12).map(|_| generator.below(size)).chain([size - 1]).collect();
        let symbols = || symbols.iter().copied();
        let narrowed =
            |entries: &[f64]| entries.iter().map(|&entry| entry as f32).collect::<Vec<_>>();

        let mut weights: Vec<f64> = (0..size).map(|_| generator.real(-0.1, 2.0).max(0.0)).collect();
        weights[0] = 1.0;
        pass.all(Categorical::from_probabilities(&weights)?, symbols())?;
        pass.all(Categorical::from_probabilities(&narrowed(&weights))?, symbols())?;

        let mut logits: Vec<f64> = (0..size).map(|_| generator.real(-14.0, 6.0)).collect();
        logits.extend([-90.0, f64::NEG_INFINITY]);
        let symbols = || symbols().chain([size, size + 1]);
        pass.all(Categorical::from_logits(&logits)?, symbols())?;
        pass.all(Categorical::from_logits(&narrowed(&logits))?, symbols())?;
        if pass.max_total() == u32::MAX {
            pass.all(Categorical::from_logits(&logits)?.to_static()?, symbols())?;
        }
    }
    Ok(())
}
