//! htscodecs, Bonfield's SIMD rANS and adaptive coder, in each build and kernel that may be best.
//!
//! A small C program times it. That keeps foreign calls out of this workspace, lets several builds
//! take turns, and needs no C compiler until the benchmark runs.

mod build;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, bail};

use self::build::{Builder, Gathers, Tuning};
use super::{Contender, Instructions};
use crate::timing::Measurement;

pub(super) const RANS: &str = "htscodecs rANS order 0";
pub(super) const RANS_ORDER_1: &str = "htscodecs rANS order 1";
pub(super) const ADAPTIVE: &str = "htscodecs adaptive";

/// The order flag that asks for 32 interleaved coders instead of 4.
const WAYS_32: u32 = 4;

/// Each kernel's instructions, its order flag, and the argument of `rans_set_cpu` that selects it.
///
/// That allows one set alone. Given a choice, the library never encodes with AVX-512 on AMD.
const KERNELS: [(Instructions, u32, u32); 5] = [
    (Instructions::Scalar, 0, 0),
    (Instructions::Scalar, WAYS_32, 0),
    (Instructions::Sse4, WAYS_32, 0x0101),
    (Instructions::Avx2, WAYS_32, 0x0202),
    (Instructions::Avx512, WAYS_32, 0x0404),
];

/// The version of `compiler`, and the modes that it builds for instructions up to `widest`.
pub(super) fn all(compiler: &str, widest: Instructions) -> Result<(String, Vec<Contender>)> {
    let (builder, mut all) = (Builder::new(compiler)?, Vec::new());
    for tuning in Tuning::ALL {
        let build = format!("{compiler} {}", tuning.name());
        let plain = builder.build(tuning, Gathers::Simulated)?;
        all.push(contender(ADAPTIVE, &plain, "arith", 0, 0).using(Instructions::Scalar, &build));
        for (instructions, ways, cpu) in KERNELS.into_iter().filter(|kernel| kernel.0 <= widest) {
            let name = if ways == WAYS_32 { "32-way" } else { "4-way" };
            let mut programs = vec![(plain.clone(), format!("{name}, {build}"))];
            if instructions >= Instructions::Avx2 {
                let program = builder.build(tuning, Gathers::Hardware)?;
                programs.push((program, format!("{name}, gathers, {build}")));
            }
            for (program, mode) in programs {
                all.extend([(RANS, 0), (RANS_ORDER_1, 1)].map(|(name, order)| {
                    contender(name, &program, "rans", order | ways, cpu).using(instructions, &mode)
                }));
            }
        }
    }
    Ok((builder.version, all))
}

fn contender(name: &str, program: &Path, codec: &'static str, order: u32, cpu: u32) -> Contender {
    let program = program.to_owned();
    let measure = move |data: &[u8], budget: Duration| {
        let mut child = Command::new(&program)
            .args([codec, &order.to_string(), &cpu.to_string()])
            .args([data.len().to_string(), budget.as_secs_f64().to_string()])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        child.stdin.take().context("no pipe")?.write_all(data)?;
        let output = String::from_utf8(child.wait_with_output()?.stdout)?;
        let [size, encode, decode] = output.split_whitespace().collect::<Vec<_>>()[..] else {
            bail!("it failed, or decoded to other bytes");
        };
        Ok(Measurement { size: size.parse()?, encode: encode.parse()?, decode: decode.parse()? })
    };
    Contender::measured_by(name, Box::new(measure))
}
