//! Records split into planes: one for each byte position, each with a method of its own.
//!
//! HDF5 and Blosc call this the byte shuffle, and htscodecs calls it striping.

use super::Method;
use crate::transpose::{merge, split};
use crate::{Coder, Error};

/// Codes one plane by each of `methods`, so their number is the stride.
pub(super) fn compress(coder: &mut Coder, methods: &[Method], data: &[u8], code: &mut Vec<u8>) {
    let (stride, count) = (methods.len(), data.len() / methods.len());
    let (records, rest) = data.split_at(stride * count);
    let mut planes = take_buffer(coder, records.len());
    split(coder.kernel, stride, records, &mut planes);
    code.push((stride - 1) as u8);
    for (plane, &method) in methods.iter().enumerate() {
        let start = code.len();
        code.push(0);
        code[start] =
            super::compress_by(coder, method, &planes[plane * count..][..count], code).into();
    }
    code.extend_from_slice(rest);
    coder.planes = planes;
}

pub(super) fn decompress(coder: &mut Coder, code: &[u8], data: &mut [u8]) -> Result<usize, Error> {
    let mut unread = code;
    let stride = usize::from(*unread.split_off_first().ok_or(Error::Truncated)?) + 1;
    let count = data.len() / stride;
    let (records, rest) = data.split_at_mut(stride * count);
    let mut planes = take_buffer(coder, records.len());
    for plane in 0..stride {
        let method = Method::try_from(*unread.split_off_first().ok_or(Error::Truncated)?)?;
        if method == Method::Planes {
            return Err(Error::Corrupt);
        }
        unread =
            &unread[coder.decompress(method, unread, &mut planes[plane * count..][..count])?..];
    }
    merge(coder.kernel, stride, &planes, records);
    coder.planes = planes;
    Ok(code.len() - unread.len() + coder.decompress(Method::Stored, unread, rest)?)
}

/// The coder's buffer, with `size` bytes.
fn take_buffer(coder: &mut Coder, size: usize) -> Vec<u8> {
    let mut buffer = std::mem::take(&mut coder.planes);
    if buffer.capacity() < size {
        // Growing it would double it, and hold the old bytes meanwhile.
        drop(buffer);
        return vec![0; size];
    }
    buffer.resize(size, 0);
    buffer
}
