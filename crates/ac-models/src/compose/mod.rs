//! Models made of other models.

mod alphabet;
mod contexts;
mod tables;

pub use alphabet::Alphabet;
pub use contexts::Contexts;
pub use tables::Tables;
