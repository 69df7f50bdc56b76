//! "Block types", and types 1 to 6.

use super::frequency_table::EntryLists;
use super::input::{Input, Result, require};
use super::lanes::Lanes;
use super::table::{Table, accumulate, differences, normalize};
use super::{lz, mix, numeric};

pub fn decode(kind: u8, size: usize, payload: &mut Input) -> Result<Vec<u8>> {
    match kind {
        1 => Ok(payload.take(size)?.to_vec()),
        2 => Ok(vec![payload.byte()?; size]),
        3 => decode_static(size, payload),
        4 => decode_adaptive(size, payload),
        5 => decode_order1(size, payload),
        6 => decode_planes(size, payload),
        10..=12 => mix::second::decode(kind, size, payload),
        13 => numeric::decode(size, payload),
        14 => lz::decode(size, payload),
        _ => mix::decode(kind, size, payload),
    }
}

fn decode_static(size: usize, payload: &mut Input) -> Result<Vec<u8>> {
    let frequencies: Vec<u64> =
        EntryLists::new(payload).list(256)?.iter().map(|entry| entry * entry).collect();
    let widths = normalize(65_535, &frequencies);
    let table = accumulate(&widths, static_order(&widths), 4);

    let mut lanes = Lanes::new(payload)?;
    let data = (0..size).map(|_| lanes.symbol(&table)).collect::<Result<_>>()?;
    lanes.finish()?;
    Ok(data)
}

fn static_order(widths: &[u64]) -> Vec<usize> {
    let wide: Vec<usize> = (0..256).filter(|&byte| widths[byte] >= 1024).collect();
    let narrow: Vec<usize> = (0..256).filter(|&byte| (1..1024).contains(&widths[byte])).collect();
    let mut order = Vec::new();
    for gap in 0..=wide.len() {
        order.extend(narrow.iter().skip(gap).step_by(wide.len() + 1));
        order.extend(wide.get(gap));
    }
    order
}

fn decode_adaptive(size: usize, payload: &mut Input) -> Result<Vec<u8>> {
    let mut lanes = Lanes::new(payload)?;
    let (mut data, mut long_term, mut period) = (Vec::new(), [0; 256], 0);
    while data.len() < size {
        let table = adapt(&mut long_term, &data[data.len() - period..]);
        period = (period + 128).min(1024);
        for _ in 0..period.min(size - data.len()) {
            data.push(lanes.symbol(&table)?);
        }
    }
    lanes.finish()?;
    Ok(data)
}

fn adapt(long_term: &mut [u64; 256], period: &[u8]) -> Table {
    let mut quarters = [[0; 4]; 256];
    for (position, &byte) in period.iter().enumerate() {
        quarters[usize::from(byte)][4 * position / period.len()] += 1;
    }
    let mut frequencies = Vec::new();
    for (long_term, [first, second, third, fourth]) in long_term.iter_mut().zip(quarters) {
        *long_term = *long_term - *long_term / 32 + 64 * (first + second + third + fourth);
        frequencies.push(*long_term / 16 + 16 * (first + 2 * second + 4 * third + 8 * fourth) + 1);
    }
    let scale = 65_279 * 65_536 / frequencies.iter().sum::<u64>();
    let sum =
        |byte: usize| frequencies[..=byte].iter().sum::<u64>() * scale / 65_536 + byte as u64 + 1;
    accumulate(&differences(sum), 0..256, 16)
}

fn decode_order1(size: usize, payload: &mut Input) -> Result<Vec<u8>> {
    let tables = read_order1_tables(payload)?;
    let mut lanes = Lanes::new(payload)?;
    let (count, rows) = (lanes.count(), size / lanes.count());
    let (mut data, mut last) = (vec![0; size], vec![0; count]);
    for number in 0..size {
        let lane = number % count;
        last[lane] = lanes.symbol(&tables[usize::from(last[lane])])?;
        let position = if number < rows * count { lane * rows + number / count } else { number };
        data[position] = last[lane];
    }
    lanes.finish()?;
    Ok(data)
}

fn read_order1_tables(payload: &mut Input) -> Result<Vec<Table>> {
    let mut lists = EntryLists::new(payload);
    let present = lists.list(256)?;
    let alphabet: Vec<usize> = (0..256).filter(|&byte| byte == 0 || present[byte] != 0).collect();
    let mut tables = vec![Table::new(); 256];
    for &context in &alphabet {
        let mut frequencies = [0; 256];
        for (&byte, entry) in alphabet.iter().zip(lists.list(alphabet.len())?) {
            frequencies[byte] = entry * entry;
        }
        let widths: Vec<u64> =
            normalize(2047, &frequencies).iter().map(|share| 32 * share).collect();
        tables[context] = accumulate(&widths, 0..256, 1);
    }
    Ok(tables)
}

fn decode_planes(size: usize, payload: &mut Input) -> Result<Vec<u8>> {
    let stride = usize::from(payload.byte()?) + 1;
    let count = size / stride;
    let mut data = vec![0; count * stride];
    for position in 0..stride {
        let kind = payload.byte()?;
        require((1..=5).contains(&kind))?;
        for (record, byte) in decode(kind, count, payload)?.into_iter().enumerate() {
            data[record * stride + position] = byte;
        }
    }
    data.extend(payload.take(size % stride)?);
    Ok(data)
}
