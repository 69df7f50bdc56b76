use super::contexts::Contexts;
use super::filter::Filtering;
use super::fit::{self, Plan};
use super::header::{DIGITS_ORDER, Header};
use super::narrowing::Encode;
use super::search::{BIN, Search};
use super::{TILE, raw, vectors};
use crate::bits::BitWriter;
use crate::simd::{Ints, SLACK, Simd, Task};
use crate::{Kernel, MAX_LANES};

/// Encodes integers under a model that it fits to them. Reuse one to reuse its working memory.
///
/// It suits residuals, counts and measurements: any distribution, of any scale, and best one
/// around zero. It learns how an integer's size goes with that of its neighbours, and in a series
/// how to predict it from those before. `i32::MIN` may stand for a missing value. The code holds
/// neither its number of integers nor a checksum. While it works, it holds ten bytes an integer.
///
/// ```
/// use ac_lanes::{IntegerDecoder, IntegerEncoder};
///
/// let wave = |time: f64| (9000.0 * (time / 7.0).sin() + 3000.0 * (time / 3.0).sin()) as i32;
/// let samples: Vec<i32> = (0..50_000).map(f64::from).map(wave).collect();
/// let mut code = Vec::new();
/// IntegerEncoder::new().encode(&samples, None, &mut code);
/// assert!(8 * code.len() < 5 * samples.len());
///
/// let mut decoded = vec![0; samples.len()];
/// IntegerDecoder::new(&code, samples.len())?.decode(&mut decoded)?;
/// assert_eq!(decoded, samples);
/// # Ok::<(), ac_lanes::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct IntegerEncoder {
    kernel: Kernel,
    /// In the order of the lanes, the integers, and then their offsets in their bins.
    values: Vec<i32>,
    /// Beside them, their tables and bins, and then their entries.
    cells: Vec<i32>,
    digits: Vec<u8>,
}

impl IntegerEncoder {
    /// An encoder on the fastest kernel.
    pub fn new() -> Self {
        Self::default()
    }

    /// Runs on `kernel`. The bytes do not depend on it.
    #[must_use]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// About how many bits each integer would take, were they as in `sample` and independent.
    ///
    /// A few hundred will do to choose among ways to predict them. It sorts the sample.
    pub fn estimate(sample: &mut [i32]) -> f32 {
        fit::bits_each(sample)
    }

    /// Appends a code of `values`. Give the length of a `row` if they are an image or a grid.
    pub fn encode(&mut self, values: &[i32], row: Option<usize>, code: &mut Vec<u8>) {
        let kernel = self.kernel;
        let mut plan = Plan::new(kernel, values, row);
        let lanes = plan.lanes;
        self.arrange(values, &plan);
        let bins = plan.fit_bins(&self.values);
        let (values, search) = (&mut self.values[..], Search::new(&bins));
        grow(&mut self.cells, values.len());
        let cells = &mut self.cells[..values.len()];
        let contexts = plan.rule.map(|rule| Contexts::new(rule, lanes, plan.row));
        let classify =
            Classify { search: &search, bins: bins.len(), contexts, lanes, values, cells };
        kernel.vectorize(lanes, classify);
        let (header, entries) = plan.fit_tables(&bins, cells);
        kernel.vectorize(lanes, LookUp { entries: &entries, values, cells });
        header.write(code);
        self.write_streams(&header, code);
    }

    /// Puts `values` in the order of the lanes, with zeros to fill the last row, and filters them.
    fn arrange(&mut self, values: &[i32], plan: &Plan) {
        let (kernel, lanes) = (self.kernel, plan.lanes);
        let arranged = &mut self.values;
        arranged.clear();
        arranged.reserve_exact(values.len().next_multiple_of(lanes));
        for mut tile in values.chunks(TILE) {
            let padded;
            if !tile.len().is_multiple_of(lanes) {
                padded = [tile, &[0; MAX_LANES][..lanes - tile.len() % lanes]].concat();
                tile = &padded;
            }
            if plan.row.is_some() {
                arranged.extend_from_slice(tile);
                continue;
            }
            let start = arranged.len();
            arranged.resize(start + tile.len(), 0);
            kernel.transpose_words(tile, lanes, &mut arranged[start..]);
            if let Some(filter) = &plan.filter {
                let tile = &mut arranged[start..];
                kernel.vectorize(lanes, Filtering { filter, lanes, tile, is_inverse: false });
            }
        }
    }

    fn write_streams(&mut self, header: &Header, code: &mut Vec<u8>) {
        let (kernel, &Header { lanes, precision, .. }) = (self.kernel, header);
        let (offsets, entries) = (&self.values[..], &mut self.cells[..self.values.len()]);
        grow(&mut self.digits, 2 * offsets.len() + SLACK);
        let (digits, registers) = (&mut self.digits[..], &mut [0; MAX_LANES][..lanes]);
        let mut append = |registers: &[i32], digits: &[u8]| {
            let mut count = BitWriter::default();
            count.write_exp_golomb(digits.len() as u64 / 2, DIGITS_ORDER);
            code.extend_from_slice(count.as_bytes());
            code.extend(registers.iter().flat_map(|register| register.to_le_bytes()));
            code.extend_from_slice(digits);
        };
        let [has_low, has_high, has_bins] = header.streams();
        for (_, is_high) in [(has_low, false), (has_high, true)].into_iter().filter(|half| half.0) {
            let push = raw::Push { is_high, entries, offsets, stacks: registers, digits };
            let start = kernel.vectorize(lanes, push);
            append(registers, &digits[start..]);
        }
        if has_bins {
            let start = kernel.vectorize(lanes, Encode { precision, entries, registers, digits });
            append(registers, &digits[start..]);
        }
    }
}

/// Makes a buffer at least so long. Its contents do not matter.
fn grow<T: Clone + Default>(buffer: &mut Vec<T>, length: usize) {
    if buffer.len() < length {
        // Fresh zeros cost nothing until they are touched.
        *buffer = Vec::new();
        *buffer = vec![T::default(); length];
    }
}

/// Gives each integer its cell: its table times the number of bins, and its bin.
struct Classify<'a> {
    search: &'a Search,
    bins: usize,
    contexts: Option<Contexts>,
    lanes: usize,
    values: &'a [i32],
    cells: &'a mut [i32],
}

impl Task for Classify<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) {
        let rows = self.values.chunks_exact(self.lanes);
        let found = &mut [0; MAX_LANES];
        for (values, cells) in rows.zip(self.cells.chunks_exact_mut(self.lanes)) {
            self.search.find(simd, values, found);
            let neighbours = self.contexts.as_ref().map(Contexts::neighbours);
            for lane in vectors::<S>(self.lanes) {
                let mut cell = Ints::load(simd, found, lane) & BIN;
                if let Some(neighbours) = &neighbours {
                    cell = cell + neighbours.tables(simd, lane) * self.bins as i32;
                }
                cell.store(cells, lane);
            }
            if let Some(contexts) = &mut self.contexts {
                contexts.advance(simd, found);
            }
        }
    }
}

/// Turns cells into entries, and integers into offsets.
struct LookUp<'a> {
    entries: &'a [[u32; 2]],
    values: &'a mut [i32],
    cells: &'a mut [i32],
}

impl Task for LookUp<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let vectors = self.values.chunks_exact_mut(S::WIDTH);
        for (values, cells) in vectors.zip(self.cells.chunks_exact_mut(S::WIDTH)) {
            let [entries, bases] = Ints::load(simd, cells, 0).gather_pairs(self.entries);
            entries.store(cells, 0);
            (Ints::load(simd, values, 0) - bases).store(values, 0);
        }
    }
}
