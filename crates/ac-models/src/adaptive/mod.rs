//! Models that learn from the symbols that they code.

mod bit;
mod bit_tree;
mod count_tree;
mod decision_tree;
mod direct;
mod family;
mod limit;
mod periodic;
mod ranking;
mod sorted;
mod sorted_periodic;
mod tree_counts;

pub use bit::{CountingBit, ShiftBit};
pub use bit_tree::BitTree;
pub use count_tree::CountTree;
pub use decision_tree::DecisionTree;
pub use direct::AdaptiveCounts;
pub use family::Family;
pub use periodic::Periodic;
pub use sorted::SortedCounts;
pub use sorted_periodic::SortedPeriodic;
