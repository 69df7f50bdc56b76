//! A lossless audio coder: predict each sample from the two before, and code the error under a
//! model chosen by how large the recent errors were.

use std::error::Error;

use ac_core::{Decode, Decoder, Encode, Encoder};
use ac_io::{BufferCarry, SliceSource};
use ac_models::{Contexts, CountTree, Integers, ModelError};

/// What encoder and decoder both know.
struct Predictor {
    last: [i32; 2],
    recent_error: u32,
    models: Contexts<u32, Integers<i32, CountTree>>,
}

impl Predictor {
    fn new() -> Result<Self, ModelError> {
        let errors = Integers::with_escape(CountTree::new(256)?, -127..=127)?;
        Ok(Self { last: [0; 2], recent_error: 0, models: Contexts::new(errors) })
    }

    fn predict(&mut self) -> (i32, &mut Integers<i32, CountTree>) {
        (2 * self.last[0] - self.last[1], self.models.select((self.recent_error + 1).ilog2()))
    }

    fn update(&mut self, sample: i16, error: i32) {
        self.last = [sample.into(), self.last[0]];
        self.recent_error = self.recent_error * 7 / 8 + error.unsigned_abs();
    }
}

/// Two seconds of plucked notes, with a little hiss.
fn recording() -> Vec<i16> {
    let sample = |at: u32| {
        let (note, time) = (f64::from(at / 11_025), f64::from(at % 11_025) / 44_100.0);
        let tone = (std::f64::consts::TAU * 220.0 * (note / 6.0).exp2() * time).sin();
        (12_000.0 * (-20.0 * time).exp() * tone) as i16
            + (at.wrapping_mul(at).wrapping_mul(2_654_435_761) >> 30) as i16
    };
    (0..88_200).map(sample).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let samples = recording();
    let (mut encoder, mut predictor) =
        (Encoder::new(BufferCarry::new(Vec::new())), Predictor::new()?);
    for &sample in &samples {
        let (prediction, model) = predictor.predict();
        let error = i32::from(sample) - prediction;
        encoder.encode(model, error)?;
        predictor.update(sample, error);
    }
    let code = encoder.finish()?;

    let (mut decoder, mut predictor) = (Decoder::new(SliceSource::new(&code))?, Predictor::new()?);
    for &expected in &samples {
        let (prediction, model) = predictor.predict();
        let error = decoder.decode(model)?;
        let sample = i16::try_from(prediction.saturating_add(error))?;
        assert_eq!(sample, expected);
        predictor.update(sample, error);
    }
    println!("{:.2} bits for each 16-bit sample", 8.0 * code.len() as f64 / samples.len() as f64);
    Ok(())
}
