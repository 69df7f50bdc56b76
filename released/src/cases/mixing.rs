//! The parts of context mixing, each by itself, so that a failure names the part.

use ac_models::mix::{
    AdaptiveMap, Counter, HashedContexts, MatchModel, Mixer, hash, squash, stretch,
};

use crate::generator::{Generator, symbols, text};
use crate::pass::{Pass, message};
use crate::{Case, Outcome};

pub fn cases() -> Vec<Case> {
    vec![
        message!("mix-functions", |pass| functions(pass)),
        message!("mix-counter", |pass| counter(pass)),
        message!("mix-hashed-contexts", |pass| hashed_contexts(pass)),
        message!("mix-match-model", |pass| match_model(pass)),
        message!("mix-mixer", |pass| mixer(pass)),
        message!("mix-adaptive-map", |pass| adaptive_map(pass)),
    ]
}

/// Codes whichever bit is likely: that costs little, and the code depends on the probability still.
fn likely(pass: &mut impl Pass, probability: u16) -> Outcome {
    pass.bit(probability < 1 << 15, probability)
}

fn functions(pass: &mut impl Pass) -> Outcome {
    (-3100..=3100).try_for_each(|logit| likely(pass, squash(logit)))?;
    for probability in (0..=u16::MAX).step_by(15) {
        likely(pass, (50_000 + stretch(probability)) as u16)?;
    }
    (0..20).try_for_each(|value| pass.bits(hash(hash(0, value), !value).into(), 32))
}

fn counter(pass: &mut impl Pass) -> Outcome {
    let mut counter = Counter::new();
    for symbol in symbols(2, 3000) {
        pass.bit(symbol == 1, counter.chance())?;
        counter.update(symbol == 1);
    }
    Ok(())
}

/// The table is so small that contexts push each other out.
fn hashed_contexts(pass: &mut impl Pass) -> Outcome {
    let (mut contexts, mut recent) = (HashedContexts::<3>::new(6000), 0_u32);
    for byte in text(3000) {
        contexts.select([0, recent & 0xFF, recent]);
        for bit in (0..8).rev().map(|place| byte >> place & 1 == 1) {
            let logit = contexts.predict().iter().sum::<i32>() / 2;
            pass.bit(bit, squash(logit + contexts.known() as i32))?;
            contexts.update(bit);
        }
        recent = recent << 8 | u32::from(byte);
    }
    Ok(())
}

/// The text goes round the window several times.
fn match_model(pass: &mut impl Pass) -> Outcome {
    for (window, bytes) in [(1000, text(6000)), (1 << 16, (10..22).flat_map(late_rival).collect())]
    {
        let mut model = MatchModel::new(window);
        for byte in bytes {
            let expected = model.expected().map_or(256, u16::from);
            likely(pass, 65_000 - expected - 2 * model.length().min(5000) as u16)?;
            model.update(byte);
        }
    }
    Ok(())
}

/// A longer match comes to light when the one being followed has about `length` bytes. That shows
/// from which length on the model stops looking.
fn late_rival(length: usize) -> Vec<u8> {
    let mut generator = Generator::new(length as u64);
    let whole: Vec<u8> = (0..80).map(|_| generator.word() as u8).collect();
    let mut edited = whole.clone();
    edited[40] ^= 1;
    // Being later, these hide the rival.
    let shreds =
        whole[30..40 + length].windows(4).flat_map(|piece| [piece, &[0]].concat()).collect();
    [edited, whole[30..].to_vec(), shreds, whole].concat()
}

/// Long enough for the learning rate to settle, with inputs so telling that the bits cost little.
fn mixer(pass: &mut impl Pass) -> Outcome {
    let mut generator = Generator::new(14);
    let (mut small, mut large) = (Mixer::<3>::new(), Mixer::<8, 2>::default());
    for round in 0..1_200_000 {
        let bit = generator.one_in(2);
        let bias = if bit ^ generator.one_in(3000) { -900 } else { 900 };
        let mut input = || bias + generator.below(2000) as i32 - 1000;
        let mut logit = small.mix([input(), input(), input()], [0]);
        small.update(bit);
        if round < 3000 {
            logit = large.mix([(); 8].map(|()| input()), [round as u8 % 3, 255]) + logit / 4;
            large.update(bit);
        }
        if round < 3000 || round % 100 == 0 {
            pass.bit(bit, squash(logit / 2))?;
        }
    }
    Ok(())
}

fn adaptive_map(pass: &mut impl Pass) -> Outcome {
    let (mut generator, mut map) = (Generator::new(15), AdaptiveMap::new(2));
    for _ in 0..4000 {
        let logit = generator.below(6600) as i32 - 3300;
        let bit = logit + (generator.below(1000) as i32) < 500;
        pass.bit(bit, map.refine(logit, generator.below(3)))?;
        map.update(bit);
    }
    Ok(())
}
