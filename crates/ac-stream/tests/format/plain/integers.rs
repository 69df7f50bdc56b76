//! "Integer codes", from docs/numeric-format.md: "Decoding".

pub mod header;
mod streams;

use super::input::{Input, Result};
use header::Header;
use streams::{BinStream, RawStream};

const TILE: usize = 16_384;

pub fn decode(count: usize, payload: &mut Input) -> Result<Vec<i32>> {
    let header = Header::read(payload)?;
    let (lanes, bins) = (header.lanes, &header.bins);
    let widest = bins.iter().map(|bin| bin.width).max().unwrap_or(0);
    let mut low = (widest > 0).then(|| RawStream::read(lanes, payload)).transpose()?;
    let mut high = (widest > 16).then(|| RawStream::read(lanes, payload)).transpose()?;
    let mut chosen = (bins.len() > 1).then(|| BinStream::read(lanes, payload)).transpose()?;
    payload.note_if(low.is_some(), "low stream");
    payload.note_if(high.is_some(), "high stream");
    payload.note(if chosen.is_some() { "several bins" } else { "one bin" });
    payload.note_if(lanes > 1 && !count.is_multiple_of(lanes), "last step not full");

    let (mut integers, mut means) = (Vec::new(), Vec::new());
    for index in 0..count.next_multiple_of(lanes) {
        let lane = index % lanes;
        let bin = match &mut chosen {
            Some(stream) => stream.bin(lane, header.precision, next_table(&header, &means))?,
            None => 0,
        };
        let bin = &bins[bin];
        means.push(next_mean(&header, &means, bin.level));
        let take = |stream: &mut Option<RawStream>, width| {
            stream.as_mut().map_or(Ok(0), |stream| stream.take(lane, width))
        };
        let low_width = bin.width.min(16);
        let offset = take(&mut low, low_width)? + 65_536 * take(&mut high, bin.width - low_width)?;
        integers.push(bin.base.wrapping_add(offset as i32));
    }
    [low, high].into_iter().flatten().try_for_each(RawStream::finish)?;
    chosen.map_or(Ok(()), BinStream::finish)?;

    if header.row == 0 {
        payload.note_if(integers.len() > TILE && lanes > 1, "several tiles");
        integers = integers.chunks_mut(TILE).flat_map(|tile| restore(&header, tile)).collect();
    }
    integers.truncate(count);
    Ok(integers)
}

/// The ends of the bins' intervals for the integer that comes after `means`.
pub fn next_table<'a>(header: &'a Header, means: &[u64]) -> &'a [u64] {
    let Some(resolution) = header.resolution else { return &header.tables[0] };
    let (above, side) = (header.above(), usize::from(header.row > 0));
    let sum = 2 * back(means, above) + back(means, above + side) + back(means, above - side);
    &header.tables[sum.div_ceil(1 << (11 - resolution)) as usize]
}

pub fn next_mean(header: &Header, means: &[u64], level: u32) -> u64 {
    let kept = back(means, header.above()) * ((1 << header.rate) - 1);
    (kept + 16 * u64::from(level)) >> header.rate
}

fn back(means: &[u64], distance: usize) -> u64 {
    means.len().checked_sub(distance).map_or(0, |index| means[index])
}

/// Adds the predictions to a tile, and puts it in order.
fn restore(header: &Header, tile: &mut [i32]) -> Vec<i32> {
    let (lanes, steps) = (header.lanes, tile.len() / header.lanes);
    let mut ordered = vec![0; tile.len()];
    for index in 0..tile.len() {
        let mut sum: i32 = (1 << header.shift) / 2;
        for (number, weight) in header.weights.iter().enumerate().take(index / lanes) {
            sum = sum.wrapping_add(weight.wrapping_mul(tile[index - (number + 1) * lanes]));
        }
        tile[index] = tile[index].wrapping_add(sum >> header.shift);
        ordered[index % lanes * steps + index / lanes] = tile[index];
    }
    ordered
}
