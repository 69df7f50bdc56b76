//! One codec, written once, under each carry strategy.

use std::error::Error;

use ac_core::format::Bytes32;
use ac_core::{Decoder, Encoder, Sink, Source};
use ac_io::{BitStuffing, BufferCarry, CounterCarry, SliceSource, Unstuffing, WriteStore};
use ac_models::{CountTree, Integers, message};

fn model() -> Result<Integers<u8, CountTree>, Box<dyn Error>> {
    Ok(Integers::new(CountTree::new(256)?, 0..=255)?)
}

fn pack<S: Sink<Bytes32>>(sink: S, text: &[u8]) -> Result<S::Output, Box<dyn Error>> {
    let mut encoder = Encoder::with_format(sink, Bytes32::new());
    message::encode_counted(&mut encoder, &mut model()?, text.iter().copied())?;
    Ok(encoder.finish()?)
}

fn unpack(source: impl Source<Bytes32>) -> Result<Vec<u8>, Box<dyn Error>> {
    let mut decoder = Decoder::with_format(source, Bytes32::new())?;
    Ok(message::decode_counted(&mut decoder, &mut model()?, 1 << 20)?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let text = include_bytes!("carry_strategies.rs");

    let mut packet = [0; 4096];
    let in_place = pack(BufferCarry::new(&mut packet), text)?;
    let streamed = pack(CounterCarry::new(WriteStore::new(Vec::new())), text)?;
    assert_eq!(in_place, streamed);
    assert_eq!(unpack(SliceSource::new(&streamed))?, text);

    let stuffed = pack(BitStuffing::new(Vec::new()), text)?;
    assert_eq!(unpack(Unstuffing::new(SliceSource::new(&stuffed)))?, text);
    println!(
        "{} bytes: {} with buffer or counter carry, {} with stuffing",
        text.len(),
        streamed.len(),
        stuffed.len()
    );
    Ok(())
}
