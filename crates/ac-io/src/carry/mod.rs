//! The paper's three ways to deal with a carry into digits that have left the register.

mod buffer;
mod counter;
mod stuffing;

pub use buffer::BufferCarry;
pub use counter::CounterCarry;
pub use stuffing::BitStuffing;
pub(crate) use stuffing::DEFAULT_THRESHOLD;
