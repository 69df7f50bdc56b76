//! Seeded arrays, each made to draw some feature of type 13 from the encoder.
//!
//! The golden files depend on them, so they cannot change, and use only exact arithmetic.

use ac_stream::CompressOptions;

use crate::common::numbers;

#[derive(Clone, Copy, Debug)]
pub struct Array {
    pub name: &'static str,
    pub dtype: &'static str,
    pub shape: &'static [u64],
    /// The number of elements in its golden file.
    pub count: usize,
    element: fn(&mut State) -> Vec<u8>,
}

impl Array {
    pub fn data(&self, seed: u64, count: usize) -> Vec<u8> {
        let mut state = State { numbers: Box::new(numbers(seed)), index: 0, sums: [0; 64] };
        let element = |index| {
            state.index = index;
            (self.element)(&mut state)
        };
        (0..count as i64).flat_map(element).collect()
    }

    pub fn options(&self) -> CompressOptions {
        CompressOptions::new().dtype(self.dtype.parse().unwrap()).shape(self.shape)
    }
}

struct State {
    numbers: Box<dyn Iterator<Item = u32>>,
    index: i64,
    sums: [i64; 64],
}

impl State {
    fn below(&mut self, bound: i64) -> i64 {
        (i64::from(self.numbers.next().unwrap()) * bound) >> 32
    }

    fn within(&mut self, reach: i64) -> i64 {
        self.below(2 * reach + 1) - reach
    }

    /// The next place of random walk number `walk`.
    fn walk(&mut self, walk: i64, reach: i64) -> i64 {
        self.sums[walk as usize] += self.within(reach);
        self.sums[walk as usize]
    }

    /// A smooth surface with rows of 50, and some noise on it.
    fn surface(&mut self) -> i64 {
        let (row, column) = (self.index / 50, self.index % 50);
        (column * column * 7919) % 1000 + row * row + 3 * row * column + self.within(1)
    }
}

const fn array(
    name: &'static str,
    dtype: &'static str,
    shape: &'static [u64],
    count: usize,
    element: fn(&mut State) -> Vec<u8>,
) -> Array {
    Array { name, dtype, shape, count, element }
}

pub const ALL: &[Array] = &[
    array("walk", "u8", &[], 1000, |state| vec![state.walk(0, 5) as u8]),
    array("steps", "i16be", &[], 1000, |state| (12 * state.walk(0, 9) as i16).to_be_bytes().into()),
    array("large-steps", "i32", &[], 500, |state| {
        (state.walk(0, 1 << 19) as i32).to_le_bytes().into()
    }),
    array("ramp", "u32", &[], 1000, |state| (7 + 3 * state.index as u32).to_le_bytes().into()),
    array("timestamps", "datetime64", &[], 2000, |state| {
        state.sums[0] += if state.below(100) == 0 { 60 + state.below(5000) } else { 60 };
        (1_700_000_000_000 + 1000 * state.sums[0]).to_le_bytes().into()
    }),
    array("wide", "i64be", &[], 400, |state| {
        state.sums[0] += (state.within(1 << 20) << 20) + state.below(1 << 20);
        state.sums[0].to_be_bytes().into()
    }),
    array("outliers", "i64", &[], 600, |state| {
        let outlier = if state.below(30) == 0 { state.within(1 << 29) << 30 } else { 0 };
        (outlier + state.within(20)).to_le_bytes().into()
    }),
    array("floats", "f32", &[], 600, |state| {
        let bits = 0x3F80_0000 + state.walk(0, 1 << 19);
        f32::from_bits(bits as u32).to_le_bytes().into()
    }),
    array("short-floats", "f64be", &[], 600, |state| {
        let float = f32::from_bits((0xBF80_0000 + state.walk(0, 1 << 19)) as u32);
        f64::from(float).to_be_bytes().into()
    }),
    array("half-floats", "f16", &[], 800, |state| {
        ((0xB800 + state.walk(0, 6)) as u16).to_le_bytes().into()
    }),
    array("decimals", "f64", &[], 1000, |state| {
        (state.walk(0, 20) as f64 / 100.0).to_le_bytes().into()
    }),
    array("inexact-decimals", "f64", &[], 1000, |state| {
        let bits = ((5000 + state.walk(0, 20)) as f64 / 100.0).to_bits();
        (bits + u64::from(state.below(8) == 0)).to_le_bytes().into()
    }),
    array("half-steps", "f32", &[], 1000, |state| {
        (((state.walk(0, 200) as f64 + 0.5) * 0.0371) as f32).to_le_bytes().into()
    }),
    array("masked-grid", "f32", &[0, 50], 2000, |state| {
        let is_masked = (state.index % 50 + state.index / 100) % 25 < 6;
        let value = state.surface() as f32 / 10.0;
        (if is_masked { f32::NAN } else { value }).to_le_bytes().into()
    }),
    array("few-values", "f64", &[], 1000, |state| {
        (1.0 / (3 + state.below(12)) as f64).sqrt().to_le_bytes().into()
    }),
    array("grid", "u16", &[0, 50], 2000, |state| (state.surface() as u16).to_le_bytes().into()),
    array("rough-patches", "i16", &[0, 64], 6400, |state| {
        let reach = [0, 1, 40, 2][(state.index % 64 / 16 + state.index / 1600) as usize % 4];
        (state.within(reach) as i16).to_le_bytes().into()
    }),
    array("bursts", "i16", &[], 17_001, |state| {
        let reach = if state.index / 300 % 8 == 0 { 20 } else { 0 };
        (state.within(reach) as i16).to_le_bytes().into()
    }),
    array("resonance", "i16", &[], 5000, |state| {
        let [last, before] = [state.sums[0], state.sums[1]];
        [state.sums[0], state.sums[1]] = [(70 * last - 62 * before) / 64 + state.within(4), last];
        (last as i16).to_le_bytes().into()
    }),
    array("channels", "2*i16", &[], 1000, |state| {
        let left = state.walk(0, 300);
        [left, left + state.within(1)].map(|it| (it as i16).to_le_bytes()).concat()
    }),
    array("records", "i64,f32,u8,u8", &[], 400, |state| {
        let (time, price) = (10 * state.index, state.walk(0, 9) as f32 / 4.0);
        [&time.to_le_bytes()[..], &price.to_le_bytes(), &[state.below(256) as u8, 0]].concat()
    }),
];
