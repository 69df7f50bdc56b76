//! Two ways to send a message over a line with three voltage levels.

use std::error::Error;

use ac_core::format::{Bytes32, Exact, Registers};
use ac_core::{Decode, Decoder, Encode, Encoder, Format};
use ac_io::{BufferCarry, SliceSource, radix};
use ac_models::Static;

const MESSAGE: [usize; 6] = [2, 1, 0, 0, 1, 3];

fn encode(model: &mut Static, format: impl Format) -> Result<Vec<u8>, ac_core::Error> {
    let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), format);
    encoder.encode_all(model, MESSAGE)?;
    encoder.finish()
}

fn decode(
    model: &mut Static,
    format: impl Format,
    code: &[u8],
) -> Result<[usize; 6], ac_core::Error> {
    let mut message = [0; 6];
    Decoder::with_format(SliceSource::new(code), format)?.decode_into(model, &mut message)?;
    Ok(message)
}

fn levels(trits: &[u8]) -> String {
    trits.iter().map(|&trit| ['-', '0', '+'][usize::from(trit)]).collect()
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut model = Static::from_counts(&[2, 5, 2, 1])?;

    let ternary = Registers::<u32, 3, 20, Exact>::new();
    let trits = encode(&mut model, ternary)?;
    assert_eq!(decode(&mut model, ternary, &trits)?, MESSAGE);
    println!("coded in radix 3:     {}", levels(&trits));

    let trits = radix::to_digits(&encode(&mut model, Bytes32::new())?, 3)?;
    assert_eq!(decode(&mut model, Bytes32::new(), &radix::from_digits(&trits, 3)?)?, MESSAGE);
    println!("converted from bytes: {}", levels(&trits));
    Ok(())
}
