//! Seeded calls under each kind of model, and how to make them in pieces.
//!
//! They are made from integers and basic operations alone, and so are the same on every platform.

use std::ops::{Range, RangeInclusive};

use ac_core::Distribution;
use ac_lanes::{Bank, Bernoulli, Decoder, Edges, Encoder, Error, Frequencies, Gaussian, Kernel};
use ac_lanes::{Laplace, Logistic, Mixture};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Bank,
    Curve,
    /// Any valid floats, and any symbols.
    WildCurve,
    Mixture,
    WildMixture,
    Bernoulli,
    Edges,
    OneByOne,
    Bits,
}

impl Kind {
    pub const ALL: [Self; 9] = [
        Self::Bank,
        Self::Curve,
        Self::WildCurve,
        Self::Mixture,
        Self::WildMixture,
        Self::Bernoulli,
        Self::Edges,
        Self::OneByOne,
        Self::Bits,
    ];
}

#[derive(Clone, Debug)]
pub struct Table {
    pub first: i32,
    pub counts: Vec<u32>,
    pub escape: u32,
}

#[derive(Clone, Debug)]
pub struct Component {
    /// Gaussian, Laplace or logistic.
    pub shape: usize,
    pub weights: Vec<f32>,
    pub means: Vec<f32>,
    pub scales: Vec<f32>,
}

/// The fields that its kind has no use for are empty.
#[derive(Clone, Debug)]
pub struct Call {
    pub kind: Kind,
    pub symbols: Vec<i64>,
    pub tables: Vec<Table>,
    pub bank: Option<Bank>,
    /// Table indexes, totals or widths.
    pub numbers: Vec<u32>,
    pub probabilities: Vec<f32>,
    pub components: Vec<Component>,
    pub support: Option<RangeInclusive<i32>>,
}

/// Two symbols, of which 0 has a third of the total.
pub struct Thirds(pub u32);

impl Distribution for Thirds {
    type Symbol = i32;

    fn total(&self) -> u32 {
        self.0
    }

    fn interval(&self, &symbol: &i32) -> Option<Range<u32>> {
        [0..self.0 / 3, self.0 / 3..self.0].get(symbol as usize).cloned()
    }

    fn find(&self, target: u32) -> (i32, Range<u32>) {
        let symbol = i32::from(target >= self.0 / 3);
        (symbol, self.interval(&symbol).unwrap())
    }
}

/// A number of any magnitude below `2^bits`.
fn spread(random: &mut Pcg64Mcg, bits: u32) -> u32 {
    random.random::<u32>().unbounded_shr(32 - random.random_range(0..=bits))
}

fn any_positive(random: &mut Pcg64Mcg) -> f32 {
    f32::from_bits(
        [1, 0x7F7F_FFFF, random.random_range(1..0x7F80_0000)][random.random_range(0..9).min(2)],
    )
}

fn table(random: &mut Pcg64Mcg) -> Table {
    let (length, bits) = (1 + spread(random, 9), random.random_range(1..=32));
    let mut counts: Vec<u32> = (0..length).map(|_| spread(random, bits)).collect();
    counts[length as usize / 2] |= 1;
    let first = [i32::MIN, i32::MAX - (length as i32 - 1), -9][random.random_range(0..30).min(2)];
    Table { first, counts, escape: spread(random, 3) }
}

impl Table {
    pub fn frequencies(&self) -> Frequencies {
        let escape = Some(self.escape).filter(|&count| count > 0);
        let all = Frequencies::from_counts(&[&self.counts, escape.as_slice()].concat()).unwrap();
        escape.into_iter().fold(all, |all, _| all.with_escape()).starting_at(self.first).unwrap()
    }

    fn draw(&self, random: &mut Pcg64Mcg) -> i32 {
        let place = random.random_range(0..self.counts.len());
        match (self.escape > 0, random.random_range(0..20)) {
            (true, 0) => random.random(),
            (true, 1) => self.first.wrapping_add(spread(random, 10) as i32 - 5),
            (false, _) if self.counts[place] == 0 => self.first + self.counts.len() as i32 / 2,
            _ => self.first + place as i32,
        }
    }
}

impl Call {
    pub fn new(kind: Kind, seed: u64, length: usize) -> Self {
        let random = &mut Pcg64Mcg::seed_from_u64(seed);
        let mut call = Self {
            kind,
            symbols: vec![],
            tables: vec![],
            bank: None,
            numbers: vec![],
            probabilities: vec![],
            components: vec![],
            support: None,
        };
        match kind {
            Kind::Bank => {
                call.tables = (0..=spread(random, 4)).map(|_| table(random)).collect();
                call.bank = Some(Bank::new(call.tables.iter().map(Table::frequencies)).unwrap());
                for _ in 0..length {
                    let index = random.random_range(0..call.tables.len());
                    call.numbers.push(index as u32);
                    call.symbols.push(call.tables[index].draw(random).into());
                }
            }
            Kind::Bernoulli => {
                for _ in 0..length {
                    let choices = [0.0, -0.0, 1.0, f32::from_bits(7), random.random()];
                    call.probabilities.push(choices[random.random_range(0..12).min(4)]);
                    call.symbols.push(random.random_range(0..2));
                }
            }
            Kind::Edges | Kind::OneByOne => {
                call.numbers =
                    (0..length).map(|_| 65_536 - spread(random, 16).min(65_533)).collect();
                call.symbols = (0..length).map(|_| random.random_range(0..2)).collect();
            }
            Kind::Bits => {
                let widest = [1, 14, 15, 28, 29, 56, 64][random.random_range(0..7)];
                call.numbers = (0..length).map(|_| random.random_range(0..=widest)).collect();
                let value = |width: &u32| random.random::<u64>().unbounded_shr(64 - width) as i64;
                call.symbols = call.numbers.iter().map(value).collect();
            }
            _ => call.add_curves(random, length),
        }
        call
    }

    fn add_curves(&mut self, random: &mut Pcg64Mcg, length: usize) {
        let is_wild = matches!(self.kind, Kind::WildCurve | Kind::WildMixture);
        let is_mixed = matches!(self.kind, Kind::Mixture | Kind::WildMixture);
        let scale_bits = random.random_range(4..20);
        for _ in 0..if is_mixed { random.random_range(1..5) } else { 1 } {
            let shape = random.random_range(0..3);
            let mut column = |bits: u32, is_signed: bool| -> Vec<f32> {
                let entry = |_| {
                    let tame = (1 + spread(random, bits)) as f32 / 16.0;
                    let size = if is_wild && random.random() { any_positive(random) } else { tame };
                    if is_signed && random.random() { -size } else { size }
                };
                (0..length).map(entry).collect()
            };
            let (weights, means) = (column(8, false), column(10, true));
            self.components.push(Component {
                shape,
                weights,
                means,
                scales: column(scale_bits, false),
            });
        }
        if random.random() {
            let first = if is_wild { random.random() } else { -(spread(random, 12) as i32) };
            self.support = Some(
                first..=first.saturating_add(spread(random, if is_wild { 30 } else { 14 }) as i32),
            );
        }
        let (first, last) = self.support.clone().map_or((i32::MIN, i32::MAX), |it| it.into_inner());
        for index in 0..length {
            let Component { means, scales, .. } = &self.components[index % self.components.len()];
            let distance = random.random_range(-1.0..1.0) * spread(random, 4) as f32;
            let near = (means[index] + scales[index] * distance) as i32;
            let symbol = if random.random_ratio(1, 30) { random.random() } else { near };
            self.symbols.push(symbol.clamp(first, last).into());
        }
    }
}

pub fn encoders(lanes: usize, check_every: Option<u32>) -> impl Iterator<Item = (Kernel, Encoder)> {
    Kernel::available().map(move |kernel| {
        let encoder = Encoder::new().with_kernel(kernel).with_lanes(lanes).unwrap();
        (kernel, check_every.into_iter().fold(encoder, Encoder::with_check_every))
    })
}

/// Evaluates `$work` with the lane model of a call's symbols in `$range`.
macro_rules! with_model {
    ($call:expr, $range:expr, |$model:ident| $work:expr) => {{
        let (call, range): (&Call, Range<usize>) = ($call, $range);
        let support = call.support.clone().unwrap_or(i32::MIN..=i32::MAX);
        let parts = |one: &'_ Component| -> [Vec<f32>; 3] {
            [&one.weights, &one.means, &one.scales].map(|column| column[range.clone()].to_vec())
        };
        let columns: Vec<_> = call.components.iter().map(|one| (one.shape, parts(one))).collect();
        match (call.kind, &columns[..]) {
            (Kind::Bank, _) => {
                let $model = call.bank.as_ref().unwrap().select(&call.numbers[range]);
                $work
            }
            (Kind::Bernoulli, _) => {
                let $model = Bernoulli::new(&call.probabilities[range]);
                $work
            }
            (Kind::Edges, _) => {
                let $model = Edges::new(|index| Thirds(call.numbers[range.start + index]));
                $work
            }
            (Kind::Curve | Kind::WildCurve, [(0, [_, means, scales])]) => {
                let $model = Gaussian::new(means, scales).within(support);
                $work
            }
            (Kind::Curve | Kind::WildCurve, [(1, [_, means, scales])]) => {
                let $model = Laplace::new(means, scales).within(support);
                $work
            }
            (Kind::Curve | Kind::WildCurve, [(2, [_, means, scales])]) => {
                let $model = Logistic::new(means, scales).within(support);
                $work
            }
            _ => {
                let $model = mixture(&columns).within(support);
                $work
            }
        }
    }};
}

fn mixture(columns: &[(usize, [Vec<f32>; 3])]) -> Mixture<'_> {
    columns.iter().fold(Mixture::new(), |all, (shape, [weights, means, scales])| match shape {
        0 => all.with(weights, Gaussian::new(means, scales)),
        1 => all.with(weights, Laplace::new(means, scales)),
        _ => all.with(weights, Logistic::new(means, scales)),
    })
}

fn pieces(call: &Call, size: usize) -> impl Iterator<Item = Range<usize>> {
    (0..call.symbols.len())
        .step_by(size)
        .map(move |start| start..call.symbols.len().min(start + size))
}

fn widths(call: &Call, range: Range<usize>) -> Vec<u8> {
    call.numbers[range].iter().map(|&width| width as u8).collect()
}

fn from_core(error: ac_core::Error) -> Error {
    match error {
        ac_core::Error::Truncated => Error::Truncated,
        ac_core::Error::Corrupt => Error::Corrupt,
        ac_core::Error::Drifted { verified } => Error::Drifted { verified },
        other => panic!("{other}"),
    }
}

pub fn encode(encoder: &mut Encoder, call: &Call, piece: usize) -> Result<(), Error> {
    pieces(call, piece).try_for_each(|range| {
        let wide = &call.symbols[range.clone()];
        let symbols: Vec<i32> = wide.iter().map(|&symbol| symbol as i32).collect();
        match call.kind {
            Kind::Bits => {
                let values: Vec<u64> = wide.iter().map(|&value| value as u64).collect();
                encoder.encode_bits(&values, &widths(call, range))
            }
            Kind::OneByOne => {
                call.numbers[range].iter().zip(symbols).try_for_each(|(&total, symbol)| {
                    encoder.encode_one(&mut Thirds(total), symbol).map_err(from_core)
                })
            }
            _ => with_model!(call, range, |model| encoder.encode(model, &symbols)),
        }
    })
}

pub fn decode(
    decoder: &mut Decoder<impl AsRef<[u8]>>,
    call: &Call,
    piece: usize,
) -> Result<Vec<i64>, Error> {
    let mut all = Vec::new();
    for range in pieces(call, piece) {
        match call.kind {
            Kind::Bits => {
                let mut values = vec![0_u64; range.len()];
                decoder.decode_bits(&mut values, &widths(call, range))?;
                all.extend(values.into_iter().map(|value| value as i64));
            }
            Kind::OneByOne => {
                for &total in &call.numbers[range] {
                    all.push(decoder.decode_one(&mut Thirds(total)).map_err(from_core)?.into());
                }
            }
            _ => {
                let mut symbols = vec![0_i32; range.len()];
                with_model!(call, range, |model| decoder.decode(model, &mut symbols))?;
                all.extend(symbols.into_iter().map(i64::from));
            }
        }
    }
    Ok(all)
}
