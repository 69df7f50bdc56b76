//! The data that benchmarks run on.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// A named input.
pub struct Input {
    /// Its file name, or what it imitates.
    pub name: String,
    /// Its bytes.
    pub data: Vec<u8>,
}

/// The file at `path`, or the files in that folder. Empty ones are left out.
pub fn read(path: &Path) -> Result<Vec<Input>> {
    let failed = || format!("cannot read {}", path.display());
    let mut paths = vec![path.to_owned()];
    if path.is_dir() {
        let entries = fs::read_dir(path).with_context(failed)?;
        paths = entries.map(|entry| Ok(entry?.path())).collect::<Result<_>>()?;
        paths.retain(|path| path.is_file());
        paths.sort();
    }
    let mut inputs = Vec::new();
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        inputs.push(Input {
            name,
            data: fs::read(&path).with_context(|| format!("cannot read {}", path.display()))?,
        });
    }
    inputs.retain(|input| !input.data.is_empty());
    ensure!(!inputs.is_empty(), "{} holds no data", path.display());
    Ok(inputs)
}

/// Seeded stand-ins for a corpus.
pub fn seeded() -> Vec<Input> {
    let size = 700_000;
    let inputs =
        [("text", text(size)), ("skewed", skewed(size, 256, 12)), ("residuals", residuals(size))];
    inputs.map(|(name, data)| Input { name: name.into(), data }).into()
}

/// Made-up words with Zipf's frequencies.
pub fn text(size: usize) -> Vec<u8> {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    let letters = skewed(60_000, 26, 2);
    let words: Vec<&[u8]> =
        letters.chunks(10).map(|word| &word[..random.random_range(2..=10)]).collect();
    let mut text = Vec::new();
    while text.len() < size {
        let rank = (words.len() as f64).powf(random.random()) as usize - 1;
        text.extend(words[rank].iter().map(|letter| b'a' + letter));
        text.push(if random.random_ratio(1, 12) { b'\n' } else { b' ' });
    }
    text.truncate(size);
    text
}

/// Independent bytes below `alphabet`: uniform for a `skew` of 1, and ever more often 0 above that.
pub fn skewed(size: usize, alphabet: u16, skew: i32) -> Vec<u8> {
    let mut random = Pcg64Mcg::seed_from_u64(2);
    (0..size).map(|_| (random.random::<f64>().powi(skew) * f64::from(alphabet)) as u8).collect()
}

/// Prediction errors whose spread drifts.
fn residuals(size: usize) -> Vec<u8> {
    let mut random = Pcg64Mcg::seed_from_u64(3);
    let spread = |at: usize| 9.0 + 8.0 * (at as f64 / 30_000.0).sin();
    (0..size)
        .map(|at| (spread(at) * (random.random::<f64>() / random.random::<f64>()).ln()) as i8 as u8)
        .collect()
}

/// The order-0 entropy of `data`, in bytes.
pub fn entropy(data: &[u8]) -> f64 {
    let used = counts(data).into_iter().filter(|&count| count > 0).map(f64::from);
    used.map(|count| count * (data.len() as f64 / count).log2() / 8.0).sum()
}

/// How often each byte occurs.
pub fn counts(data: &[u8]) -> [u32; 256] {
    let mut tables = [[0; 256]; 4];
    for group in data.chunks(4) {
        tables.iter_mut().zip(group).for_each(|(table, &byte)| table[usize::from(byte)] += 1);
    }
    std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum())
}
