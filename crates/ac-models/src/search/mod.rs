//! Ways for a decoder to find the symbol whose interval holds a target.
//!
//! All give the same symbol. They differ in comparisons, memory and the cost of preparing.
//!
//! ```
//! use ac_models::Static;
//! use ac_models::search::{Bisection, Sequential};
//!
//! let table = Static::from_counts(&[1, 1, 2, 12])?;
//! assert_eq!(table.clone().with_search(Bisection).tests_per_symbol(), 2.0);
//! assert_eq!(table.with_search(Sequential).tests_per_symbol(), 1.375);
//! # Ok::<(), ac_models::ModelError>(())
//! ```

mod bisection;
mod guide;
mod lookup;
mod optimal;
mod quantile;
mod sequential;

pub use bisection::Bisection;
pub(crate) use bisection::bisect;
pub use guide::Guide;
pub use lookup::Lookup;
pub use optimal::Optimal;
pub use quantile::Quantile;
pub use sequential::Sequential;

pub(crate) use sealed::Strategy;

/// One of the searches of this module.
pub trait Search: Strategy + Clone {}

impl<S: Strategy + Clone> Search for S {}

mod sealed {
    pub trait Strategy {
        /// Builds whatever the search keeps, for a valid table.
        fn prepare(&mut self, cumulative: &[u32]);

        /// Finds the symbol for `target`, by asking only whether it `is_below` some key.
        fn find(&self, symbols: usize, target: u32, is_below: impl FnMut(usize) -> bool) -> usize;
    }
}
