//! A short cut for one symbol under plain numbers or a short row, where a whole call would take most of the time.

use ac_models::parametric::{Bernoulli, Float};
use pyo3::Python;

use super::Pass;
use super::rows::categorical;
use crate::array::Array::Number;
use crate::array::{Real, Single};
use crate::model::Kind;

/// Codes the one symbol of `pass`, if the model is of that kind and all goes well.
///
/// If not, an encoder is as it was, and the whole call can find out why.
#[inline(always)]
pub fn step(py: Python, kind: &Kind, pass: &mut impl Pass) -> Option<()> {
    match *kind {
        Kind::Curve { bell, support, means: Number(mean), scales: Number(scale) } => {
            pass.code(0, &mut support.integers.quantize(bell.curve(mean, scale).ok()?))
        }
        Kind::Bernoulli { probabilities: Number(probability) } => {
            pass.code(0, &mut Bernoulli::new(probability).ok()?)
        }
        Kind::Tables { ref tables, indexes: Number(index @ 0.0..) } => {
            pass.code(0, &mut tables.get().tables.select(index as usize).ok()?)
        }
        Kind::Categorical { ref entries, are_logits } => {
            return match entries.as_row::<Single>(py) {
                Some(row) => under_row(row, are_logits, pass),
                None => under_row(entries.as_row::<Real>(py)?, are_logits, pass),
            };
        }
        _ => return None,
    }
    .ok()
}

fn under_row(row: &[impl Float], are_logits: bool, pass: &mut impl Pass) -> Option<()> {
    // A longer one lets go of the GIL.
    const LONGEST: usize = 1 << 16;
    let mut model = (row.len() <= LONGEST).then(|| categorical(row, are_logits));
    pass.code(0, model.as_mut()?.as_mut().ok()?).ok()
}
