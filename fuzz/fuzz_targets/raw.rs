//! The raw decoders, the models and saved models on any bytes. What decodes must encode again.

#![no_main]

use std::fmt::Debug;

use ac_core::carry_free::{self, Rubin, WittenNealCleary};
use ac_core::format::{Binary32, Bytes32, Exact, Registers};
use ac_core::{Decode, Decoder, Encode, Encoder, Error, Model, mq};
use ac_io::{BufferCarry, SliceSource, Unstuffing};
use ac_models::parametric::{
    Bernoulli, Binomial, Categorical, Curve, Mixture, RunningSums, Snap, Support, Tolerance,
};
use ac_models::search::{Guide, Optimal, Quantile};
use ac_models::tree::Huffman;
use ac_models::*;

const SYMBOLS: usize = 200;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Ok(table) = saved::from_bytes::<Static>(input) {
        exercise(table, input, 0);
    }
    if let Ok(alphabet) = saved::from_bytes::<Alphabet<char>>(input) {
        exercise(alphabet, input, 0);
    }
    if let Ok(mut tables) = saved::from_bytes::<Contexts<u8, Static>>(input) {
        exercise(tables.select(0).clone(), input, 0);
    }
    if let Some((&[model, coder], rest)) = input.split_first_chunk()
        && let Some((parameters, code)) = rest.split_first_chunk()
    {
        // A constructor may refuse its parameters.
        let _ = with_model(model, parameters, code, coder);
    }
});

fn with_model(model: u8, parameters: &[u8; 32], code: &[u8], coder: u8) -> Result<(), ModelError> {
    let words: Vec<u32> =
        parameters.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)).collect();
    let floats: Vec<f64> =
        parameters.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
    let counts: Vec<u32> = words.iter().map(|word| word >> (word % 32)).collect();
    let support = || Support::new(words[6] as i32..=words[7] as i32);
    let curve =
        [Curve::gaussian, Curve::laplace, Curve::logistic, Curve::cauchy][usize::from(model >> 6)];
    let entries = || {
        words
            .iter()
            .map(|&word| f32::from_bits(word))
            .cycle()
            .take(code.len())
            .collect::<Vec<f32>>()
    };
    match model % 29 {
        0 => exercise(Static::from_counts(&counts)?, code, coder),
        1 => exercise(
            Static::from_probabilities(&floats)?.with_search(Optimal::default()),
            code,
            coder,
        ),
        2 => exercise(Static::from_counts(&counts)?.with_search(Quantile::default()), code, coder),
        3 => exercise(AdaptiveCounts::from_counts(&counts)?.with_limit(words[0]), code, coder),
        4 => exercise(SortedCounts::from_counts(&counts)?.with_limit(words[0]), code, coder),
        5 => exercise(CountTree::from_counts(&counts)?.with_shape(Huffman::default()), code, coder),
        6 => exercise(DecisionTree::from_counts(&counts)?, code, coder),
        7 => {
            exercise(Periodic::from_counts(&counts)?.with_period(counts[0], counts[1]), code, coder)
        }
        8 => exercise(BitTree::<5, _>::new(CountingBit::new().with_limit(counts[0])), code, coder),
        9 => exercise(Uniform::new(floats[0].to_bits()..=floats[1].to_bits())?, code, coder),
        10 => exercise(ExpGolomb::new(counts[0])?, code, coder),
        11 => exercise(Integers::with_escape(CountTree::new(4)?, -1..=1_i16)?, code, coder),
        12 => exercise(support()?.quantize(curve(floats[0], floats[1])?), code, coder),
        13 => {
            exercise(support()?.with_escape().quantize(curve(floats[0], floats[1])?), code, coder)
        }
        14 => {
            let parts =
                [(floats[2], curve(floats[0], floats[1])?), (1.0, Curve::cauchy(0.0, 9.0)?)];
            exercise(support()?.quantize(Mixture::new(&parts)?), code, coder);
        }
        15 => exercise(Categorical::from_probabilities(&entries())?, code, coder),
        16 => exercise(Categorical::from_logits(&entries())?, code, coder),
        17 => exercise(Binomial::new(words[2] as usize % 5000, floats[0])?, code, coder),
        18 => {
            let decoded = Decoder::new(SliceSource::new(code))
                .and_then(|mut decoder| message::decode_two_pass(&mut decoder, SYMBOLS, 1 << 16));
            match decoded {
                Ok(symbols) => exercise_two_pass(&symbols),
                Err(error) => assert!(matches!(
                    error,
                    Error::Truncated | Error::Corrupt | Error::TooLong { limit: SYMBOLS }
                )),
            }
        }
        19 => exercise_mq(code),
        20 => {
            let sorted = Periodic::from_counts(&counts)?.with_period(counts[0], counts[1]).sorted();
            exercise(DivisionFree(sorted), code, coder);
        }
        21 => exercise(
            Static::from_counts(&counts)?.with_search(Guide::with_bits(counts[0] % 12)),
            code,
            coder,
        ),
        22 => exercise(RunningSums::new(&counts[..2 + code.len() % 7])?, code, coder),
        23 => exercise(RunningSums::new(&floats)?, code, coder),
        24 => {
            exercise(tolerant(Categorical::from_probabilities(&entries())?, words[5])?, code, coder)
        }
        25 => exercise(tolerant(Categorical::from_logits(&entries())?, words[5])?, code, coder),
        26 => exercise(tolerant(Bernoulli::new(floats[0])?, words[5])?, code, coder),
        27 => {
            let model = support()?.quantize(curve(floats[0], floats[1])?);
            exercise(tolerant(model, words[5])?, code, coder);
        }
        _ => {
            let (table, decoder) =
                (Static::from_counts(&counts)?, Decoder::new(SliceSource::new(code)));
            assert_eq!(drain(decoder.clone(), DivisionFree(&table)), drain(decoder, &table));
            exercise(DivisionFree(table), code, coder);
        }
    }
    Ok(())
}

/// A model with a tolerance of its own, so that a clone starts from the same state.
#[derive(Clone)]
struct Tolerant<M>(Tolerance, M);

fn tolerant<M: Snap>(model: M, seed: u32) -> Result<Tolerant<M>, ModelError> {
    let tolerance = Tolerance::new(0.1 / 1.5_f64.powi(seed as i32 & 63))?;
    Ok(Tolerant(tolerance.resume(u64::from(seed >> 6).wrapping_pow(3)), model))
}

impl<M: Snap> Model for Tolerant<M> {
    type Symbol = M::Symbol;

    fn write<E: Encode>(&mut self, encoder: &mut E, symbol: M::Symbol) -> Result<(), Error> {
        encoder.encode(&mut self.0.snap(&self.1), symbol)
    }

    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<M::Symbol, Error> {
        decoder.decode(&mut self.0.snap(&self.1))
    }
}

fn exercise_two_pass(symbols: &[usize]) {
    let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
    message::encode_two_pass(&mut encoder, symbols).unwrap();
    let code = encoder.finish().unwrap();
    let mut decoder = Decoder::new(SliceSource::new(&code)).unwrap();
    assert_eq!(message::decode_two_pass(&mut decoder, SYMBOLS, 1 << 16).unwrap(), symbols);
}

fn exercise_mq(code: &[u8]) {
    let decode = |code: &[u8]| {
        let (mut decoder, mut context) = (mq::Decoder::new(code), mq::Context::default());
        (0..8 * SYMBOLS).map(|_| decoder.decode(&mut context)).collect::<Vec<bool>>()
    };
    let (bits, mut encoder, mut context) =
        (decode(code), mq::Encoder::new(), mq::Context::default());
    bits.iter().for_each(|&bit| encoder.encode(&mut context, bit));
    assert_eq!(decode(&encoder.clone().finish()), bits);
    assert_eq!(decode(&encoder.finish_jpeg2000()), bits);
}

fn exercise<M: Model<Symbol: Clone + PartialEq + Debug> + Clone>(model: M, code: &[u8], coder: u8) {
    let source = SliceSource::new(code);
    let symbols = match coder % 7 {
        0 => drain(Decoder::new(source), model.clone()),
        1 => drain(Decoder::with_format(source, Bytes32::new()), model.clone()),
        2 => {
            drain(Decoder::with_format(source, Registers::<u8, 3, 5, Exact>::new()), model.clone())
        }
        3 => drain(
            Decoder::with_format(source, Registers::<u64, 255, 8, Exact>::new()),
            model.clone(),
        ),
        4 => drain(Decoder::with_format(Unstuffing::new(source), Bytes32::new()), model.clone()),
        5 => drain(carry_free::Decoder::new(source, Bytes32::new(), Rubin), model.clone()),
        _ => drain(
            carry_free::Decoder::new(source, Binary32::new(), WittenNealCleary),
            model.clone(),
        ),
    };
    let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
    encoder.encode_all(&mut model.clone(), symbols.iter().cloned()).unwrap();
    let code = encoder.finish().unwrap();
    assert!(drain(Decoder::new(SliceSource::new(&code)), model).starts_with(&symbols));
}

/// The symbols up to the first error. Calls go on after it.
fn drain<M: Model>(decoder: Result<impl Decode, Error>, mut model: M) -> Vec<M::Symbol> {
    let Ok(mut decoder) = decoder else { return Vec::new() };
    let results: Vec<_> = (0..SYMBOLS).map(|_| decoder.decode(&mut model)).collect();
    results.into_iter().map_while(Result::ok).collect()
}
