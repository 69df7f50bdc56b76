//! NumPy's `.npz`: a zip file of `.npy` files. The directory comes last, so we go by the local
//! header before each member (PKWARE's APPNOTE, 4.3.7).

use super::{Expected, Halt, Header, Input, npy};

pub(super) const SIGNATURE: &[u8; 4] = b"PK\x03\x04";
/// The flag of a member whose size comes only after it, as when the file could not seek.
const HAS_DATA_DESCRIPTOR: u16 = 1 << 3;
const STORED: u16 = 0;
const ZIP64_EXTRA: u16 = 1;

/// Reads a local header, or passes what lies before one: a data descriptor, or a member of a size
/// that is not known.
pub(super) fn find(input: &mut Input<'_>) -> Result<Header, Halt> {
    if &input.clone().array()? == SIGNATURE {
        return read(input);
    }
    let found = memchr::memmem::find(input.bytes, SIGNATURE);
    // The last bytes may be the start of a signature.
    let length = found.unwrap_or(input.bytes.len() - (SIGNATURE.len() - 1)) as u64;
    Ok(Header { spans: Vec::new(), length, next: Expected::ZipMember })
}

pub(super) fn read(input: &mut Input<'_>) -> Result<Header, Halt> {
    let _signature_and_version = input.take(6)?;
    let (flags, method) = (input.u16()?, input.u16()?);
    let _time_and_checksum = input.take(8)?;
    let (size, _original_size) = (input.u32()?, input.u32()?);
    let (name_size, extra_size) = (input.u16()?, input.u16()?);
    let (name, extra) = (input.take(name_size.into())?, input.take(extra_size.into())?);
    let size = match size {
        _ if flags & HAS_DATA_DESCRIPTOR != 0 => None,
        u32::MAX => zip64_size(extra).ok(),
        _ => Some(size.into()),
    };
    let end = size.map(|size| input.ahead(size));

    let is_array = method == STORED && name.ends_with(b".npy") && size != Some(0);
    let mut span = match is_array.then(|| npy::read_array(input)) {
        Some(Ok(span)) => Some(span),
        Some(Err(Halt::Needs(needed))) => return Err(Halt::Needs(needed)),
        Some(Err(Halt::Unknown)) | None => None,
    };
    // Never before the end of what was read, or headers that overlap would take quadratic time.
    let length = end.or(span.as_ref().map(|span| span.bytes.end)).unwrap_or(0).max(input.ahead(0));
    if let Some(span) = &mut span {
        span.bytes.end = span.bytes.end.min(length);
    }
    Ok(Header { spans: Vec::from_iter(span), length, next: Expected::ZipMember })
}

/// The size of the member as stored, from the extra fields.
fn zip64_size(extra: &[u8]) -> Result<u64, Halt> {
    let mut extra = Input { bytes: extra, position: 0 };
    loop {
        let (tag, size) = (extra.u16()?, extra.u16()?);
        if tag == ZIP64_EXTRA {
            let _original_size = extra.u64()?;
            return extra.u64();
        }
        extra.take(size.into())?;
    }
}
