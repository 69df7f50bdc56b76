//! The models that learn.

use ac_models::search::Bisection;
use ac_models::tree::Huffman;
use ac_models::{
    AdaptiveCounts, BitTree, CountTree, CountingBit, DecisionTree, Family, Periodic, ShiftBit,
    SortedCounts, Static,
};

use super::Narrow;
use crate::Case;
use crate::generator::{Generator, counts, symbols};
use crate::pass::message;

/// Past two halvings at the default limit of 65,536.
const LONG: usize = 100_000;

/// A counting model: fresh, primed, under a limit of its own and of the coder's, and so large that
/// its alphabet sets the limit.
macro_rules! counting {
    ($name:literal, $model:ident $(.$method:ident($argument:expr))?) => {{
        let primed = |counts: &[u32]| $model::from_counts(counts)$(.map(|model| model.$method($argument)))?;
        let fresh = |symbols| $model::new(symbols)$(.map(|model| model.$method($argument)))?;
        [
            message!($name, |pass| pass.all(fresh(37)?, symbols(37, LONG))),
            message!(concat!($name, "-primed"), |pass| {
                pass.all(primed(&counts(60))?.with_limit(700), symbols(60, 2000))?;
                pass.all(fresh(20)?.with_limit(0), symbols(20, 200))?;
                pass.all(primed(&[15; 5000])?, symbols(5000, 7000))
            }),
            message!(concat!($name, "-narrow"), Narrow, |pass| pass.all(fresh(10)?, symbols(10, 7000))),
        ]
    }};
}

pub fn cases() -> Vec<Case> {
    let counting = [
        counting!("adaptive-counts", AdaptiveCounts),
        counting!("sorted-counts", SortedCounts),
        counting!("count-tree", CountTree),
        counting!("count-tree-huffman", CountTree.with_shape(Huffman::default())),
        counting!("decision-tree", DecisionTree),
        counting!("decision-tree-huffman", DecisionTree.with_shape(Huffman::default())),
        counting!("periodic", Periodic),
    ];
    counting.into_iter().flatten().chain(periodic()).chain(binary()).chain(families()).collect()
}

fn periodic() -> [Case; 2] {
    [
        message!("periodic-with-period", |pass| {
            let model = Periodic::new(37)?.with_period(3, 50).with_search(Bisection);
            pass.all(model, symbols(37, 1000))
        }),
        // From 2¹⁹ symbols on, the table has more than 24 bits.
        message!("periodic-large", |pass| pass.all(Periodic::new(1 << 19)?, symbols(1 << 19, 20))),
    ]
}

/// Even bits, and then long stretches that drive a model to each end.
fn bits(count: usize) -> impl Iterator<Item = bool> {
    let mut generator = Generator::new(7);
    (0..count)
        .map(move |index| generator.one_in(if index < 300 { 2 } else { 500 }) ^ (index > count / 2))
}

fn binary() -> [Case; 7] {
    [
        message!("counting-bit", |pass| pass
            .all(CountingBit::new(), bits(2 * LONG).take(LONG + 100))),
        message!("counting-bit-with-limit", |pass| {
            pass.all(CountingBit::default().with_limit(50), bits(2000))
        }),
        message!("shift-bit", |pass| pass.all(ShiftBit::new(), bits(6000))),
        message!("shift-bit-other-rates", |pass| {
            pass.all(ShiftBit::<1>::default(), bits(500))?;
            pass.all(ShiftBit::<4>::with_chance(60_000), bits(2000))?;
            pass.all(ShiftBit::<12>::with_chance(100), bits(2000))
        }),
        message!("bits-narrow", Narrow, |pass| {
            pass.all(ShiftBit::new(), bits(3000))?;
            pass.all(CountingBit::new(), bits(20_000).take(10_100))
        }),
        message!("bit-tree", |pass| {
            pass.all(BitTree::<8>::default(), symbols(256, 2000))?;
            pass.all(BitTree::<11>::default(), symbols(2048, 200))
        }),
        message!("bit-tree-of-counting-bits", |pass| {
            pass.all(BitTree::<4, _>::new(CountingBit::new()), symbols(16, 2000))
        }),
    ]
}

/// A scale that climbs from nothing to the whole alphabet and falls again, past every table.
fn swell(alphabet: usize) -> impl Iterator<Item = usize> {
    let mut generator = Generator::new(8);
    (0..400_usize).map(move |index| {
        let scale = alphabet >> (index.abs_diff(200) * (alphabet.ilog2() as usize + 4) / 200);
        scale.saturating_sub(1 + generator.skewed(scale))
    })
}

fn families() -> [Case; 2] {
    [
        message!("family-geometric", |pass| {
            pass.all(Family::geometric(300)?, swell(300).chain([0, 0, 299]))
        }),
        message!("family", |pass| {
            let tables = [[1, 2, 6, 20], [30, 4, 2, 1], [5, 5, 5, 5], [9, 6, 3, 1]];
            let tables: Result<Vec<_>, _> =
                tables.iter().map(|counts| Static::from_counts(counts)).collect();
            pass.all(Family::new(tables?)?, swell(4))
        }),
    ]
}
