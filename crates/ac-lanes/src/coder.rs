use crate::decoder::Decoder;
use crate::encoder::{Encoder, Scratch};
use crate::error::check_lanes;
use crate::{Error, Kernel, MAX_LANES, Method, Model, Table, model};

/// Encodes and decodes whole messages of bytes. Reuse one to reuse its working memory.
///
/// Encoding appends to a vector. Decoding fills a slice, whose length must be the message's, and
/// returns how many bytes the code took; whatever follows them is left alone.
///
/// ```
/// use ac_lanes::{Coder, Method, Model};
///
/// let samples: Vec<u8> = (0..9000_u16).flat_map(|time| (time % 16).to_le_bytes()).collect();
/// let (mut coder, mut code) = (Coder::new().with_stride(2)?, Vec::new());
/// assert_eq!(coder.compress(Model::Static, &samples, &mut code), Method::Planes);
/// assert!(code.len() < 4700); // four bits a sample
///
/// let mut decoded = vec![0; samples.len()];
/// assert_eq!(coder.decompress(Method::Planes, &code, &mut decoded)?, code.len());
/// assert_eq!(decoded, samples);
/// # Ok::<(), ac_lanes::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Coder {
    pub(crate) kernel: Kernel,
    lanes: Option<usize>,
    pub(crate) stride: Option<usize>,
    scratch: Scratch,
    pub(crate) planes: Vec<u8>,
    pub(crate) order1: Option<model::Order1Tables>,
}

impl Coder {
    /// A coder on the fastest kernel.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs on `kernel`. The bytes do not depend on it.
    #[must_use]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Encodes in so many lanes: a power of two, at most 128. A decoder need not be told.
    ///
    /// A lane costs about three bytes, so by default short messages get few. AVX2 needs 8 or
    /// more, and AVX-512 needs 64.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidLanes`] for any other number.
    pub fn with_lanes(self, lanes: usize) -> Result<Self, Error> {
        Ok(Self { lanes: Some(check_lanes(lanes)?), ..self })
    }

    /// Makes [`compress`](Self::compress) give a model of its own to each byte position in records
    /// of `stride` bytes, from 1 to 256. That suits arrays of numbers. A decoder need not be told.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidStride`] for any other stride.
    pub fn with_stride(self, stride: usize) -> Result<Self, Error> {
        let valid = (1..=256).contains(&stride);
        valid.then_some(Self { stride: Some(stride), ..self }).ok_or(Error::InvalidStride)
    }

    /// Encodes `symbols` under a table that the decoder also has.
    ///
    /// # Errors
    ///
    /// [`Error::SymbolOutsideModel`] if the table lacks a symbol. `code` is then as it was.
    pub fn encode(
        &mut self,
        table: &Table,
        symbols: &[u8],
        code: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let start = code.len();
        let mut encoder = self.encoder(symbols.len(), code);
        encoder.push(table.symbols(symbols));
        if encoder.has_failed() {
            code.truncate(start);
            let index =
                symbols.iter().take_while(|&&symbol| !table.interval(symbol).is_empty()).count();
            return Err(Error::SymbolOutsideModel { index });
        }
        encoder.finish();
        Ok(())
    }

    /// Decodes what [`encode`](Self::encode) wrote.
    ///
    /// # Errors
    ///
    /// [`Error::Truncated`] if the code runs out, and [`Error::Corrupt`] if it does not fit this
    /// table and number of symbols. A code has no checksum, so damage may also pass unnoticed.
    pub fn decode(
        &mut self,
        table: &Table,
        code: &[u8],
        symbols: &mut [u8],
    ) -> Result<usize, Error> {
        let mut decoder = self.decoder(code)?;
        decoder.pull(table.lookup(), symbols)?;
        decoder.finish()
    }

    /// Encodes `data` with all that a decoder needs, apart from its length and the method returned.
    ///
    /// The code is never longer than the data. Data of 4 GiB or more is stored: cut it up first.
    pub fn compress(&mut self, model: Model, data: &[u8], code: &mut Vec<u8>) -> Method {
        model::compress(self, model, data, code)
    }

    /// Decodes what [`compress`](Self::compress) wrote.
    ///
    /// # Errors
    ///
    /// As [`decode`](Self::decode), with the method in place of the table.
    pub fn decompress(
        &mut self,
        method: Method,
        code: &[u8],
        data: &mut [u8],
    ) -> Result<usize, Error> {
        model::decompress(self, method, code, data)
    }

    pub(crate) fn lanes_for(&self, symbols: usize) -> usize {
        self.lanes.unwrap_or(match symbols {
            0..64 => 1,
            64..1024 => 2,
            1024..8192 => 8,
            8192..65_536 => 32,
            65_536..262_144 => 64,
            _ => MAX_LANES,
        })
    }

    pub(crate) fn encoder<'a>(&'a mut self, symbols: usize, code: &'a mut Vec<u8>) -> Encoder<'a> {
        Encoder::new(self.kernel, self.lanes_for(symbols), symbols, &mut self.scratch, code)
    }

    pub(crate) fn decoder<'a>(&self, code: &'a [u8]) -> Result<Decoder<'a>, Error> {
        Decoder::new(self.kernel, code)
    }
}
