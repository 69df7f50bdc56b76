//! Where one field's numbers lie among the records, and moving them in and out.

use super::word::Word;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Column {
    /// The size of a record, and where in it the field starts.
    pub(super) stride: usize,
    pub(super) offset: usize,
    /// 1, 2, 4 or 8.
    pub(super) size: usize,
    pub(super) is_big_endian: bool,
}

/// Evaluates `$call` with the constant `$constant` set to `$size`.
macro_rules! with_size {
    ($constant:ident = $size:expr, $call:expr) => {
        with_size!($constant, $size, $call, 1 2 4)
    };
    ($constant:ident, $size:expr, $call:expr, $($bytes:literal)*) => {
        match $size {
            $($bytes if W::BITS == 32 => {
                const $constant: usize = $bytes;
                $call
            })*
            _ => {
                const $constant: usize = 8;
                $call
            }
        }
    };
}

impl Column {
    /// Numbers of this size and nothing else, in the format's own byte order.
    pub(super) fn packed(size: usize) -> Self {
        Self { stride: size, offset: 0, size, is_big_endian: false }
    }

    pub(super) fn bits(self) -> u32 {
        8 * self.size as u32
    }

    /// The field before this one in the record, were it of the same size and byte order.
    pub(super) fn before(self) -> Option<Self> {
        Some(Self { offset: self.offset.checked_sub(self.size)?, ..self })
    }

    /// Fills `values` from the record `first` on. They are not sign-extended.
    #[inline(always)]
    pub(super) fn load<W: Word>(self, records: &[u8], first: usize, values: &mut [W]) {
        let records = &records[first * self.stride..][..values.len() * self.stride];
        with_size!(SIZE = self.size, {
            let read = |bytes: &[u8]| {
                let mut word = [0; 8];
                word[..SIZE].copy_from_slice(&bytes[..SIZE]);
                W::new(i64::from_le_bytes(word))
            };
            if self.stride == SIZE {
                let numbers = records.as_chunks::<SIZE>().0;
                values.iter_mut().zip(numbers).for_each(|(value, bytes)| *value = read(bytes));
            } else {
                for (value, record) in values.iter_mut().zip(records.chunks_exact(self.stride)) {
                    *value = read(&record[self.offset..]);
                }
            }
            self.swap::<W, SIZE>(values);
        });
    }

    /// Puts the low bytes of `values` in the records from `first` on, and may change `values`.
    #[inline(always)]
    pub(super) fn store<W: Word>(self, values: &mut [W], records: &mut [u8], first: usize) {
        let records = &mut records[first * self.stride..][..values.len() * self.stride];
        with_size!(SIZE = self.size, {
            self.swap::<W, SIZE>(values);
            let write = |value: &W, bytes: &mut [u8]| {
                bytes[..SIZE].copy_from_slice(&value.get().to_le_bytes()[..SIZE]);
            };
            if self.stride == SIZE {
                let numbers = records.as_chunks_mut::<SIZE>().0;
                values.iter().zip(numbers).for_each(|(value, bytes)| write(value, bytes));
            } else {
                for (value, record) in values.iter().zip(records.chunks_exact_mut(self.stride)) {
                    write(value, &mut record[self.offset..]);
                }
            }
        });
    }

    #[inline(always)]
    fn swap<W: Word, const SIZE: usize>(self, values: &mut [W]) {
        if self.is_big_endian {
            for value in values {
                *value = W::new(((value.get() as u64).swap_bytes() >> (64 - 8 * SIZE)) as i64);
            }
        }
    }

    /// The field's bytes, one number after another.
    pub(super) fn gather(self, records: &[u8]) -> Vec<u8> {
        let mut bytes = vec![0; records.len() / self.stride * self.size];
        let numbers = bytes.chunks_exact_mut(self.size).zip(records.chunks_exact(self.stride));
        numbers.for_each(|(number, record)| copy(&record[self.offset..], number));
        bytes
    }

    /// Undoes [`gather`](Self::gather).
    pub(super) fn scatter(self, bytes: &[u8], records: &mut [u8]) {
        let numbers = bytes.chunks_exact(self.size).zip(records.chunks_exact_mut(self.stride));
        numbers.for_each(|(number, record)| copy(number, &mut record[self.offset..][..self.size]));
    }
}

/// Fills `target`, which has the size of a field. A copy of a known size is no call.
#[inline(always)]
fn copy(source: &[u8], target: &mut [u8]) {
    match target.len() {
        1 => target[0] = source[0],
        2 => target.copy_from_slice(&source[..2]),
        4 => target.copy_from_slice(&source[..4]),
        _ => target.copy_from_slice(&source[..8]),
    }
}
