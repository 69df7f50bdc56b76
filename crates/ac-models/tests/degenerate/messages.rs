//! The messages, and the sizes that their codes are held to.

use std::f64::consts::LOG2_E;
use std::fmt::Debug;

use ac_core::{Decode, Decoder, Encode, Encoder, Model};
use ac_io::{BufferCarry, SliceSource};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub const SYMBOLS: usize = 64;
const PERIODS: [usize; 14] = [2, 3, 4, 5, 7, 8, 16, 63, 64, 65, 255, 256, 1000, 4097];
/// The most bits that the ending of a code takes.
pub const ENDING: f64 = 64.0;

/// A message, in pieces within which the distribution stays the same.
pub struct Message {
    pub name: String,
    pub pieces: Vec<Vec<usize>>,
}

pub fn messages(symbols: usize, length: usize) -> impl Iterator<Item = Message> {
    let periodic = move |period: usize, length: usize| -> Vec<usize> {
        let mut random = Pcg64Mcg::seed_from_u64(period as u64);
        let line: Vec<usize> = (0..period).map(|_| random.random_range(0..symbols)).collect();
        line.into_iter().cycle().take(length).collect()
    };
    let (last, quarter) = (symbols - 1, length / 4);
    let long = (0..5).map(move |kind| {
        let (name, pieces) = match kind {
            0 => ("the first symbol, then one other", vec![vec![0; length], vec![last]]),
            1 => ("the last symbol", vec![vec![last; length]]),
            2 => ("each symbol in turn", vec![(0..symbols).cycle().take(length).collect()]),
            3 => {
                let mut piece = periodic(43, length);
                piece.iter_mut().step_by(1009).for_each(|symbol| *symbol = last - *symbol);
                ("nearly period 43", vec![piece])
            }
            _ => {
                let noise = periodic(quarter, quarter);
                (
                    "changes",
                    vec![vec![last; quarter], vec![0; quarter], noise, periodic(3, quarter)],
                )
            }
        };
        Message { name: name.into(), pieces }
    });
    long.chain(PERIODS.into_iter().map(move |period| Message {
        name: format!("period {period}"),
        pieces: vec![periodic(period, length / 4)],
    }))
}

/// The bits that the best static table takes for `symbols`.
pub fn entropy(symbols: &[usize]) -> f64 {
    let (length, counts) = (symbols.len() as f64, histogram(symbols.iter().copied()));
    let seen = counts.into_iter().filter(|&count| count > 0).map(f64::from);
    seen.map(|count| count * (length / count).log2()).sum()
}

pub fn histogram(symbols: impl Iterator<Item = usize>) -> [u32; SYMBOLS] {
    let mut counts = [0; SYMBOLS];
    symbols.for_each(|symbol| counts[symbol] += 1);
    counts
}

impl Message {
    pub fn symbols(&self) -> impl Iterator<Item = usize> + Clone {
        self.pieces.iter().flatten().copied()
    }

    pub fn length(&self) -> f64 {
        self.pieces.iter().map(Vec::len).sum::<usize>() as f64
    }

    /// The bits that it takes if each symbol has a fixed price, with a thousandth for rounding.
    pub fn priced(&self, price: impl Fn(usize) -> f64) -> f64 {
        let counts = histogram(self.symbols()).into_iter().enumerate();
        let seen = counts.filter(|&(_, count)| count > 0);
        seen.map(|(symbol, count)| f64::from(count) * (price(symbol) + 0.001)).sum()
    }

    /// The entropy of each piece, and what it costs to learn counts that are halved at `limit`.
    pub fn counted(&self, symbols: usize, limit: u32) -> f64 {
        let (symbols, limit) = (symbols as f64, f64::from(limit));
        // Each halving rounds every count up, in a total of half the limit.
        let rounding = self.length() * LOG2_E * 2.0 * symbols / limit;
        let learning = self.pieces.len() as f64 * symbols * limit.log2();
        let entropy: f64 = self.pieces.iter().map(|piece| entropy(piece)).sum();
        entropy + rounding + learning + self.forgetting(limit)
    }

    /// Old counts hold each new piece back for as long as it takes to outweigh them.
    pub fn forgetting(&self, limit: f64) -> f64 {
        self.pieces.windows(2).map(|pair| 3.0 * limit.min(2.0 * pair[0].len() as f64)).sum()
    }

    /// The same for `bits` probabilities a symbol that each move by `2^-rate`.
    pub fn shifted(&self, bits: u32, rate: u32) -> f64 {
        let (bits, step) = (f64::from(bits), 0.5_f64.powi(rate as i32));
        let piece = |piece: &Vec<usize>| {
            // A probability stops one step short of certainty, and jitters unless the bit is constant.
            let floor = -(1.0 - 1.0 / step / 65536.0).log2();
            let jitter = if entropy(piece) == 0.0 { 0.0 } else { LOG2_E * step };
            let learning = (bits.exp2() - 1.0) * 3.0 / step;
            entropy(piece) + piece.len() as f64 * bits * (floor + jitter) + learning
        };
        self.pieces.iter().map(piece).sum()
    }

    #[track_caller]
    pub fn check(&self, model: impl Model<Symbol = usize> + Clone, most_bits: f64) {
        self.check_as(model, |symbol| symbol, most_bits);
    }

    #[track_caller]
    pub fn check_as<M: Model<Symbol: PartialEq + Debug> + Clone>(
        &self,
        model: M,
        convert: impl Fn(usize) -> M::Symbol + Clone,
        most_bits: f64,
    ) {
        self.check_size(&round_trip(model, self.symbols().map(convert)), most_bits);
    }

    #[track_caller]
    pub fn check_size(&self, code: &[u8], most_bits: f64) {
        let bits = 8.0 * code.len() as f64;
        assert!(bits <= most_bits + ENDING, "{}: {bits} bits, not {most_bits:.0}", self.name);
    }
}

pub fn round_trip<M: Model<Symbol: PartialEq + Debug> + Clone>(
    mut model: M,
    symbols: impl Iterator<Item = M::Symbol> + Clone,
) -> Vec<u8> {
    let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
    encoder.encode_all(&mut model.clone(), symbols.clone()).unwrap();
    let code = encoder.finish().unwrap();
    let mut decoder = Decoder::new(SliceSource::new(&code)).unwrap();
    symbols.for_each(|symbol| assert_eq!(decoder.decode(&mut model), Ok(symbol)));
    assert_eq!(decoder.finish().unwrap().rest(), []);
    code
}
