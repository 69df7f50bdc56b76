//! Every requirement that a model makes of its parameters.
//!
//! `ac_core::Error` has room for one pointer, so a conversion to it must find its words here.

use ac_core::Requirement;

macro_rules! requirements {
    ($($list:ident { $($constant:ident: $name:literal, $expected:literal;)* })*) => {$(
        $(pub(crate) const $constant: &Requirement =
            &Requirement { name: $name, expected: $expected };)*
        pub(crate) const $list: &[&Requirement] = &[$($constant),*];
    )*};
}

requirements! {
    OF_PARAMETERS {
        GEOMETRIC_SYMBOLS: "the number of symbols", "at most 65,536";
        TABLE_INDEX: "the table index", "from 0 to one less than the number of tables";
        GOLOMB_ORDER: "the order", "below 64";
        ROOM: "the model", "one with a symbol for each value, and for any escape";
        BITS: "the number of bits", "at most 31";
        PROBABILITY: "the probability", "from 0 to 1";
        TRIALS: "the number of trials", "from 0 to 2^24 - 1";
        MEAN: "the mean", "finite";
        SCALE: "the scale", "finite and above zero";
        FLUSHED_SCALE: "the scale", "at most 2^1022 for this mean, while subnormals are flushed";
        COMPONENTS: "the number of components", "1 to 256";
        FINITE_SUM: "the sum of the probabilities", "finite";
        TOLERANCE: "the tolerance", "above zero and at most 0.1";
        SAVABLE: "a saved model", "of types that bincode can write";
    }
    OF_ENTRIES {
        SAME_SYMBOLS: "each table of a family", "a table of the same symbols as the first";
        DISTINCT: "each symbol of an alphabet", "unlike those before it";
        VALUES_FIT: "each table of a bank", "a table of one or more values that fit 32 bits";
        STARTS_AT_ZERO: "the first cumulative count", "zero";
        NEVER_FALLS: "each cumulative count", "at least the one before";
        COUNT: "each cumulative count", "from 0 to 2^32 - 1";
        FRACTION: "each cumulative probability", "from 0 to 1";
        WEIGHT: "each probability or weight", "finite and not negative";
        LOGIT: "each logit", "finite or minus infinity";
    }
}

/// Why bytes are not a saved model, and what they must be instead.
pub(crate) struct Unreadable {
    pub(crate) cause: &'static str,
    pub(crate) requirement: Requirement,
}

const fn unreadable(cause: &'static str, expected: &'static str) -> Unreadable {
    Unreadable { cause, requirement: Requirement { name: "the bytes to load", expected } }
}

pub(crate) const FOREIGN: Unreadable = unreadable("it is not a saved model", "a saved model");
pub(crate) const CUT: Unreadable =
    unreadable("it is cut short", "a whole model, not one cut short");
pub(crate) const TRAILING: Unreadable =
    unreadable("other bytes follow it", "one model, with nothing after it");
pub(crate) const DAMAGED: Unreadable =
    unreadable("it is damaged, or of another type", "an undamaged model of the type asked for");
pub(crate) const NEWER: Unreadable =
    unreadable("a newer version saved it", "a model saved by this version or an older one");
pub(crate) const OF_SAVED_MODELS: &[Unreadable] = &[FOREIGN, CUT, TRAILING, DAMAGED, NEWER];
