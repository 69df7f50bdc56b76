//! The coders that run side by side. Each builds its model inside the timed part, writes to memory
//! that it already has where its interface allows that, and is checked by decoding.

mod constriction;
mod htscodecs;
mod laz;
mod ours;

use std::time::Duration;

use ac_lanes::Kernel;
use anyhow::{Result, ensure};

use crate::timing::{Measurement, shortest};

type Measure = Box<dyn FnMut(&[u8], Duration) -> Result<Measurement>>;

/// The words of a code, and the counts behind it, whose size is left out.
type WithCounts<Word> = (Vec<Word>, Vec<f64>);

/// An instruction set. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Instructions {
    /// Plain code, compiled for the baseline of the platform.
    Scalar,
    /// SSE4.1, for which only a peer has a kernel.
    Sse4,
    /// AVX2.
    Avx2,
    /// AVX-512.
    Avx512,
}

impl Instructions {
    /// What the tables call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Scalar => "scalar",
            Self::Sse4 => "SSE4",
            Self::Avx2 => "AVX2",
            Self::Avx512 => "AVX-512",
        }
    }
}

impl From<Kernel> for Instructions {
    fn from(kernel: Kernel) -> Self {
        match kernel.name() {
            "avx512" => Self::Avx512,
            "avx2" => Self::Avx2,
            _ => Self::Scalar,
        }
    }
}

/// A coder in one of its modes.
pub struct Contender {
    /// The coder's name, which its modes share.
    pub name: String,
    /// What sets this mode apart, besides its instructions.
    pub mode: String,
    /// The instructions that it needs.
    pub instructions: Instructions,
    /// The names of the peers that it is held against, in a row each. A peer has none.
    pub peers: Vec<&'static str>,
    /// Times it on an input, spending about so long on each direction.
    pub measure: Measure,
}

/// Every contender that can run here, and notes on how they were built and on what is missing.
///
/// The peer that is written in C is built with each of the `compilers`.
pub fn all(compilers: &[String]) -> (Vec<Contender>, Vec<String>) {
    let (mut contenders, mut notes) = (ours::all(), Vec::new());
    let widest = Instructions::from(Kernel::default());
    if widest < Instructions::Avx512 {
        notes.push(format!("On this processor both sides stop at {} code.", widest.name()));
    }
    for compiler in compilers {
        notes.push(match htscodecs::all(compiler, widest) {
            Ok((version, found)) => {
                contenders.extend(found);
                format!("htscodecs 1.6 was built with `{compiler}`: {version}.")
            }
            Err(error) => format!("htscodecs was not built with `{compiler}`: {error:#}"),
        });
    }
    contenders.extend(constriction::all());
    contenders.extend(laz::all());
    (contenders, notes)
}

impl Contender {
    /// Whether this is a mode that `ours` is held against: its peer's, on no wider instructions.
    pub fn is_rival_of(&self, ours: &Self) -> bool {
        ours.peers.contains(&self.name.as_str()) && self.instructions <= ours.instructions
    }

    pub(crate) fn measured_by(name: impl Into<String>, measure: Measure) -> Self {
        let (mode, instructions) = (String::new(), Instructions::Scalar);
        Self { name: name.into(), mode, instructions, peers: Vec::new(), measure }
    }

    /// A contender in this process. `encode` fills a `Code` and returns its size in bytes.
    fn new<Code: Default + 'static>(
        name: impl Into<String>,
        encode: impl FnMut(&[u8], &mut Code) -> Result<usize> + 'static,
        decode: impl FnMut(&Code, &mut Vec<u8>) -> Result<()> + 'static,
    ) -> Self {
        Self::prepared(name, |_| Code::default(), encode, decode)
    }

    /// The same, with a `Code` that `prepare` makes before the clock starts.
    fn prepared<Code: 'static>(
        name: impl Into<String>,
        prepare: fn(&[u8]) -> Code,
        mut encode: impl FnMut(&[u8], &mut Code) -> Result<usize> + 'static,
        mut decode: impl FnMut(&Code, &mut Vec<u8>) -> Result<()> + 'static,
    ) -> Self {
        let measure = move |data: &[u8], budget| {
            let (mut code, mut decoded) = (prepare(data), data.iter().map(|byte| !byte).collect());
            // This first run pays for the pages of the code.
            let size = encode(data, &mut code)?;
            let encode = shortest(budget, || encode(data, &mut code).map(drop))?;
            let decode = shortest(budget, || decode(&code, &mut decoded))?;
            ensure!(decoded == data, "it decoded to other bytes");
            Ok(Measurement { size, encode, decode })
        };
        Self::measured_by(name, Box::new(measure))
    }

    pub(crate) fn using(self, instructions: Instructions, mode: impl Into<String>) -> Self {
        Self { instructions, mode: mode.into(), ..self }
    }

    pub(crate) fn against(mut self, peer: &'static str) -> Self {
        self.peers.push(peer);
        self
    }
}
