//! htscodecs, through a small C program, which keeps foreign calls out of this workspace and lets
//! the benchmark build where the library is missing.

use std::io::Write;
use std::process::{Command, Stdio};
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempDir;

use super::Contender;
use crate::timing::Measurement;

pub(super) const RANS: &str = "htscodecs rANS order 0";
pub(super) const RANS_ORDER_1: &str = "htscodecs rANS order 1";
pub(super) const ADAPTIVE: &str = "htscodecs adaptive order 0";

pub(super) fn all() -> Result<Vec<Contender>> {
    let folder = Rc::new(TempDir::new()?);
    std::fs::write(folder.path().join("peer.c"), include_str!("htscodecs.c"))?;
    let mut compiler = Command::new("cc");
    compiler.args(["-O2", "peer.c", "-o", "peer", "-lhtscodecs"]).current_dir(folder.path());
    ensure!(compiler.output().context("no C compiler")?.status.success(), "the library is missing");

    // Order flag 4 selects the 32-way SIMD coder.
    let codecs = [(RANS, ["rans", "4"]), (RANS_ORDER_1, ["rans", "5"]), (ADAPTIVE, ["arith", "0"])];
    let contenders = codecs.map(|(name, codec)| {
        let folder = Rc::clone(&folder);
        let measure = Box::new(move |data: &[u8], budget| measure(&folder, codec, data, budget));
        Contender { name: name.into(), peer: None, measure }
    });
    Ok(contenders.into())
}

fn measure(
    folder: &TempDir,
    codec: [&str; 2],
    data: &[u8],
    budget: Duration,
) -> Result<Measurement> {
    let mut child = Command::new(folder.path().join("peer"))
        .args(codec)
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
}
