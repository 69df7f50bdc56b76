//! WAV: RIFF chunks, of which `fmt ` describes the samples in `data`. RIFX is its big-endian form,
//! and RF64 and BW64 give sizes above 4 GiB in a `ds64` chunk.

use super::{Expected, Halt, Header, Input};
use crate::layout::Dtype;
use crate::layout::span::Span;

const PCM: u32 = 1;
const FLOAT: u32 = 3;
/// The true format is then the first field of a GUID further on.
const EXTENSIBLE: u32 = 0xFFFE;

/// What the chunks so far have said.
#[derive(Clone, Debug)]
pub(in crate::layout) struct Wav {
    is_big_endian: bool,
    /// The type of a sample, and the number of channels.
    format: Option<(Dtype, u32)>,
    long_data_size: Option<u64>,
}

pub(super) fn read(input: &mut Input<'_>) -> Result<Header, Halt> {
    let (signature, _size, form) = (input.take(4)?, input.u32()?, input.take(4)?);
    if form != b"WAVE" {
        return Err(Halt::Unknown);
    }
    let wav = Wav { is_big_endian: signature == b"RIFX", format: None, long_data_size: None };
    Ok(Header { spans: Vec::new(), length: input.ahead(0), next: Expected::WavChunk(wav) })
}

impl Wav {
    pub(super) fn read_chunk(mut self, input: &mut Input<'_>) -> Result<Header, Halt> {
        let (name, size) = (input.take(4)?, self.number(input, 4)?);
        let length = input.ahead(u64::from(size).next_multiple_of(2));
        match name {
            b"data" => return self.data(input, size),
            b"fmt " => self.format = Some(self.read_format(input)?),
            b"ds64" => {
                let _file_size = input.u64()?;
                self.long_data_size = Some(input.u64()?);
            }
            _ if name.iter().all(|byte| matches!(byte, b' '..=b'~')) => {}
            _ => return Err(Halt::Unknown),
        }
        let length = length.max(input.ahead(0));
        Ok(Header { spans: Vec::new(), length, next: Expected::WavChunk(self) })
    }

    fn data(self, input: &Input<'_>, size: u32) -> Result<Header, Halt> {
        let (dtype, channels) = self.format.ok_or(Halt::Unknown)?;
        // A program that writes to a pipe cannot go back to fill the size in.
        let size = match size {
            0 | u32::MAX => self.long_data_size.filter(|&size| size > 0).unwrap_or(u64::MAX),
            _ => size.into(),
        };
        let span = Span::new(input.ahead(0)..input.ahead(size), dtype, &[0, channels.into()]);
        let length = input.ahead(size).saturating_add(size % 2);
        Ok(Header { spans: vec![span], length, next: Expected::File })
    }

    fn read_format(&self, input: &mut Input<'_>) -> Result<(Dtype, u32), Halt> {
        let (mut format, channels) = (self.number(input, 2)?, self.number(input, 2)?);
        let _rates = input.take(8)?;
        let (frame_size, _bits) = (self.number(input, 2)?, input.take(2)?);
        if format == EXTENSIBLE {
            let _valid_bits_and_speakers = input.take(8)?;
            format = self.number(input, 4)?;
        }
        let (little_endian, big_endian) = match (format, frame_size.checked_div(channels)) {
            (PCM, Some(1)) => ("u8", "u8"),
            (PCM, Some(2)) => ("i16", "i16be"),
            (PCM, Some(3)) => ("u8,i16", "i16be,u8"),
            (PCM, Some(4)) => ("i32", "i32be"),
            (PCM, Some(8)) => ("i64", "i64be"),
            (FLOAT, Some(4)) => ("f32", "f32be"),
            (FLOAT, Some(8)) => ("f64", "f64be"),
            _ => return Err(Halt::Unknown),
        };
        let name = if self.is_big_endian { big_endian } else { little_endian };
        Ok((name.parse().map_err(|_| Halt::Unknown)?, channels))
    }

    fn number(&self, input: &mut Input<'_>, size: usize) -> Result<u32, Halt> {
        let bytes = input.take(size)?.iter();
        let append = |number, &byte| number << 8 | u32::from(byte);
        Ok(if self.is_big_endian { bytes.fold(0, append) } else { bytes.rfold(0, append) })
    }
}
