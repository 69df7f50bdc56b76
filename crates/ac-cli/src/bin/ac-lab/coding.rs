//! `encode` and `decode`: the integer coder, with its type parameters chosen at run time.

use std::io::{BufWriter, Write};

use ac_core::format::{Exact, Registers, Truncated};
use ac_core::{Decode, Decoder, Distribution, Encode, Encoder, Format, Sink, Source};
use ac_io::{BitStuffing, BufferCarry, CounterCarry, SliceSource, Unstuffing};
use ac_models::{Static, search};
use anyhow::{Context, Result, bail};
use clap::{Args, ValueEnum};

use crate::model::{self, ModelOptions};
use crate::numbers::List;
use crate::shared::blocking;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    model: ModelOptions,
    /// The number of values that a digit takes
    #[arg(long, value_name = "D", default_value_t = 256)]
    radix: u64,
    /// The digits in a register [default: the most on offer for the radix]
    #[arg(long, value_name = "P")]
    digits: Option<u32>,
    /// How counts become edges
    #[arg(long, default_value = "exact")]
    multiply: Multiply,
    /// How carries are resolved; buffer and counter give the same digits
    #[arg(long, default_value = "buffer")]
    carry: Carry,
}

#[derive(Args)]
pub struct DecodeOptions {
    #[command(flatten)]
    coder: Options,
    /// How many symbols the code holds
    #[arg(long, value_name = "N")]
    symbols: u64,
    /// How symbols are found; all give the same
    #[arg(long, default_value = "table")]
    search: Search,
}

#[derive(Clone, Copy, ValueEnum)]
enum Multiply {
    Exact,
    Truncated,
}

#[derive(Clone, Copy, ValueEnum)]
enum Carry {
    Buffer,
    Counter,
    Stuffing,
}

#[derive(Clone, Copy, ValueEnum)]
enum Search {
    Sequential,
    Bisection,
    Optimal,
    Quantile,
    Table,
}

/// Both directions, compiled for one format.
struct Coder {
    radix: u64,
    digits: u32,
    encode: fn(&Options) -> Result<()>,
    decode: fn(&DecodeOptions) -> Result<()>,
}

impl Coder {
    fn of<F: Format>() -> Self {
        Self { radix: F::RADIX, digits: F::DIGITS, encode: encode_in::<F>, decode: decode_in::<F> }
    }

    /// By radix, and then by rising digits.
    fn all<M: ac_core::format::Multiply>() -> [Self; 12] {
        [
            Self::of::<Registers<u8, 2, 8, M>>(),
            Self::of::<Registers<u16, 2, 16, M>>(),
            Self::of::<Registers<u32, 2, 32, M>>(),
            Self::of::<Registers<u32, 3, 20, M>>(),
            Self::of::<Registers<u32, 4, 16, M>>(),
            Self::of::<Registers<u32, 10, 9, M>>(),
            Self::of::<Registers<u32, 16, 8, M>>(),
            Self::of::<Registers<u32, 256, 4, M>>(),
            Self::of::<Registers<u64, 256, 8, M>>(),
            Self::of::<Registers<u32, 65536, 2, M>>(),
            Self::of::<Registers<u64, 65536, 4, M>>(),
            Self::of::<Registers<u64, { 1 << 32 }, 2, M>>(),
        ]
    }

    fn chosen(options: &Options) -> Result<Self> {
        let all = match options.multiply {
            Multiply::Exact => Self::all::<Exact>(),
            Multiply::Truncated => Self::all::<Truncated>(),
        };
        let offer = all.each_ref().map(|coder| format!("{}/{}", coder.radix, coder.digits));
        let fits = |coder: &Self| {
            coder.radix == options.radix && options.digits.is_none_or(|p| p == coder.digits)
        };
        match all.into_iter().rfind(fits) {
            Some(coder) => Ok(coder),
            None => bail!("no such format: --radix/--digits must be one of {}", offer.join(", ")),
        }
    }
}

pub fn encode(options: &Options) -> Result<()> {
    (Coder::chosen(options)?.encode)(options)
}

pub fn decode(options: &DecodeOptions) -> Result<()> {
    (Coder::chosen(&options.coder)?.decode)(options)
}

/// The bytes in which `ac-io` stores a digit.
fn width<F: Format>() -> usize {
    ((F::RADIX - 1).ilog2() as usize / 8 + 1).next_power_of_two()
}

fn encode_in<F: Format>(options: &Options) -> Result<()> {
    fn run<F: Format, S: Sink<F>>(
        sink: S,
        mut model: Static,
        symbols: Vec<usize>,
    ) -> Result<S::Output> {
        let mut encoder = Encoder::with_format(sink, F::default());
        encoder.encode_all(&mut model, symbols)?;
        Ok(encoder.finish()?)
    }
    let model = options.model.load(F::MAX_TOTAL)?;
    let symbols = model::symbols(&List::from_stdin()?, &model)?;
    let code = match options.carry {
        Carry::Buffer => run::<F, _>(BufferCarry::new(Vec::new()), model, symbols),
        Carry::Counter => run::<F, _>(CounterCarry::new(Vec::new()), model, symbols),
        Carry::Stuffing => run::<F, _>(BitStuffing::new(Vec::new()), model, symbols),
    }?;
    let digit = |bytes: &[u8]| bytes.iter().fold(0, |digit, &byte| digit << 8 | u64::from(byte));
    print(&mut code.chunks(width::<F>()).map(|bytes| Ok(digit(bytes))))
}

fn decode_in<F: Format>(options: &DecodeOptions) -> Result<()> {
    fn run<F: Format>(
        source: impl Source<F>,
        model: Static,
        options: &DecodeOptions,
    ) -> Result<()> {
        let mut model = options.search.apply(model);
        let mut decoder = Decoder::with_format(source, F::default())?;
        print(&mut (1..=options.symbols).map(|number| {
            let symbol = decoder.decode(&mut *model).with_context(|| format!("symbol {number}"))?;
            Ok(symbol as u64)
        }))?;
        Ok(decoder.finish().map(drop)?)
    }
    let model = options.coder.model.load(F::MAX_TOTAL)?;
    let digits = List::from_stdin()?.integers("a digit", F::RADIX)?;
    let bytes = |digit: u32| digit.to_be_bytes().into_iter().skip(4 - width::<F>());
    let code: Vec<u8> = digits.into_iter().flat_map(bytes).collect();
    match options.coder.carry {
        Carry::Stuffing => run::<F>(Unstuffing::new(SliceSource::new(&code)), model, options),
        _ => run::<F>(SliceSource::new(&code), model, options),
    }
}

impl Search {
    fn apply(self, model: Static) -> Box<dyn Distribution<Symbol = usize>> {
        match self {
            Self::Sequential => Box::new(model.with_search(search::Sequential)),
            Self::Bisection => Box::new(model.with_search(search::Bisection)),
            Self::Optimal => Box::new(model.with_search(search::Optimal::default())),
            Self::Quantile => Box::new(model.with_search(search::Quantile::default())),
            Self::Table => Box::new(model),
        }
    }
}

/// Prints numbers on one line, up to the first error.
fn print(mut numbers: &mut dyn Iterator<Item = Result<u64>>) -> Result<()> {
    let (mut output, mut gap) = (BufWriter::new(blocking::stdout()), "");
    let write = |number: Result<u64>| -> Result<()> {
        Ok(write!(output, "{}{}", std::mem::replace(&mut gap, " "), number?)?)
    };
    let outcome = (&mut numbers).try_for_each(write);
    writeln!(output)?;
    output.flush()?;
    outcome
}
