//! What both programs need. Each includes it as a module, since a library would be public.

pub mod blocking;
pub mod descriptor;
pub mod path;
