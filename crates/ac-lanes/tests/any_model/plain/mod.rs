//! An encoder of one segment, written from `docs/lane-format.md`. Each lane is `ac-core`'s coder.

mod curves;
mod grid;
mod tables;

use std::ops::Range;

use ac_core::format::{Exact, Registers};
use ac_core::{Distribution, Encode, Encoder};
use ac_io::CounterCarry;

pub use self::grid::Grid;
use crate::calls::{Call, Kind, Thirds};

#[derive(Default)]
pub struct Bits(Vec<bool>);

impl Bits {
    fn write(&mut self, value: u64, width: u32) {
        self.0.extend((0..width).map(|bit| value >> bit & 1 == 1));
    }

    fn exp_golomb(&mut self, number: u64, order: u32) {
        let shifted = number + (1 << order);
        self.write(0, shifted.ilog2() - order);
        self.write(1, 1);
        self.write(shifted, shifted.ilog2());
    }

    fn bytes(&self) -> Vec<u8> {
        let byte = |bits: &[bool]| bits.iter().rfold(0, |byte, &bit| 2 * byte + u8::from(bit));
        self.0.chunks(8).map(byte).collect()
    }
}

fn zigzag(number: i64) -> u64 {
    2 * number.unsigned_abs() - u64::from(number < 0)
}

pub fn encode(calls: &[Call], lanes: usize, check_every: Option<u32>) -> Vec<u8> {
    encode_with(calls, lanes, check_every, None)
}

pub fn encode_with(
    calls: &[Call],
    lanes: usize,
    check_every: Option<u32>,
    tolerance: Option<f64>,
) -> Vec<u8> {
    const M: u64 = 0x9E37_79B9_7F4A_7C15;
    let (mut intervals, mut bits, mut checks) = (Vec::new(), Bits::default(), Vec::new());
    let (mut items, mut sum) = (0_u64, 0_u64);
    let mut grid = tolerance.map(Grid::new);
    for call in calls {
        let tables: Vec<_> = call.tables.iter().map(tables::normalize).collect();
        for (index, &symbol) in call.symbols.iter().enumerate() {
            let mut word = symbol as u64;
            if call.kind == Kind::Bits {
                bits.write(word, call.numbers[index]);
            } else {
                let counts = match call.kind {
                    Kind::Bank => tables[call.numbers[index] as usize].interval(symbol, &mut bits),
                    Kind::Bernoulli => bernoulli(call.probabilities[index], symbol),
                    Kind::Edges | Kind::OneByOne => scaled(call.numbers[index], symbol),
                    _ => curves::interval(call, index, grid.as_mut(), &mut bits),
                };
                word = if call.kind == Kind::OneByOne { 0 } else { word << 32 };
                word |= u64::from((counts.end - 1) << 16 | counts.start);
                intervals.push(counts);
            }
            items += 1;
            let product = (word ^ items.wrapping_mul(M)).wrapping_mul(M);
            sum = sum.wrapping_add((product ^ product >> 32).wrapping_mul(M));
            let period = check_every.filter(|_| call.kind != Kind::Bits).unwrap_or(0);
            if period > 0 && intervals.len() % period as usize == 0 {
                checks.extend(&sum.to_be_bytes()[..2]);
            }
        }
    }
    checks.extend(check_every.iter().flat_map(|_| sum.to_be_bytes().into_iter().take(4)));

    let (lane_code, bits, mut header) =
        (interleave(&intervals, lanes), bits.bytes(), Bits::default());
    if let Some(grid) = &grid {
        header.write(16, 13);
        header.write(u64::from(grid.drift.to_bits() >> 16), 14);
    }
    header.write(u64::from(lanes.ilog2()) + 8, 4);
    header.exp_golomb(items, 8);
    header.exp_golomb((lane_code.len() / 2 - 2 * lanes) as u64, 6);
    header.exp_golomb(bits.len() as u64, 0);
    header.exp_golomb(checks.len() as u64 / 2, 0);
    let moves = grid.map(|grid| grid.moves.bytes());
    moves.iter().for_each(|moves| header.exp_golomb(moves.len() as u64, 0));
    [header.bytes(), lane_code, bits, checks, moves.unwrap_or_default()].concat()
}

fn bernoulli(probability: f32, symbol: i64) -> Range<u32> {
    let split = ((probability * 65536.0 + 0.5) as u32).clamp(1, 65535);
    if symbol == 1 { 0..split } else { split..65536 }
}

fn scaled(total: u32, symbol: i64) -> Range<u32> {
    let counts = Thirds(total).interval(&(symbol as i32)).unwrap();
    let scale = |count: u32| (u64::from(count) * 65536 / u64::from(total)) as u32;
    scale(counts.start)..scale(counts.end)
}

/// The lanes' initial values, and then their digits in the order in which a decoder asks for them.
fn interleave(intervals: &[Range<u32>], lanes: usize) -> Vec<u8> {
    let format = Registers::<u32, 65536, 2, Exact>::new();
    let mut encoders = vec![Encoder::with_format(CounterCarry::new(Vec::new()), format); lanes];
    let mut askers = Vec::new();
    for (lane, interval) in (0..lanes).cycle().zip(intervals) {
        let before = encoders[lane].checkpoint().position;
        encoders[lane].encode_interval(interval.clone(), 65536).unwrap();
        askers.extend((before..encoders[lane].checkpoint().position).map(|_| lane));
    }
    let digits = encoders.into_iter().map(|mut encoder| {
        // The lowest intervals push the base out of the register unchanged.
        (0..3).for_each(|_| encoder.encode_interval(0..1, 65536).unwrap());
        let bytes: Vec<u8> = encoder.finish().unwrap();
        bytes.chunks(2).map(|digit| [digit[1], digit[0]]).collect::<Vec<_>>().into_iter()
    });
    let (mut digits, mut code): (Vec<_>, _) = (digits.collect(), Vec::new());
    for lane in &mut digits {
        let (high, low) = (lane.next().unwrap(), lane.next().unwrap());
        code.extend([low, high].concat());
    }
    code.extend(askers.into_iter().flat_map(|lane| digits[lane].next().unwrap()));
    code
}

#[test]
fn a_stored_bank_is_as_the_page_says() {
    for seed in 0..20 {
        let Call { mut tables, .. } = Call::new(Kind::Bank, seed, 0);
        tables[0].counts.iter_mut().for_each(|count| *count = count.isqrt().pow(2));
        let bank = ac_lanes::Bank::new(tables.iter().map(|table| table.frequencies())).unwrap();
        let bytes = tables::store(&tables);
        assert!(bank.to_bytes() == bytes);
        assert_eq!(
            ac_lanes::Bank::from_bytes(&[&bytes[..], b"more"].concat()),
            Ok((bank, bytes.len()))
        );
    }
}
