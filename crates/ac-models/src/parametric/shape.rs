//! The standard distributions as integer tables, worked out by the compiler.
//!
//! A straight line between rising integers cannot fall, which no rounded formula would promise.

use core::f64::consts::{FRAC_1_SQRT_2, PI};

/// A probability of one.
pub(super) const ONE: u32 = 1 << 31;
const CELLS: usize = 1 << 10;
const LINES: usize = 1 << 9;
const MIDDLE: f64 = (CELLS / 2) as f64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Gaussian,
    Laplace,
    Logistic,
    Cauchy,
}

struct Table {
    /// The probability below each cell.
    below: [u32; CELLS + 1],
    /// The inverse: for each 512th of the probability, a line from fractions of 2³² to scales.
    quantiles: [[f64; 2]; LINES],
}

static TABLES: [Table; 4] = [GAUSSIAN, LAPLACE, LOGISTIC, CAUCHY];
const GAUSSIAN: Table = Shape::Gaussian.tabulate();
const LAPLACE: Table = Shape::Laplace.tabulate();
const LOGISTIC: Table = Shape::Logistic.tabulate();
const CAUCHY: Table = Shape::Cauchy.tabulate();

impl Shape {
    /// The probability below `z` scales, out of [`ONE`]. It never falls as `z` rises.
    #[inline(always)]
    pub(super) fn below(self, z: f64) -> u32 {
        // From 2^20 on, a float's low 32 bits are its fraction, and the cell lies just above them.
        const FIRST: f64 = (1 << 20) as f64;
        const LAST: f64 = (FIRST + CELLS as f64).next_down();
        let z = if self == Self::Cauchy { (1.0 - 1.0 / (1.0 + z.abs())).copysign(z) } else { z };
        let place = (z * self.cells_per_unit() + (FIRST + MIDDLE)).clamp(FIRST, LAST).to_bits();
        let (below, cell) = (&TABLES[self as usize].below, (place >> 32) as usize % CELLS);
        below[cell]
            + ((u64::from(below[cell + 1] - below[cell]) * (place & 0xFFFF_FFFF)) >> 32) as u32
    }

    /// Roughly the `z` that has `fraction` of 2³² below it.
    #[inline(always)]
    pub(super) fn quantile(self, fraction: u32) -> f64 {
        let [start, slope] = TABLES[self as usize].quantiles[(fraction >> 23) as usize];
        start + slope * f64::from(fraction)
    }

    /// The true probability below `z`, for reports. No code depends on it.
    pub(super) fn exact_below(self, z: f64) -> f64 {
        match self {
            Self::Gaussian => libm::erfc(-z * FRAC_1_SQRT_2) / 2.0,
            Self::Laplace if z < 0.0 => libm::exp(z) / 2.0,
            Self::Laplace => 1.0 - libm::exp(-z) / 2.0,
            Self::Logistic => 1.0 / (1.0 + libm::exp(-z)),
            Self::Cauchy => libm::atan2(1.0, -z) / PI,
        }
    }

    /// A table reaches to where less than one count is left. Cauchy's tails have no such place,
    /// so its table is over `z / (1 + |z|)`.
    #[inline(always)]
    const fn cells_per_unit(self) -> f64 {
        [MIDDLE / 8.0, MIDDLE / 24.0, MIDDLE / 24.0, MIDDLE][self as usize]
    }

    /// The density at a place in the table, up to a factor.
    const fn density(self, place: f64) -> f64 {
        let z = (place - MIDDLE).abs() / self.cells_per_unit();
        match self {
            Self::Gaussian => 1.0 / exp(z * z / 2.0),
            Self::Laplace => 1.0 / exp(z),
            Self::Logistic => 1.0 / (exp(z) + 2.0 + 1.0 / exp(z)),
            Self::Cauchy => 1.0 / ((1.0 - z) * (1.0 - z) + z * z),
        }
    }

    const fn tabulate(self) -> Table {
        let (mut areas, mut cell) = ([0.0; CELLS + 1], 0);
        while cell < CELLS {
            // Simpson's rule.
            let ends = self.density(cell as f64) + self.density(cell as f64 + 1.0);
            areas[cell + 1] = areas[cell] + ends + 4.0 * self.density(cell as f64 + 0.5);
            cell += 1;
        }
        let (mut below, mut cell) = ([0; CELLS + 1], 0);
        while cell <= CELLS {
            below[cell] = (areas[cell] / areas[CELLS] * ONE as f64 + 0.5) as u32;
            cell += 1;
        }
        Table { below, quantiles: self.invert(&below) }
    }

    const fn invert(self, below: &[u32; CELLS + 1]) -> [[f64; 2]; LINES] {
        const STEP: f64 = ONE as f64 / LINES as f64;
        let (mut lines, mut line, mut cell, mut last) = ([[0.0; 2]; LINES], 0, 0, 0.0);
        while line <= LINES {
            // The ends have no quantile, so they take one from a little way in.
            let area = (line as f64).clamp(0.25, LINES as f64 - 0.25) * STEP;
            while (below[cell + 1] as f64) < area {
                cell += 1;
            }
            let part = (area - below[cell] as f64) / (below[cell + 1] - below[cell]) as f64;
            let z = (cell as f64 + part - MIDDLE) / self.cells_per_unit();
            let z = if matches!(self, Self::Cauchy) { z / (1.0 - z.abs()) } else { z };
            if line > 0 {
                lines[line - 1] = [z - (z - last) * line as f64, (z - last) / (2.0 * STEP)];
            }
            (last, line) = (z, line + 1);
        }
        lines
    }
}

/// `e^x` for `x` from 0 to 32: a short series for `x / 4096`, squared twelve times.
const fn exp(x: f64) -> f64 {
    let x = x / 4096.0;
    let (mut power, mut squarings) =
        (1.0 + x * (1.0 + x / 2.0 * (1.0 + x / 3.0 * (1.0 + x / 4.0))), 0);
    while squarings < 12 {
        (power, squarings) = (power * power, squarings + 1);
    }
    power
}
