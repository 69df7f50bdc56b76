//! Sound payloads of type 13 with features in any combination.

use super::any_code::{BitWriter, any_code, small_code};
use crate::plain::input::Input;
use crate::plain::integers;
use crate::random::Random;

/// Returns the size of its data too.
pub fn any_payload(seed: u64) -> (Vec<u8>, usize) {
    let mut forger = Forger { random: Random::new(seed), payload: Vec::new() };
    let stretches = forger.random.pick(&[1, 1, 1, 2]);
    let size = (0..stretches).map(|_| forger.stretch()).sum();
    (forger.payload, size)
}

pub fn leb128(mut number: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while number >= 128 {
        bytes.push(number as u8 | 128);
        number /= 128;
    }
    [bytes, vec![number as u8]].concat()
}

struct Forger {
    random: Random,
    payload: Vec<u8>,
}

impl Forger {
    fn number(&mut self, number: u64) {
        self.payload.extend(leb128(number));
    }

    fn any_number(&mut self) {
        let most_bits = self.random.pick(&[3, 64]);
        self.payload.extend(leb128(self.random.up_to_bits(most_bits)));
    }

    fn stretch(&mut self) -> usize {
        let fields = self.random.pick(&[1, 1, 2, 3]);
        let sizes: Vec<u8> = (0..fields).map(|_| self.random.pick(&[1, 2, 4, 8])).collect();
        let tiles = if self.random.one_in(60) { self.random.below(40_000) } else { 0 };
        let count = 1 + tiles + self.random.up_to_bits(10);
        self.number(fields);
        self.payload.extend(&sizes);
        self.number(count);
        let mut before = 0;
        for size in sizes {
            self.field(size, count, before >= size, 4);
            before += size;
        }
        usize::from(before) * count as usize
    }

    fn field(&mut self, size: u8, count: u64, may_be_relative: bool, last_view: u64) {
        let view = self.random.below(last_view + 1) as u8;
        if view == 0 || view == 3 && size < 4 {
            let size = u64::from(size) * count;
            self.payload.extend([0, 1]);
            self.payload.extend(leb128(size).repeat(2));
            self.payload.extend((0..size).map(|_| self.random.bits(8) as u8));
            return;
        }
        let flags = self.random.bits(8) as u8 & if may_be_relative { 0x78 } else { 0x58 };
        let (has_fill, has_corrections) = (flags & 8 != 0, flags & 16 != 0);
        self.payload.push(flags | view);
        if has_fill {
            self.any_number();
        }
        self.parameters(view, size, count);
        self.series(size, count, has_fill);
        if has_corrections {
            self.series(size, count, false);
        }
    }

    fn parameters(&mut self, view: u8, size: u8, count: u64) {
        match view {
            1 => (0..2).for_each(|_| self.any_number()),
            2 => self.payload.push(self.random.below(8 * u64::from(size)) as u8),
            3 => {
                let (any, most) = (self.random.bits(52) as f64 / 2_f64.powi(52), 2_f64.powi(64));
                let offset = self.random.pick(&[0.0, 0.0, 0.5, -1.0, 16.0 / most, any]);
                let factors = [1.0, 1.0, 10.0, 1000.0, 0.1, 0.25, any, 1e9 * any];
                let mut factors = [(); 2].map(|()| self.random.pick(&factors));
                if self.random.one_in(8) {
                    factors = self.random.pick(&[[most, 1.0], [1.0, most], [1.0 / most; 2]]);
                }
                for parameter in [offset, factors[0], factors[1]] {
                    self.number(parameter.to_bits().swap_bytes());
                }
            }
            _ => {
                let entries = 1 + self.random.below(count);
                self.number(entries);
                self.field(size, entries, false, 3);
            }
        }
    }

    fn series(&mut self, size: u8, count: u64, has_holes: bool) {
        let lags = self.random.pick(&[0, 0, 1, 1, 2, 3, 8]).min(count);
        self.number(lags);
        for _ in 0..lags {
            let lag = 1 + self.random.up_to_bits(16) % (2 * count / lags);
            self.number(lag);
        }
        (0..1 + lags.min(1)).for_each(|_| self.any_number());
        let listed = if self.random.one_in(3) { 1 + self.random.below(count / 16 + 1) } else { 0 };
        self.number(listed);
        let coded = listed.checked_sub(1).unwrap_or(count) as usize;
        let mut integers = Vec::new();
        if coded > 0 {
            if listed > 0 {
                self.payload.extend(small_code(&mut self.random, coded));
            }
            let code = any_code(&mut self.random, coded);
            integers = integers::decode(coded, &mut Input::payload(&code)).unwrap();
            self.payload.extend(code);
        }
        if size == 8 {
            integers.resize(count as usize, 0);
            integers.retain(|&integer| !has_holes || integer != i32::MIN);
            self.low_bits(&integers);
        }
    }

    fn low_bits(&mut self, integers: &[i32]) {
        let magnitudes = integers.iter().map(|&integer| integer.max(!integer) as u32);
        let exponents: Vec<u32> =
            magnitudes.map(|it| if it < 1 << 30 { 0 } else { (it >> 24) - 58 }).collect();
        let room = 38_u32.checked_sub(exponents.iter().copied().max().unwrap_or(0));
        let Some(room) = room.filter(|_| !self.random.one_in(3)) else { return self.number(0) };
        let (shift, mut bits) =
            (self.random.below(40).min(room.min(33).into()), BitWriter::default());
        for width in exponents.into_iter().map(|exponent| exponent + shift as u32) {
            bits.put(self.random.bits(width), width);
        }
        self.number(shift + 1);
        self.number(bits.bytes().len() as u64);
        self.payload.extend(bits.bytes());
    }
}
