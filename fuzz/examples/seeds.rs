//! Writes the inputs that each target starts from, into `fuzz/corpus`.

use std::error::Error;
use std::fs;
use std::path::Path;

use ac_fuzz::arrays;
use ac_models::{Alphabet, Contexts, Static, saved};
use ac_stream::{CompressOptions, Model};

fn main() -> Result<(), Box<dyn Error>> {
    let write = |target: &str, seed: &[u8]| {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus").join(target);
        fs::create_dir_all(&folder)?;
        fs::write(folder.join(format!("seed-{:08x}", crc32fast::hash(seed))), seed)
    };
    let text: Vec<u8> = (0..300)
        .flat_map(|number: u32| format!("{} is odd, ", number * number % 97).into_bytes())
        .collect();
    let records: Vec<u8> =
        (0..700_u32).flat_map(|number| (number * number).to_le_bytes()).collect();
    let sparse: Vec<u8> = (0..70_000_u32)
        .map(|number| u8::from(number % 101 == 0) + u8::from(number % 977 == 0))
        .collect();

    // Only from 128 KiB on does a kernel count bytes: those that a sample finds rare.
    write("kernels", &[&[1, 7, 0, 31, 200, 1], &sparse[..4200], b"rare"].concat())?;
    // Slow inputs seldom come up by mutation: wide records in two blocks, and long ones to mix.
    write("round_trip", &[&[0, 1, 40, 20, 9, 99], &records[..]].concat())?;
    for level in 6..9 {
        write("round_trip", &[&[level, 4, 0, 255, 9, 99], &records[..]].concat())?;
    }

    // Each parser, in one block and in several.
    for (level, block) in (1..6).flat_map(|level| [(level, 0), (level, 255)]) {
        write(
            "round_trip",
            &[&[level, 7, 0, block, 9, 99], &text[..], &records, &text[..999]].concat(),
        )?;
    }

    // Arrays of each given type, and then behind each kind of header.
    for dtype in 1..=16 {
        write("round_trip", &[&[2, 8 * dtype + 7, 0, 20, 0x35, 2], &records[..]].concat())?;
    }
    // Level 3 with the bit that makes an array of the data: each pattern, in rows of 15.
    let mut random = fastrand::Rng::with_seed(1);
    let steps: Vec<u8> = (0..1200).map(|_| random.u8(..)).collect();
    let flags = [
        0,
        arrays::IS_DECIMAL,
        arrays::IS_DECIMAL | arrays::IS_INEXACT | arrays::HAS_FILL,
        arrays::IS_WIDE,
    ];
    for dtype in 1..=16 {
        for pattern in 0..arrays::PATTERNS {
            let pattern = pattern | flags[usize::from(dtype + pattern) % flags.len()];
            write(
                "round_trip",
                &[&[128, 8 * dtype + 7, 0, 255, 0xF1, 1, pattern], &steps[..]].concat(),
            )?;
        }
    }
    for header in headers() {
        write("round_trip", &[&[2, 7, 0, 20, 9, 99], &header[..], &records].concat())?;
    }

    for (number, &model) in (0..).zip(Model::ALL) {
        let options = CompressOptions::new().model(model).level(7 + u32::from(number % 3));
        for data in [&text, &records, &sparse] {
            let data = if model == Model::Mix { &data[..500] } else { data };
            for options in
                [options.clone(), options.clone().stride(4), options.clone().block_size(2048)]
            {
                write("decode", &ac_stream::compress(data, &options)?)?;
            }
            let short = &data[..data.len().min(3000)];
            write("round_trip", &[&[number + 4, number, 0, 9, 9, 99], short].concat())?;
            write("kernels", &[&[number, 7, 0, 3, 200, 1], short].concat())?;
        }
    }

    // They hold the block types that are no longer written, matches that are long, padding, and
    // every feature of the numeric and LZ types.
    for folder in ["v1", "added"] {
        let golden = Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates/ac-stream/tests/golden");
        for entry in fs::read_dir(golden.join(folder))? {
            let path = entry?.path();
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let is_mix = name.starts_with("good-mix") && !name.contains("largest");
            let is_lz = name.contains("-lz-");
            if is_mix || is_lz || name.contains("numeric") || name.contains("padding") {
                write("decode", &fs::read(&path)?)?;
            }
        }
    }

    // Each record has a symbol, its shift and index, a mean and a scale.
    let record = |number: u32| {
        let (mean, scale) = ((number % 7) as f32 / 7.0, 0.11 * 1.2_f32.powi(number as i32 % 60));
        [number % 2, 0x3F00_0000 | (number % 2) << 8, mean.to_bits(), scale.to_bits()]
    };
    let parameters: Vec<u8> = (0..70).flat_map(record).flat_map(u32::to_le_bytes).collect();
    let bank = ac_lanes::Bank::from_symbols(2, &[0, 1, 1, 1], &[0, 1, 1, 3])?.to_bytes();
    for model in (0..9).chain(135..144) {
        let start = if model % 9 == 6 { &bank[..] } else { &[] };
        write("lanes", &[&[model, 6, model, 40, 200, 1], start, &parameters].concat())?;
    }

    // Integers: in a series and in a grid, narrow and wide, from the data and as a code.
    for (shape, row) in [(0, 0), (1, 0), (0x42, 0), (0x13, 40), (0xF0, 40), (0xCD, 0)] {
        let integers = arrays::integers(shape, &steps);
        let [low, high] = (integers.len() as u16).to_le_bytes();
        let options = [255, shape, row, 40, low, high];
        let mut code = Vec::new();
        ac_lanes::IntegerEncoder::new().encode(
            &integers,
            (row > 0).then_some(row.into()),
            &mut code,
        );
        write("lanes", &[&options[..], &steps].concat())?;
        write("lanes", &[&options[..], &code].concat())?;
    }

    let table = Static::from_counts(&[2, 5, 0, 1])?;
    write("raw", &saved::to_bytes(&table)?)?;
    write("raw", &saved::to_bytes(&Contexts::<u8, _>::new(table))?)?;
    write("raw", &saved::to_bytes(&Alphabet::by_frequency("abracadabra".chars())?)?)?;
    let parameters =
        [[0.3, 2.0, 0.5].map(f64::to_le_bytes).concat(), [-9, 99].map(i32::to_le_bytes).concat()]
            .concat();
    for model in 0..29 {
        write("raw", &[&[model, model][..], &parameters, &records[400..600]].concat())?;
    }
    Ok(())
}

/// For 2,800 bytes of `.npy`, `.npz`, safetensors and WAV.
fn headers() -> [Vec<u8>; 4] {
    let text =
        b"{'descr': [('a', '<u4'), ('b', '>f2', (2,))], 'fortran_order': True, 'shape': (35, 10)}";
    let npy = [&b"\x93NUMPY\x01\0"[..], &[text.len() as u8, 0], text].concat();
    let size = (npy.len() as u32 + 2800).to_le_bytes();
    let npz = [&b"PK\x03\x04"[..], &[0; 14], &size, &size, b"\x05\0\0\0a.npy", &npy].concat();
    let text = br#"{"a":{"dtype":"I32","shape":[70,10],"data_offsets":[0,2800]}}"#;
    let safetensors = [&(text.len() as u64).to_le_bytes()[..], text].concat();
    let format = b"fmt \x10\0\0\0\x01\0\x02\0\x40\x1F\0\0\0\x7D\0\0\x04\0\x10\0";
    let wav = [&b"RIFF\0\0\0\0WAVE"[..], format, b"data\xF0\x0A\0\0"].concat();
    [npy, npz, safetensors, wav]
}
