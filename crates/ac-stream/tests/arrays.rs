//! Types and shapes on their way to the encoder, from options and from headers.

mod common;

use std::io::Write;

use ac_stream::{CompressOptions, DecompressOptions, Error, Writer, compress, decompress};
use common::noise;

const ROWS: usize = 120;
const COLUMNS: usize = 331;
/// The steps take 14,895 bytes, and each of three blocks starts with a row of noise. Without its
/// shape the grid takes some 26,000.
const GRID_LIMIT: usize = 18_300;

/// Of `u16`. Each row is noise, but close to the row above.
fn grid() -> Vec<u8> {
    let mut row: Vec<u16> =
        noise(1, COLUMNS).into_iter().map(|byte| 199 * u16::from(byte)).collect();
    let steps = noise(2, ROWS * COLUMNS).into_iter().enumerate();
    let values = steps.map(|(index, step)| {
        row[index % COLUMNS] += u16::from(step % 8);
        row[index % COLUMNS]
    });
    values.flat_map(u16::to_le_bytes).collect()
}

fn npy(descr: &str, shape: &[usize], data: &[u8]) -> Vec<u8> {
    let text = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': {shape:?}}}");
    [&b"\x93NUMPY\x01\0\x76\0"[..], format!("{text:117}\n").as_bytes(), data].concat()
}

/// The grid with options that describe it, and behind a header. Blocks end inside numbers.
fn described_grids() -> [(Vec<u8>, CompressOptions); 2] {
    let options = CompressOptions::new().block_size(30_001);
    let given = options.clone().dtype("u16".parse().unwrap()).shape(&[0, COLUMNS as u64]);
    [(grid(), given), (npy("<u2", &[ROWS, COLUMNS], &grid()), options)]
}

#[track_caller]
fn checked_size(packed: &[u8], data: &[u8]) -> usize {
    assert!(decompress(packed, &DecompressOptions::new()).unwrap() == data);
    packed.len()
}

#[test]
fn a_shape_needs_a_dtype() {
    let outcome = compress(b"", &CompressOptions::new().shape(&[3, 3]));
    assert!(matches!(outcome, Err(Error::InvalidOption("a shape must come with a dtype"))));
}

#[test]
fn the_bytes_depend_on_neither_threads_nor_writes() {
    for (data, options) in described_grids() {
        let packed = compress(&data, &options).unwrap();
        assert!(checked_size(&packed, &data) < data.len());
        for (threads, piece) in [(1, 7), (3, 50_000)] {
            let options = options.clone().threads(threads);
            assert!(compress(&data, &options).unwrap() == packed);
            let mut writer = Writer::new(Vec::new(), &options).unwrap();
            data.chunks(piece).for_each(|piece| writer.write_all(piece).unwrap());
            assert!(writer.finish().unwrap() == packed);
        }
    }
}

#[test]
fn a_type_or_shape_that_does_not_fit_costs_only_size() {
    let data = &grid()[..9001];
    for (dtype, shape) in [("f64be", &[0, 0][..]), ("4096*i64", &[]), ("i8,bf16", &[u64::MAX; 9])] {
        let options = CompressOptions::new().dtype(dtype.parse().unwrap()).shape(shape);
        assert!(checked_size(&compress(data, &options).unwrap(), data) < data.len() + 100);
    }
}

#[test]
fn a_grid_takes_little_more_than_its_steps() {
    for (data, options) in described_grids() {
        let size = checked_size(&compress(&data, &options).unwrap(), &data);
        assert!(size < GRID_LIMIT, "{size}");
    }
}

#[test]
fn a_flush_inside_a_header_or_a_number_loses_nothing() {
    for (data, options) in described_grids() {
        let mut writer = Writer::new(Vec::new(), &options).unwrap();
        for piece in [&data[..3], &data[3..50], &data[50..201], &data[201..]] {
            writer.write_all(piece).and_then(|()| writer.flush()).unwrap();
        }
        let size = checked_size(&writer.finish().unwrap(), &data);
        assert!(size < GRID_LIMIT, "{size}");
    }
}

#[test]
fn the_arrays_of_an_npz_are_found_at_any_alignment() {
    let mut file = Vec::new();
    for number in 0..30 {
        // A sum of eight uniform numbers is close to normal.
        let normal = |bytes: &[[u8; 4]]| {
            let uniform = bytes.iter().map(|&bytes| f64::from(i32::from_le_bytes(bytes)));
            (uniform.sum::<f64>() / 3.507e9) as f32
        };
        let noise = noise(number, 32 * 20_001);
        let values = noise.as_chunks().0.chunks(8).flat_map(|bytes| normal(bytes).to_le_bytes());
        let member = npy("<f4", &[20_001], &values.collect::<Vec<u8>>());
        let (name, size) = (format!("arr_{number}.npy"), (member.len() as u32).to_le_bytes());
        let lengths = [name.len() as u8, 0, 0, 0];
        file.extend(
            [&b"PK\x03\x04"[..], &[0; 14], &size, &size, &lengths, name.as_bytes(), &member]
                .concat(),
        );
    }
    let size = checked_size(&compress(&file, &CompressOptions::new()).unwrap(), &file);
    assert!(size as f64 <= 0.84 * file.len() as f64, "{size} of {}", file.len());
}
