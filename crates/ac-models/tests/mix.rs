//! Each part of context mixing does its own job, and takes any argument.

use ac_models::mix::{
    AdaptiveMap, BoundedMixer, Counter, HashedContexts, MatchModel, Mixer, hash, squash, stretch,
};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg32;

fn fraction(probability: u16) -> f64 {
    f64::from(probability) / 65536.0
}

#[test]
fn squash_is_the_logistic_function_and_stretch_undoes_it() {
    for logit in -2800..=2800 {
        let exact = 65536.0 / (1.0 + (-f64::from(logit) / 256.0).exp());
        assert!((f64::from(squash(logit)) - exact).abs() < 1.01, "{logit}");
    }
    for probability in 0..=u16::MAX {
        assert!(squash(stretch(probability)).abs_diff(probability) <= 72, "{probability}");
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
    let (mut random, mut mixer, mut right) = (Pcg32::seed_from_u64(1), BoundedMixer::<2>::new(), 0);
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
fn arguments_out_of_range_act_as_the_nearest_in_range() {
    let mut random = Pcg32::seed_from_u64(2);
    let (mut map, mut clamped_map) = (AdaptiveMap::new(3), AdaptiveMap::new(3));
    let (mut contexts, mut least_contexts) = (HashedContexts::<2>::new(0), HashedContexts::new(32));
    let (mut matches, mut least_matches) = (MatchModel::new(0), MatchModel::new(64));
    for _ in 0..20_000 {
        let logit = random.random::<i32>() >> random.random_range(0..24);
        let clamped = logit.clamp(-3071, 3071);
        assert_eq!(map.refine(logit, usize::MAX), clamped_map.refine(clamped, 2));
        if random.random_bool(0.05) {
            let selected = random.random();
            contexts.select(selected);
            least_contexts.select(selected);
        }
        assert_eq!(contexts.predict(), least_contexts.predict());
        assert_eq!(matches.expected(), least_matches.expected());

        let bit = random.random_bool(0.9);
        [&mut map, &mut clamped_map].into_iter().for_each(|map| map.update(bit));
        [&mut contexts, &mut least_contexts].into_iter().for_each(|part| part.update(bit));
        [&mut matches, &mut least_matches].into_iter().for_each(|part| part.update(bit.into()));
    }
    // The last curve has learned that `false` is rare whatever the logit, and the others nothing.
    assert!(fraction(map.refine(i32::MAX, 2)) < 0.25);
    assert_eq!(map.refine(0, 1), 32768);
    assert_eq!(AdaptiveMap::new(0).refine(256, 7), squash(256));
}

#[test]
fn wild_inputs_saturate_a_mixer_and_spoil_only_the_weights_selected() {
    let (mut random, mut mixer) = (Pcg32::seed_from_u64(3), Mixer::<3, 2>::new());
    let (mut least, mut most) = (0, 0);
    for _ in 0..20_000 {
        let logit = mixer.mix(random.random(), [random.random_range(1..=255), 9]);
        (least, most) = (logit.min(least), logit.max(most));
        mixer.update(random.random());
    }
    assert_eq!((least, most), (-3071, 3071));
    // Fresh weights add up to one and a half.
    assert_eq!(mixer.mix([100, 200, 300], [0, 0]), 300);
}

/// The figures are those of the first release, whose codes depend on every one of these logits.
#[test]
fn the_wrapping_mixer_wraps_as_released() {
    let mut mixer = Mixer::<8, 8>::new();
    let first_wrong = (0..2_000_000).position(|_| {
        let logit = mixer.mix([-3071; 8], [0; 8]);
        mixer.update(true);
        logit > 0
    });
    let (mut random, mut checksum) = (Pcg32::seed_from_u64(4), 0);
    for _ in 0..20_000 {
        let shift = random.random_range(0..24);
        let inputs = random.random::<[i32; 8]>().map(|input| input >> shift);
        checksum = hash(checksum, mixer.mix(inputs, [random.random_range(0..4); 8]) as u32);
        mixer.update(random.random());
    }
    assert_eq!((first_wrong, checksum), (Some(924_182), 1_025_176_036));
}

#[test]
fn a_bounded_mixer_stays_right_and_soon_unlearns() {
    for bit in [false, true] {
        let (mut mixer, inputs) =
            (BoundedMixer::<8, 8>::new(), [if bit { -3071 } else { 3071 }; 8]);
        let mut is_right = |bit| {
            let logit = mixer.mix(inputs, [0; 8]);
            mixer.update(bit);
            (logit < 0) == bit
        };
        assert!((0..1_000_000).all(|_| is_right(bit)));
        assert!((0..50).any(|_| is_right(!bit)));
    }
}

#[test]
fn a_bounded_mixer_takes_any_input_at_its_largest_weights() {
    let mut mixer = BoundedMixer::<2, 32>::new();
    // Inputs this faint would need weights past the bound, which is 4 for each selector.
    for _ in 0..2_000_000 {
        mixer.mix([2, -2], [0; 32]);
        mixer.update(false);
    }
    assert_eq!(mixer.mix([2, -2], [0; 32]), 2 * 2 * 4 * 32);
    assert_eq!(mixer.mix([i32::MAX, i32::MIN], [0; 32]), 3071);
    assert_eq!(mixer.mix([i32::MIN, i32::MAX], [0; 32]), -3071);
    assert_eq!(mixer.mix([i32::MAX, 3071], [0; 32]), 0);
}
