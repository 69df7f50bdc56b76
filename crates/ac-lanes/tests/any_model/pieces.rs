//! Makes a call on the library's coders, in pieces of any size.

use std::ops::Range;

use ac_lanes::{Bernoulli, Decoder, Edges, Encoder, Error, Gaussian, Kernel};
use ac_lanes::{Laplace, Logistic, Mixture};

use crate::calls::{Call, Component, Kind, Thirds};

pub fn encoders(lanes: usize, check_every: Option<u32>) -> impl Iterator<Item = (Kernel, Encoder)> {
    Kernel::available().map(move |kernel| {
        let encoder = Encoder::new().with_kernel(kernel).with_lanes(lanes).unwrap();
        (kernel, check_every.into_iter().fold(encoder, Encoder::with_check_every))
    })
}

/// Evaluates `$work` with the lane model of a call's symbols in `$range`.
macro_rules! with_model {
    ($call:expr, $range:expr, |$model:ident| $work:expr) => {{
        let (call, range): (&Call, Range<usize>) = ($call, $range);
        let support = call.support.clone().unwrap_or(i32::MIN..=i32::MAX);
        let parts = |one: &'_ Component| -> [Vec<f32>; 3] {
            [&one.weights, &one.means, &one.scales].map(|column| column[range.clone()].to_vec())
        };
        let columns: Vec<_> = call.components.iter().map(|one| (one.shape, parts(one))).collect();
        match (call.kind, &columns[..]) {
            (Kind::Bank, _) => {
                let $model = call.bank.as_ref().unwrap().select(&call.numbers[range]);
                $work
            }
            (Kind::Bernoulli, _) => {
                let $model = Bernoulli::new(&call.probabilities[range]);
                $work
            }
            (Kind::Edges, _) => {
                let $model = Edges::new(|index| Thirds(call.numbers[range.start + index]));
                $work
            }
            (Kind::Curve | Kind::WildCurve, [(0, [_, means, scales])]) => {
                let $model = Gaussian::new(means, scales).within(support);
                $work
            }
            (Kind::Curve | Kind::WildCurve, [(1, [_, means, scales])]) => {
                let $model = Laplace::new(means, scales).within(support);
                $work
            }
            (Kind::Curve | Kind::WildCurve, [(2, [_, means, scales])]) => {
                let $model = Logistic::new(means, scales).within(support);
                $work
            }
            _ => {
                let $model = mixture(&columns).within(support);
                $work
            }
        }
    }};
}

fn mixture(columns: &[(usize, [Vec<f32>; 3])]) -> Mixture<'_> {
    columns.iter().fold(Mixture::new(), |all, (shape, [weights, means, scales])| match shape {
        0 => all.with(weights, Gaussian::new(means, scales)),
        1 => all.with(weights, Laplace::new(means, scales)),
        _ => all.with(weights, Logistic::new(means, scales)),
    })
}

fn pieces(call: &Call, size: usize) -> impl Iterator<Item = Range<usize>> {
    (0..call.symbols.len())
        .step_by(size)
        .map(move |start| start..call.symbols.len().min(start + size))
}

fn widths(call: &Call, range: Range<usize>) -> Vec<u8> {
    call.numbers[range].iter().map(|&width| width as u8).collect()
}

fn from_core(error: ac_core::Error) -> Error {
    match error {
        ac_core::Error::Truncated => Error::Truncated,
        ac_core::Error::Corrupt => Error::Corrupt,
        ac_core::Error::Drifted { verified } => Error::Drifted { verified },
        other => panic!("{other}"),
    }
}

pub fn encode(encoder: &mut Encoder, call: &Call, piece: usize) -> Result<(), Error> {
    pieces(call, piece).try_for_each(|range| {
        let wide = &call.symbols[range.clone()];
        let symbols: Vec<i32> = wide.iter().map(|&symbol| symbol as i32).collect();
        match call.kind {
            Kind::Bits => {
                let values: Vec<u64> = wide.iter().map(|&value| value as u64).collect();
                encoder.encode_bits(&values, &widths(call, range))
            }
            Kind::OneByOne => {
                call.numbers[range].iter().zip(symbols).try_for_each(|(&total, symbol)| {
                    encoder.encode_one(&mut Thirds(total), symbol).map_err(from_core)
                })
            }
            _ => with_model!(call, range, |model| encoder.encode(model, &symbols)),
        }
    })
}

pub fn decode(
    decoder: &mut Decoder<impl AsRef<[u8]>>,
    call: &Call,
    piece: usize,
) -> Result<Vec<i64>, Error> {
    let mut all = Vec::new();
    for range in pieces(call, piece) {
        match call.kind {
            Kind::Bits => {
                let mut values = vec![0_u64; range.len()];
                decoder.decode_bits(&mut values, &widths(call, range))?;
                all.extend(values.into_iter().map(|value| value as i64));
            }
            Kind::OneByOne => {
                for &total in &call.numbers[range] {
                    all.push(decoder.decode_one(&mut Thirds(total)).map_err(from_core)?.into());
                }
            }
            _ => {
                let mut symbols = vec![0_i32; range.len()];
                with_model!(call, range, |model| decoder.decode(model, &mut symbols))?;
                all.extend(symbols.into_iter().map(i64::from));
            }
        }
    }
    Ok(all)
}
