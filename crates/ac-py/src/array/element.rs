//! The types of entries, and what the coders make of them.
//!
//! No conversion does arithmetic on a subnormal float, which some threads take for zero.

use std::marker::PhantomData;

use bytemuck::Pod;
use half::{bf16, f16};
use numpy::{PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dtype {
    Bool,
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F16,
    Bf16,
    F32,
    F64,
}

impl Dtype {
    #[inline]
    pub fn of(array: &Bound<PyUntypedArray>) -> Option<Self> {
        let dtype = array.dtype();
        dtype.is_native_byteorder().unwrap_or(true).then_some(())?;
        Some(match (dtype.kind(), dtype.itemsize()) {
            (b'i', 1) => Self::I8,
            (b'u', 1) => Self::U8,
            (b'b', 1) => Self::Bool,
            (b'i', 2) => Self::I16,
            (b'u', 2) => Self::U16,
            (b'i', 4) => Self::I32,
            (b'u', 4) => Self::U32,
            (b'i', 8) => Self::I64,
            (b'u', 8) => Self::U64,
            (b'f', 2) => Self::F16,
            (b'V', 2) => Self::Bf16,
            (b'f', 4) => Self::F32,
            (b'f', 8) => Self::F64,
            _ => return None,
        })
    }

    pub fn is_float(self) -> bool {
        self.fits_f32() || self == Self::F64
    }

    pub fn fits_f32(self) -> bool {
        matches!(self, Self::F16 | Self::Bf16 | Self::F32)
    }
}

pub trait Element: Pod {
    fn real(self) -> f64;
    /// Its value, if it is a float of at most 32 bits.
    fn single(self) -> Option<f32>;
    /// Its value, if that is an `i32`.
    fn symbol(self) -> Option<i32>;
    /// An integer, with its sign extended.
    fn bits(self) -> u64;
}

/// NumPy takes any byte but zero for true.
pub type Bool = [u8; 1];

macro_rules! integers {
    ($($type:ty),* => |$integer:ident| $value:expr) => {$(
        impl Element for $type {
            #[inline(always)]
            fn real(self) -> f64 {
                let $integer = self;
                $value as f64
            }
            #[inline(always)]
            fn single(self) -> Option<f32> {
                None
            }
            #[inline(always)]
            fn symbol(self) -> Option<i32> {
                let $integer = self;
                $value.try_into().ok()
            }
            #[inline(always)]
            fn bits(self) -> u64 {
                let $integer = self;
                $value as u64
            }
        }
    )*};
}

integers!(i8, u8, i16, u16, i32, u32, i64, u64 => |integer| integer);
integers!(Bool => |byte| byte[0].min(1));

macro_rules! floats {
    ($($type:ty: |$float:ident| $real:expr, $single:expr;)*) => {$(
        impl Element for $type {
            #[inline(always)]
            fn real(self) -> f64 {
                let $float = self;
                $real
            }
            #[inline(always)]
            fn single(self) -> Option<f32> {
                let $float = self;
                $single
            }
            #[inline(always)]
            fn symbol(self) -> Option<i32> {
                // Adding this leaves the nearest integer in the low bits. Unlike a cast, it vectorizes.
                const ROUNDER: f64 = (3_u64 << 51) as f64;
                let nearest = (self.real() + ROUNDER).to_bits() as i32;
                (f64::from(nearest) == self.real()).then_some(nearest)
            }
            #[inline(always)]
            fn bits(self) -> u64 {
                self.real() as i64 as u64
            }
        }
    )*};
}

floats! {
    f16: |float| float.to_f32().into(), Some(float.to_f32());
    bf16: |float| widen(float.to_f32()), Some(float.to_f32());
    f32: |float| widen(float), Some(float);
    f64: |_float| _float, None;
}

#[inline(always)]
fn widen(float: f32) -> f64 {
    const LEAST: f64 = f32::from_bits(1) as f64;
    let magnitude = float.abs().to_bits() as i32;
    let subnormal = (f64::from(magnitude) * LEAST).copysign(float.into());
    if magnitude < f32::MIN_POSITIVE.to_bits() as i32 { subnormal } else { float.into() }
}

/// The nearest normal `f32`, but for zero, infinity and NaN, which stay what they are.
///
/// So a good parameter stays good and a bad one bad. The lanes make no difference between a
/// subnormal `f32` and the least normal one.
#[inline(always)]
fn narrow(wide: f64) -> f32 {
    let magnitude = wide.abs();
    let is_ordinary = (1..f64::INFINITY.to_bits() as i64).contains(&(magnitude.to_bits() as i64));
    let held = magnitude.clamp(f32::MIN_POSITIVE.into(), f32::MAX.into()).copysign(wide);
    (if is_ordinary { held } else { wide }) as f32
}

/// What a [`Column`](super::Column) makes of each entry.
pub trait Conversion: Send {
    type To: Pod + Send + Sync;
    /// The types whose bits need no change.
    const SAME: &[Dtype];

    /// The result, and whether the entry has one.
    fn convert(entry: impl Element) -> (Self::To, bool);
}

macro_rules! conversions {
    ($($(#[$docs:meta])* $name:ident -> $to:ty, $same:ident, |$entry:ident| $result:expr;)*) => {$(
        $(#[$docs])*
        pub struct $name;

        impl Conversion for $name {
            type To = $to;
            const SAME: &[Dtype] = &[Dtype::$same];

            #[inline(always)]
            fn convert($entry: impl Element) -> ($to, bool) {
                $result
            }
        }
    )*};
}

conversions! {
    Real -> f64, F64, |entry| (entry.real(), true);
    /// Wider numbers are rounded.
    Single -> f32, F32, |entry| (entry.single().unwrap_or(narrow(entry.real())), true);
    /// As `Single`, but one just above 1 must not be rounded down to it.
    Probability -> f32, F32, |entry| (if entry.real() > 1.0 { 2.0 } else { Single::convert(entry).0 }, true);
    /// What is no `i32` becomes -1, which no model takes for an index or a count.
    Symbol -> i32, I32, |entry| (entry.symbol().unwrap_or(-1), entry.symbol().is_some());
}

/// Integers that are known to fit `T`, or that are to be taken modulo its range.
pub struct Whole<T>(PhantomData<T>);

macro_rules! wholes {
    ($($to:ty: $($same:ident),*;)*) => {$(
        impl Conversion for Whole<$to> {
            type To = $to;
            const SAME: &[Dtype] = &[$(Dtype::$same),*];

            #[inline(always)]
            fn convert(entry: impl Element) -> ($to, bool) {
                (entry.bits() as $to, true)
            }
        }
    )*};
}

wholes! {
    u8: U8, I8;
    u16: U16, I16;
    i64: I64, U64;
    u64: U64, I64;
}
