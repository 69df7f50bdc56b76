//! Models made of other models.

mod alphabet;
mod contexts;
mod division_free;
mod tables;

pub use alphabet::Alphabet;
pub use contexts::Contexts;
pub use division_free::DivisionFree;
pub use tables::Tables;
