//! `cargo xtask bench`: our coders beside their peers, in one run, as one table.

use std::path::PathBuf;
use std::time::Duration;

use ac_benches::chart;
use ac_benches::contenders::{self, Contender};
use ac_benches::inputs::{self, Input};
use ac_benches::timing::{Measurement, geometric_mean};
use anyhow::{Context, Result, ensure};
use clap::Parser;

/// Shorter inputs count towards sizes but not speeds, unless there are no others.
const TIMED_SIZE: usize = 300_000;
const BUDGET: Duration = Duration::from_millis(15);

/// Measures size and speed on one thread, and checks every result by decoding.
#[derive(Parser)]
#[command(bin_name = "cargo xtask bench")]
struct Arguments {
    /// A folder of files, or one file; without it the data is seeded
    #[arg(long, value_name = "DIR")]
    corpus: Option<PathBuf>,
    /// Run only the rows whose names contain this, and their peers
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
    /// Also draw the main rows in this SVG file
    #[arg(long, value_name = "OUT")]
    chart: Option<PathBuf>,
    /// How often each coder gets its turn on each input
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
    rounds: u32,
}

struct Row {
    name: String,
    peer: Option<&'static str>,
    size: usize,
    /// Encoding and decoding, in MB/s.
    speeds: [f64; 2],
}

fn main() -> Result<()> {
    let arguments = Arguments::parse();
    let inputs = arguments.corpus.as_deref().map_or_else(|| Ok(inputs::seeded()), inputs::read)?;
    let (mut contenders, notes) = contenders::all();
    if !arguments.only.is_empty() {
        let is_chosen =
            |contender: &Contender| arguments.only.iter().any(|text| contender.name.contains(text));
        let peers: Vec<&str> =
            contenders.iter().filter(|c| is_chosen(c)).filter_map(|c| c.peer).collect();
        contenders
            .retain(|contender| is_chosen(contender) || peers.contains(&contender.name.as_str()));
        ensure!(!contenders.is_empty(), "no row has such a name");
    }
    let has_long = inputs.iter().any(|input| input.data.len() > TIMED_SIZE);
    let is_timed = |input: &Input| !has_long || input.data.len() > TIMED_SIZE;
    let rows = measure(&mut contenders, &inputs, arguments.rounds, is_timed)?;

    let source =
        arguments.corpus.map_or("seeded data (give --corpus DIR for real files)".into(), |path| {
            path.display().to_string()
        });
    let bytes: usize = inputs.iter().map(|input| input.data.len()).sum();
    let entropy: f64 = inputs.iter().map(|input| inputs::entropy(&input.data)).sum();
    let timed: Vec<&str> =
        inputs.iter().filter(|input| is_timed(input)).map(|input| input.name.as_str()).collect();
    println!("{source}: {bytes} bytes, order-0 entropy {entropy:.0} bytes.");
    println!(
        "Sizes are totals. Speeds are in MB/s, as the geometric mean over {}.\n",
        timed.join(", ")
    );
    print_table(&rows, entropy);
    notes.iter().for_each(|note| println!("\n{note}"));
    if let Some(path) = arguments.chart {
        std::fs::write(&path, draw(&rows)).with_context(|| path.display().to_string())?;
    }
    Ok(())
}

/// Takes turns within each round, so that a slow spell of the machine hits all contenders alike.
fn measure(
    contenders: &mut [Contender],
    inputs: &[Input],
    rounds: u32,
    is_timed: impl Fn(&Input) -> bool,
) -> Result<Vec<Row>> {
    let mut results = vec![Vec::<Measurement>::new(); contenders.len()];
    for round in 0..rounds {
        for (index, input) in
            inputs.iter().enumerate().filter(|(_, input)| round == 0 || is_timed(input))
        {
            let budget = if is_timed(input) { BUDGET } else { Duration::ZERO };
            for (contender, results) in contenders.iter_mut().zip(&mut results) {
                let result = (contender.measure)(&input.data, budget);
                let result =
                    result.with_context(|| format!("{} on {}", contender.name, input.name))?;
                match results.get_mut(index) {
                    Some(earlier) => *earlier = earlier.best(result),
                    None => results.push(result),
                }
            }
        }
    }
    let rows = contenders.iter().zip(results).map(|(contender, results)| {
        let speed = |seconds: fn(&Measurement) -> f64| {
            let timed = inputs.iter().zip(&results).filter(|(input, _)| is_timed(input));
            geometric_mean(
                timed.map(|(input, result)| input.data.len() as f64 / seconds(result) / 1e6),
            )
        };
        let speeds = [speed(|result| result.encode), speed(|result| result.decode)];
        let size = results.iter().map(|result| result.size).sum();
        Row { name: contender.name.clone(), peer: contender.peer, size, speeds }
    });
    Ok(rows.collect())
}

/// Each model on its fastest kernel, above its peer.
fn draw(rows: &[Row]) -> String {
    let pair = |start: &str| {
        let ours = rows.iter().find(|row| row.name.starts_with(start))?;
        let peer = rows.iter().find(|row| Some(row.name.as_str()) == ours.peer)?;
        Some(vec![
            (ours.name.as_str(), true, ours.speeds),
            (peer.name.as_str(), false, peer.speeds),
        ])
    };
    let starts = [
        "static lanes",
        "order-1 lanes",
        "adaptive lanes",
        "one stream, static",
        "one stream, periodic",
    ];
    let groups: Vec<_> = starts.into_iter().filter_map(pair).collect();
    chart::draw(
        "One thread, model building included. Ours are blue, and each peer is grey.",
        &groups,
    )
}

fn print_table(rows: &[Row], entropy: f64) {
    let line = |[
        name,
        size,
        excess,
        encode,
        decode,
        peer,
        size_ratio,
        encode_ratio,
        decode_ratio,
    ]: [&str; 9]| {
        println!(
            "| {name:<28} | {size:>9} | {excess:>12} | {encode:>6} | {decode:>6} | {peer:<27} | {size_ratio:>6} | {encode_ratio:>8} | {decode_ratio:>8} |"
        );
    };
    line([
        "coder",
        "bytes",
        "over entropy",
        "encode",
        "decode",
        "against",
        "size ×",
        "encode ×",
        "decode ×",
    ]);
    line(["---", "--:", "--:", "--:", "--:", "---", "--:", "--:", "--:"]);
    for row in rows {
        let peer = rows.iter().find(|other| Some(other.name.as_str()) == row.peer);
        let ratio = |of: fn(&Row) -> f64, places: usize| {
            peer.map_or(String::new(), |peer| format!("{:.places$}", of(row) / of(peer)))
        };
        line([
            &row.name,
            &row.size.to_string(),
            &format!("{:+.2}%", 100.0 * (row.size as f64 / entropy - 1.0)),
            &format!("{:.0}", row.speeds[0]),
            &format!("{:.0}", row.speeds[1]),
            peer.map_or("", |peer| &peer.name),
            &ratio(|row| row.size as f64, 4),
            &ratio(|row| row.speeds[0], 2),
            &ratio(|row| row.speeds[1], 2),
        ]);
    }
}
