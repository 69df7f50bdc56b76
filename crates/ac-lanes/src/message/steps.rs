//! Any model of `ac-core`, a symbol at a time. Each step of the model takes the next lane.

use std::ops::Range;

use ac_core::{Decode, Encode, Error, Model};

use super::check::word;
use super::draft::Draft;
use super::place::Place;
use super::{Decoder, Encoder, Interval, TOTAL};
use crate::Kernel;

impl Encoder {
    /// Encodes one symbol under any model whose totals are at most 65,536, adaptive ones too.
    ///
    /// That is about as fast as a single stream. It lets such symbols share a code with others.
    ///
    /// ```
    /// use ac_lanes::{Decoder, Encoder};
    /// use ac_models::ExpGolomb;
    ///
    /// let mut encoder = Encoder::new();
    /// encoder.encode_one(&mut ExpGolomb::default(), 1920)?;
    /// let mut decoder = Decoder::new(encoder.finish())?;
    /// assert_eq!(decoder.decode_one(&mut ExpGolomb::default())?, 1920);
    /// # Ok::<(), ac_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`Encode::encode`]. The encoder is then as it was.
    #[inline]
    pub fn encode_one<M: Model + ?Sized>(
        &mut self,
        model: &mut M,
        symbol: M::Symbol,
    ) -> Result<(), Error> {
        self.all_or_nothing(|Self { draft }| {
            model.write(&mut Writing(draft), symbol)?;
            Ok(draft.count_symbol()?)
        })
    }
}

impl<C: AsRef<[u8]>> Decoder<C> {
    /// Decodes what [`encode_one`](Encoder::encode_one) wrote.
    ///
    /// # Errors
    ///
    /// As [`Decode::decode`]. Unlike the other calls, it may have moved on when it fails.
    #[inline]
    pub fn decode_one<M: Model + ?Sized>(&mut self, model: &mut M) -> Result<M::Symbol, Error> {
        let (place, code) = self.parts();
        let symbol = model.read(&mut Reading(place, code));
        symbol.and_then(|symbol| Ok(place.count_symbol(code).map(|()| symbol)?)).map_err(|error| {
            match error {
                Error::Corrupt => place.explain(crate::Error::Corrupt).into(),
                Error::Truncated => place.explain(crate::Error::Truncated).into(),
                other => other,
            }
        })
    }
}

#[inline(always)]
fn check_total(total: u32) -> Result<(), Error> {
    match total {
        0 => Err(Error::InvalidInterval),
        1..=TOTAL => Ok(()),
        _ => Err(Error::TotalTooLarge { total, limit: TOTAL }),
    }
}

struct Writing<'a>(&'a mut Draft);

impl Encode for Writing<'_> {
    const MAX_TOTAL: u32 = TOTAL;

    #[inline]
    fn encode_interval(&mut self, counts: Range<u32>, total: u32) -> Result<(), Error> {
        check_total(total)?;
        let interval = Interval::scaled(counts, total).ok_or(Error::InvalidInterval)?;
        self.0.check.iter_mut().for_each(|check| check.hash([word(0, interval)]));
        self.0.push(interval);
        Ok(())
    }
}

struct Reading<'a>(&'a mut Place, &'a [u8]);

impl Decode for Reading<'_> {
    const MAX_TOTAL: u32 = TOTAL;

    #[inline]
    fn decode_interval<T>(
        &mut self,
        total: u32,
        find: impl FnOnce(u32) -> (T, Range<u32>),
    ) -> Result<T, Error> {
        check_total(total)?;
        let Self(place, code) = self;
        let target = Interval::unscale(place.target()?, total);
        let (found, counts) = find(target);
        let interval = counts.contains(&target).then(|| Interval::scaled(counts, total));
        let interval = interval.flatten().ok_or(Error::InvalidInterval)?;
        place.check.iter_mut().for_each(|check| check.hash([word(0, interval)]));
        place.narrow(Kernel::PORTABLE, code, &[interval])?;
        place.count_items(code, 1)?;
        Ok(found)
    }
}
