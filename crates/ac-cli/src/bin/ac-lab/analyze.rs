//! `analyze`: what each model would make of a file.

use std::io::Write;
use std::path::PathBuf;

use ac_core::{Encode, Model};
use ac_models::cost::{self, Meter};
use ac_models::{BitTree, Contexts, CountTree, Periodic, ShiftBit, message};
use ac_stream::CompressOptions;
use anyhow::{Result, ensure};
use clap::Args;

use crate::shared::blocking;
use crate::svg::{self, Svg};

#[derive(Args)]
#[group(id = "analyze")]
pub struct Options {
    /// The file, taken as a string of bytes
    file: PathBuf,
    /// Draw a chart in this file
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
}

/// A name, and a cost in bits.
type Row = (String, f64);

/// The rows that are bounds and not models. They come first.
const ENTROPIES: usize = 2;

pub fn analyze(options: &Options) -> Result<()> {
    let data = crate::read_file(&options.file)?;
    ensure!(!data.is_empty(), "{} is empty", options.file.display());
    let (rows, size) = (costs(&data)?, data.len() as f64);
    let title = format!("{}: {} bytes", options.file.display(), data.len());

    let mut output = blocking::stdout();
    writeln!(
        output,
        "{title}\n\n{:<32}{:>12}{:>11}{:>14}",
        "model", "bytes", "bits/byte", "over order 0"
    )?;
    for (name, bits) in &rows {
        let excess = match 100.0 * (bits / rows[0].1 - 1.0) {
            excess if excess.is_finite() => format!("{excess:+.2}%"),
            _ => "-".into(),
        };
        writeln!(output, "{name:<32}{:>12}{:>11.4}{excess:>14}", (bits / 8.0).ceil(), bits / size)?;
    }
    let Some(path) = &options.svg else { return Ok(()) };
    crate::write_file(
        path,
        draw(&title, &rows, size).as_bytes(),
        std::slice::from_ref(&options.file),
    )
}

fn costs(data: &[u8]) -> Result<Vec<Row>> {
    let symbols: Vec<usize> = data.iter().map(|&byte| byte.into()).collect();
    let mut two_pass = Meter::new();
    message::encode_two_pass(&mut two_pass, &symbols)?;
    let rows = [
        ("entropy, order 0", entropy(data, 0)),
        ("entropy, order 1", entropy(data, 1)),
        ("two passes, with the table", two_pass.bits()),
        ("adaptive counts", adaptive(CountTree::new(256)?, data, 0)?),
        ("periodic update", adaptive(Periodic::new(256)?, data, 0)?),
        ("adaptive bits", adaptive(BitTree::<8>::default(), data, 0)?),
        ("adaptive bits, order 1", adaptive(BitTree::<8, ShiftBit<5>>::default(), data, 1)?),
        ("adaptive bits, order 2", adaptive(BitTree::<8, ShiftBit<4>>::default(), data, 2)?),
    ];
    let mut rows: Vec<Row> = rows.map(|(name, bits)| (name.into(), bits)).into();
    for &model in ac_stream::Model::ALL {
        let packed = ac_stream::compress(data, &CompressOptions::new().model(model).threads(0))?;
        rows.push((format!("acz --model {model}"), 8.0 * packed.len() as f64));
    }
    Ok(rows)
}

/// Each byte, after the `order` bytes before it as one number.
fn in_context(data: &[u8], order: u32) -> impl Iterator<Item = (usize, usize)> {
    data.iter().scan(0, move |recent: &mut usize, &byte| {
        let context = *recent % (1 << (8 * order));
        *recent = context << 8 | usize::from(byte);
        Some((context, byte.into()))
    })
}

/// The bits that the best fixed tables would take, with the tables free.
fn entropy(data: &[u8], order: u32) -> f64 {
    let mut counts = vec![[0.0; 256]; 1 << (8 * order)];
    in_context(data, order).for_each(|(context, symbol)| counts[context][symbol] += 1.0);
    let bits =
        |counts: &[f64; 256]| cost::entropy(counts).unwrap_or(0.0) * counts.iter().sum::<f64>();
    counts.iter().map(bits).sum()
}

fn adaptive(fresh: impl Model<Symbol = usize> + Clone, data: &[u8], order: u32) -> Result<f64> {
    let (mut models, mut meter) = (Contexts::new(fresh), Meter::new());
    for (context, symbol) in in_context(data, order) {
        meter.encode(models.select(context), symbol)?;
    }
    Ok(meter.bits())
}

fn draw(title: &str, rows: &[Row], size: f64) -> String {
    const LEFT: f64 = 210.0;
    const WIDTH: f64 = 480.0;
    const ROW: f64 = 26.0;
    let (longest, height) =
        (rows.iter().map(|row| row.1).fold(1.0, f64::max), ROW * rows.len() as f64);
    let title = format!("{}. Bits per byte; shorter is better", svg::shortened(title, 60));
    let mut svg = Svg::new(LEFT + WIDTH + 80.0, height + 60.0, &title);
    for (row, (name, bits)) in rows.iter().enumerate() {
        let (top, width) = (46.0 + ROW * row as f64, WIDTH * bits / longest);
        svg.text(LEFT - 10.0, top + 15.0, "end", svg::INK, name);
        svg.rectangle(
            LEFT,
            top,
            width,
            20.0,
            if row < ENTROPIES { svg::GREY } else { svg::ACCENT },
        );
        svg.text(LEFT + width + 8.0, top + 15.0, "start", svg::INK, &format!("{:.3}", bits / size));
    }
    svg.finish()
}
