//! The models that travel in a code. `docs/format.md` specifies each.

mod adaptive;
mod auto;
mod frequency_table;
mod order1;
mod planes;
mod static_table;

pub(crate) use order1::Tables as Order1Tables;

use crate::{Coder, Error};

/// How [`Coder::compress`] is asked to predict bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// Whichever of the others a sample favours, and the stride too unless one is set.
    #[default]
    Auto,
    /// One table, counted from the data and stored before it. The fastest.
    Static,
    /// One table that follows the data, with old counts fading. Nothing is stored.
    Adaptive,
    /// A stored table for each previous byte.
    Order1,
}

/// What [`Coder::compress`] did, which [`Coder::decompress`] must be told.
///
/// It converts to and from a byte, which will not change.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// The data is copied, since coding would not shrink it.
    Stored = 1,
    /// The data is one byte, repeated.
    Run = 2,
    /// As [`Model::Static`].
    Static = 3,
    /// As [`Model::Adaptive`].
    Adaptive = 4,
    /// As [`Model::Order1`].
    Order1 = 5,
    /// The data is split by a stride, and each plane has one of the other methods.
    Planes = 6,
}

impl Method {
    /// Its name in lower case.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Stored => "stored",
            Self::Run => "run",
            Self::Static => "static",
            Self::Adaptive => "adaptive",
            Self::Order1 => "order1",
            Self::Planes => "planes",
        }
    }
}

impl From<Method> for u8 {
    fn from(method: Method) -> Self {
        method as Self
    }
}

impl TryFrom<u8> for Method {
    type Error = Error;

    fn try_from(byte: u8) -> Result<Self, Error> {
        let all =
            [Self::Stored, Self::Run, Self::Static, Self::Adaptive, Self::Order1, Self::Planes];
        all.into_iter().find(|&method| method as u8 == byte).ok_or(Error::Corrupt)
    }
}

pub(crate) fn compress(coder: &mut Coder, model: Model, data: &[u8], code: &mut Vec<u8>) -> Method {
    let forced = |method: Method| vec![method; coder.stride.unwrap_or(1)];
    let methods = match model {
        // Counts must fit 32 bits.
        _ if u32::try_from(data.len()).is_err() || is_run(data) => vec![Method::Stored],
        Model::Auto => auto::choose(coder.kernel, coder.stride, data),
        Model::Static => forced(Method::Static),
        Model::Adaptive => forced(Method::Adaptive),
        Model::Order1 => forced(Method::Order1),
    };
    if let [method] = methods[..] {
        return compress_by(coder, method, data, code);
    }
    let start = code.len();
    planes::compress(coder, &methods, data, code);
    keep_if_smaller(Method::Planes, data, code, start)
}

/// Uses `method`, unless the data is a run or would grow.
fn compress_by(coder: &mut Coder, method: Method, data: &[u8], code: &mut Vec<u8>) -> Method {
    if is_run(data) {
        code.push(data[0]);
        return Method::Run;
    }
    let start = code.len();
    match method {
        Method::Static => static_table::compress(coder, data, code),
        Method::Adaptive => adaptive::compress(coder, data, code),
        Method::Order1 => order1::compress(coder, data, code),
        Method::Stored | Method::Run | Method::Planes => {}
    }
    keep_if_smaller(method, data, code, start)
}

fn is_run(data: &[u8]) -> bool {
    !data.is_empty() && data[1..] == data[..data.len() - 1]
}

/// Stores the data instead of the code from `start` on, if there is none or it gained nothing.
fn keep_if_smaller(method: Method, data: &[u8], code: &mut Vec<u8>, start: usize) -> Method {
    if (1..data.len()).contains(&(code.len() - start)) {
        return method;
    }
    code.truncate(start);
    code.extend_from_slice(data);
    Method::Stored
}

pub(crate) fn decompress(
    coder: &mut Coder,
    method: Method,
    code: &[u8],
    data: &mut [u8],
) -> Result<usize, Error> {
    match method {
        Method::Stored => {
            data.copy_from_slice(code.get(..data.len()).ok_or(Error::Truncated)?);
            Ok(data.len())
        }
        Method::Run => {
            data.fill(*code.first().ok_or(Error::Truncated)?);
            Ok(1)
        }
        Method::Static => static_table::decompress(coder, code, data),
        Method::Adaptive => adaptive::decompress(coder, code, data),
        Method::Order1 => order1::decompress(coder, code, data),
        Method::Planes => planes::decompress(coder, code, data),
    }
}
