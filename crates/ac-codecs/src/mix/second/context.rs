//! What a byte is predicted from: some of the last eight bytes, and up to three features.

use ac_core::{Decode, Encode, Error};

use crate::hashing::scatter;

/// Those from [`Guess`](Self::Guess) on are zero in the fastest type.
#[derive(Clone, Copy)]
pub(super) enum Feature {
    /// The letters so far.
    Word = 1,
    /// The number of the field, and the place in it.
    Column,
    /// The byte at that place a row back.
    Above,
    /// That and the byte after it.
    AbovePair,
    /// What the first match model guesses, and about how long its match is.
    Guess,
    AfterGuess,
    SecondGuess,
    AboveLeft,
    TwoAbove,
    FieldNumber,
    /// The number of the field, and its bytes so far.
    Field,
    /// The same of the three fields before it.
    LastField,
    SecondLastField,
    ThirdLastField,
    LastWord,
    /// The last word before a `:`, `=` or `>`, as in JSON and XML.
    Key,
    /// The last four kinds of byte, where a word or a number counts once.
    Skeleton,
    /// The two bytes that last followed the last one, as in the indirect contexts of PAQ8.
    AfterOne,
    /// The two bytes that last followed the last two.
    AfterTwo,
    /// The high halves of the last four bytes.
    Coarse,
    /// About the mean of the last eight bytes.
    Mean,
}

/// The value of each feature, by its number. Numbers that have no feature have zero.
pub(super) type Values = [u32; 1 << FEATURE_BITS];

const FEATURE_BITS: u32 = 5;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Context {
    /// Ones in each of the last eight bytes that it takes, the latest lowest.
    mask: u64,
    features: [u8; 3],
}

impl Context {
    /// `bytes` has a bit for each of the last eight, the latest lowest.
    pub(super) const fn new(bytes: u8, features: &[Feature]) -> Self {
        let (mut context, mut index) = (Self { mask: 0, features: [0; _] }, 0);
        while index < 8 {
            context.mask |= ((bytes as u64 >> index & 1) * 0xFF) << (8 * index);
            if index < features.len() {
                context.features[index] = features[index] as u8;
            }
            index += 1;
        }
        context
    }

    pub(super) fn write(&self, encoder: &mut impl Encode) -> Result<(), Error> {
        let bytes = self.mask.to_be_bytes().iter().fold(0, |bits, byte| bits << 1 | byte & 1);
        let features = || self.features.into_iter().take_while(|&feature| feature != 0);
        encoder.encode_bits(bytes.into(), 8)?;
        encoder.encode_bits(features().count() as u64, 2)?;
        features().try_for_each(|feature| encoder.encode_bits(feature.into(), FEATURE_BITS))
    }

    pub(super) fn read(decoder: &mut impl Decode) -> Result<Self, Error> {
        let mut context = Self::new(decoder.decode_bits(8)? as u8, &[]);
        let count = decoder.decode_bits(2)? as usize;
        for feature in &mut context.features[..count] {
            *feature = decoder.decode_bits(FEATURE_BITS)? as u8;
        }
        Ok(context)
    }

    /// Its `index` keeps it apart from other contexts of the same bytes.
    #[inline(always)]
    pub(super) fn hash(&self, index: usize, recent: u64, values: &Values) -> u64 {
        let value =
            |place: usize| u64::from(values[usize::from(self.features[place]) % values.len()]);
        let sum = scatter(recent & self.mask)
            .wrapping_add((value(0) << 32 | value(1)).wrapping_mul(0xD6E8_FEB8_6659_FD93))
            .wrapping_add((value(2) << 32 | index as u64).wrapping_mul(0xA076_1D64_78BD_642F));
        sum ^ sum >> 32
    }
}
