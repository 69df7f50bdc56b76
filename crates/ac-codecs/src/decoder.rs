use ac_lanes::Coder;

use crate::payload::PayloadReader;
use crate::{BlockType, Error, Kernel};

/// Turns payloads back into blocks. Reuse one to reuse its working memory.
///
/// ```
/// use ac_codecs::{BlockType, Decoder, Error};
///
/// let run = BlockType::from_number(2).ok_or(Error::Corrupt)?;
/// let mut block = [0; 4];
/// Decoder::new().decode(run, b"a", &mut block)?;
/// assert_eq!(&block, b"aaaa");
/// assert_eq!(Decoder::new().decode(run, b"ab", &mut block), Err(Error::Corrupt));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Decoder {
    kernel: Kernel,
    lanes: Coder,
}

impl Decoder {
    /// A decoder on the fastest kernel.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs on `kernel`. The result does not depend on it.
    #[must_use]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { kernel, lanes: self.lanes.with_kernel(kernel) }
    }

    /// Fills `data`, which must have the size of the block.
    ///
    /// # Errors
    ///
    /// [`Error::Truncated`] if the payload runs out, and [`Error::Corrupt`] if it breaks the rules
    /// of its type or has bytes left over. Damage may also pass unnoticed, and give wrong data.
    pub fn decode(
        &mut self,
        block_type: BlockType,
        payload: &[u8],
        data: &mut [u8],
    ) -> Result<(), Error> {
        let payload = PayloadReader::new(self.kernel, &mut self.lanes, payload);
        payload.decode_whole(block_type.row().codec, data)
    }
}
