//! Probability estimation: a state machine that moves only when the coder renormalizes.
//!
//! The names are the standard's. MPS and LPS are the more and the less probable symbol.

struct State {
    /// Qe: the length given to the LPS, where 0x8000 stands for 0.75.
    qe: u16,
    after_mps: u8,
    after_lps: u8,
    /// Whether an LPS makes that bit the MPS.
    switches_mps: bool,
}

impl State {
    const fn new(qe: u16, after_mps: u8, after_lps: u8, switches_mps: bool) -> Self {
        Self { qe, after_mps, after_lps, switches_mps }
    }
}

/// The table of ITU-T T.88.
static STATES: [State; 47] = [
    State::new(0x5601, 1, 1, true),
    State::new(0x3401, 2, 6, false),
    State::new(0x1801, 3, 9, false),
    State::new(0x0AC1, 4, 12, false),
    State::new(0x0521, 5, 29, false),
    State::new(0x0221, 38, 33, false),
    State::new(0x5601, 7, 6, true),
    State::new(0x5401, 8, 14, false),
    State::new(0x4801, 9, 14, false),
    State::new(0x3801, 10, 14, false),
    State::new(0x3001, 11, 17, false),
    State::new(0x2401, 12, 18, false),
    State::new(0x1C01, 13, 20, false),
    State::new(0x1601, 29, 21, false),
    State::new(0x5601, 15, 14, true),
    State::new(0x5401, 16, 14, false),
    State::new(0x5101, 17, 15, false),
    State::new(0x4801, 18, 16, false),
    State::new(0x3801, 19, 17, false),
    State::new(0x3401, 20, 18, false),
    State::new(0x3001, 21, 19, false),
    State::new(0x2801, 22, 19, false),
    State::new(0x2401, 23, 20, false),
    State::new(0x2201, 24, 21, false),
    State::new(0x1C01, 25, 22, false),
    State::new(0x1801, 26, 23, false),
    State::new(0x1601, 27, 24, false),
    State::new(0x1401, 28, 25, false),
    State::new(0x1201, 29, 26, false),
    State::new(0x1101, 30, 27, false),
    State::new(0x0AC1, 31, 28, false),
    State::new(0x09C1, 32, 29, false),
    State::new(0x08A1, 33, 30, false),
    State::new(0x0521, 34, 31, false),
    State::new(0x0441, 35, 32, false),
    State::new(0x02A1, 36, 33, false),
    State::new(0x0221, 37, 34, false),
    State::new(0x0141, 38, 35, false),
    State::new(0x0111, 39, 36, false),
    State::new(0x0085, 40, 37, false),
    State::new(0x0049, 41, 38, false),
    State::new(0x0025, 42, 39, false),
    State::new(0x0015, 43, 40, false),
    State::new(0x0009, 44, 41, false),
    State::new(0x0005, 45, 42, false),
    State::new(0x0001, 45, 43, false),
    State::new(0x5601, 46, 46, false),
];

/// What the MQ coder has learned in one context. By default: state 0, with `false` the MPS.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Context {
    state: u8,
    pub(super) mps: bool,
}

impl Context {
    /// A context in one of the standard's states, 0 to 46, with `mps` the more probable symbol.
    ///
    /// JPEG 2000 starts some contexts in the states 3, 4 and 46.
    pub fn with_state(state: u8, mps: bool) -> Option<Self> {
        (usize::from(state) < STATES.len()).then_some(Self { state, mps })
    }

    #[inline]
    pub(super) fn qe(&self) -> u32 {
        STATES[usize::from(self.state)].qe.into()
    }

    #[inline]
    pub(super) fn update(&mut self, bit: bool) {
        let state = &STATES[usize::from(self.state)];
        if bit == self.mps {
            self.state = state.after_mps;
        } else {
            self.state = state.after_lps;
            self.mps ^= state.switches_mps;
        }
    }
}
