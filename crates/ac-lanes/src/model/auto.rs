//! Choosing a stride, and a method for each plane, from samples.
//!
//! A sample's own counts would flatter a model with many contexts. So each sampled byte is priced
//! by the counts of all the others, which is what a model could have learned: leave-one-out
//! cross-validation.
//!
//! The choice decides the bytes written, so it uses only arithmetic that IEEE 754 fixes.

use super::Method;
use crate::Kernel;
use crate::histogram::GOLDEN_RATIO;
use crate::logarithm::log2;
use crate::lookup::boxed;

/// The longest record that is looked for.
const MAX_STRIDE: usize = 32;
/// The bytes sampled from a plane at first, and again if that leaves doubt.
const SAMPLES: [usize; 2] = [2048, 32_768];
/// A slower method must cost less than this share of a faster one.
const MARGIN: f32 = 0.99;

/// One method for each plane. Their number is the stride.
pub(super) fn choose(kernel: Kernel, stride: Option<usize>, data: &[u8]) -> Vec<Method> {
    let mut estimator = Estimator::default();
    let mut plan = |stride: usize| {
        let planes = (0..stride).map(|first| Plane { data, first, stride });
        let (methods, costs): (Vec<Method>, Vec<f32>) =
            planes.map(|plane| estimator.best(plane)).unzip();
        (methods, costs.iter().sum::<f32>())
    };
    if let Some(stride) = stride {
        return plan(stride).0;
    }
    let whole = plan(1);
    let split = kernel
        .run(
            #[inline(always)]
            || record_length(data),
        )
        .map(plan);
    split.filter(|split| split.1 < MARGIN * whole.1).unwrap_or(whole).0
}

/// The shortest distance at which bytes repeat about as often as at any, if one stands out.
#[inline(always)]
fn record_length(data: &[u8]) -> Option<usize> {
    const PIECE: usize = 128;
    let mut repeats = [0_u32; MAX_STRIDE + 1];
    for piece in data.windows(PIECE + MAX_STRIDE).step_by((data.len() / 64).max(PIECE)) {
        for (distance, repeats) in repeats.iter_mut().enumerate().skip(1) {
            let pairs = piece[..PIECE].iter().zip(&piece[distance..][..PIECE]);
            *repeats += u32::from(pairs.map(|(left, right)| u8::from(left == right)).sum::<u8>());
        }
    }
    let (least, most) = (*repeats[1..].iter().min()?, *repeats[1..].iter().max()?);
    let stands_out = most - least > 8 * most.isqrt();
    let enough = most - (most - least) / 8;
    (2..=MAX_STRIDE).find(|&distance| repeats[distance] >= enough).filter(|_| stands_out)
}

/// Every `stride`th byte of `data`, from `first` on.
#[derive(Clone, Copy)]
struct Plane<'a> {
    data: &'a [u8],
    first: usize,
    stride: usize,
}

impl Plane<'_> {
    fn len(self) -> usize {
        self.data.len() / self.stride
    }

    fn get(self, index: usize) -> u8 {
        self.data[self.first + index * self.stride]
    }
}

/// A sampled byte, and what each model would know of it.
#[derive(Clone, Copy)]
struct Sample {
    byte: u8,
    previous: u8,
    /// Which segment of the plane it is in.
    segment: u8,
}

struct Estimator {
    samples: Vec<Sample>,
    /// By context and byte. All zero between uses.
    counts: Box<[[u16; 256]; 256]>,
}

impl Default for Estimator {
    fn default() -> Self {
        Self { samples: Vec::new(), counts: boxed([0; 256]) }
    }
}

impl Estimator {
    /// The method to use, and about how many bits it will take.
    fn best(&mut self, plane: Plane<'_>) -> (Method, f32) {
        let mut costs = self.costs(plane, SAMPLES[0]);
        // More data than the sample always helps contexts more, so any gain deserves a closer look.
        let [_, (_, order0), (_, adaptive), (_, order1)] = costs;
        if adaptive.min(order1) < 0.995 * order0 && plane.len() > SAMPLES[0] {
            costs = self.costs(plane, SAMPLES[1] / plane.stride.min(4));
        }
        costs
            .into_iter()
            .fold(costs[0], |best, next| if next.1 < MARGIN * best.1 { next } else { best })
    }

    /// The bits that each method would take, fastest method first.
    fn costs(&mut self, plane: Plane<'_>, samples: usize) -> [(Method, f32); 4] {
        self.sample(plane, samples);
        let mut counts = [0_u16; 256];
        self.samples.iter().for_each(|sample| counts[usize::from(sample.byte)] += 1);
        let (size, sampled) = (plane.len() as f32, self.samples.len().max(1) as f32);
        let probabilities = counts.map(|count| (f32::from(count) - 0.5).max(0.0) / sampled);
        let used = || counts.iter().zip(&probabilities).filter(|&(&count, _)| count > 0);
        let bits: f32 =
            used().map(|(&count, &probability)| -f32::from(count) * log2(probability)).sum();
        let (scale, symbols) = (size / sampled, used().count() as f32);
        let (by_segment, _) = self.in_context(&probabilities, 96.0, |sample| sample.segment);
        let (by_previous, cells) = self.in_context(&probabilities, 32.0, |sample| sample.previous);
        [
            (Method::Stored, 8.0 * size),
            (Method::Static, scale * bits + 7.0 * symbols),
            (Method::Adaptive, scale * by_segment + 0.01 * size + 12.0 * symbols + 500.0),
            (Method::Order1, scale * by_previous + 4.0 * cells + 8.0 * symbols),
        ]
    }

    fn sample(&mut self, plane: Plane<'_>, samples: usize) {
        let size = plane.len();
        let step = size.div_ceil(samples).max(1);
        let segment_bits = (size / 256).max(32 * step).max(4096).ilog2() + 1;
        self.samples.clear();
        self.samples.extend((0..size / step).map(|number| {
            let phase = (number as u32).wrapping_mul(GOLDEN_RATIO);
            let index = number * step + ((u64::from(phase) * step as u64) >> 32) as usize;
            let previous = plane.get(index.saturating_sub(1));
            Sample { byte: plane.get(index), previous, segment: (index >> segment_bits) as u8 }
        }));
    }

    /// The bits for the sample with a table per context, and how many counts those tables hold.
    ///
    /// Each table has the overall `probabilities` as a Dirichlet prior, worth `prior_weight` bytes.
    fn in_context(
        &mut self,
        probabilities: &[f32; 256],
        prior_weight: f32,
        context: impl Fn(&Sample) -> u8,
    ) -> (f32, f32) {
        let place = |sample: &Sample| (usize::from(context(sample)), usize::from(sample.byte));
        let mut totals = [0_u16; 256];
        let (mut cells, mut used) = (vec![(0_u8, 0_u8); self.samples.len()], 0);
        for sample in &self.samples {
            let (row, byte) = place(sample);
            cells[used] = (row as u8, byte as u8);
            used += usize::from(self.counts[row][byte] == 0);
            self.counts[row][byte] += 1;
            totals[row] += 1;
        }
        let mut bits: f32 = totals
            .map(f32::from)
            .iter()
            .map(|total| total * log2(total - 1.0 + prior_weight))
            .sum();
        for &(row, byte) in &cells[..used] {
            let count =
                f32::from(std::mem::take(&mut self.counts[usize::from(row)][usize::from(byte)]));
            bits -= count * log2(count - 1.0 + prior_weight * probabilities[usize::from(byte)]);
        }
        (bits, used as f32)
    }
}
