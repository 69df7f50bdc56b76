//! Whole messages, and the checks against drift.

use ac_core::Format;
use ac_core::format::Standard;
use ac_models::message::{
    decode_counted, decode_terminated, decode_two_pass, encode_counted, encode_terminated,
    encode_two_pass,
};
use ac_models::{BitTree, CountTree, DriftCheck};

use super::Narrow;
use crate::generator::symbols;
use crate::pass::{Pass, message};
use crate::{Case, Outcome, expect};

pub fn cases() -> Vec<Case> {
    let model = || CountTree::new(11);
    vec![
        message!(
            "message-counted",
            |pass| Ok(encode_counted(&mut pass.0, &mut model()?, symbols(10, 300))?),
            |pass| expect(decode_counted(&mut pass.0, &mut model()?, 300)?, symbols(10, 300))
        ),
        message!(
            "message-terminated",
            |pass| Ok(encode_terminated(&mut pass.0, &mut model()?, symbols(10, 300), 10)?),
            |pass| expect(
                decode_terminated(&mut pass.0, &mut model()?, 10, 300)?,
                symbols(10, 300)
            )
        ),
        two_pass::<Standard>("empty", 1, 0),
        two_pass::<Standard>("dense", 37, 30_000),
        two_pass::<Standard>("sparse", 5000, 1000),
        two_pass::<Narrow>("narrow", 37, 1000),
        drift_check(0),
        drift_check(16),
    ]
}

fn two_pass<F: Format>(name: &str, alphabet: usize, count: usize) -> Case {
    message!(
        format!("message-two-pass-{name}"),
        F,
        |pass| Ok(encode_two_pass(&mut pass.0, &symbols(alphabet, count))?),
        |pass| expect(decode_two_pass(&mut pass.0, count, alphabet)?, symbols(alphabet, count))
    )
}

fn drift_check(period: u32) -> Case {
    message!(
        format!("drift-check-every-{period}"),
        |pass| Ok(watched(pass, period)?.encode_end(&mut pass.0)?),
        |pass| Ok(watched(pass, period)?.decode_end(&mut pass.0)?)
    )
}

/// One model takes a step for each symbol, and the other several.
fn watched(pass: &mut impl Pass, period: u32) -> Outcome<DriftCheck> {
    let mut check = DriftCheck::every(period);
    pass.all(check.watch(&mut CountTree::new(16)?), symbols(16, 100))?;
    pass.all(check.watch(&mut BitTree::<4>::default()), symbols(16, 100))?;
    Ok(check)
}
