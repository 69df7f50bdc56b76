//! Sound integer codes under models that no encoder would choose.

use crate::plain::input::Input;
use crate::plain::integers::header::Header;
use crate::plain::integers::{next_mean, next_table};
use crate::random::Random;

#[derive(Default)]
pub struct BitWriter(Vec<bool>);

impl BitWriter {
    pub fn put(&mut self, number: u64, count: u32) {
        self.0.extend((0..count).map(|place| number >> place & 1 == 1));
    }

    fn exp_golomb(&mut self, number: u64, order: u32) {
        let width = (number + (1 << order)).ilog2();
        self.put(1 << (width - order), width - order + 1);
        self.put(number + (1 << order), width);
    }

    pub fn bytes(&self) -> Vec<u8> {
        let byte = |bits: &[bool]| bits.iter().rev().fold(0, |sum, &bit| 2 * sum + u8::from(bit));
        self.0.chunks(8).map(byte).collect()
    }
}

fn fold(number: i64) -> u64 {
    (number << 1 ^ number >> 63) as u64
}

/// A code of `count` integers.
pub fn any_code(random: &mut Random, count: usize) -> Vec<u8> {
    let header = any_header(random, count);
    with_streams(header, random, count)
}

/// A code of `count` integers from 0 to 15.
pub fn small_code(random: &mut Random, count: usize) -> Vec<u8> {
    let mut bits = BitWriter::default();
    bits.put(random.below(8), 8);
    [0, 0, 3].into_iter().for_each(|order| bits.exp_golomb(0, order));
    bits.put(0, 1);
    bits.exp_golomb(fold(4), 0);
    with_streams(bits.bytes(), random, count)
}

fn any_header(random: &mut Random, count: usize) -> Vec<u8> {
    let mut bits = BitWriter::default();
    let (lanes, precision) = (random.below(8), random.below(4));
    let resolution = (!random.one_in(3)).then(|| random.below(6));
    bits.put(lanes, 3);
    bits.put(precision, 2);
    bits.put(resolution.map_or(0, |resolution| resolution + 1), 3);
    bits.put(random.below(4), if resolution.is_some() { 2 } else { 0 });
    if random.one_in(2) {
        let beyond_lanes = random.up_to_bits(count.ilog2() + 1).min(32_767 - (1 << lanes));
        bits.exp_golomb((1 << lanes) + 1 + beyond_lanes, 0);
    } else {
        let weights = random.pick(&[0, 0, 0, 1, 2, 5, 8, 17, 32]);
        bits.exp_golomb(0, 0);
        bits.exp_golomb(weights, 0);
        bits.put(random.below(16), if weights > 0 { 4 } else { 0 });
        (0..weights).for_each(|_| bits.exp_golomb(random.up_to_bits(32), 8));
    }
    let bins = if random.one_in(40) { 256 << precision } else { 1 + random.up_to_bits(7) };
    write_bins(&mut bits, random, bins, resolution.is_some());
    if bins > 1 {
        for _ in 0..resolution.map_or(1, |resolution| (1 << resolution) + 1) {
            write_entries(&mut bits, random, bins);
        }
    }
    bits.bytes()
}

fn write_bins(bits: &mut BitWriter, random: &mut Random, count: u64, has_levels: bool) {
    bits.exp_golomb(count - 1, 3);
    let (widest, mut last) = (random.pick(&[0, 2, 8, 16, 17, 31]), [0; 2]);
    let has_holes = random.one_in(2);
    for number in 0..count {
        // The first skip leads to the integer of a hole, and the second back.
        let skips_half = has_holes && number < 2;
        let skips = skips_half || random.one_in(8);
        bits.put(skips.into(), 1);
        if skips {
            bits.put(if skips_half { 31 } else { random.below(widest + 1) }, 5);
            bits.exp_golomb(random.up_to_bits(4), 0);
        }
        let width = if has_holes && number == 0 { 0 } else { random.below(widest + 1) };
        let next = [width, random.below(32)].map(|number| number as i64);
        for part in 0..1 + usize::from(has_levels) {
            bits.exp_golomb(fold(next[part] - last[part]), 0);
        }
        last = next;
    }
}

fn write_entries(bits: &mut BitWriter, random: &mut Random, mut left: u64) {
    let (most_bits, mut last, mut level) = (random.pick(&[0, 1, 4, 16]), 0, 0_u64);
    while left > 0 {
        let entry = random.up_to_bits(most_bits) as i64;
        let step = fold(entry - last);
        bits.exp_golomb(step, (level / 8 + 1).ilog2());
        (last, level, left) = (entry, level - level / 4 + step, left - 1);
        if step == 0 && entry <= 1 {
            let more = random.up_to_bits(3).min(left);
            bits.exp_golomb(more, 0);
            left -= more;
        }
    }
}

fn with_streams(mut code: Vec<u8>, random: &mut Random, count: usize) -> Vec<u8> {
    let header = Header::read(&mut Input::payload(&code)).unwrap();
    let count = count.next_multiple_of(header.lanes);
    let (mut bins, mut stream_of_bins) = (vec![0; count], Vec::new());
    if header.bins.len() > 1 {
        stream_of_bins = choose_bins(&header, random, &mut bins);
    }
    for below in [0, 16] {
        if header.bins.iter().any(|bin| bin.width > below) {
            let width = |&bin: &usize| header.bins[bin].width.saturating_sub(below).min(16);
            code.extend(raw_stream(header.lanes, random, bins.iter().map(width).collect()));
        }
    }
    [code, stream_of_bins].concat()
}

/// Fills `bins`, and returns their stream.
fn choose_bins(header: &Header, random: &mut Random, bins: &mut [usize]) -> Vec<u8> {
    // Each lane's code is one long number, the sum of all that the decoder will take from it.
    let (mut codes, mut lengths) =
        (vec![vec![0; 2]; header.lanes], vec![(1 << 31) - 1; header.lanes]);
    let (mut means, mut turns) = (Vec::new(), Vec::new());
    for (index, bin) in bins.iter_mut().enumerate() {
        let (lane, ends) = (index % header.lanes, next_table(header, &means));
        let target = random.bits(header.precision);
        *bin = ends.partition_point(|&end| end <= target);
        let first = if *bin == 0 { 0 } else { ends[*bin - 1] };
        let unit: u64 = lengths[lane] >> header.precision;
        let mut carry = unit * first;
        for digit in codes[lane].iter_mut().rev() {
            (*digit, carry) = ((*digit + carry) % 65_536, (*digit + carry) / 65_536);
            if carry == 0 {
                break;
            }
        }
        lengths[lane] = unit * (ends[*bin] - first);
        if lengths[lane] < 1 << 15 {
            turns.push((lane, codes[lane].len()));
            codes[lane].push(0);
            lengths[lane] <<= 16;
        }
        means.push(next_mean(header, &means, header.bins[*bin].level));
    }
    let values: Vec<u64> = codes.iter().map(|code| code[0] << 16 | code[1]).collect();
    stream(&values, turns.into_iter().map(|(lane, place)| codes[lane][place]).collect())
}

fn raw_stream(lanes: usize, random: &mut Random, widths: Vec<u32>) -> Vec<u8> {
    let (mut registers, mut digits) = (vec![65_536_u64; lanes], Vec::new());
    for (index, width) in widths.into_iter().enumerate().rev() {
        let register = &mut registers[index % lanes];
        if *register << width >= 1 << 32 {
            digits.push(*register % 65_536);
            *register /= 65_536;
        }
        *register = *register << width | random.bits(width);
    }
    digits.reverse();
    stream(&registers, digits)
}

fn stream(registers: &[u64], digits: Vec<u64>) -> Vec<u8> {
    let mut bits = BitWriter::default();
    bits.exp_golomb(digits.len() as u64, 7);
    let registers = registers.iter().flat_map(|&register| (register as u32).to_le_bytes());
    let digits = digits.into_iter().flat_map(|digit| (digit as u16).to_le_bytes());
    bits.bytes().into_iter().chain(registers).chain(digits).collect()
}
