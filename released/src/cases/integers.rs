//! The models of integers.

use ac_core::Format;
use ac_core::format::Standard;
use ac_models::{CountTree, ExpGolomb, Integers, Uniform};

use super::Narrow;
use crate::Case;
use crate::generator::{Generator, symbols};
use crate::pass::message;

pub fn cases() -> Vec<Case> {
    [in_format::<Standard>("standard"), in_format::<Narrow>("narrow")]
        .into_iter()
        .flatten()
        .collect()
}

fn magnitudes() -> impl Iterator<Item = u64> {
    let mut generator = Generator::new(9);
    (0..40).map(move |_| generator.magnitude()).chain([0, 1, u64::MAX])
}

fn in_format<F: Format>(format: &str) -> [Case; 3] {
    [
        message!(format!("exp-golomb-{format}"), F, |pass| {
            pass.all(ExpGolomb::default(), magnitudes())?;
            pass.all(ExpGolomb::new(5)?, magnitudes())
        }),
        message!(format!("uniform-{format}"), F, |pass| {
            for last in magnitudes() {
                pass.all(Uniform::new(0..=last)?, [last / 3, last])?;
            }
            pass.all(Uniform::new(-100_i8..=27)?, [-100, 0, 27])?;
            pass.all(Uniform::new(i64::MIN..=i64::MAX)?, [i64::MIN, -1, i64::MAX])
        }),
        message!(format!("integers-{format}"), F, |pass| {
            let inside = symbols(17, 100).into_iter().map(|symbol| symbol as i64 - 8);
            pass.all(Integers::new(CountTree::new(17)?, -8..=8)?, inside.clone())?;
            let outside = magnitudes().flat_map(|value| [value as i64, !value as i64]);
            let values = inside.chain(outside).chain([-9, 9, i64::MIN, i64::MAX]);
            pass.all(Integers::with_escape(CountTree::new(18)?, -8..=8)?, values)?;
            pass.all(Integers::with_escape(CountTree::new(5)?, 0_u8..=3)?, [0, 3, 4, 255])
        }),
    ]
}
