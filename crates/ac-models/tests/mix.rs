//! Each part of context mixing does its own job, and takes any argument.

use ac_models::mix::{AdaptiveMap, Counter, HashedContexts, MatchModel, Mixer, squash, stretch};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

fn fraction(chance: u16) -> f64 {
    f64::from(chance) / 65536.0
}

#[test]
fn squash_is_the_logistic_function_and_stretch_undoes_it() {
    for logit in -2800..=2800 {
        let exact = 65536.0 / (1.0 + (-f64::from(logit) / 256.0).exp());
        assert!((f64::from(squash(logit)) - exact).abs() < 1.01, "{logit}");
    }
    for chance in 0..=u16::MAX {
        assert!(squash(stretch(chance)).abs_diff(chance) <= 72, "{chance}");
    }
    assert_eq!([i32::MIN, 0, i32::MAX].map(squash), [1, 32768, 65535]);
}

#[test]
fn a_counter_finds_the_share_of_false() {
    let mut counter = Counter::new();
    (0..5000).for_each(|step| counter.update(step % 5 == 0));
    assert!((fraction(counter.chance()) - 0.8).abs() < 0.01);
}

#[test]
fn a_mixer_learns_to_ignore_noise() {
    let (mut random, mut mixer, mut right) = (Pcg32::seed_from_u64(1), Mixer::<2>::new(), 0);
    for _ in 0..2000 {
        let bit = random.random();
        let inputs = [if bit { -200 } else { 200 }, random.random_range(-2000..2000)];
        right += u32::from((mixer.mix(inputs, [0]) < 0) == bit);
        mixer.update(bit);
    }
    assert!(right > 1950, "{right}");
}

#[test]
fn a_map_corrects_each_context_alone() {
    let mut map = AdaptiveMap::new(2);
    for step in 0..2000 {
        map.refine(0, 1);
        map.update(step % 4 != 0);
    }
    assert_eq!(map.refine(0, 0), 32768);
    assert!((fraction(map.refine(0, 1)) - 0.25).abs() < 0.02);
}

#[test]
fn hashed_contexts_remember_symbols_longer_than_a_bucket() {
    let mut contexts = HashedContexts::<1>::new(1 << 20);
    for round in 0..3 {
        for context in 0..20_u32 {
            contexts.select([context]);
            for bit in (0..12).map(|place| (context * 2741) >> place & 1 == 1) {
                let [logit] = contexts.predict();
                assert_eq!(contexts.known(), usize::from(round > 0));
                assert!(round == 0 || (logit < 0) == bit);
                contexts.update(bit);
            }
        }
    }
}

#[test]
fn a_match_is_found_and_outlasts_an_edit() {
    let mut matches = MatchModel::new(1 << 16);
    assert_eq!(matches.expected(), None);
    b"the quick brown fox; the quick b".iter().for_each(|&byte| matches.update(byte));
    assert_eq!((matches.expected(), matches.length()), (Some(b'r'), 11));
    matches.update(b'l');
    assert_eq!((matches.expected(), matches.length()), (Some(b'o'), 0));
}

#[test]
fn any_arguments_give_chances_in_range() {
    let (mut random, mut mixer) = (Pcg32::seed_from_u64(2), Mixer::<3, 2>::new());
    let (mut contexts, mut matches, mut map) =
        (HashedContexts::<2>::new(0), MatchModel::new(0), AdaptiveMap::new(0));
    for _ in 0..20_000 {
        if random.random_bool(0.05) {
            contexts.select(random.random());
        }
        assert!(contexts.predict().iter().all(|logit| logit.abs() < 3072));
        assert!(mixer.mix(random.random(), random.random()).abs() < 3072);
        map.refine(random.random(), usize::MAX);
        let bit = random.random();
        contexts.update(bit);
        mixer.update(bit);
        map.update(bit);
        matches.update(bit.into());
    }
}
