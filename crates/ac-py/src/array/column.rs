//! An array as slices of one type: in place where it lies so, or else through a buffer.

use std::ops::Range;

use ac_lanes::Kernel;
use bytemuck::{Zeroable, pod_read_unaligned};
use half::slice::HalfFloatSliceExt;
use half::{bf16, f16};
use smallvec::SmallVec;

use super::element::{Bool, Element};
use super::{Conversion, Dtype, Layout};

pub struct Column<'a, C: Conversion> {
    source: Source<'a>,
    buffer: SmallVec<[C::To; 1]>,
}

struct Source<'a> {
    bytes: &'a [u8],
    /// Where the offsets of the layout count from.
    origin: usize,
    dtype: Dtype,
    layout: Layout,
}

impl<'a, C: Conversion> Column<'a, C> {
    #[inline]
    pub(super) fn new(bytes: &'a [u8], origin: usize, dtype: Dtype, layout: Layout) -> Self {
        Self { source: Source { bytes, origin, dtype, layout }, buffer: SmallVec::new() }
    }

    #[inline]
    pub(super) fn of_number(number: &'a f64) -> Self {
        let mut column = Self::new(bytemuck::bytes_of(number), 0, Dtype::F64, Layout::default());
        if let (converted, true) = C::convert(*number) {
            column.buffer = SmallVec::from_buf([converted]);
        }
        column
    }

    pub fn is_constant(&self) -> bool {
        self.source.layout.is_constant()
    }

    /// After so many indexes, the entries come again.
    pub fn period(&self) -> usize {
        self.source.layout.period()
    }

    /// Whether [`get_or_one`](Self::get_or_one) takes no time, however long a part of `run` it gets.
    pub fn lies_ready(&self, run: Range<usize>) -> bool {
        run.is_empty() || self.is_constant() || self.source.in_place::<C>(run).is_some()
    }

    /// The entries at these flat indexes, which are some.
    #[inline]
    pub fn get(&mut self, run: Range<usize>) -> &[C::To] {
        self.read(run).0
    }

    /// As `get`, or just one entry if all indexes share it.
    pub fn get_or_one(&mut self, run: Range<usize>) -> &[C::To] {
        self.get(if self.is_constant() { 0..1 } else { run })
    }

    /// As `get`, or the first index whose entry the conversion refuses.
    #[inline]
    pub fn checked(&mut self, run: Range<usize>) -> Result<&[C::To], usize> {
        let Self { source, buffer } = self;
        match source.read::<C>(buffer, run.clone()) {
            (entries, true) => Ok(entries),
            _ => Err(source.first_misfit::<C>(run)),
        }
    }

    #[inline]
    fn read(&mut self, run: Range<usize>) -> (&[C::To], bool) {
        self.source.read::<C>(&mut self.buffer, run)
    }
}

impl<'a> Source<'a> {
    /// The entries, and whether all fit. Constant ones are converted and checked only once.
    #[inline]
    fn read<'b, C: Conversion>(
        &self,
        buffer: &'b mut SmallVec<[C::To; 1]>,
        run: Range<usize>,
    ) -> (&'b [C::To], bool)
    where
        'a: 'b,
    {
        if self.layout.is_constant() && buffer.len() >= run.len() {
            return (&buffer[..run.len()], true);
        }
        if let Some(entries) = self.in_place::<C>(run.clone()) {
            return (entries, true);
        }
        if buffer.len() < run.len() {
            *buffer = SmallVec::from_vec(vec![C::To::zeroed(); run.len()]);
        }
        let entries = &mut buffer[..run.len()];
        let all_fit = self.convert::<C>(run.start, entries);
        (entries, all_fit)
    }

    #[inline]
    fn in_place<C: Conversion>(&self, run: Range<usize>) -> Option<&'a [C::To]> {
        C::SAME.contains(&self.dtype).then(|| self.slice(run))?
    }

    #[inline]
    fn slice<T: bytemuck::Pod>(&self, run: Range<usize>) -> Option<&'a [T]> {
        let offset = self.layout.stretch(run.start, run.len(), size_of::<T>() as isize)?;
        let bytes = self.bytes.get(self.origin.wrapping_add_signed(offset)..)?;
        bytemuck::try_cast_slice(bytes.get(..run.len() * size_of::<T>())?).ok()
    }

    #[cold]
    fn first_misfit<C: Conversion>(&self, mut run: Range<usize>) -> usize {
        let start = run.start;
        run.find(|&index| !self.convert::<C>(index, &mut [C::To::zeroed()])).unwrap_or(start)
    }

    #[inline(never)]
    fn convert<C: Conversion>(&self, start: usize, entries: &mut [C::To]) -> bool {
        match self.dtype {
            Dtype::Bool => self.convert_from::<Bool, C>(start, entries),
            Dtype::I8 => self.convert_from::<i8, C>(start, entries),
            Dtype::U8 => self.convert_from::<u8, C>(start, entries),
            Dtype::I16 => self.convert_from::<i16, C>(start, entries),
            Dtype::U16 => self.convert_from::<u16, C>(start, entries),
            Dtype::I32 => self.convert_from::<i32, C>(start, entries),
            Dtype::U32 => self.convert_from::<u32, C>(start, entries),
            Dtype::I64 => self.convert_from::<i64, C>(start, entries),
            Dtype::U64 => self.convert_from::<u64, C>(start, entries),
            Dtype::F16 => {
                // Only this function has the processor's own conversion.
                if C::SAME == [Dtype::F32]
                    && let Some(halves) = self.slice::<f16>(start..start + entries.len())
                {
                    halves.convert_to_f32_slice(bytemuck::cast_slice_mut(entries));
                    return true;
                }
                self.convert_from::<f16, C>(start, entries)
            }
            Dtype::Bf16 => self.convert_from::<bf16, C>(start, entries),
            Dtype::F32 => self.convert_from::<f32, C>(start, entries),
            Dtype::F64 => self.convert_from::<f64, C>(start, entries),
        }
    }

    fn convert_from<E: Element, C: Conversion>(&self, start: usize, entries: &mut [C::To]) -> bool {
        const SHORT: usize = 16;
        let (size, mut all_fit) = (size_of::<E>(), true);
        let convert = |bytes: &[u8]| C::convert(pod_read_unaligned::<E>(&bytes[..size]));
        self.layout.fill(start, entries, |entries, offset, stride| {
            let first = self.origin.wrapping_add_signed(offset);
            if stride == 0 {
                let (entry, fits) = convert(&self.bytes[first..]);
                entries.fill(entry);
                all_fit &= fits;
            } else if stride == size as isize && entries.len() >= SHORT {
                all_fit &= convert_stretch::<E, C>(&self.bytes[first..], entries);
            } else {
                for (step, entry) in (0..).zip(entries) {
                    let fits;
                    (*entry, fits) =
                        convert(&self.bytes[first.wrapping_add_signed(step * stride)..]);
                    all_fit &= fits;
                }
            }
        });
        all_fit
    }
}

/// With no early exit, it becomes vector code.
fn convert_stretch<E: Element, C: Conversion>(bytes: &[u8], entries: &mut [C::To]) -> bool {
    Kernel::default().run(
        #[inline(always)]
        || {
            let pairs = bytes.chunks_exact(size_of::<E>()).zip(entries);
            pairs.fold(true, |all_fit, (bytes, entry)| {
                let fits;
                (*entry, fits) = C::convert(pod_read_unaligned::<E>(bytes));
                all_fit & fits
            })
        },
    )
}
