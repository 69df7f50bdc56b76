//! "Block types", and types 1 to 6.

use super::input::{Input, Result, require};
use super::lanes::Lanes;
use super::mix;
use super::roots::Roots;
use super::table::{Table, differences, lay_out, share_out};

pub fn decode(kind: u8, size: usize, payload: &mut Input) -> Result<Vec<u8>> {
    match kind {
        1 => Ok(payload.take(size)?.to_vec()),
        2 => Ok(vec![payload.byte()?; size]),
        3 => decode_static(size, payload),
        4 => decode_adaptive(size, payload),
        5 => decode_order1(size, payload),
        6 => decode_planes(size, payload),
        _ => mix::decode(kind, size, payload),
    }
}

fn decode_static(size: usize, payload: &mut Input) -> Result<Vec<u8>> {
    let weights: Vec<u64> = Roots::new(payload).list(256)?.iter().map(|root| root * root).collect();
    let shares = share_out(65_535, &weights);
    let table = lay_out(&shares, static_order(&shares), 4);

    let mut lanes = Lanes::new(payload)?;
    let data = (0..size).map(|_| lanes.symbol(&table)).collect::<Result<_>>()?;
    lanes.finish()?;
    Ok(data)
}

fn static_order(shares: &[u64]) -> Vec<usize> {
    let wide: Vec<usize> = (0..256).filter(|&byte| shares[byte] >= 1024).collect();
    let narrow: Vec<usize> = (0..256).filter(|&byte| (1..1024).contains(&shares[byte])).collect();
    let mut order = Vec::new();
    for gap in 0..=wide.len() {
        order.extend(narrow.iter().skip(gap).step_by(wide.len() + 1));
        order.extend(wide.get(gap));
    }
    order
}

fn decode_adaptive(size: usize, payload: &mut Input) -> Result<Vec<u8>> {
    let mut lanes = Lanes::new(payload)?;
    let (mut data, mut lasting, mut period) = (Vec::new(), [0; 256], 0);
    while data.len() < size {
        let table = adapt(&mut lasting, &data[data.len() - period..]);
        period = (period + 128).min(1024);
        for _ in 0..period.min(size - data.len()) {
            data.push(lanes.symbol(&table)?);
        }
    }
    lanes.finish()?;
    Ok(data)
}

fn adapt(lasting: &mut [u64; 256], period: &[u8]) -> Table {
    let mut quarters = [[0; 4]; 256];
    for (position, &byte) in period.iter().enumerate() {
        quarters[usize::from(byte)][4 * position / period.len()] += 1;
    }
    let mut weights = Vec::new();
    for (lasting, [first, second, third, fourth]) in lasting.iter_mut().zip(quarters) {
        *lasting = *lasting - *lasting / 32 + 64 * (first + second + third + fourth);
        weights.push(*lasting / 16 + 16 * (first + 2 * second + 4 * third + 8 * fourth) + 1);
    }
    let scale = 65_279 * 65_536 / weights.iter().sum::<u64>();
    let sum = |byte: usize| weights[..=byte].iter().sum::<u64>() * scale / 65_536 + byte as u64 + 1;
    lay_out(&differences(sum), 0..256, 16)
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
    let mut roots = Roots::new(payload);
    let present = roots.list(256)?;
    let alphabet: Vec<usize> = (0..256).filter(|&byte| byte == 0 || present[byte] != 0).collect();
    let mut tables = vec![Table::new(); 256];
    for &context in &alphabet {
        let mut weights = [0; 256];
        for (&byte, root) in alphabet.iter().zip(roots.list(alphabet.len())?) {
            weights[byte] = root * root;
        }
        let shares: Vec<u64> = share_out(2047, &weights).iter().map(|share| 32 * share).collect();
        tables[context] = lay_out(&shares, 0..256, 1);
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
