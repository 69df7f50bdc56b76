//! `cargo xtask bench lanes`: the lanes under each kind of model, and the example's image codec.

#[path = "../../../crates/ac-lanes/examples/image/codec.rs"]
mod image;

use std::f32::consts::TAU;
use std::time::Duration;

use ac_benches::timing::{Measurement, shortest};
use ac_core::{Decode, Encode, Model};
use ac_io::{BufferCarry, SliceSource};
use ac_lanes::{Bank, Bernoulli, Decoder, Encoder, Frequencies, Gaussian, Kernel, LaneModel};
use ac_lanes::{Laplace, Mixture};
use ac_models::parametric::{self, Curve, Support};
use ac_models::{Static, Tables};
use anyhow::{Result, ensure};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

const SYMBOLS: usize = 1_000_000;
const BUDGET: Duration = Duration::from_millis(40);
const ROUNDS: usize = 12;

type Contender<'a> = Box<dyn Fn() -> Result<Measurement> + 'a>;

/// Times `encode`, and then `decode` on its code, which must give `expected`.
fn measure<T: Copy + Default + PartialEq>(
    expected: &[T],
    encode: impl Fn() -> Result<Vec<u8>>,
    decode: impl Fn(&[u8], &mut [T]) -> Result<()>,
) -> Result<Measurement> {
    let (mut code, mut decoded) = (Vec::new(), vec![T::default(); expected.len()]);
    let encode = shortest(BUDGET, || encode().map(|new| code = new))?;
    let decode = shortest(BUDGET, || decode(&code, &mut decoded))?;
    ensure!(decoded == expected, "it decoded to other symbols");
    Ok(Measurement { size: code.len(), encode, decode })
}

/// Lets the contenders take turns, and keeps the best of each.
fn race(contenders: &[Contender<'_>]) -> Result<Vec<Measurement>> {
    let mut best: Vec<Measurement> = contenders.iter().map(|run| run()).collect::<Result<_>>()?;
    for _ in 1..ROUNDS {
        for (best, run) in best.iter_mut().zip(contenders) {
            *best = best.best(run()?);
        }
    }
    Ok(best)
}

/// A row for `model` on each kernel. `single` codes the symbol at an index in one stream.
macro_rules! compare {
    ($name:expr, $symbols:expr, $model:expr, |$index:ident| $single:expr) => {{
        let symbols: &[i32] = $symbols;
        let encode = || {
            let mut encoder = ac_core::Encoder::new(BufferCarry::new(Vec::new()));
            for ($index, &symbol) in symbols.iter().enumerate() {
                write(&mut encoder, &mut $single, symbol)?;
            }
            Ok(encoder.finish()?)
        };
        let decode = |code: &[u8], symbols: &mut [i32]| {
            let mut decoder = ac_core::Decoder::new(SliceSource::new(code))?;
            for ($index, symbol) in symbols.iter_mut().enumerate() {
                *symbol = decoder.decode(&mut $single)?.into();
            }
            Ok(())
        };
        row($name, symbols, $model, Box::new(|| measure(symbols, encode, decode)))
    }};
}

#[inline(always)]
fn write<M: Model<Symbol: TryFrom<i32>>>(
    encoder: &mut impl Encode,
    model: &mut M,
    symbol: i32,
) -> Result<(), ac_core::Error> {
    encoder.encode(model, symbol.try_into().map_err(|_| ac_core::Error::SymbolOutsideModel)?)
}

fn row(name: &str, symbols: &[i32], model: impl LaneModel, single: Contender<'_>) -> Result<()> {
    let model = &model;
    let lanes = Kernel::available().map(|kernel| -> Contender<'_> {
        let encode = move || {
            let mut encoder = Encoder::new().with_kernel(kernel);
            encoder.encode(model, symbols)?;
            Ok(encoder.finish())
        };
        let decode = move |code: &[u8], symbols: &mut [i32]| {
            Ok(Decoder::new(code)?.with_kernel(kernel).decode(model, symbols)?)
        };
        Box::new(move || measure(symbols, encode, decode))
    });
    let results = race(&[single].into_iter().chain(lanes).collect::<Vec<_>>())?;
    let (single, each) = (results[0], 1e9 / symbols.len() as f64);
    print!("| {name} | {} | {:+} ", single.size, results[1].size as i64 - single.size as i64);
    print!("| {:.1} / {:.1} ", single.encode * each, single.decode * each);
    for lanes in &results[1..] {
        print!("| {:.1} / {:.1} ", single.encode / lanes.encode, single.decode / lanes.decode);
    }
    println!("|");
    Ok(())
}

fn normal(random: &mut Pcg64Mcg) -> f32 {
    (-2.0 * (1.0 - random.random::<f32>()).ln()).sqrt() * (TAU * random.random::<f32>()).cos()
}

fn column<T>(entry: impl FnMut(usize) -> T) -> Vec<T> {
    (0..SYMBOLS).map(entry).collect()
}

fn models(random: &mut Pcg64Mcg) -> Result<()> {
    let support = Support::new(-2000..=2000)?;
    let gaussian = |mean: f32, scale: f32| Curve::gaussian(mean.into(), scale.into());
    let means = column(|_| 3.0 * normal(random));
    for (least, most) in [(0.2_f32, 20.0), (0.11, 256.0)] {
        let scales = column(|_| least * (most / least).powf(random.random()));
        let symbols = column(|at| (means[at] + scales[at] * normal(random)).round() as i32);
        let (name, model) =
            (format!("Gaussians, scales {least} to {most}"), Gaussian::new(&means, &scales));
        compare!(&name, &symbols, model, |at| support.quantize(gaussian(means[at], scales[at])?))?;
    }

    let scales = column(|_| 0.2 * 100_f32.powf(random.random()));
    let symbols = column(|at| (means[at] + scales[at] * normal(random)).round() as i32);
    let model = Mixture::new()
        .with(&[0.8], Gaussian::new(&means, &scales))
        .with(&[0.2], Laplace::new(&[0.0], &scales));
    compare!("mixtures of two curves", &symbols, model, |at| support.quantize(
        parametric::Mixture::new(&[
            (0.8, gaussian(means[at], scales[at])?),
            (0.2, Curve::laplace(0.0, scales[at].into())?),
        ])?
    ))?;

    let ones = column(|_| random.random::<f32>());
    let bits = column(|at| i32::from(random.random::<f32>() < ones[at]));
    compare!("Bernoulli", &bits, Bernoulli::new(&ones), |at| parametric::Bernoulli::new(
        ones[at].into()
    )?)?;

    for (least, most) in [(0.11_f32, 0.5), (0.2, 20.0)] {
        let scale = |table: u8| least * (most / least).powf(f32::from(table) / 63.0);
        let indexes = column(|_| random.random_range(0..64));
        let symbols = column(|at| (scale(indexes[at]) * normal(random)).round() as i32);
        let mut counts = vec![vec![1; 257]; 64];
        indexes.iter().zip(&symbols).for_each(|(&table, symbol)| {
            counts[usize::from(table)][(symbol + 128) as usize] += 1000
        });
        let tables = counts
            .iter()
            .map(|counts| Static::from_counts(counts))
            .collect::<Result<Vec<_>, _>>()?;
        let bank =
            tables.iter().map(|table| Frequencies::from_distribution(table)?.starting_at(-128));
        let bank = Bank::new(bank.collect::<Result<Vec<_>, _>>()?)?;
        let tables = Tables::new(tables.into_iter().map(|table| (-128, table)))?;
        let name = format!("64 tables, scales {least} to {most}");
        compare!(&name, &symbols, bank.select(&indexes), |at| tables
            .select(indexes[at].into())?)?;
    }
    Ok(())
}

/// Smooth rings, under noise whose strength changes from place to place.
fn images(random: &mut Pcg64Mcg) -> Result<()> {
    for (side, noise) in [(2000, 3.0), (2000, 30.0), (2000, 1000.0), (500, 30.0)] {
        let pixel = |at: usize| {
            let (x, y) = ((at % side) as f32, (at / side) as f32);
            let strength = noise * (1.2 + (x / 50.0).sin() * (y / 70.0).cos());
            (3e4 + 2e4 * (x.hypot(y) / 90.0).sin() + strength * normal(random)) as u16
        };
        let pixels: &[u16] = &(0..side * side).map(pixel).collect::<Vec<_>>();
        let contenders = Kernel::available().map(|kernel| -> Contender<'_> {
            let encode = move || Ok(image::compress(kernel, pixels, side)?);
            let decode =
                move |code: &[u8], out: &mut [u16]| Ok(image::decompress(kernel, code, out, side)?);
            Box::new(move || measure(pixels, encode, decode))
        });
        let (results, count) = (race(&contenders.collect::<Vec<_>>())?, pixels.len() as f64);
        print!("| {side} by {side}, noise {noise} | {:.2} ", 8.0 * results[0].size as f64 / count);
        for result in results {
            print!("| {:.0} / {:.0} ", count / result.encode / 1e6, count / result.decode / 1e6);
        }
        println!("|");
    }
    Ok(())
}

fn header(columns: &[&str], unit: &str) {
    let kernels = Kernel::available().map(|kernel| format!("{kernel}{unit}"));
    let all: Vec<String> = columns.iter().map(|&name| name.into()).chain(kernels).collect();
    println!("| {} |\n|---|{}", all.join(" | "), "--:|".repeat(all.len() - 1));
}

fn main() -> Result<()> {
    let random = &mut Pcg64Mcg::seed_from_u64(1);
    header(&["a million symbols", "bytes in one stream", "more in lanes", "one stream, ns"], " ×");
    models(random)?;
    println!();
    header(&["image", "bits a pixel"], ", Mpx/s");
    images(random)
}
