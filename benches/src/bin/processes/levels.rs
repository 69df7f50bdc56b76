//! Every level beside the peers' levels, as geometric means over files.

use std::fs;
use std::path::Path;

use ac_benches::inputs::Input;
use ac_benches::timing::geometric_mean;
use anyhow::{Context, Result};

use crate::chart::{self, Point};
use crate::program::{self, Program};

const LEVELS: [(&str, &[&str]); 5] = [
    ("acz", &["-1", "-2", "-3", "-4", "-5", "-6", "-7", "-8", "-9"]),
    ("gzip", &["-1", "-6", "-9"]),
    ("zstd", &["-1", "-3", "-9", "-19"]),
    ("xz", &["-1", "-6"]),
    ("zpaq", &["-m5"]),
];
/// Our levels, and what users would pick in their place.
const RIVALS: [(&str, Program); 4] = [
    ("-3", Program("zstd", "-3")),
    ("-3", Program("gzip", "-6")),
    ("-6", Program("xz", "-6")),
    ("-9", Program("zpaq", "-m5")),
];

/// For each file: its ratio, and its MB/s in encoding and decoding.
struct Row {
    program: Program,
    files: Vec<[f64; 3]>,
    /// The highest peak in encoding, in MiB.
    memory: f64,
}

impl Row {
    fn means(&self) -> [f64; 3] {
        [0, 1, 2].map(|column| geometric_mean(self.files.iter().map(|file| file[column])))
    }
}

/// `older` is another build of `acz`, whose level 7 joins in.
pub fn run(
    inputs: &[Input],
    rounds: u32,
    older: Option<Program>,
    chart: Option<&Path>,
) -> Result<()> {
    let all = LEVELS
        .iter()
        .flat_map(|&(name, levels)| levels.iter().map(move |level| Program(name, level)));
    let programs = program::installed(all.chain(older));
    let mut rows: Vec<Row> =
        programs.iter().map(|&program| Row { program, files: Vec::new(), memory: 0.0 }).collect();
    for Input { name, data } in inputs {
        let results = program::measure(data, &programs, rounds).with_context(|| name.clone())?;
        let size = data.len() as f64;
        for (row, (result, memory)) in rows.iter_mut().zip(results) {
            let ratio = size / result.size as f64;
            row.files.push([ratio, size / result.encode / 1e6, size / result.decode / 1e6]);
            row.memory = row.memory.max(memory);
        }
    }

    println!("| program | ratio | encode MB/s | decode MB/s | MiB |\n|---|--:|--:|--:|--:|");
    for row in &rows {
        let [ratio, encode, decode] = row.means();
        println!(
            "| `{}` | {ratio:.2} | {encode:.2} | {decode:.2} | {:.0} |",
            row.program, row.memory
        );
    }
    println!(
        "\n| level | against | file | size × | encode × | decode × |\n|---|---|---|--:|--:|--:|"
    );
    let find = |program| rows.iter().find(|row| row.program == program);
    for (level, rival) in RIVALS.into_iter().chain(older.map(|older| (older.1, older))) {
        if let (Some(ours), Some(theirs)) = (find(Program("acz", level)), find(rival)) {
            print_ratios(inputs, ours, theirs);
        }
    }
    if let Some(path) = chart {
        let shown = rows.iter().filter(|row| Some(row.program) != older);
        let points: Vec<Point> = shown.map(|row| (row.program, row.means())).collect();
        fs::write(path, chart::draw(inputs.len(), &points))
            .with_context(|| path.display().to_string())?;
    }
    Ok(())
}

fn print_ratios(inputs: &[Input], ours: &Row, theirs: &Row) {
    let print = |name: &str, us: [f64; 3], them: [f64; 3]| {
        let [size, encode, decode] = [them[0] / us[0], us[1] / them[1], us[2] / them[2]];
        let (level, rival) = (ours.program.1, theirs.program);
        println!("| `{level}` | `{rival}` | {name} | {size:.3} | {encode:.2} | {decode:.2} |");
    };
    for (index, input) in inputs.iter().enumerate() {
        print(&input.name, ours.files[index], theirs.files[index]);
    }
    print("**all**", ours.means(), theirs.means());
}
