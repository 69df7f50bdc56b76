//! The levels that look for repeated strings. These blocks are also the slowest for a careless parser.

use ac_codecs::Encoder;

use super::{Block, Edit, LARGEST_SIZE, QUICK_SIZE, Shape, block_size, excess};

fn shapes(size: usize) -> Vec<Shape> {
    [super::shapes(size), [20, 100, 300].map(|period| Shape::Drifting { period }).to_vec()].concat()
}

/// They pay for what is new and for each break, and next to nothing for the copies.
fn excesses(level: u32, shapes: &[Shape], size: usize) -> Vec<String> {
    let excesses = shapes.iter().filter_map(|shape| {
        let Block { data, novel, breaks } = shape.block(size);
        let limit = match shape {
            // Each line takes a sequence.
            Shape::Numbered => 300 + size / 25,
            // Among two symbols, short matches hide the long ones, and a byte may cost its one bit.
            Shape::Periodic { symbols: 2, .. } => 1000 + size / 7,
            _ => 300 + novel + novel / 8 + 12 * breaks + size / 50_000,
        };
        excess(Encoder::new(level).unwrap(), &format!("{shape:?} at {level}"), &data, limit)
    });
    excesses.collect()
}

fn check(at_level: impl Fn(u32) -> Vec<String>) {
    let excesses: Vec<String> = (2..=6).flat_map(at_level).collect();
    assert!(excesses.is_empty(), "{excesses:#?}");
}

#[test]
fn on_short_blocks() {
    check(|level| excesses(level, &shapes(QUICK_SIZE), QUICK_SIZE));
}

#[test]
#[ignore = "run `cargo xtask degenerate`"]
fn on_full_blocks() {
    check(|level| excesses(level, &shapes(block_size(level)), block_size(level)));
}

#[test]
#[ignore = "run `cargo xtask degenerate`"]
fn on_the_largest_block() {
    let shapes = [
        Shape::Spikes { period: LARGEST_SIZE },
        Shape::Edited { period: 1000, gap: 50_000, edit: Edit::Insert },
    ];
    check(|level| excesses(level, &shapes, LARGEST_SIZE));
}
