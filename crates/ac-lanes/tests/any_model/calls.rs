//! Seeded calls under each kind of model.
//!
//! They are made from integers and basic operations alone, and so are the same on every platform.

use std::ops::{Range, RangeInclusive};

use ac_core::Distribution;
use ac_lanes::{Bank, Frequencies};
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
