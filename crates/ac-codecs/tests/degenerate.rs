//! Every codec on constant, periodic, nearly periodic and abruptly changing blocks.
//!
//! An overflow that both sides share still round-trips. So each payload is also held to a size that
//! follows from how the block was made. `cargo xtask degenerate` runs the blocks of full size.

#[path = "degenerate/numbers.rs"]
mod numbers;
#[path = "degenerate/repeats.rs"]
mod repeats;

use ac_codecs::{BlockType, Decoder, Encoder, Layout};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

const QUICK_SIZE: usize = 30_000;
/// The most that `ac-stream` puts in a block.
const LARGEST_SIZE: usize = 1 << 28;
const PERIODS: [usize; 16] =
    [1, 2, 3, 4, 7, 16, 43, 64, 255, 256, 257, 1000, 1024, 4097, 20_000, 65_536];
const LINE: &[u8] = b"The quick brown fox jumps over a lazy dog.\n";

#[derive(Clone, Copy, Debug)]
enum Shape {
    /// Noise of this period, of so many different bytes.
    Periodic { period: usize, symbols: u16 },
    /// Zeros, with a one at the end of each period.
    Spikes { period: usize },
    /// Noise of this period, edited once in `gap` bytes on average.
    Edited { period: usize, gap: usize, edit: Edit },
    /// A line with a rising number.
    Numbered,
    /// So many stretches, each with a period of its own.
    Stretches { count: usize, longest_period: usize },
    /// A line again and again, between two pieces of noise.
    Interrupted,
    /// One piece of noise again and again, each time with a byte changed for good. Every earlier
    /// piece is then a near match, which is the worst for a search.
    Drifting { period: usize },
}

#[derive(Clone, Copy, Debug)]
enum Edit {
    Replace,
    Insert,
    Delete,
}

struct Block {
    data: Vec<u8>,
    /// The bytes that it takes to state all that is no copy.
    novel: usize,
    /// How often a copy ends.
    breaks: usize,
}

/// Those whose period fits twice into `size`.
fn shapes(size: usize) -> Vec<Shape> {
    let mut shapes = PERIODS.map(|period| Shape::Periodic { period, symbols: 256 }).to_vec();
    shapes.extend([50, 1000, 30_000].map(|period| Shape::Periodic { period, symbols: 2 }));
    shapes.extend([2, 100, 1025, 70_000].map(|period| Shape::Spikes { period }));
    // Short gaps keep the mixer at work on bits that it all but knows.
    for (period, gap, edit) in [
        (1, 400, Edit::Replace),
        (1, 20_000, Edit::Replace),
        (2, 5000, Edit::Delete),
        (43, 400, Edit::Replace),
        (43, 5000, Edit::Insert),
        (1000, 20_000, Edit::Delete),
        (5000, 20_000, Edit::Insert),
    ] {
        shapes.push(Shape::Edited { period, gap, edit });
    }
    for (count, longest_period) in [(2, 1), (50, 1), (2, 100), (20, 300)] {
        shapes.push(Shape::Stretches { count, longest_period });
    }
    shapes.extend([Shape::Numbered, Shape::Interrupted]);
    shapes.retain(|shape| match *shape {
        Shape::Periodic { period, .. } | Shape::Spikes { period } => 2 * period <= size,
        _ => true,
    });
    shapes
}

fn repeated(unit: &[u8], size: usize) -> Vec<u8> {
    let mut data = unit.repeat(size.div_ceil(unit.len()));
    data.truncate(size);
    data
}

fn noise(random: &mut Pcg64, size: usize, symbols: u16) -> Vec<u8> {
    (0..size).map(|_| random.random_range(0..symbols) as u8).collect()
}

impl Shape {
    fn block(self, size: usize) -> Block {
        let random = &mut Pcg64::seed_from_u64(1);
        let (mut data, mut novel, mut breaks) = (Vec::new(), 0, 1);
        match self {
            Self::Periodic { period, symbols } => {
                data = repeated(&noise(random, period, symbols), size);
                novel = period * symbols.ilog2() as usize / 8;
            }
            Self::Spikes { period } => {
                data = repeated(&[vec![0; period - 1], vec![1]].concat(), size);
                breaks = 3;
            }
            Self::Edited { period, gap, edit } => {
                let mut unit = noise(random, period, 256).into_iter().cycle();
                while data.len() < size {
                    data.extend(unit.by_ref().take(random.random_range(1..2 * gap)));
                    match edit {
                        Edit::Replace => data.extend(unit.next().map(|_| random.random::<u8>())),
                        Edit::Insert => data.push(random.random()),
                        Edit::Delete => _ = unit.next(),
                    }
                    breaks += 1;
                }
                novel = period;
            }
            Self::Numbered => {
                while data.len() < size {
                    data.extend(format!("{novel:08} ").bytes().chain(LINE.iter().copied()));
                    novel += 1;
                }
                // Only one number in ten has more than its last digit to tell.
                novel = LINE.len() + novel / 10;
            }
            Self::Stretches { count, longest_period } => {
                for _ in 0..count {
                    let period = random.random_range(1..=longest_period);
                    data.extend(repeated(&noise(random, period, 256), size.div_ceil(count)));
                    (novel, breaks) = (novel + period, breaks + 1);
                }
            }
            Self::Interrupted => {
                let piece = size / 100;
                let middle = repeated(LINE, size - 2 * piece);
                data = [noise(random, piece, 256), middle, noise(random, piece, 256)].concat();
                (novel, breaks) = (2 * piece + LINE.len(), 3);
            }
            Self::Drifting { period } => {
                let mut unit = noise(random, period, 256);
                while data.len() < size {
                    data.extend(&unit);
                    unit[random.random_range(0..period)] = random.random();
                }
                (novel, breaks) = (period, size / period);
            }
        }
        data.truncate(size);
        Block { data, novel, breaks }
    }
}

/// The bytes that `data` takes under its own frequencies in each of 256 contexts, with 12 bits
/// for each frequency.
fn entropy(data: &[u8], context: impl Fn(usize) -> u8) -> usize {
    let mut counts = vec![[0_u32; 256]; 256];
    for (position, &byte) in data.iter().enumerate() {
        counts[usize::from(context(position))][usize::from(byte)] += 1;
    }
    let bits = counts.iter().flat_map(|counts| {
        let total = f64::from(counts.iter().sum::<u32>());
        let seen = counts.iter().filter(|&&count| count > 0).map(|&count| f64::from(count));
        seen.map(move |count| count * (total / count).log2() + 12.0)
    });
    bits.sum::<f64>() as usize / 8
}

/// Checks the round trip, and describes the payload if it is longer than `limit`.
fn excess(encoder: Encoder, name: &str, data: &[u8], limit: usize) -> Option<String> {
    excess_with_layout(encoder, name, data, &Layout::default(), limit)
}

fn excess_with_layout(
    mut encoder: Encoder,
    name: &str,
    data: &[u8],
    layout: &Layout,
    limit: usize,
) -> Option<String> {
    let (mut payload, mut decoded) = (Vec::new(), vec![0xA5; data.len()]);
    let block_type = encoder.encode_with_layout(data, layout, &mut payload);
    Decoder::new().decode(block_type, &payload, &mut decoded).unwrap();
    assert!(decoded == data, "{name} does not come back");
    (payload.len() > limit).then(|| format!("{name}: {} bytes, over {limit}", payload.len()))
}

/// The lane coder's models come near the entropy under their contexts.
fn check_lanes(shapes: &[Shape], size: usize) {
    let mut excesses = Vec::new();
    for shape in shapes {
        let data = shape.block(size).data;
        let order0 = entropy(&data, |_| 0);
        let order1 = entropy(&data, |position| data[position.saturating_sub(1)]);
        let planes = entropy(&data, |position| position as u8 % 4);
        // An adaptive table is out of date for up to 1,024 bytes after each change.
        let lag = if let Shape::Stretches { count, .. } = shape { 2000 * count } else { 0 };
        // Beside the entropy: the lanes, and the least that a table's precision lets a byte cost.
        // At order 1, rare bytes can take 255 of the 2,047 units.
        for (model, stride, entropy, overhead) in [
            ("static", Some(1), order0, 1000 + size / 1000),
            ("static", Some(4), planes, 2000 + size / 1000),
            ("adaptive", Some(1), order0, 1000 + size / 100 + lag),
            ("order1", Some(1), order1, 1000 + size / 40),
            ("auto", None, order0, 1000 + size / 100),
        ] {
            let mut encoder = Encoder::new(3).unwrap().with_model(model).unwrap();
            if let Some(stride) = stride {
                encoder = encoder.with_stride(stride).unwrap();
            }
            let name = format!("{shape:?} under {model}, stride {stride:?}");
            excesses.extend(excess(encoder, &name, &data, entropy + entropy / 20 + overhead));
        }
    }
    assert!(excesses.is_empty(), "{excesses:#?}");
}

/// Mixing pays for what is new and for each break, and for the copies less than xz's one in 7,000.
fn check_mixing(level: u32, shapes: &[Shape], size: usize) {
    let excesses = shapes.iter().filter_map(|shape| {
        let Block { data, novel, breaks } = shape.block(size);
        let limit = 250 + novel + novel / 8 + 8 * breaks + size / 50_000;
        excess(Encoder::new(level).unwrap(), &format!("{shape:?} at {level}"), &data, limit)
    });
    let excesses: Vec<String> = excesses.collect();
    assert!(excesses.is_empty(), "{excesses:#?}");
}

fn block_size(level: u32) -> usize {
    Encoder::new(level).unwrap().block_size()
}

#[test]
fn lanes_on_short_blocks() {
    check_lanes(&shapes(QUICK_SIZE), QUICK_SIZE);
}

#[test]
fn mixing_on_short_blocks() {
    (7..=9).for_each(|level| check_mixing(level, &shapes(QUICK_SIZE), QUICK_SIZE));
}

#[test]
fn numbers_on_short_blocks() {
    numbers::check(&numbers::DTYPES, &numbers::PATTERNS, QUICK_SIZE);
}

#[test]
#[ignore = "run `cargo xtask degenerate`"]
fn numbers_on_full_blocks() {
    numbers::check(&numbers::DTYPES, &numbers::PATTERNS, block_size(3));
    // In a short block the encoder does not find so long a period.
    numbers::check(&numbers::DTYPES, &[numbers::Pattern::Periodic { period: 365 }], block_size(3));
}

#[test]
#[ignore = "run `cargo xtask degenerate`"]
fn lanes_on_full_blocks() {
    check_lanes(&shapes(block_size(3)), block_size(3));
}

#[test]
#[ignore = "run `cargo xtask degenerate`"]
fn mixing_on_full_blocks() {
    (7..=9).for_each(|level| check_mixing(level, &shapes(block_size(level)), block_size(level)));
}

#[test]
#[ignore = "run `cargo xtask degenerate`"]
fn every_codec_on_the_largest_block() {
    let shapes = [
        Shape::Spikes { period: LARGEST_SIZE },
        Shape::Periodic { period: 43, symbols: 256 },
        Shape::Edited { period: 1000, gap: 50_000, edit: Edit::Replace },
        Shape::Stretches { count: 2, longest_period: 1 },
    ];
    check_lanes(&shapes, LARGEST_SIZE);
    (7..=9).for_each(|level| check_mixing(level, &shapes, LARGEST_SIZE));
    let patterns = [numbers::Pattern::Ramp { step: -7 }, numbers::Pattern::Jumps { gap: 50_000 }];
    numbers::check(&["i32", "f64"], &patterns, LARGEST_SIZE);
}

/// The payload is that of `acz -9` 0.1.0, whose mixer wrapped around towards the end of the block.
#[test]
#[ignore = "run `cargo xtask degenerate`"]
fn a_released_block_whose_mixer_overflowed_still_decodes() {
    let (payload, mut data) = (include_bytes!("overflowed-type-9.bin"), vec![0; 3_263_000]);
    Decoder::new().decode(BlockType::from_number(9).unwrap(), payload, &mut data).unwrap();
    assert!(data.iter().enumerate().all(|(position, &byte)| byte == position as u8));
}
