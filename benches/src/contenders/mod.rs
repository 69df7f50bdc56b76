//! The coders that run side by side. Each builds its model inside the timed part, writes to memory
//! that it already has where its interface allows that, and is checked by decoding.

mod htscodecs;
mod ours;
mod peers;

use std::time::Duration;

use anyhow::{Result, ensure};

use crate::timing::{Measurement, shortest};

type Measure = Box<dyn FnMut(&[u8], Duration) -> Result<Measurement>>;

/// One row of the table.
pub struct Contender {
    /// What the table calls it.
    pub name: String,
    /// The name of the peer that it is held against.
    pub peer: Option<&'static str>,
    /// Times it on an input, spending about so long on each direction.
    pub measure: Measure,
}

/// Every contender that can run here, and a note on each that cannot.
pub fn all() -> (Vec<Contender>, Vec<String>) {
    let (mut contenders, mut notes) = (ours::all(), Vec::new());
    if "avx512".parse::<ac_lanes::Kernel>().is_err() {
        notes.push("This processor lacks AVX-512 with VBMI2, so that kernel did not run.".into());
    }
    match htscodecs::all() {
        Ok(found) => contenders.extend(found),
        Err(error) => notes.push(format!(
            "htscodecs did not run ({error}). On Debian: apt-get install gcc libhtscodecs-dev"
        )),
    }
    contenders.extend(peers::all());
    (contenders, notes)
}

impl Contender {
    /// A contender that runs in this process. `encode` fills a `Code` and returns its size in bytes.
    fn new<Code: Default + 'static>(
        name: impl Into<String>,
        mut encode: impl FnMut(&[u8], &mut Code) -> Result<usize> + 'static,
        mut decode: impl FnMut(&Code, &mut Vec<u8>) -> Result<()> + 'static,
    ) -> Self {
        let measure = move |data: &[u8], budget| {
            let (mut code, mut size) = (Code::default(), 0);
            let mut decoded: Vec<u8> = data.iter().map(|byte| !byte).collect();
            let encode = shortest(budget, || encode(data, &mut code).map(|bytes| size = bytes))?;
            let decode = shortest(budget, || decode(&code, &mut decoded))?;
            ensure!(decoded == data, "it decoded to other bytes");
            Ok(Measurement { size, encode, decode })
        };
        Self { name: name.into(), peer: None, measure: Box::new(measure) }
    }

    fn against(self, peer: &'static str) -> Self {
        Self { peer: Some(peer), ..self }
    }
}
