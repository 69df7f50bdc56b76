//! `cargo xtask bench complexity`: what each search and each adaptive model costs, by alphabet.

use std::time::Duration;

use ac_benches::timing::shortest;
use ac_core::{Decode, Decoder, Encode, Encoder, Model};
use ac_io::{BufferCarry, SliceSource};
use ac_models::search::{Bisection, Lookup, Optimal, Quantile, Search, Sequential};
use ac_models::tree::Huffman;
use ac_models::{
    AdaptiveCounts, CountTree, DecisionTree, DivisionFree, Periodic, SortedCounts, Static,
};
use anyhow::{Result, ensure};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

const ALPHABETS: [usize; 5] = [2, 16, 256, 4096, 65_536];
const SYMBOLS: usize = 200_000;
const BUDGET: Duration = Duration::from_millis(60);

/// Zipf's law, with the symbols sorted by rising probability, and a message drawn from it.
struct Source {
    table: Static,
    message: Vec<usize>,
}

impl Source {
    fn new(alphabet: usize) -> Result<Self> {
        let weights: Vec<f64> = (1..=alphabet).rev().map(|rank| 1.0 / rank as f64).collect();
        let (table, mut random) =
            (Static::from_probabilities(&weights)?, Pcg64Mcg::seed_from_u64(1));
        let draw = |_| ac_core::Distribution::find(&table, random.random_range(0..1 << 24)).0;
        Ok(Self { message: (0..SYMBOLS).map(draw).collect(), table })
    }

    /// Nanoseconds per symbol to encode and to decode.
    fn time(&self, model: &(impl Model<Symbol = usize> + Clone)) -> Result<[f64; 2]> {
        let (mut code, mut decoded) = (Vec::new(), vec![0; SYMBOLS]);
        let encode = shortest(BUDGET, || {
            let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
            encoder.encode_all(&mut model.clone(), self.message.iter().copied())?;
            Ok(encoder.finish().map(|finished| code = finished)?)
        })?;
        let decode = shortest(BUDGET, || {
            Ok(Decoder::new(SliceSource::new(&code))?
                .decode_into(&mut model.clone(), &mut decoded)?)
        })?;
        ensure!(decoded == self.message, "it decoded to other symbols");
        Ok([encode, decode].map(|seconds| seconds * 1e9 / SYMBOLS as f64))
    }

    fn searched(&self, search: impl Search) -> Result<String> {
        let table = self.table.clone().with_search(search);
        Ok(format!("{:.0} ({:.1})", self.time(&table)?[1], table.tests_per_symbol()))
    }

    /// The decoder bisects by multiplication, and so makes the tests of `Bisection`.
    fn multiplied(&self) -> Result<String> {
        let table = self.table.clone().with_search(Bisection);
        Ok(format!("{:.0} ({:.1})", self.time(&DivisionFree(&table))?[1], table.tests_per_symbol()))
    }

    fn learned(&self, model: impl Model<Symbol = usize> + Clone) -> Result<String> {
        self.time(&model).map(|[encode, decode]| format!("{encode:.0} / {decode:.0}"))
    }
}

type Row = (&'static str, fn(&Source, usize) -> Result<String>);

fn print(title: &str, sources: &[Source], rows: &[Row]) -> Result<()> {
    println!("| {title} | {} |", ALPHABETS.map(|size| size.to_string()).join(" | "));
    println!("|---|{}", "--:|".repeat(ALPHABETS.len()));
    for (name, cell) in rows {
        let cells = sources.iter().map(|source| cell(source, source.table.symbols()));
        println!("| `{name}` | {} |", cells.collect::<Result<Vec<_>>>()?.join(" | "));
    }
    println!();
    Ok(())
}

fn main() -> Result<()> {
    let sources = ALPHABETS.into_iter().map(Source::new).collect::<Result<Vec<_>>>()?;
    let searches: [Row; 6] = [
        ("Sequential", |source, _| source.searched(Sequential)),
        ("Bisection", |source, _| source.searched(Bisection)),
        ("Optimal", |source, _| source.searched(Optimal::default())),
        ("Quantile", |source, _| source.searched(Quantile::default())),
        ("Lookup", |source, _| source.searched(Lookup::default())),
        ("DivisionFree", |source, _| source.multiplied()),
    ];
    print("ns to decode (tests)", &sources, &searches)?;
    let models: [Row; 8] = [
        ("AdaptiveCounts", |source, size| source.learned(AdaptiveCounts::new(size)?)),
        ("SortedCounts", |source, size| source.learned(SortedCounts::new(size)?)),
        ("CountTree", |source, size| source.learned(CountTree::new(size)?)),
        ("CountTree<Huffman>", |source, size| {
            source.learned(CountTree::new(size)?.with_shape(Huffman::default()))
        }),
        ("DecisionTree", |source, size| source.learned(DecisionTree::new(size)?)),
        ("DecisionTree<Huffman>", |source, size| {
            source.learned(DecisionTree::new(size)?.with_shape(Huffman::default()))
        }),
        ("Periodic", |source, size| source.learned(Periodic::new(size)?)),
        ("SortedPeriodic", |source, size| source.learned(Periodic::new(size)?.sorted())),
    ];
    print("ns to encode / decode", &sources, &models)
}
