//! `train`: counting the bytes of files into a saved model.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;

use ac_models::{Quantizer, saved};
use anyhow::{Context, Result, ensure};
use clap::Args;

use crate::shared::blocking::Blocking;
use crate::shared::descriptor;

/// Bits in the total of a trained model: the most that the format of the vector lanes takes.
const TRAINED_BITS: u32 = 16;

#[derive(Args)]
pub struct Options {
    /// The files whose bytes are counted. Bytes that they lack stay codable
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Where to save the model
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
}

pub fn train(options: &Options) -> Result<()> {
    let mut counts = [0_u64; 256];
    for path in &options.files {
        let counted = descriptor::open(path).and_then(|file| count_bytes(file, &mut counts));
        counted.with_context(|| format!("cannot read {}", path.display()))?;
    }
    ensure!(counts.iter().any(|&count| count > 0), "the files hold no bytes to learn from");
    let model = Quantizer::new().bits(TRAINED_BITS).quantize(&counts.map(|count| count as f64))?;
    crate::write_file(&options.output, &saved::to_bytes(&model)?, &options.files)
}

fn count_bytes(file: File, counts: &mut [u64; 256]) -> std::io::Result<()> {
    let mut reader = BufReader::new(Blocking(file));
    while let bytes @ [_, ..] = reader.fill_buf()? {
        bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        let count = bytes.len();
        reader.consume(count);
    }
    Ok(())
}
