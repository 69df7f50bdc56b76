//! `cargo xtask bench`: our coders beside their peers, in one run, with one peer a row.

use std::path::PathBuf;

use ac_benches::chart;
use ac_benches::contenders::{self, Contender};
use ac_benches::inputs::{self, Input};
use ac_benches::race::{self, Entry, Row};
use anyhow::{Context, Result, ensure};
use clap::Parser;

/// Shorter inputs count towards sizes but not speeds, unless there are no others.
const TIMED_SIZE: usize = 300_000;

/// Measures size and speed on one thread, and checks every result by decoding.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Arguments {
    /// A folder of files, or one file; without it the data is seeded
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Run only our coders whose names contain this, and their peers
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
    /// A C compiler to build htscodecs with; the best build counts
    #[arg(long, value_name = "PROGRAM", default_values = ["cc", "clang"])]
    compiler: Vec<String>,
    /// List every mode of the peers, not just the best
    #[arg(long)]
    modes: bool,
    /// Also draw the main rows in this SVG file
    #[arg(long, value_name = "OUT")]
    chart: Option<PathBuf>,
    /// How often each coder gets its turn on each input
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let inputs = arguments.corpus.as_deref().map_or_else(|| Ok(inputs::seeded()), inputs::read)?;
    let bytes: usize = inputs.iter().map(|input| input.data.len()).sum();
    let entropy: f64 = inputs.iter().map(|input| inputs::entropy(&input.data)).sum();
    let has_long = inputs.iter().any(|input| input.data.len() > TIMED_SIZE);
    let (timed, untimed): (Vec<Input>, Vec<Input>) =
        inputs.into_iter().partition(|input| !has_long || input.data.len() > TIMED_SIZE);

    eprintln!("Building htscodecs, which takes minutes the first time, and then measuring.");
    let (contenders, notes) = contenders::all(&arguments.compiler);
    let contenders = choose(contenders, &arguments.only)?;
    let entries = race::run(contenders, &timed, &untimed, arguments.rounds)?;
    let rows = race::rows(&entries);

    let source = arguments.corpus.map(|path| path.display().to_string());
    let source = source.unwrap_or("Seeded data (give --corpus DIR for real files)".into());
    let names: Vec<&str> = timed.iter().map(|input| input.name.as_str()).collect();
    println!("{source}: {bytes} bytes, order-0 entropy {entropy:.0} bytes.");
    println!(
        "Sizes are totals. Speeds are in MB/s, as the geometric mean over {}.",
        names.join(", ")
    );
    notes.iter().for_each(|note| println!("{note}"));
    print_rows(&rows);
    print_best_modes(&rows);
    if arguments.modes {
        print_all_modes(&entries);
    }
    if let Some(path) = arguments.chart {
        std::fs::write(&path, draw(&rows)).with_context(|| path.display().to_string())?;
    }
    Ok(())
}

/// Our coders that have one of the `texts` in their names, or all for no text, and their rivals.
fn choose(contenders: Vec<Contender>, texts: &[String]) -> Result<Vec<Contender>> {
    let (mut ours, mut peers): (Vec<_>, Vec<_>) =
        contenders.into_iter().partition(|contender| !contender.peers.is_empty());
    ours.retain(|coder| texts.is_empty() || texts.iter().any(|text| coder.name.contains(text)));
    ensure!(!ours.is_empty(), "none of our coders has such a name");
    peers.retain(|peer| ours.iter().any(|coder| peer.is_rival_of(coder)));
    ours.extend(peers);
    Ok(ours)
}

fn print_rows(rows: &[Row]) {
    println!(
        "\n| coder | instructions | peer | bytes | size × | encode | encode × | decode | decode × |"
    );
    println!("|---|---|---|--:|--:|--:|--:|--:|--:|");
    for row in rows {
        let Entry { contender, size, speeds: [encode, decode], .. } = row.ours;
        let ratios = row.best.map(|[encoder, decoder]| {
            [
                format!("{:.4}", *size as f64 / decoder.size as f64),
                format!("{:.2}", encode / encoder.speeds[0]),
                format!("{:.2}", decode / decoder.speeds[1]),
            ]
        });
        let [size_ratio, encode_ratio, decode_ratio] = ratios.unwrap_or_default();
        println!(
            "| {} | {} | {} | {size} | {size_ratio} | {encode:.0} | {encode_ratio} | {decode:.0} | {decode_ratio} |",
            contender.name,
            contender.instructions.name(),
            if row.best.is_some() { row.peer } else { "did not run" },
        );
    }
}

/// A peer's size is that of the mode which decodes fastest.
fn print_best_modes(rows: &[Row]) {
    println!("\n| peer | up to | bytes | encode | in mode | decode | in mode |");
    println!("|---|---|--:|--:|---|--:|---|");
    let mut printed = Vec::new();
    for row in rows {
        let (peer, limit) = (row.peer, row.ours.contender.instructions.name());
        if let Some([encoder, decoder]) = row.best.filter(|_| !printed.contains(&(peer, limit))) {
            let encode = format!("{:.0} | {}", encoder.speeds[0], encoder.mode());
            let decode = format!("{:.0} | {}", decoder.speeds[1], decoder.mode());
            println!("| {peer} | {limit} | {} | {encode} | {decode} |", decoder.size);
            printed.push((peer, limit));
        }
    }
}

fn print_all_modes(entries: &[Entry]) {
    println!("\n| peer | mode | bytes | encode | decode |\n|---|---|--:|--:|--:|");
    let mut peers: Vec<_> =
        entries.iter().filter(|entry| entry.contender.peers.is_empty()).collect();
    peers.sort_by_key(|entry| (&entry.contender.name, entry.mode()));
    for entry in peers {
        let Entry { contender, size, speeds: [encode, decode], .. } = entry;
        println!("| {} | {} | {size} | {encode:.0} | {decode:.0} |", contender.name, entry.mode());
    }
}

/// The static models, each above its peer.
fn draw(rows: &[Row]) -> String {
    let shown = ["static lanes", "order-1 lanes", "one stream, static"];
    let pair = |row: &Row| {
        let ours = &row.ours.contender;
        Some(vec![
            (format!("{}, {}", ours.name, ours.instructions.name()), true, row.ours.speeds),
            (row.peer.to_owned(), false, row.peer_speeds()?),
        ])
    };
    let rows = rows.iter().filter(|row| shown.contains(&row.ours.contender.name.as_str()));
    chart::draw(
        "One thread, model building included. Ours in blue; in grey, the peer's best on the same instructions.",
        &rows.filter_map(pair).collect::<Vec<_>>(),
    )
}
