//! Turning the rows of a matrix of bytes into its columns.

use crate::Kernel;
use crate::kernel::TILE;

/// Sets `target[column * target_step + row]` to `source[row * source_step + column]`.
pub(crate) fn transpose(
    kernel: Kernel,
    (source, source_step): (&[u8], usize),
    (target, target_step): (&mut [u8], usize),
    [rows, columns]: [usize; 2],
) {
    if rows < TILE || columns < TILE {
        for row in 0..rows {
            let places = target.iter_mut().skip(row).step_by(target_step);
            places
                .zip(&source[row * source_step..][..columns])
                .for_each(|(place, &byte)| *place = byte);
        }
        return;
    }
    // The last tile of each direction overlaps the one before.
    let starts = |size: usize| (0..size).step_by(TILE).map(move |start| start.min(size - TILE));
    let mut tile = |row: usize, column: usize| {
        let (source, target) =
            (&source[row * source_step + column..], &mut target[column * target_step + row..]);
        kernel.transpose_tile(source, source_step, target, target_step);
    };
    // Rows that lie far apart compete for the cache, so finish with those first.
    if source_step > target_step {
        starts(rows).for_each(|row| starts(columns).for_each(|column| tile(row, column)));
    } else {
        starts(columns).for_each(|column| starts(rows).for_each(|row| tile(row, column)));
    }
}

/// Calls `$function::<STRIDE>` for the usual sizes of a number, which the compiler can vectorize.
macro_rules! by_stride {
    ($kernel:expr, $stride:expr, $function:ident($from:expr, $to:expr), $otherwise:expr) => {
        match $stride {
            2 => $kernel.run(
                #[inline(always)]
                || $function::<2>($from, $to),
            ),
            3 => $kernel.run(
                #[inline(always)]
                || $function::<3>($from, $to),
            ),
            4 => $kernel.run(
                #[inline(always)]
                || $function::<4>($from, $to),
            ),
            8 => $kernel.run(
                #[inline(always)]
                || $function::<8>($from, $to),
            ),
            _ => $otherwise,
        }
    };
}

/// Puts the first byte of every record first, then the second bytes, and so on.
pub(crate) fn split(kernel: Kernel, stride: usize, records: &[u8], planes: &mut [u8]) {
    let count = records.len() / stride;
    by_stride!(kernel, stride, split_by(records, planes), {
        transpose(kernel, (records, stride), (planes, count), [count, stride])
    });
}

/// Undoes [`split`].
pub(crate) fn merge(kernel: Kernel, stride: usize, planes: &[u8], records: &mut [u8]) {
    let count = records.len() / stride;
    by_stride!(kernel, stride, merge_by(planes, records), {
        transpose(kernel, (planes, count), (records, stride), [stride, count])
    });
}

#[inline(always)]
fn split_by<const STRIDE: usize>(records: &[u8], mut planes: &mut [u8]) {
    let records = records.as_chunks::<STRIDE>().0;
    let mut planes: [&mut [u8]; STRIDE] =
        std::array::from_fn(|_| planes.split_off_mut(..records.len()).unwrap_or_default());
    assert!(planes.iter().all(|plane| plane.len() == records.len()));
    for (index, record) in records.iter().enumerate() {
        planes.iter_mut().zip(record).for_each(|(plane, &byte)| plane[index] = byte);
    }
}

#[inline(always)]
fn merge_by<const STRIDE: usize>(planes: &[u8], records: &mut [u8]) {
    let records = records.as_chunks_mut::<STRIDE>().0;
    let planes: [&[u8]; STRIDE] =
        std::array::from_fn(|plane| &planes[plane * records.len()..][..records.len()]);
    for (index, record) in records.iter_mut().enumerate() {
        record.iter_mut().zip(planes).for_each(|(byte, plane)| *byte = plane[index]);
    }
}
