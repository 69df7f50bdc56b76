//! Each coder, in each kind of format.

use ac_core::carry_free::{self, Renormalization, Rubin, WittenNealCleary};
use ac_core::format::{Binary32, Bytes32, Bytes64, Exact, Registers, Standard, Truncated};
use ac_core::real::{self, BigRational, Real};
use ac_core::{Format, mq};
use ac_io::{BufferCarry, SliceSource};

use super::Narrow;
use super::steps::steps;
use crate::generator::Generator;
use crate::pass::{Reading, Writing, expect_end, message};
use crate::{Case, expect};

pub fn cases() -> Vec<Case> {
    let mut cases = vec![
        format::<Standard>("standard"),
        format::<Bytes64>("bytes64"),
        format::<Bytes32>("bytes32"),
        format::<Binary32>("binary32"),
        format::<Registers<u64, { 1 << 32 }, 2, Exact>>("u64-radix-4294967296-exact"),
        format::<Registers<u64, 100_000, 3, Exact>>("u64-radix-100000-exact"),
        format::<Registers<u64, 65_536, 4>>("u64-radix-65536-default-rule"),
        format::<Registers<u32, 65_536, 2, Exact>>("u32-radix-65536-exact"),
        format::<Registers<u32, 1000, 3, Truncated>>("u32-radix-1000-truncated"),
        format::<Registers<u32, 10, 9, Exact>>("u32-radix-10-exact"),
        format::<Registers<u32, 3, 20, Truncated>>("u32-radix-3-truncated"),
        format::<Registers<u16, 4, 6, Truncated>>("u16-radix-4-truncated"),
        format::<Registers<u8, 2, 8, Exact>>("u8-radix-2-exact"),
        carry_free::<Standard, _>("rubin-standard", Rubin),
        carry_free::<Bytes32, _>("rubin-bytes32", Rubin),
        carry_free::<Narrow, _>("rubin-narrow", Rubin),
        carry_free::<Registers<u32, 10, 9, Exact>, _>("rubin-radix-10", Rubin),
        carry_free::<Binary32, _>("witten-neal-cleary-binary32", WittenNealCleary),
        carry_free::<Registers<u64, 2, 40>, _>("witten-neal-cleary-u64", WittenNealCleary),
        real::<BigRational>("rational", 2, 6),
        real::<BigRational>("rational", 10, 6),
        mq(),
    ];
    cases.extend([2, 16, 256, 65_536].map(|radix| real::<f64>("f64", radix, 110)));
    cases
}

fn format<F: Format>(name: &str) -> Case {
    message!(format!("format-{name}"), F, |pass| steps(pass, 110))
}

fn carry_free<F: Format, R: Renormalization<F> + Copy + 'static>(name: &str, rule: R) -> Case {
    let write = move || {
        let sink = BufferCarry::new(Vec::new());
        let mut pass = Writing(carry_free::Encoder::new(sink, F::default(), rule));
        steps(&mut pass, 200)?;
        Ok(pass.0.finish()?)
    };
    Case::new(format!("carry-free-{name}"), write, move |code| {
        let source = SliceSource::new(code);
        let mut pass = Reading(carry_free::Decoder::new(source, F::default(), rule)?);
        steps(&mut pass, 200)?;
        expect_end(pass.0.finish()?)
    })
}

/// The pin holds each digit in two bytes, low first.
fn real<R: Real>(name: &str, radix: u32, rounds: usize) -> Case {
    let write = move || {
        let mut pass = Writing(real::Encoder::<R>::new(radix)?);
        steps(&mut pass, rounds)?;
        Ok(pass.0.finish().into_iter().flat_map(|digit| (digit as u16).to_le_bytes()).collect())
    };
    Case::new(format!("real-{name}-radix-{radix}"), write, move |code| {
        let digits: Vec<u32> =
            code.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair).into()).collect();
        steps(&mut Reading(real::Decoder::<R>::new(radix, &digits)?), rounds)
    })
}

fn mq() -> Case {
    let write = || {
        let mut encoder = mq::Encoder::new();
        for (mut context, bits) in mq_stretches() {
            bits.into_iter().for_each(|bit| encoder.encode(&mut context, bit));
        }
        Ok(encoder.finish())
    };
    Case::new("mq", write, |code| {
        let mut decoder = mq::Decoder::new(code);
        mq_stretches().try_for_each(|(mut context, bits)| {
            bits.into_iter().try_for_each(|bit| expect(decoder.decode(&mut context), bit))
        })
    })
}

/// From each state: an unlikely bit at once, and enough likely ones to leave it the other way.
fn mq_stretches() -> impl Iterator<Item = (mq::Context, Vec<bool>)> {
    let mut generator = Generator::new(5);
    let starts = (0..=46).flat_map(|state| [(state, false), (state, true)]);
    let starts = starts.map(|(state, likely)| mq::Context::with_state(state, likely).unwrap());
    starts.chain([mq::Context::default()]).zip(0..).map(move |(context, index)| {
        let mut bits =
            vec![true; if index % 2 == 0 { 1 } else { 40_000 >> (23 - index / 4).min(10) }];
        bits.extend((0..100).map(|_| generator.one_in(3)));
        (context, bits)
    })
}
