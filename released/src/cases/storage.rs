//! Carry strategies, stores and sources, and the ways into the middle of a stream.

use std::num::NonZeroU32;

use ac_core::format::{Binary32, Bytes32, Exact, Registers, Standard};
use ac_core::{Checkpoint, Decoder, Encoder, Format, Sink, Source};
use ac_io::bitvec::prelude::{BitOrder, BitSlice, BitVec, Lsb0, Msb0};
use ac_io::{
    BitSource, BitStuffing, BufferCarry, CounterCarry, ReadSource, SliceSource, Unstuffing,
    WriteStore, radix,
};

use super::steps::steps;
use crate::generator::text;
use crate::pass::{Reading, Writing, expect_end};
use crate::{Case, Outcome, expect};

pub fn cases() -> Vec<Case> {
    let mut cases = vec![
        Case::new(
            "counter-carry-to-a-writer",
            || write::<Bytes32, _>(CounterCarry::new(WriteStore::new(Vec::new()))),
            |code| expect(read::<Bytes32, _>(ReadSource::new(code))?.position(), code.len() as u64),
        ),
        Case::new(
            "buffer-carry-to-a-slice",
            || Ok(write::<Standard, _>(BufferCarry::new(&mut [0; 4096]))?.to_vec()),
            |code| expect_end(read::<Standard, _>(SliceSource::new(code))?),
        ),
        packed::<Binary32, Msb0>("radix-2-high-first"),
        packed::<Binary32, Lsb0>("radix-2-low-first"),
        packed::<Registers<u32, 10, 9, Exact>, Msb0>("radix-10-high-first"),
        packed::<Registers<u32, 10, 9, Exact>, Lsb0>("radix-10-low-first"),
        stuffed::<Standard>("standard", None),
        stuffed::<Bytes32>("bytes32", None),
        stuffed::<Bytes32>("bytes32-threshold-1", NonZeroU32::new(1)),
        stuffed::<Binary32>("binary32", None),
        stuffed::<Binary32>("binary32-threshold-2", NonZeroU32::new(2)),
        checkpoint(),
    ];
    cases.extend([2, 3, 10, 85, 256].map(|radix| {
        let bytes = || [vec![0xFF; 9], text(100)].concat();
        Case::new(
            format!("bytes-in-radix-{radix}"),
            move || Ok(radix::to_digits(&bytes(), radix)?),
            move |digits| expect(radix::from_digits(digits, radix)?, bytes()),
        )
    }));
    cases
}

/// Two codes, one after the other.
fn write<F: Format, S: Sink<F>>(sink: S) -> Outcome<S::Output> {
    let mut pass = Writing(Encoder::with_format(sink, F::default()));
    steps(&mut pass, 110)?;
    pass.0.restart()?;
    steps(&mut pass, 5)?;
    Ok(pass.0.finish()?)
}

fn read<F: Format, S: Source<F>>(source: S) -> Outcome<S> {
    let mut pass = Reading(Decoder::with_format(source, F::default())?);
    steps(&mut pass, 110)?;
    pass.0.restart()?;
    steps(&mut pass, 5)?;
    Ok(pass.0.finish()?)
}

fn packed<F: Format, O: BitOrder>(name: &str) -> Case {
    let write = || {
        let mut bits = write::<F, _>(BufferCarry::new(BitVec::<u8, O>::new()))?;
        bits.set_uninitialized(false);
        Ok(bits.into_vec())
    };
    Case::new(format!("bit-vector-{name}"), write, |code| {
        let source = read::<F, _>(BitSource::new(BitSlice::<u8, O>::from_slice(code)))?;
        expect(source.position().div_ceil(8), code.len())
    })
}

fn stuffed<F: Format>(name: &str, threshold: Option<NonZeroU32>) -> Case {
    let write = move || {
        write::<F, _>(match threshold {
            Some(threshold) => BitStuffing::with_threshold(Vec::new(), threshold),
            None => BitStuffing::new(Vec::new()),
        })
    };
    Case::new(format!("bit-stuffing-{name}"), write, move |code| {
        let source = match threshold {
            Some(threshold) => Unstuffing::with_threshold(SliceSource::new(code), threshold),
            None => Unstuffing::new(SliceSource::new(code)),
        };
        expect_end(read::<F, _>(source)?.into_inner())
    })
}

/// The pin holds the three fields of a checkpoint, and then the code that it points into.
fn checkpoint() -> Case {
    let write = || {
        let mut pass = Writing(Encoder::new(BufferCarry::new(Vec::new())));
        steps(&mut pass, 10)?;
        let Checkpoint { position, base, length } = pass.0.checkpoint();
        steps(&mut pass, 50)?;
        Ok([[position, base, length].map(u64::to_le_bytes).concat(), pass.0.finish()?].concat())
    };
    Case::new("checkpoint", write, |pin| {
        let (fields, code) = pin.split_at(24);
        let field = |index: usize| u64::from_le_bytes(fields.as_chunks().0[index]);
        let checkpoint = Checkpoint { position: field(0), base: field(1), length: field(2) };
        let mut pass =
            Reading(Decoder::resume(SliceSource::new(code), Standard::new(), checkpoint)?);
        steps(&mut pass, 50)?;
        expect_end(pass.0.finish()?)
    })
}
