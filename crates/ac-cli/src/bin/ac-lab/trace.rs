//! `trace`: the real-number coder, one event at a time.

use std::io::Write;
use std::path::PathBuf;

use ac_core::Encode;
use ac_core::real::{BigRational, Encoder, Event, Interval};
use ac_models::{Static, cost};
use anyhow::{Result, ensure};
use clap::Args;
use num_traits::Zero;

use crate::model::{self, ModelOptions};
use crate::numbers::List;
use crate::shared::blocking;
use crate::svg::{self, Svg};

/// Exact numbers grow with the message, and the time with their square.
const MAX_SYMBOLS: usize = 200;
/// Places shown of a rescaled number.
const PLACES: usize = 10;

#[derive(Args)]
#[group(id = "trace")]
pub struct Options {
    #[command(flatten)]
    model: ModelOptions,
    /// The number of values that a digit takes
    #[arg(long, value_name = "D", default_value_t = 2)]
    #[arg(value_parser = clap::value_parser!(u32).range(2..=65_536))]
    radix: u32,
    /// Draw the nested intervals in this file
    #[arg(long, value_name = "OUT")]
    svg: Option<PathBuf>,
    /// The message, of up to 200 symbols
    #[arg(value_name = "SYMBOL", required = true)]
    symbols: Vec<String>,
}

pub fn trace(options: &Options) -> Result<()> {
    let mut model = options.model.load(u32::MAX)?;
    let list = List::from_argument("the message", &options.symbols.join(" "))?;
    let symbols = model::symbols(&list, &model)?;
    ensure!(symbols.len() <= MAX_SYMBOLS, "a trace takes at most {MAX_SYMBOLS} symbols");

    let mut encoder = Encoder::<BigRational>::new(options.radix)?.traced();
    let mut intervals = vec![encoder.interval()];
    for &symbol in &symbols {
        encoder.encode(&mut model, symbol)?;
        intervals.push(encoder.interval());
    }
    let (digits, events) = encoder.finish_traced();

    let mut output = blocking::stdout();
    let mut line = |event: &str, base: &str, length: &str, rest: &str| {
        writeln!(output, "{}", format!("{event:<12}{base:<15}{length:<15}{rest}").trim_end())
    };
    line("event", "base", "length", "interval before any rescaling")?;
    line("start", "0", "1", &spelled(&intervals[0]))?;
    let mut steps = symbols.iter().zip(&intervals[1..]);
    for (event, Interval { base, length }) in events {
        let step = (event == Event::Narrowed).then(|| steps.next()).flatten();
        let (name, rest) = match (event, step) {
            (_, Some((symbol, interval))) => (format!("symbol {symbol}"), spelled(interval)),
            (Event::Digit(digit), _) => ("  rescale".into(), format!("  digit {digit} out")),
            (Event::Carry, _) => ("  carry".into(), "  add 1 to the digits so far".into()),
            _ => ("code value".into(), String::new()),
        };
        line(&name, &decimal(&base, PLACES), &decimal(&length, PLACES), &rest)?;
    }
    let code = code(&digits, options.radix);
    let ideal = cost::of_message(&mut model, symbols.iter().copied())?;
    let bits = digits.len() as f64 * f64::from(options.radix).log2();
    writeln!(output, "\ninterval {}", spelled(&intervals[symbols.len()]))?;
    writeln!(output, "code {code} in radix {}: {bits:.2} bits, ideally {ideal:.2}", options.radix)?;

    let Some(path) = &options.svg else { return Ok(()) };
    let title = format!("Each row magnifies the marked part of the one above. Code: {code}");
    crate::write_file(path, draw(&title, &model, &symbols, &intervals).as_bytes(), &[])
}

fn code(digits: &[u32], radix: u32) -> String {
    if radix <= 36 {
        let letters = digits.iter().filter_map(|&digit| char::from_digit(digit, radix));
        letters.collect::<String>().to_uppercase()
    } else {
        digits.iter().map(u32::to_string).collect::<Vec<_>>().join(" ")
    }
}

/// Both ends, to enough places that they differ in several.
fn ends(interval: &Interval<BigRational>) -> [String; 2] {
    let bits = interval.length.denom().bits() - interval.length.numer().bits();
    [&interval.base, &interval.end()].map(|end| decimal(end, bits as usize * 3 / 10 + 7))
}

fn spelled(interval: &Interval<BigRational>) -> String {
    format!("[{})", ends(interval).join(", "))
}

/// A number that is not negative, with an ellipsis if `places` do not hold it.
fn decimal(number: &BigRational, places: usize) -> String {
    let scaled = number * BigRational::from_integer(10.into()).pow(places as i32);
    let digits = format!("{:0>width$}", scaled.to_integer(), width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    if scaled.fract().is_zero() {
        format!("{whole}.{fraction}").trim_end_matches('0').trim_end_matches('.').into()
    } else {
        format!("{whole}.{fraction}…")
    }
}

fn draw(
    title: &str,
    model: &Static,
    symbols: &[usize],
    intervals: &[Interval<BigRational>],
) -> String {
    const LEFT: f64 = 100.0;
    const WIDTH: f64 = 640.0;
    const ROW: f64 = 76.0;
    const BAR: f64 = 24.0;
    let edges = model.cumulative();
    let place =
        |symbol: usize| LEFT + WIDTH * f64::from(edges[symbol]) / f64::from(edges[model.symbols()]);
    let mut svg = Svg::new(LEFT + WIDTH + 30.0, ROW * intervals.len() as f64 + 30.0, title);
    for (row, interval) in intervals.iter().enumerate() {
        let top = 64.0 + ROW * row as f64;
        let chosen = symbols.get(row).copied();
        if let Some(symbol) = chosen {
            let (above, below) = (top + BAR, top + ROW);
            let corners = [(place(symbol), above), (place(symbol + 1), above)];
            svg.polygon(&[corners[0], corners[1], (LEFT + WIDTH, below), (LEFT, below)], svg::PALE);
            for other in 0..model.symbols() {
                let (left, width) = (place(other), place(other + 1) - place(other));
                let is_chosen = other == symbol;
                let (fill, ink) =
                    if is_chosen { (svg::ACCENT, "white") } else { (svg::GREY, svg::INK) };
                svg.rectangle(left, top, width.max(f64::from(is_chosen)), BAR, fill);
                if width > 24.0 {
                    svg.text(left + width / 2.0, top + 17.0, "middle", ink, &other.to_string());
                }
            }
        } else {
            svg.rectangle(LEFT, top, WIDTH, BAR, svg::ACCENT);
        }
        let name = chosen.map_or("final".into(), |symbol| format!("symbol {symbol}"));
        svg.text(LEFT - 12.0, top + 17.0, "end", svg::INK, &name);
        let [start, end] = ends(interval).map(|end| svg::shortened(&end, 36));
        svg.text(LEFT, top - 5.0, "start", svg::INK, &start);
        svg.text(LEFT + WIDTH, top - 5.0, "end", svg::INK, &end);
    }
    svg.finish()
}
