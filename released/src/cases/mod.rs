//! The cases, by what they store.

mod adaptive;
mod coders;
mod integers;
mod lanes;
mod messages;
mod mixing;
mod parametric;
mod saved;
mod steps;
mod storage;
mod tables;

use ac_core::format::{Exact, Registers};

use crate::Case;

/// Totals up to 4,096, so that models have to fit themselves to the coder.
type Narrow = Registers<u16, 16, 4, Exact>;

/// Every case.
pub fn all() -> Vec<Case> {
    let groups = [
        coders::cases(),
        storage::cases(),
        tables::cases(),
        adaptive::cases(),
        integers::cases(),
        parametric::cases(),
        mixing::cases(),
        messages::cases(),
        saved::cases(),
        lanes::cases(),
    ];
    groups.into_iter().flatten().collect()
}
