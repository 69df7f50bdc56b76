//! The bits that a choice must gain, for the time that it takes.

use crate::lz::cost::Toll;

#[derive(Clone, Copy)]
pub(super) struct Tolls {
    /// For a new segment, its tables included.
    pub(super) segment: f32,
    /// For order 1 on each kind of sub-stream, if that is tried.
    pub(super) tokens: Option<Toll>,
    pub(super) literals: Option<Toll>,
    pub(super) lengths: Option<Toll>,
}

impl Tolls {
    /// What is written from level 5 on is likely to be read many times.
    pub(super) fn of(level: u32) -> Self {
        let (segment, set_up, each) =
            if level < 5 { (8000.0, 5000.0, 0.6) } else { (16_000.0, 20_000.0, 0.8) };
        let toll = |first_level, each| (level >= first_level).then_some(Toll { set_up, each });
        Self { segment, tokens: toll(3, each), literals: toll(3, 0.3), lengths: toll(4, each) }
    }
}
