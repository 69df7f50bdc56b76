//! Leaving holes in a file where the data is zeros.

use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

/// The usual block of a file system, and so the least that a hole can save.
const PAGE: usize = 4096;

/// Whether what is skipped in `file` will read as zeros: writing starts at its end, and obeys seeks.
#[cfg(unix)]
pub fn is_possible(mut file: &File) -> bool {
    use rustix::fs::{OFlags, fcntl_getfl};
    let (Ok(metadata), Ok(flags), Ok(position)) =
        (file.metadata(), fcntl_getfl(file), file.stream_position())
    else {
        return false;
    };
    metadata.is_file() && !flags.contains(OFlags::APPEND) && position >= metadata.len()
}

#[cfg(not(unix))]
pub fn is_possible(_: &File) -> bool {
    false
}

/// Afterwards the file's size and offset are as after a plain write, so nothing is left to finish.
pub fn write_all(mut file: &File, mut bytes: &[u8]) -> io::Result<()> {
    let mut position = file.stream_position()?;
    while !bytes.is_empty() {
        let (length, is_hole) = first_run(bytes, position);
        let (run, rest) = bytes.split_at(length);
        position += length as u64;
        // No write follows a hole at the end, to make the file that long.
        if is_hole && (!rest.is_empty() || file.set_len(position).is_ok()) {
            file.seek(SeekFrom::Start(position))?;
        } else {
            file.write_all(run)?;
        }
        bytes = rest;
    }
    Ok(())
}

/// The length of the pages at the start that are all zeros, or all not, and which of the two.
fn first_run(bytes: &[u8], position: u64) -> (usize, bool) {
    // The comparison stops at the first difference, so ordinary data costs one look a page.
    let is_zeros = |page: &[u8]| *page == [0; PAGE][..page.len()];
    let to_boundary = PAGE - (position % PAGE as u64) as usize;
    let (first, rest) = bytes.split_at(to_boundary.min(bytes.len()));
    let is_hole = is_zeros(first);
    let alike = rest.chunks(PAGE).take_while(|page| is_zeros(page) == is_hole);
    (first.len() + alike.map(<[u8]>::len).sum::<usize>(), is_hole)
}
