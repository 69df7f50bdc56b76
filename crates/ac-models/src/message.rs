//! Whole messages: the two ways to tell a decoder where one ends, and coding in two passes.
//!
//! A few digits can stand for any number of likely symbols, so each reader takes a `limit` on them.
//! An error leaves part of a message coded, so give the code up after one.
//!
//! ```
//! use ac_core::{Decoder, Encoder};
//! use ac_io::{BufferCarry, SliceSource};
//! use ac_models::message;
//!
//! let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
//! message::encode_two_pass(&mut encoder, &[3, 1, 4, 1, 5])?;
//! let code = encoder.finish()?;
//!
//! let mut decoder = Decoder::new(SliceSource::new(&code))?;
//! assert_eq!(message::decode_two_pass(&mut decoder, 100, 10)?, [3, 1, 4, 1, 5]);
//! # Ok::<(), ac_core::Error>(())
//! ```

use alloc::vec::Vec;

use ac_core::{Decode, Encode, Error, Model};

use crate::{CountTree, ExpGolomb, MAX_SYMBOLS, Quantizer, Static};

/// Encodes the number of symbols, and then the symbols.
///
/// # Errors
///
/// The first error of [`Encode::encode`].
pub fn encode_counted<M: Model>(
    encoder: &mut impl Encode,
    model: &mut M,
    symbols: impl IntoIterator<Item = M::Symbol, IntoIter: ExactSizeIterator>,
) -> Result<(), Error> {
    let symbols = symbols.into_iter();
    encoder.encode(&mut ExpGolomb::default(), symbols.len() as u64)?;
    encoder.encode_all(model, symbols)
}

/// Decodes what [`encode_counted`] wrote.
///
/// # Errors
///
/// [`Error::TooLong`] if the count is above `limit`, or the first error of [`Decode::decode`].
pub fn decode_counted<M: Model>(
    decoder: &mut impl Decode,
    model: &mut M,
    limit: usize,
) -> Result<Vec<M::Symbol>, Error> {
    (0..decode_count(decoder, limit)?).map(|_| decoder.decode(model)).collect()
}

/// Encodes the symbols and then `end`, a symbol of the model that the message may not contain.
///
/// # Errors
///
/// [`Error::SymbolOutsideModel`] if the message contains `end`, or the first error of
/// [`Encode::encode`].
pub fn encode_terminated<M: Model<Symbol: PartialEq>>(
    encoder: &mut impl Encode,
    model: &mut M,
    symbols: impl IntoIterator<Item = M::Symbol>,
    end: M::Symbol,
) -> Result<(), Error> {
    for symbol in symbols {
        if symbol == end {
            return Err(Error::SymbolOutsideModel);
        }
        encoder.encode(model, symbol)?;
    }
    encoder.encode(model, end)
}

/// Decodes what [`encode_terminated`] wrote, without the `end`.
///
/// # Errors
///
/// [`Error::TooLong`] if more than `limit` symbols come before the end, or the first error of
/// [`Decode::decode`].
pub fn decode_terminated<M: Model<Symbol: PartialEq>>(
    decoder: &mut impl Decode,
    model: &mut M,
    end: M::Symbol,
    limit: usize,
) -> Result<Vec<M::Symbol>, Error> {
    let mut symbols = Vec::new();
    loop {
        match decoder.decode(model)? {
            symbol if symbol == end => return Ok(symbols),
            _ if symbols.len() == limit => return Err(Error::TooLong { limit }),
            symbol => symbols.push(symbol),
        }
    }
}

/// Counts the symbols, and encodes their number, a compact table, and them under that table.
///
/// The frequency table is square-root-coded: it holds rounded square roots of the counts, which is
/// all the precision that pays.
/// Symbols must be below [`MAX_SYMBOLS`].
///
/// # Errors
///
/// [`Error::SymbolOutsideModel`] for a larger symbol, [`Error::TotalTooLarge`] if the format is too
/// coarse for the table, or any failure of the sink.
#[doc(alias = "semi-static")]
pub fn encode_two_pass<E: Encode>(encoder: &mut E, symbols: &[usize]) -> Result<(), Error> {
    let Some(&largest) = symbols.iter().max() else {
        return encoder.encode(&mut ExpGolomb::default(), 0);
    };
    if largest >= MAX_SYMBOLS {
        return Err(Error::SymbolOutsideModel);
    }
    let mut square_roots = alloc::vec![0_u32; largest + 1];
    symbols
        .iter()
        .for_each(|&symbol| square_roots[symbol] = square_roots[symbol].saturating_add(1));
    square_roots
        .iter_mut()
        .for_each(|count| *count = (4 * u64::from(*count)).isqrt().div_ceil(3) as u32);
    let mut table = table(&square_roots, E::MAX_TOTAL)?;
    let mut entry_model = SquareRootModel::new(E::MAX_TOTAL)?;
    encoder.encode(&mut ExpGolomb::default(), symbols.len() as u64)?;
    encode_counted(encoder, &mut entry_model, square_roots)?;
    encoder.encode_all(&mut table, symbols.iter().copied())
}

/// Decodes what [`encode_two_pass`] wrote, of symbols below `alphabet_size`.
///
/// The table takes some 20 bytes of memory for each symbol of the alphabet.
///
/// # Errors
///
/// [`Error::TooLong`] for more than `limit` symbols, and [`Error::Corrupt`] for a table that is
/// invalid or larger than `alphabet_size`. Otherwise as [`Decode::decode`].
pub fn decode_two_pass<D: Decode>(
    decoder: &mut D,
    limit: usize,
    alphabet_size: usize,
) -> Result<Vec<usize>, Error> {
    let count = decode_count(decoder, limit)?;
    if count == 0 {
        return Ok(Vec::new());
    }
    let mut entry_model = SquareRootModel::new(D::MAX_TOTAL)?;
    let square_roots =
        match decode_counted(decoder, &mut entry_model, alphabet_size.min(MAX_SYMBOLS)) {
            Err(Error::TooLong { .. }) => Err(Error::Corrupt),
            square_roots => square_roots,
        }?;
    let mut table = table(&square_roots, D::MAX_TOTAL).map_err(|_| Error::Corrupt)?;
    (0..count).map(|_| decoder.decode(&mut table)).collect()
}

fn decode_count(decoder: &mut impl Decode, limit: usize) -> Result<usize, Error> {
    let count = usize::try_from(decoder.decode(&mut ExpGolomb::default())?);
    count.ok().filter(|&count| count <= limit).ok_or(Error::TooLong { limit })
}

fn table(square_roots: &[u32], max_total: u32) -> Result<Static, Error> {
    let weights: Vec<f64> =
        square_roots.iter().map(|&root| f64::from(root) * f64::from(root)).collect();
    let table =
        Quantizer::new().bits(max_total.ilog2().min(26)).zero_is_impossible().quantize(&weights);
    let present = || square_roots.iter().filter(|&&root| root > 0).count() as u32;
    table.map_err(|_| Error::TotalTooLarge { total: present(), limit: max_total })
}

/// Codes the entries of a square-root-coded frequency table: each one's length in bits, given
/// whether the one before was zero, and then its bits.
struct SquareRootModel {
    lengths: [CountTree; 2],
    after_zero: bool,
}

impl SquareRootModel {
    const LENGTHS: u32 = 17;

    fn new(max_total: u32) -> Result<Self, Error> {
        let lengths =
            CountTree::new(Self::LENGTHS as usize).ok().filter(|_| Self::LENGTHS <= max_total);
        let lengths =
            lengths.ok_or(Error::TotalTooLarge { total: Self::LENGTHS, limit: max_total })?;
        Ok(Self { lengths: [lengths.clone(), lengths], after_zero: true })
    }
}

impl Model for SquareRootModel {
    type Symbol = u32;

    fn write<E: Encode>(&mut self, encoder: &mut E, root: u32) -> Result<(), Error> {
        let length = u32::BITS - root.leading_zeros();
        encoder.encode(&mut self.lengths[usize::from(self.after_zero)], length as usize)?;
        self.after_zero = root == 0;
        encoder.encode_bits((root - (1 << length >> 1)).into(), length.saturating_sub(1))
    }

    fn read<D: Decode>(&mut self, decoder: &mut D) -> Result<u32, Error> {
        let length = decoder.decode(&mut self.lengths[usize::from(self.after_zero)])? as u32;
        self.after_zero = length == 0;
        Ok((1 << length >> 1) + decoder.decode_bits(length.saturating_sub(1))? as u32)
    }
}
