//! "Frames".

use super::block;
use super::input::{Error, Input, Result, little_endian, require};

const MAGIC: &[u8] = b"\x89ACZ";

/// The page leaves limits to the decoder's user. This is the only one here.
const MAX_BLOCK_SIZE: u64 = 1 << 28;

pub fn decode_file(file: &[u8]) -> Result<Vec<u8>> {
    if !may_start_a_frame(file) {
        return Err(Error::Foreign);
    }
    let mut input = Input::file(file);
    let mut data = decode_frame(&mut input)?;
    let is_padding =
        |rest: &[u8]| file.len().is_multiple_of(512) && rest.iter().all(|&byte| byte == 0);
    while !input.rest.is_empty() && !is_padding(input.rest) {
        require(may_start_a_frame(input.rest))?;
        data.extend(decode_frame(&mut input)?);
    }
    Ok(data)
}

fn may_start_a_frame(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC) || MAGIC.starts_with(bytes)
}

fn decode_frame(input: &mut Input) -> Result<Vec<u8>> {
    let block_size = read_header(input)?;
    let (mut data, mut index, mut blocks) = (Vec::new(), Vec::new(), 0_u32);
    while input.rest.first() != Some(&0) {
        let entry = input.take(13)?;
        require(input.integer(4)? == crc(&[&blocks.to_le_bytes(), entry].concat()))?;
        data.extend(decode_block(entry, block_size, input)?);
        index.extend(entry);
        blocks += 1;
    }

    // The blocks settle every byte of the end.
    let summary = [&index[..], &blocks.to_le_bytes(), &(data.len() as u64).to_le_bytes()].concat();
    let end = [&[0], &summary[..], &crc32fast::hash(&summary).to_le_bytes()].concat();
    require(input.take(end.len())? == end)?;
    Ok(data)
}

/// Returns the block size.
fn read_header(input: &mut Input) -> Result<u64> {
    let header = input.take(10)?;
    require(input.integer(4)? == crc(header))?;
    let (version, flags, block_size) = (header[4], header[5], little_endian(&header[6..]));
    if version != 1 || flags != 0 {
        return Err(Error::TooNew);
    }
    Ok(block_size)
}

fn decode_block(entry: &[u8], block_size: u64, input: &mut Input) -> Result<Vec<u8>> {
    let kind = entry[0];
    let [size, payload_size, checksum] = [1, 5, 9].map(|at| little_endian(&entry[at..at + 4]));
    if kind > 14 {
        return Err(Error::TooNew);
    }
    require(1 <= payload_size && payload_size <= size && size <= block_size)?;
    if size > MAX_BLOCK_SIZE {
        return Err(Error::OverLimit);
    }
    let mut payload = Input::payload(input.take(payload_size as usize)?);
    let data = block::decode(kind, size as usize, &mut payload)?;
    require(payload.rest.is_empty() && crc(&data) == checksum)?;
    Ok(data)
}

fn crc(bytes: &[u8]) -> u64 {
    crc32fast::hash(bytes).into()
}
