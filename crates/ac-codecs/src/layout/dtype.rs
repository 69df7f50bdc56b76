//! The type of an array's elements, and the names that it goes by.

use std::fmt;
use std::iter::repeat_n;
use std::str::FromStr;
use std::sync::Arc;

use ac_core::Requirement;

use super::{Field, Kind};
use crate::Error;

/// The most numbers in a record.
pub(super) const MAX_FIELDS: usize = 4096;

const UNKNOWN: Error = Error::InvalidParameter(&Requirement {
    name: "the dtype",
    expected: "u8, i8, u16, i16, u32, i32, u64, i64, f16, bf16, f32, f64, c64, c128, bool, \
               datetime64 or timedelta64, with `be` after it if big-endian; NumPy's name for one, \
               as in float32 or <f4; or a record of them, as in i64,7*f32,u8",
});
const FIELD_COUNT: Error = Error::InvalidParameter(&Requirement {
    name: "the number of fields in a dtype",
    expected: "1 to 4096",
});

/// Our name, NumPy's name, and the fields: their kind, size and number.
const NAMES: &[(&str, &str, Kind, usize, usize)] = &[
    ("u8", "uint8", Kind::Unsigned, 1, 1),
    ("i8", "int8", Kind::Signed, 1, 1),
    ("u16", "uint16", Kind::Unsigned, 2, 1),
    ("i16", "int16", Kind::Signed, 2, 1),
    ("u32", "uint32", Kind::Unsigned, 4, 1),
    ("i32", "int32", Kind::Signed, 4, 1),
    ("u64", "uint64", Kind::Unsigned, 8, 1),
    ("i64", "int64", Kind::Signed, 8, 1),
    ("f16", "float16", Kind::Float, 2, 1),
    ("bf16", "bfloat16", Kind::BrainFloat, 2, 1),
    ("f32", "float32", Kind::Float, 4, 1),
    ("f64", "float64", Kind::Float, 8, 1),
    ("c64", "complex64", Kind::Float, 4, 2),
    ("c128", "complex128", Kind::Float, 8, 2),
    ("bool", "bool", Kind::Unsigned, 1, 1),
    ("datetime64", "datetime64", Kind::Signed, 8, 1),
    ("timedelta64", "timedelta64", Kind::Signed, 8, 1),
];

/// The type of an array's elements: a number, or a record of up to 4,096 with no gaps between.
///
/// | it parses from | as in |
/// |---|---|
/// | a name, with its size in bits | `u8` `i8` `u16` `i16` `u32` `i32` `u64` `i64` `f16` `bf16` `f32` `f64` `c64` `c128` `bool` `datetime64` `timedelta64` |
/// | NumPy's name | `uint8`, `float32`, `bfloat16`, `complex64`, `datetime64[ns]` |
/// | either, big-endian | `i16be`, `float32be` |
/// | NumPy's type string, with its byte order and its size in bytes | `<i8`, `>f4`, `<M8[s]`, `<U10` |
/// | a record of those, each with a count if it repeats | `i64,7*f32,u8` |
///
/// It keeps only how the numbers are stored, and prints as that: a complex number is two floats, a
/// datetime is an `i64`, and booleans, text and long doubles are unsigned integers.
///
/// ```
/// use ac_codecs::Dtype;
///
/// let record: Dtype = "datetime64[ns], complex64, >i2".parse()?;
/// assert_eq!(record.size(), 18);
/// assert_eq!(record.to_string(), "i64,2*f32,i16be");
/// assert!("f4".parse::<Dtype>().is_err());
/// # Ok::<(), ac_codecs::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Dtype {
    pub(super) fields: Arc<[Field]>,
}

impl Dtype {
    /// The bytes that one element takes.
    pub fn size(&self) -> usize {
        self.fields.iter().map(|field| field.size).sum()
    }

    pub(super) fn of(fields: Vec<Field>) -> Option<Self> {
        (1..=MAX_FIELDS).contains(&fields.len()).then(|| Self { fields: fields.into() })
    }
}

impl FromStr for Dtype {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut fields = Vec::new();
        for part in text.split(',') {
            let (repeats, name) = part.split_once('*').unwrap_or(("1", part));
            let repeats: usize = repeats.trim().parse().map_err(|_| UNKNOWN)?;
            let name = name.trim();
            let (field, count) = named(name).or_else(|| type_string(name)).ok_or(UNKNOWN)?;
            let count = count.saturating_mul(repeats);
            if count > MAX_FIELDS - fields.len() {
                return Err(FIELD_COUNT);
            }
            fields.extend(repeat_n(field, count));
        }
        Self::of(fields).ok_or(FIELD_COUNT)
    }
}

impl fmt::Display for Dtype {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let describe = |run: &[Field]| {
            let Field { kind, size, is_big_endian } = run[0];
            let count = if run.len() > 1 { format!("{}*", run.len()) } else { String::new() };
            let letters = match kind {
                Kind::Unsigned => "u",
                Kind::Signed => "i",
                Kind::Float => "f",
                Kind::BrainFloat => "bf",
            };
            format!("{count}{letters}{}{}", 8 * size, if is_big_endian { "be" } else { "" })
        };
        f.pad(&self.fields.chunk_by(Field::eq).map(describe).collect::<Vec<_>>().join(","))
    }
}

impl fmt::Debug for Dtype {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Dtype({self})")
    }
}

fn field(kind: Kind, size: usize, is_big_endian: bool) -> Field {
    Field { kind, size, is_big_endian: is_big_endian && size > 1 }
}

/// The field that a name stands for, and how many of it.
fn named(name: &str) -> Option<(Field, usize)> {
    let (name, is_big_endian) = name.strip_suffix("be").map_or((name, false), |name| (name, true));
    let is_time = name.starts_with("datetime64") || name.starts_with("timedelta64");
    let name = if is_time { without_unit(name) } else { name };
    let &(.., kind, size, count) = NAMES.iter().find(|row| name == row.0 || name == row.1)?;
    Some((field(kind, size, is_big_endian), count))
}

/// As [`named`], for a `typestr` of NumPy's array interface.
pub(super) fn type_string(text: &str) -> Option<(Field, usize)> {
    let is_big_endian = match text.get(..1)? {
        "<" | "|" => false,
        ">" => true,
        "=" => cfg!(target_endian = "big"),
        _ => return None,
    };
    let (letter, size) = text[1..].split_at_checked(1)?;
    let size = if matches!(letter, "M" | "m") { without_unit(size) } else { size };
    let (kind, size, count) = match (letter, size.parse().ok()?) {
        ("i" | "M" | "m", size @ (1 | 2 | 4 | 8)) => (Kind::Signed, size, 1),
        ("f", size @ (2 | 4 | 8)) => (Kind::Float, size, 1),
        ("c", size @ (4 | 8 | 16)) => (Kind::Float, size / 2, 2),
        ("S" | "V", size) => (Kind::Unsigned, 1, size),
        ("U", characters) => (Kind::Unsigned, 4, characters),
        ("b" | "u" | "i" | "f" | "c", size) => {
            let word = 1 << usize::trailing_zeros(size).min(3);
            (Kind::Unsigned, word, size / word)
        }
        _ => return None,
    };
    Some((field(kind, size, is_big_endian), count))
}

/// Takes the `[ns]` off a type of time.
fn without_unit(name: &str) -> &str {
    name.strip_suffix(']').and_then(|name| name.split_once('[')).map_or(name, |(name, _)| name)
}
