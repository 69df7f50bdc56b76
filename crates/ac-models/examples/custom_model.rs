//! A model of your own: dice that remember the last throw.

use std::error::Error;
use std::ops::Range;

use ac_core::{Decode, Decoder, Distribution, Encode, Encoder};
use ac_io::{BufferCarry, SliceSource};

/// The last face counts eleven times, and each of the other five once.
struct StickyDie {
    last: u32,
}

impl StickyDie {
    fn edge(&self, face: u32) -> u32 {
        if face > self.last { face + 10 } else { face }
    }
}

impl Distribution for StickyDie {
    type Symbol = u32;

    fn total(&self) -> u32 {
        16
    }

    fn interval(&self, &face: &u32) -> Option<Range<u32>> {
        (face < 6).then(|| self.edge(face)..self.edge(face + 1))
    }

    fn find(&self, target: u32) -> (u32, Range<u32>) {
        let face = (1..6).take_while(|&face| self.edge(face) <= target).count() as u32;
        (face, self.edge(face)..self.edge(face + 1))
    }

    fn update(&mut self, &face: &u32) {
        self.last = face;
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let throws: Vec<u32> = (0..1000).map(|throw| throw / 7 * 5 % 6).collect();
    let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
    encoder.encode_all(&mut StickyDie { last: 0 }, throws.iter().copied())?;
    let code = encoder.finish()?;

    let mut decoded = vec![0; throws.len()];
    Decoder::new(SliceSource::new(&code))?.decode_into(&mut StickyDie { last: 0 }, &mut decoded)?;
    assert_eq!(decoded, throws);
    println!("{} throws in {} bytes", throws.len(), code.len());
    Ok(())
}
