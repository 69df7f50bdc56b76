//! Knows a model's weights and their like at a glance. Byte planes code those as well and faster,
//! and a full search would cost them a third of their speed.

use super::{period, scales};
use crate::Kernel;
use crate::layout::Kind;
use crate::numeric::source::Source;
use crate::numeric::view::View;
use crate::numeric::word::Word;
use crate::sampling::scattered;

const SAMPLE: usize = 128;

/// Whether the field is floats around zero that use all their bits, and owe nothing to their
/// neighbours at a lag of one or along the `axes`.
pub(super) fn is_noise<W: Word>(kernel: Kernel, source: Source<'_>, axes: &[usize]) -> bool {
    let (bits, count) = (source.column.bits(), source.count());
    // Where a library lacks a type for 16-bit floats, they come as integers.
    if !source.is_float() && bits != 16 || count < 16 * SAMPLE {
        return false;
    }
    let source = Source { kind: Kind::Float, ..source };
    let numbers_after = |lag: usize| -> Vec<W> {
        scattered(count, SAMPLE).map(|at| source.get((at + lag) % count)).collect()
    };
    let numbers = numbers_after(0);
    let distances = |others: &[W]| -> Vec<u64> {
        numbers
            .iter()
            .zip(others)
            .map(|(number, other)| number.get().abs_diff(other.get()))
            .collect()
    };
    let share = |test: &dyn Fn(&W) -> bool| numbers.iter().filter(|number| test(number)).count();
    // Small integers, and zeros, have exponents of all zeros or all ones.
    let tiny =
        share(&|number| number.sign_extended(bits - 1).get().unsigned_abs() >> (bits - 4) == 0);
    let mut sorted = numbers.clone();
    sorted.sort_unstable();
    let repeats = sorted.windows(2).filter(|pair| pair[0] == pair[1]).count();
    if !(SAMPLE / 4..SAMPLE * 3 / 4).contains(&share(&|number| number.get() < 0))
        || bits == 16 && (tiny > SAMPLE / 8 || repeats > SAMPLE / 5)
        || bits > 16 && (repeats > 1 || period::of_repeats::<W>(kernel, source).is_some())
        || scales::views(&numbers, &[], bits) != [View::Floats { shift: 0 }]
    {
        return false;
    }
    // One pair of strangers in eight is so close. Of neighbours that help, many more are.
    let close = *distances(&numbers[SAMPLE / 8..]).select_nth_unstable(SAMPLE / 9).1;
    let helps = |&lag: &usize| {
        distances(&numbers_after(lag)).iter().filter(|&&distance| distance <= close).count()
            > SAMPLE / 3
    };
    ![1].iter().chain(axes).any(helps)
}
