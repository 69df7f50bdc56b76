//! Files are built together with the arrays that they hold, which a scanner must then find.

mod damage;
mod dtype;
mod npy;
mod safetensors;
mod wav;
mod zip;

use std::ops::Range;

use super::scanner::MAX_ARRAYS;
use super::{Array, Dtype, Layout, Scanner};

#[derive(Clone, Default)]
struct File {
    bytes: Vec<u8>,
    arrays: Vec<(Range<usize>, Dtype, Vec<usize>)>,
}

impl File {
    fn with(mut self, bytes: impl AsRef<[u8]>) -> Self {
        self.bytes.extend_from_slice(bytes.as_ref());
        self
    }

    fn with_array(mut self, dtype: &str, records: usize, axes: &[usize]) -> Self {
        let (dtype, start): (Dtype, _) = (dtype.parse().unwrap(), self.bytes.len());
        self.bytes.extend((0..records * dtype.size()).map(|index| (index / 3) as u8));
        self.arrays.push((start..self.bytes.len(), dtype, axes.to_vec()));
        self
    }

    fn then(mut self, other: Self) -> Self {
        let start = self.bytes.len();
        for (bytes, dtype, axes) in other.arrays {
            self.arrays.push((start + bytes.start..start + bytes.end, dtype, axes));
        }
        self.with(other.bytes)
    }

    /// The same bytes, in which nothing is to be found.
    fn hidden(self) -> Self {
        Self { arrays: Vec::new(), ..self }
    }

    /// Worked out record by record, unlike the scanner's.
    fn layout_of(&self, block: Range<usize>) -> Layout {
        let part = |(bytes, dtype, axes): &(Range<usize>, Dtype, Vec<usize>)| {
            let size = dtype.size();
            let is_inside = |&start: &usize| block.start <= start && start + size <= block.end;
            let mut starts = bytes.clone().step_by(size).filter(is_inside);
            let first = starts.next()?;
            let bytes =
                first - block.start..starts.next_back().unwrap_or(first) + size - block.start;
            Some(Array { bytes, fields: dtype.fields.clone(), axes: axes.clone() })
        };
        Layout {
            arrays: self.arrays.iter().filter_map(part).collect(),
            is_guess: false,
            position: block.start as u64,
        }
    }

    #[track_caller]
    fn check_blocks(&self, mut scanner: Scanner, size: usize) {
        for (block, start) in self.bytes.chunks(size).zip((0..).step_by(size)) {
            let expected = self.layout_of(start..start + block.len());
            assert_eq!(scanner.scan(block), expected, "{size} bytes at {start}");
            assert_eq!(scanner.scan(&[]).arrays, []);
        }
    }

    #[track_caller]
    fn check_with(&self, scanner: &Scanner) {
        (1..=self.bytes.len()).for_each(|size| self.check_blocks(scanner.clone(), size));
    }

    /// At every size of block.
    #[track_caller]
    fn check(&self) {
        self.check_with(&Scanner::new());
    }
}

#[test]
fn a_given_type_covers_the_whole_stream() {
    let file = File::default().with_array("i64,7*f32,u8", 12, &[4]).with([0; 36]);
    file.check_with(&Scanner::of_array(&"i64,7*f32,u8".parse().unwrap(), &[3, 4]));
}

#[test]
fn a_given_type_overrides_a_header() {
    let bytes = npy::grid().bytes;
    let file = File { bytes: bytes.clone(), ..File::default().with_array("u8", bytes.len(), &[]) };
    file.check_with(&Scanner::of_array(&"u8".parse().unwrap(), &[]));
}

#[test]
fn a_shape_comes_to_its_three_fastest_axes() {
    let cases: [(&[u64], &[usize]); 8] = [
        (&[9], &[]),
        (&[0, 9], &[9]),
        (&[1, 9], &[9]),
        (&[9, 1], &[]),
        (&[9, 5, 0, 1, 3], &[3, 5]),
        (&[7, 6, 5, 1, 4, 3], &[3, 4, 5]),
        (&[2, 2, u64::MAX, 3], &[3]),
        (&[2, 1 << 16, 1 << 16], &[1 << 16]),
    ];
    for (shape, axes) in cases {
        let layout = Scanner::of_array(&"u8".parse().unwrap(), shape).scan(&[0]);
        assert_eq!(layout.arrays[0].axes, axes, "{shape:?}");
    }
}

#[test]
fn other_data_has_no_arrays_and_is_not_held() {
    let counter: Vec<u8> = (100_000..110_000_u64).flat_map(u64::to_le_bytes).collect();
    for data in [&b"It was the best of times".repeat(999), &vec![0; 9999], &counter] {
        let memory = allocation_counter::measure(|| {
            let mut scanner = Scanner::new();
            assert!(data.chunks(1000).all(|block| scanner.scan(block).arrays.is_empty()));
        });
        assert_eq!(memory.count_total, 0);
    }
}

#[test]
fn the_arrays_of_a_block_are_limited() {
    let (one, mut scanner) = (npy::grid().bytes, Scanner::new());
    assert_eq!(scanner.scan(&one.repeat(MAX_ARRAYS + 9)).arrays.len(), MAX_ARRAYS);
    assert_eq!(scanner.scan(&one).arrays.len(), 1);
}
