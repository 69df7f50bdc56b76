//! Bit histories, and the state map from each to a probability.

#[derive(Clone, Copy, Default, PartialEq)]
pub struct History {
    last: bool,
    like: u8,
    unlike: u8,
}

/// The highest `like` for each `unlike`.
const LIMITS: [u8; 7] = [44, 30, 18, 12, 9, 7, 7];

impl History {
    pub fn is_empty(self) -> bool {
        self == Self::default()
    }

    pub fn after(self, bit: bool) -> Self {
        let Self { last, like, unlike } = self;
        let (like, unlike) = if bit != last && like <= 3 {
            (unlike + 1, like)
        } else if bit != last {
            (unlike + 1, (like.ilog2() as u8 + 1).min(6))
        } else if like < LIMITS[usize::from(unlike)] {
            (like + 1, unlike)
        } else {
            (like, unlike.saturating_sub(1))
        };
        Self { last: bit, like, unlike }
    }

    fn initial_probability(self) -> i64 {
        let (like, unlike) = (i64::from(self.like), i64::from(self.unlike));
        let zeros = if self.last { unlike } else { like };
        65_536 * (4 * zeros + 1) / (4 * (like + unlike) + 2) * 256
    }
}

#[derive(Clone)]
pub struct StateMap([[[Option<i64>; 7]; 45]; 2]);

impl StateMap {
    pub fn new() -> Self {
        Self([[[None; 7]; 45]; 2])
    }

    pub fn of(&mut self, history: History) -> &mut i64 {
        let History { last, like, unlike } = history;
        self.0[usize::from(last)][usize::from(like)][usize::from(unlike)]
            .get_or_insert_with(|| history.initial_probability())
    }
}
