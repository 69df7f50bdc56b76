//! Lists of numbers, as people type and save them.

use std::io::{self, Read};
use std::path::Path;

use ac_core::real::BigRational;
use anyhow::{Context, Result, anyhow, bail, ensure};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use num_traits::{Signed, ToPrimitive};

use crate::shared::blocking::Blocking;

/// The items of a list, not yet read as numbers.
pub struct List {
    /// What messages call it.
    origin: String,
    text: String,
}

/// An item, and its line and column.
type Item<'a> = (&'a str, usize, usize);

impl List {
    pub fn from_stdin() -> Result<Self> {
        let mut bytes = Vec::new();
        Blocking(io::stdin()).read_to_end(&mut bytes).context("cannot read standard input")?;
        Ok(Self::from_bytes("standard input".into(), &bytes))
    }

    /// The list that is the `value` of an argument, or for `@FILE` the list in that file.
    pub fn from_argument(name: &str, value: &str) -> Result<Self> {
        Ok(match value.strip_prefix('@') {
            Some(path) => Self::from_bytes(path.into(), &crate::read_file(Path::new(path))?),
            None => Self { origin: name.into(), text: value.into() },
        })
    }

    fn from_bytes(origin: String, bytes: &[u8]) -> Self {
        // A byte-order mark overrides this guess.
        let encoding = match bytes {
            [1..=255, 0, ..] => UTF_16LE,
            [0, 1..=255, ..] => UTF_16BE,
            _ => UTF_8,
        };
        let text = encoding.decode(bytes).0.replace("\r\n", "\n").replace('\r', "\n");
        Self { origin, text }
    }

    /// Whole numbers below `limit`. `what` names one of them, with its article.
    pub fn integers(&self, what: &str, limit: u64) -> Result<Vec<u32>> {
        let integer = |text: &str| {
            // Spreadsheets and NumPy write whole numbers as 2.0 or 2.000e+00.
            let spelled_out = || rational(text).filter(BigRational::is_integer)?.to_u64();
            text.parse().ok().or_else(spelled_out).filter(|&number| number < limit)
        };
        let expected = format!("{what} from 0 to {}", limit - 1);
        self.parse(&expected, |text| integer(text)?.try_into().ok())
    }

    /// Decimals, percentages or fractions that are not negative, exactly.
    pub fn rationals(&self) -> Result<Vec<BigRational>> {
        let expected = "a probability such as 0.25, 25% or 1/4";
        self.parse(expected, |text| rational(text).filter(|number| !number.is_negative()))
    }

    fn parse<T>(&self, expected: &str, read: impl Fn(&str) -> Option<T>) -> Result<Vec<T>> {
        let numbered = (1..).zip(self.items().with_context(|| self.origin.clone())?);
        let numbers = numbered.map(|(number, (text, line, column)): (u64, Item<'_>)| {
            read(text).ok_or_else(|| {
                let shown: String = text.chars().take(24).collect();
                let place = format!("item {number} (line {line}, column {column})");
                anyhow!("{}: {place}: expected {expected}, found {shown:?}", self.origin)
            })
        });
        numbers.collect()
    }

    fn items(&self) -> Result<Vec<Item<'_>>> {
        let is_comma = |letter: char| ",;".contains(letter);
        let is_gap =
            |letter: char| letter.is_whitespace() || "[](){}\"'\u{FEFF}\u{1A}".contains(letter);
        let mut items = Vec::new();
        for (line, text) in (1..).zip(self.text.lines()) {
            // A comment needs its space, or a spreadsheet's #N/A would pass for one.
            let text = text.split("# ").next().unwrap_or_default().trim_end_matches('#');
            ensure!(
                !(text.contains(';') && text.contains(',')),
                "line {line} has both commas and semicolons: write decimals with a point"
            );
            let (mut column, mut commas, mut is_first) = (1, 0, true);
            for piece in text.split_inclusive(|letter| is_comma(letter) || is_gap(letter)) {
                let item = piece.trim_end_matches(|letter| is_comma(letter) || is_gap(letter));
                if !item.is_empty() {
                    // Closing the gap would move every later number to another symbol.
                    if commas > usize::from(!is_first) {
                        bail!("a number is missing before line {line}, column {column}");
                    }
                    items.push((item, line, column));
                    (commas, is_first) = (0, false);
                }
                commas += usize::from(piece.ends_with(is_comma));
                column += piece.chars().count();
            }
        }
        Ok(items)
    }
}

fn rational(text: &str) -> Option<BigRational> {
    let ten = BigRational::from_integer(10.into());
    if text.contains('/') {
        return text.parse().ok();
    }
    let (text, percent) = text.strip_suffix('%').map_or((text, 0), |text| (text, 2));
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent = exponent.parse::<i16>().ok().filter(|exponent| exponent.unsigned_abs() < 400)?;
    let digits = [whole, fraction].concat();
    let is_plain = fraction.bytes().all(|byte| byte.is_ascii_digit()) && !whole.contains('_');
    let digits = digits.parse().ok().filter(|_| is_plain && digits.len() < 400)?;
    let power = i32::from(exponent) - fraction.len() as i32 - percent;
    Some(BigRational::from_integer(digits) * ten.pow(power))
}
