//! Type 13, from docs/numeric-format.md: "Stretches".

mod field;
mod series;
mod view;

use super::input::{Input, Result, require};
use super::parts::number_within;

pub fn decode(size: usize, payload: &mut Input) -> Result<Vec<u8>> {
    let mut data = read_stretch(size, payload)?;
    while data.len() < size {
        payload.note("several stretches");
        data.extend(read_stretch(size - data.len(), payload)?);
    }
    Ok(data)
}

fn read_stretch(room: usize, payload: &mut Input) -> Result<Vec<u8>> {
    let fields = number_within(1..=4096, payload)?;
    payload.note_if(fields > 1, "records");
    let sizes: Vec<usize> = payload.take(fields)?.iter().map(|&size| size.into()).collect();
    require(sizes.iter().all(|size| [1, 2, 4, 8].contains(size)))?;
    let count = number_within(1..=room / sizes.iter().sum::<usize>(), payload)?;
    let mut records = vec![Vec::new(); count];
    for size in sizes {
        field::append(&mut records, size, payload)?;
    }
    Ok(records.concat())
}
