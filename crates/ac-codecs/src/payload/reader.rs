use std::ops::RangeInclusive;

use ac_lanes::{Coder, IntegerDecoder, Method};

use super::BitReader;
use crate::codec::Codec;
use crate::{Error, Kernel};

/// Takes parts from the front of a payload, in the order in which they were written.
///
/// Each method fails with `Truncated` if the payload runs out, and with `Corrupt` on other damage.
pub(crate) struct PayloadReader<'a> {
    kernel: Kernel,
    lanes: &'a mut Coder,
    unread: &'a [u8],
}

impl<'a> PayloadReader<'a> {
    pub(crate) fn new(kernel: Kernel, lanes: &'a mut Coder, payload: &'a [u8]) -> Self {
        Self { kernel, lanes, unread: payload }
    }

    /// The most that reading a sub-stream of at most `limit` symbols allocates, its result included.
    pub(crate) fn sub_stream_memory(limit: usize) -> u64 {
        Method::Planes.working_memory(limit).saturating_add(limit as u64)
    }

    /// Has `codec` fill `data`, and checks that this took all of the payload.
    pub(crate) fn decode_whole(mut self, codec: &dyn Codec, data: &mut [u8]) -> Result<(), Error> {
        codec.decode(&mut self, data)?;
        if self.unread.is_empty() { Ok(()) } else { Err(Error::Corrupt) }
    }

    /// The kernel that the user chose, for a codec's own loops.
    pub(crate) fn kernel(&self) -> Kernel {
        self.kernel
    }

    /// What is left, without taking it.
    pub(crate) fn unread(&self) -> &'a [u8] {
        self.unread
    }

    pub(crate) fn bytes(&mut self, count: usize) -> Result<&'a [u8], Error> {
        self.unread.split_off(..count).ok_or(Error::Truncated)
    }

    pub(crate) fn number(&mut self) -> Result<u64, Error> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = self.bytes(1)?[0];
            number |= u128::from(byte & 0x7F) << shift;
            match byte {
                0x80.. => {}
                0 if shift > 0 => break,
                _ => return u64::try_from(number).map_err(|_| Error::Corrupt),
            }
        }
        Err(Error::Corrupt)
    }

    /// A number that must lie in `range`.
    pub(crate) fn number_in(&mut self, range: RangeInclusive<usize>) -> Result<usize, Error> {
        let number = usize::try_from(self.number()?).ok();
        number.filter(|number| range.contains(number)).ok_or(Error::Corrupt)
    }

    pub(crate) fn signed_number(&mut self) -> Result<i64, Error> {
        self.number().map(|number| (number >> 1) as i64 ^ -((number & 1) as i64))
    }

    /// An integer code of `count` integers, to read at leisure and to its end.
    pub(crate) fn integers(&mut self, count: usize) -> Result<IntegerDecoder<'a>, Error> {
        let decoder = IntegerDecoder::new(self.unread, count)?.with_kernel(self.kernel);
        self.bytes(decoder.code_size()).map(|_| decoder)
    }

    /// Decodes a sub-stream into the slice that `room` gives for its number of symbols. If it gives
    /// none, or one of another length, the sub-stream is refused unread.
    pub(crate) fn sub_stream<'room>(
        &mut self,
        room: impl FnOnce(usize) -> Option<&'room mut [u8]>,
    ) -> Result<(), Error> {
        let method = Method::try_from(self.bytes(1)?[0])?;
        let count = self.number_in(0..=usize::MAX)?;
        let symbols = room(count).filter(|room| room.len() == count).ok_or(Error::Corrupt)?;
        let code = self.sized_bytes()?;
        PayloadReader::new(self.kernel, self.lanes, code).decode_whole(&method, symbols)
    }

    /// A bit stream, to read at leisure and then [`finish`](BitReader::finish).
    pub(crate) fn bit_stream(&mut self) -> Result<BitReader<'a>, Error> {
        self.sized_bytes().map(BitReader::new)
    }

    /// Fills `symbols` from a payload of type 1 to 6, which ends where its decoding stops.
    pub(crate) fn lane_payload(&mut self, method: Method, symbols: &mut [u8]) -> Result<(), Error> {
        let used = self.lanes.decompress(method, self.unread, symbols)?;
        self.bytes(used).map(drop)
    }

    fn sized_bytes(&mut self) -> Result<&'a [u8], Error> {
        let size = self.number()?;
        self.bytes(usize::try_from(size).map_err(|_| Error::Truncated)?)
    }
}
