//! Whole codes, with all kinds of model under one tolerance.

use ac_core::format::{Bytes32, Exact, Registers};
use ac_core::{Decode, Decoder, Encode, Encoder, Error, Format, Model};
use ac_io::{BufferCarry, SliceSource};
use ac_models::DriftCheck;
use ac_models::cost::{Meter, Metered};
use ac_models::parametric::{Bernoulli, Categorical, Curve, Support, Tolerance};
use rand::{Rng, SeedableRng};

use crate::{CURVES, Random};

const STEPS: u32 = 600;

/// One symbol under each kind of model. Their parameters are the same on every platform.
struct Step<'a> {
    tolerance: &'a mut Tolerance,
    index: u32,
    drift: f64,
}

type Symbols = (usize, usize, bool, i32);

fn symbols(index: u32) -> Symbols {
    (index as usize * 7 % 100, index as usize % 3, index.is_multiple_of(5), index as i32 % 23 - 11)
}

macro_rules! models {
    ($step:expr => $tokens:ident, $choices:ident, $bit:ident, $curve:ident) => {
        let number = |salt: u32| {
            let hash = ($step.index * 128 + salt).wrapping_mul(0x9E37_79B9);
            f64::from((hash ^ hash >> 15).wrapping_mul(0x85EB_CA6B)) / 4_294_967_296.0
        };
        let drift = |salt: u32| if number(salt + 1) < 0.5 { $step.drift } else { -$step.drift };
        let relative = |salt: u32| 0.8 * number(salt) * (1.0 + drift(salt));
        let logits: [f64; 100] =
            std::array::from_fn(|salt| 9.0 * number(salt as u32) + drift(salt as u32));
        let probabilities = [relative(100), relative(102), 0.0];
        let $tokens = Categorical::from_logits(&logits)?;
        let $choices = Categorical::from_probabilities(&probabilities)?;
        let $bit = Bernoulli::new(relative(104))?;
        let curve =
            CURVES[$step.index as usize % 4](number(106) + drift(106), 9.0 * relative(108))?;
        let $curve = Support::new(-9..=9)?.with_escape().quantize(curve);
    };
}

impl Model for Step<'_> {
    type Symbol = Symbols;

    fn write<E: Encode>(&mut self, encoder: &mut E, symbols: Symbols) -> Result<(), Error> {
        models!(self => tokens, choices, bit, curve);
        encoder.encode(&mut self.tolerance.snap(&tokens), symbols.0)?;
        encoder.encode(&mut self.tolerance.snap(&choices), symbols.1)?;
        encoder.encode(&mut self.tolerance.snap(&bit), symbols.2)?;
        encoder.encode(&mut self.tolerance.snap(&curve), symbols.3)
    }

    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<Symbols, Error> {
        models!(self => tokens, choices, bit, curve);
        let token = decoder.decode(&mut self.tolerance.snap(&tokens))?;
        let choice = decoder.decode(&mut self.tolerance.snap(&choices))?;
        let bit = decoder.decode(&mut self.tolerance.snap(&bit))?;
        Ok((token, choice, bit, decoder.decode(&mut self.tolerance.snap(&curve))?))
    }
}

fn encode<F: Format>(tolerance: f64) -> Result<Vec<u8>, Error> {
    let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), F::default());
    let (tolerance, mut check) = (&mut Tolerance::new(tolerance)?, DriftCheck::every(16));
    for index in 0..STEPS {
        encoder
            .encode(&mut check.watch(&mut Step { tolerance, index, drift: 0.0 }), symbols(index))?;
    }
    check.encode_end(&mut encoder)?;
    encoder.finish()
}

fn decode<F: Format>(code: &[u8], tolerance: f64, drift: f64) -> Result<Vec<Symbols>, Error> {
    let mut decoder = Decoder::with_format(SliceSource::new(code), F::default())?;
    let (tolerance, mut check) = (&mut Tolerance::new(tolerance)?, DriftCheck::every(16));
    let step = |index| decoder.decode(&mut check.watch(&mut Step { tolerance, index, drift }));
    let decoded = (0..STEPS).map(step).collect::<Result<_, _>>()?;
    check.decode_end(&mut decoder).map(|()| decoded)
}

#[test]
fn a_drift_check_passes_within_the_tolerance_in_every_format() {
    fn check<F: Format>() {
        for tolerance in [1e-9, 1e-4, 1e-2, 0.1] {
            let decoded =
                decode::<F>(&encode::<F>(tolerance).unwrap(), tolerance, tolerance * 0.999);
            assert_eq!(decoded, Ok((0..STEPS).map(symbols).collect()));
        }
    }
    check::<ac_core::format::Standard>();
    check::<Bytes32>();
    check::<Registers<u8, 2, 8, Exact>>();
    check::<Registers<u8, 3, 5>>();
    check::<Registers<u16, 10, 4, Exact>>();
}

#[test]
fn a_drift_check_reports_drift_past_the_tolerance() {
    let decoded = decode::<Bytes32>(&encode::<Bytes32>(1e-3).unwrap(), 1e-3, 5e-3);
    assert!(matches!(decoded, Err(Error::Drifted { .. })));
}

#[test]
fn the_bytes_are_pinned() {
    let checksum = |tolerance| crc32fast::hash(&encode::<Bytes32>(tolerance).unwrap());
    assert_eq!(
        [1e-12, 1e-5, 1e-3, 0.1].map(checksum),
        [495410698, 680953149, 1799371585, 1144958628]
    );
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[test]
fn flushing_subnormals_changes_nothing() {
    use std::hint::black_box;
    let code = || {
        let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
        for tolerance in black_box([5e-324, 1e-4, 0.1]) {
            let mut tolerance = Tolerance::new(tolerance)?;
            for size in black_box([5e-324, 1e-310, 3e-308, 1e-5, 1.0, 1.7e308_f64]) {
                let wide = black_box([5e-324, 1e-310, 0.0, size]);
                let narrow = black_box([1e-45, 1e-40, 0.0, size.min(3e38) as f32]);
                let wide = Categorical::from_probabilities(&wide)?;
                encoder.encode_all(&mut tolerance.snap(&wide), 0..4)?;
                let narrow = Categorical::from_probabilities(&narrow)?;
                encoder.encode_all(&mut tolerance.snap(&narrow), 0..4)?;
                let small = if size > 1.0 { 1.0 } else { size };
                encoder.encode_all(&mut tolerance.snap(&Bernoulli::new(small)?), [false, true])?;
                let curve = Support::new(-1..=1)?.quantize(Curve::cauchy(-small, size)?);
                encoder.encode_all(&mut tolerance.snap(&curve), -1..=1)?;
            }
        }
        encoder.finish()
    };
    let code: &dyn Fn() -> Result<Vec<u8>, Error> = &code;
    assert_eq!(no_denormals::no_denormals(|| black_box(black_box(code)())), Ok(code().unwrap()));
}

#[test]
fn damaged_codes_and_checkpoints_are_harmless() {
    let random = &mut Random::seed_from_u64(1);
    for round in 0..300 {
        let code: Vec<u8> = (0..200).map(|_| [0, 0xFF, random.random()][round % 3]).collect();
        let tolerance = Tolerance::new([1e-12, 1e-4, 1e-2, 0.1][round % 4]).unwrap();
        let tolerance = &mut tolerance.resume(if round < 12 { u64::MAX } else { random.random() });
        let outcome = Decoder::new(SliceSource::new(&code)).and_then(|mut decoder| {
            (0..STEPS).try_for_each(|index| {
                let (token, choice, ..) =
                    decoder.decode(&mut Step { tolerance, index, drift: 0.0 })?;
                assert!(token < 100 && choice < 3);
                Ok(())
            })
        });
        assert!(matches!(outcome, Ok(()) | Err(Error::Corrupt | Error::Truncated)), "{outcome:?}");
    }
}

#[test]
fn endless_moves_are_corrupt() -> Result<(), Error> {
    let mut decoder = Decoder::new(SliceSource::new(&[0; 1000]))?;
    let decoded = decoder.decode(&mut Tolerance::new(0.1)?.snap(&Bernoulli::new(0.5)?));
    assert_eq!(decoded, Err(Error::Corrupt));
    Ok(())
}

#[test]
fn a_decoder_resumes_at_any_checkpoint() -> Result<(), Error> {
    let (fresh, format) = (Tolerance::new(1e-2)?, Bytes32::new());
    assert_eq!(fresh.checkpoint(), 0);
    let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), format);
    let (tolerance, mut points) = (&mut fresh.clone(), Vec::new());
    for index in 0..100 {
        points.push((encoder.checkpoint(), tolerance.checkpoint()));
        assert_eq!(fresh.clone().resume(tolerance.checkpoint()), *tolerance);
        encoder.encode(&mut Step { tolerance, index, drift: 0.0 }, symbols(index))?;
    }
    let (code, last) = (encoder.finish()?, tolerance.checkpoint());
    for (start, (of_coder, of_tolerance)) in (0..).zip(points) {
        let mut decoder = Decoder::resume(SliceSource::new(&code), format, of_coder)?;
        let tolerance = &mut fresh.clone().resume(of_tolerance);
        for index in start..100 {
            assert_eq!(
                decoder.decode(&mut Step { tolerance, index, drift: 9e-3 })?,
                symbols(index)
            );
        }
        assert_eq!(tolerance.checkpoint(), last);
    }
    Ok(())
}

#[test]
fn a_refusal_leaves_no_trace() -> Result<(), Error> {
    let (mut meter, mut tolerance) = (Meter::new(), Tolerance::new(0.1)?);
    let tokens = Categorical::from_logits(&[0.0_f32; 5])?;
    let curve = Support::new(-200..=200)?.quantize(Curve::gaussian(0.0, 1.0)?);
    for token in [5, usize::MAX] {
        assert_eq!(
            meter.encode(&mut tolerance.snap(&tokens), token),
            Err(Error::SymbolOutsideModel)
        );
    }
    for value in [i32::MIN, -201, 201, i32::MAX] {
        assert_eq!(
            meter.encode(&mut tolerance.snap(&curve), value),
            Err(Error::SymbolOutsideModel)
        );
    }
    let mut small =
        Encoder::with_format(BufferCarry::new(Vec::new()), Registers::<u8, 2, 8>::new());
    let refused = small.encode(&mut tolerance.snap(&curve), 0);
    assert!(matches!(refused, Err(Error::TotalTooLarge { .. })));
    assert_eq!((meter.bits(), tolerance.checkpoint()), (0.0, 0));
    Ok(())
}

#[test]
fn only_a_small_positive_tolerance_is_taken() {
    for tolerance in [0.0, -0.0, -1e-3, 0.1_f64.next_up(), f64::INFINITY, f64::NAN] {
        let error = Error::from(Tolerance::new(tolerance).unwrap_err());
        assert!(error.to_string().contains("the tolerance must be above zero and at most 0.1"));
    }
}

#[test]
fn a_report_counts_the_cost_as_quantization() -> Result<(), Error> {
    let mut encoder = Metered::new(Encoder::new(BufferCarry::new(Vec::new())));
    encoder.encode_all(&mut Tolerance::new(0.1)?.snap(&Bernoulli::new(0.25)?), [true; 100])?;
    assert!((encoder.report().model - 200.0).abs() < 1e-6);
    Ok(())
}

#[test]
fn nothing_is_allocated() {
    let counts = allocation_counter::measure(|| {
        let mut step = Step { tolerance: &mut Tolerance::new(1e-3).unwrap(), index: 1, drift: 0.0 };
        Meter::new().encode(&mut step, symbols(1)).unwrap();
    });
    assert_eq!(counts.count_total, 0);
}
