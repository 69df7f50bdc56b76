//! Which type the encoder picks, and how it is asked to pick another.

use std::collections::BTreeSet;

use ac_codecs::{BlockType, Decoder, Encoder, Error, Scanner};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

fn noise(size: usize) -> Vec<u8> {
    Pcg64::seed_from_u64(1).random_iter().take(size).collect()
}

/// Each of its 5,000 words is worth two bits.
fn words() -> Vec<u8> {
    let words = ["interval ", "integer ", "interleave ", "entropy "];
    noise(5000).iter().flat_map(|&byte| words[usize::from(byte % 4)].bytes()).collect()
}

/// The type and size of the payload, which must follow what was in the output and decode.
fn choice(mut encoder: Encoder, data: &[u8]) -> (u8, usize) {
    let (mut output, mut decoded) = (b"before".to_vec(), vec![0; data.len()]);
    let block_type = encoder.encode(data, &mut output);
    let payload = output.strip_prefix(b"before").unwrap();
    Decoder::new().decode(block_type, payload, &mut decoded).unwrap();
    assert!(decoded == data);
    (block_type.number(), payload.len())
}

fn level(level: u32) -> Encoder {
    Encoder::new(level).unwrap()
}

#[test]
fn released_types_keep_their_numbers_and_names() {
    let names = (0..=9).map(|number| BlockType::from_number(number).map(BlockType::name));
    let names: Vec<_> = names.map(|name| name.unwrap_or("none")).collect();
    assert_eq!(names.join(" "), "none stored run static adaptive order1 planes mix mix mix");
}

#[test]
fn higher_levels_choose_stronger_types() {
    let choices = [1, 3, 7, 8, 9].map(|number| choice(level(number), &words()));
    assert_eq!(choices.map(|(number, _)| number), [3, 14, 10, 11, 12]);
    assert!(choices[1].1 < choices[0].1 / 2 && choices[2].1 < choices[1].1, "{choices:?}");
    assert!((1250..1500).contains(&choices[4].1), "{choices:?}");
}

#[test]
fn a_named_model_replaces_those_of_the_level() {
    for (number, model, block_type, mebibytes) in [
        (9, "auto", 5, 1),
        (9, "static", 3, 1),
        (1, "auto", 5, 1),
        (1, "adaptive", 4, 1),
        (1, "order1", 5, 1),
        (3, "lz", 14, 1),
        (4, "lz", 14, 2),
        (9, "lz", 14, 8),
        (6, "auto", 5, 1),
        (1, "mix", 11, 8),
        (7, "mix", 10, 4),
        (9, "mix", 12, 16),
    ] {
        let encoder = level(number).with_model(model).unwrap();
        assert_eq!(encoder.block_size(), mebibytes << 20, "{model} at {number}");
        assert_eq!(choice(encoder, &words()).0, block_type, "{model} at {number}");
    }
}

#[test]
fn a_rival_is_kept_only_if_it_is_smaller() {
    assert_eq!(choice(level(9), &[]), (1, 0));
    assert_eq!(choice(level(9), &[7; 9000]), (2, 1));
    assert_eq!(choice(level(9), b"abab"), (1, 4));
    assert_eq!(choice(level(9), &noise(9000)), (1, 9000));
    let (block_type, size) = choice(level(9), &noise(9000).repeat(2));
    assert!(block_type == 12 && size < 10_000, "{block_type}, {size}");
}

#[test]
fn the_default_tries_harder_on_a_short_input_but_not_on_the_end_of_a_long_one() {
    let data = words().repeat(9).into_iter().zip(noise(340_000));
    let data: Vec<u8> = data.map(|(letter, byte)| if byte < 8 { byte } else { letter }).collect();
    let (mut scanner, mut encoder) = (Scanner::new(), level(3));
    let [first, second] = [(); 2].map(|()| {
        let mut payload = Vec::new();
        encoder.encode_with_layout(&data, &scanner.scan(&data), &mut payload);
        payload.len()
    });
    assert_eq!(first, choice(level(4), &data).1);
    assert!(first < second, "{first}, {second}");
}

/// Blocks that suit each kind of codec, and some that look as if they suited another.
fn varied(size: usize) -> Vec<(&'static str, Vec<u8>)> {
    let (noise, mut state) = (noise(size), 0_u32);
    let mut walk = |next: fn(u32, u32) -> u32| -> Vec<u32> {
        let step = |&byte: &u8| {
            state = next(state, byte.into());
            state
        };
        noise.iter().map(step).collect()
    };
    let bytes = |values: Vec<u32>| values.iter().map(|&value| value as u8).collect::<Vec<u8>>();
    let wide =
        |values: &[u32]| values.iter().flat_map(|value| value.to_le_bytes()).collect::<Vec<u8>>();
    let chain = bytes(walk(|last, byte| (last * 37 + 1 + u32::from(byte < 40) * (byte % 8)) % 251));
    let times = wide(&walk(|last, byte| last + 1000 + byte % 4));
    let sparse = wide(&walk(|_, byte| if byte < 20 { byte * 997 } else { 0 }));
    let weights =
        wide(&walk(|last, byte| 0x3C00_0000 + (last.wrapping_mul(69_069) ^ byte) % (1 << 25)));
    let names = noise.chunks(2).flat_map(|pair| &noise[usize::from(pair[0]) * 12..][..12]);
    // Rows of 200, each near the last, and black at the side.
    let mut picture = noise[..200].to_vec();
    for at in 200..size {
        picture.push(if at % 200 < 90 { 0 } else { picture[at - 200].wrapping_add(noise[at] % 3) });
    }
    let all = [
        ("a picture with a margin", picture),
        ("words", words().repeat(size / 40_000 + 1)),
        ("names", names.copied().collect()),
        ("wide letters", wide(&words().into_iter().map(u32::from).collect::<Vec<_>>())),
        ("bases", noise.iter().map(|&byte| b"ACGT"[usize::from(byte % 4)]).collect()),
        ("a Markov chain", chain),
        ("times", times.clone()),
        ("sparse numbers", sparse),
        ("weights", weights.clone()),
        ("weights twice", weights[..size / 2].repeat(2)),
        ("times and words", [&times[..size / 2], &words().repeat(2)].concat()),
        ("noise with a copy", noise[..size / 4 * 3].repeat(2)),
    ];
    all.map(|(name, data)| (name, data[..size].to_vec())).to_vec()
}

#[test]
fn the_choice_is_never_much_worse_than_the_best_codec() {
    let mut winners = BTreeSet::new();
    for (number, size) in [(2, 6000), (3, 120_000), (5, 50_000)] {
        for (name, data) in varied(size) {
            let alone = ["auto", "numeric", "lz"]
                .map(|model| choice(level(number).with_model(model).unwrap(), &data).1);
            let (block_type, chosen) = choice(level(number), &data);
            assert!(
                alone.iter().all(|&size| chosen <= size + size / 20),
                "{name} at {number}: {chosen}, {alone:?}"
            );
            winners.insert(block_type);
        }
    }
    assert!(winners.is_superset(&[3, 5, 6, 13, 14].into()), "{winners:?}");
}

#[test]
fn parameters_out_of_range_are_named() {
    let outcomes = [
        (Encoder::new(0), "level"),
        (Encoder::new(10), "level"),
        (level(3).with_stride(0), "stride"),
        (level(3).with_stride(257), "stride"),
        (level(3).with_model("planes"), "model"),
        (level(3).with_model(""), "model"),
    ];
    for (outcome, name) in outcomes {
        let error = outcome.unwrap_err();
        assert!(matches!(error, Error::InvalidParameter(_)), "{error}");
        assert!(error.to_string().contains(name), "{error}");
    }
}
