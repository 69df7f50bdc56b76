//! Models made of other models.

mod alphabet;
mod contexts;

pub use alphabet::Alphabet;
pub use contexts::Contexts;
