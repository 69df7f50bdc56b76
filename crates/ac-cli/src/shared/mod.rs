//! What both programs need. Each includes it as a module, since a library would be public.

pub mod blocking;
pub mod descriptor;
#[cfg_attr(not(unix), allow(dead_code, reason = "there only acz uses it"))]
pub mod path;
