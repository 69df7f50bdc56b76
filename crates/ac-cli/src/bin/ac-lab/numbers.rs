//! Lists of numbers, as people type and save them.

use std::io::{self, Read};
use std::path::Path;

use ac_core::real::BigRational;
use anyhow::{Context, Result, anyhow};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use num_traits::{Signed, ToPrimitive};

use crate::layout::{Item, Layout, Row};
use crate::shared::blocking::{Blocking, report};

/// The items of a list, not yet read as numbers.
pub struct List {
    /// What messages call it.
    origin: String,
    text: String,
}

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
        let origin = &self.origin;
        let layout = Layout::of(&self.text).with_context(|| origin.clone())?;
        let numbers = (1_u64..).zip(layout.items).map(|(number, item)| {
            read(item.text).ok_or_else(|| {
                let place = format!("item {number} (line {}, column {})", item.line, item.column);
                anyhow!("{origin}: {place}: expected {expected}, found {:?}", start_of(item.text))
            })
        });
        let numbers = numbers.collect::<Result<_>>()?;
        for Row { text, line } in layout.titles {
            report(format_args!(
                "{origin}: note: skipped the title {:?} in line {line}",
                start_of(text)
            ));
        }
        if let Some(Item { line, column, .. }) = layout.after_gap {
            report(format_args!(
                "{origin}: warning: if an empty cell lies before line {line}, column {column}, \
                 the numbers after it have moved up"
            ));
        }
        if let Some(Item { line, column, .. }) = layout.after_split {
            report(format_args!(
                "{origin}: warning: the comma before line {line}, column {column} is read as \
                 parting two numbers"
            ));
        }
        Ok(numbers)
    }
}

/// As much as a message shows.
fn start_of(text: &str) -> String {
    text.chars().take(24).collect()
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
