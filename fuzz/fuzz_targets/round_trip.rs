//! Any data under any options, written and read in pieces of any size.

#![no_main]

use std::io::{Cursor, Read, Seek, SeekFrom, Write};

use ac_fuzz::{OPTIONS, arrays};
use ac_stream::{CompressOptions, DecompressOptions, Dtype, Model, SeekReader, Writer};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[level, model, stride, block, piece, start], data)) = input.split_first_chunk()
    else {
        return;
    };
    let mut options =
        CompressOptions::new().level(level_of(level)).block_size(size_of_block(block));
    if let Some(model) = model_of(model) {
        options = options.model(model);
    }
    if stride > 0 {
        options = options.stride(stride.into());
    }
    let mut data = data.to_vec();
    if let Some(dtype) = dtype_of(model) {
        if makes_array(level) {
            let Some((&pattern, bytes)) = data.split_first() else { return };
            data = arrays::array(pattern, &dtype.to_string(), usize::from(piece / 16), bytes);
        }
        let shape = [0, start % 16, piece % 16, piece / 16].map(u64::from);
        options = options.dtype(dtype).shape(&shape);
    }
    let data = &data[..];
    let packed = ac_stream::compress(data, &options).unwrap();
    assert!(ac_stream::decompress(&packed, &DecompressOptions::new()).unwrap() == data);

    let mut writer = Writer::new(Vec::new(), &options).unwrap();
    data.chunks(1 + 9 * usize::from(piece)).for_each(|piece| writer.write_all(piece).unwrap());
    assert!(writer.finish().unwrap() == packed);

    let (start, mut rest) = (data.len() * usize::from(start) / 255, Vec::new());
    let mut reader = SeekReader::new(Cursor::new(packed), &DecompressOptions::new()).unwrap();
    reader.seek(SeekFrom::Start(start as u64)).unwrap();
    reader.read_to_end(&mut rest).unwrap();
    assert!(rest == data[start..]);
});

libfuzzer_sys::fuzz_mutator!(|buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
    ac_fuzz::mutate(buffer, size, max_size, seed, cost)
});

fn level_of(byte: u8) -> u32 {
    1 + u32::from(byte % 9)
}

/// Whether the data stands for an array of the given type. From the bit that the level leaves.
fn makes_array(level: u8) -> bool {
    level >= 128
}

fn model_of(byte: u8) -> Option<Model> {
    Model::ALL.get(usize::from(byte % 8)).copied()
}

/// From the bits that the model leaves. Without one, the data's own headers are read.
fn dtype_of(byte: u8) -> Option<Dtype> {
    let names =
        "u8 i8 u16 i16be u32be i32 u64 i64be f16 bf16 f32 f32be f64 c64 u8,i16 i64,7*f32,u8";
    names.split(' ').nth(usize::from(byte / 8).checked_sub(1)?)?.parse().ok()
}

fn size_of_block(byte: u8) -> usize {
    1024 + 37 * usize::from(byte)
}

fn cost([level, model, stride, block, ..]: [u8; OPTIONS], length: usize) -> usize {
    let is_array = makes_array(level) && dtype_of(model).is_some();
    let length = if is_array { 4 * length } else { length };
    let (level, model) = (level_of(level), model_of(model));
    let blocks = length.div_ceil(size_of_block(block)).max(1);
    let planes = blocks * usize::from(stride.max(1));
    let lanes = match (model, level) {
        (Some(Model::Static), _) | (None, 1) => 200 * planes + length / 4,
        (Some(Model::Adaptive), _) => 100 * planes + length / 2,
        (Some(Model::Order1), _) => 2500 * planes + length / 2,
        _ => 300 * blocks + 200 * planes + 2 * length,
    };
    let mixes = model.map_or(level >= 7, |model| model == Model::Mix);
    let tries_numbers = model.map_or(level >= 2, |model| model == Model::Numeric);
    let numbers = usize::from(tries_numbers) * (1000 * blocks + 2 * length);
    let parses = model.map_or((2..=6).contains(&level), |model| model == Model::Lz);
    let repeats =
        usize::from(parses) * (500 * blocks + if level < 5 { length } else { 5 * length });
    lanes + numbers + repeats + usize::from(mixes) * (500 * blocks + 5 * length)
}
