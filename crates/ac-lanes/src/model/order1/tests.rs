//! The lanes of an order-1 code against `ac-core`'s coder.

use ac_core::format::{Exact, Registers};
use ac_core::{Encode, Encoder};
use ac_io::CounterCarry;

use super::{compress, decompress, tables};
use crate::{Coder, Kernel};

/// The lane code that one `ac-core` encoder a lane gives for these intervals, which come in turns.
fn reference(lanes: usize, intervals: impl Iterator<Item = std::ops::Range<u32>>) -> Vec<u8> {
    let format = Registers::<u32, 65536, 2, Exact>::new();
    let mut encoders = vec![Encoder::with_format(CounterCarry::new(Vec::new()), format); lanes];
    let mut askers = Vec::new();
    for (lane, interval) in (0..lanes).cycle().zip(intervals) {
        let before = encoders[lane].checkpoint().position;
        encoders[lane].encode_interval(interval, 65536).unwrap();
        askers.extend((before..encoders[lane].checkpoint().position).map(|_| lane));
    }
    let streams = encoders.into_iter().map(|mut encoder| {
        // The lowest intervals push the base out of the register unchanged.
        (0..3).for_each(|_| encoder.encode_interval(0..1, 65536).unwrap());
        encoder.finish().unwrap().into_iter()
    });
    let mut streams: Vec<_> = streams.collect();
    let mut code = vec![lanes.ilog2() as u8];
    for (lane, bytes) in
        (0..lanes).map(|lane| (lane, 4)).chain(askers.into_iter().map(|lane| (lane, 2)))
    {
        let start = code.len();
        code.extend(streams[lane].by_ref().take(bytes));
        code[start..].reverse();
    }
    code
}

#[test]
fn each_lane_is_the_core_coder() {
    // A random walk, so that each context has a table of its own.
    let steps = (0..150_001_u32)
        .map(|at| (at.wrapping_mul(at).wrapping_mul(0x9E37_79B9) >> 8).leading_zeros());
    let walk =
        steps.scan(0_u8, |byte, step| Some(std::mem::replace(byte, byte.wrapping_add(step as u8))));
    let all: Vec<u8> = walk.collect();
    for lanes in [1, 8, 16, 32, 64, 128] {
        for rows in [1, 2, 3, 4, 130, all.len() / 128] {
            let data = &all[..rows * lanes];
            let coder = |kernel| Coder::new().with_kernel(kernel).with_lanes(lanes).unwrap();
            for mut coder in Kernel::available().map(coder) {
                let (mut code, mut decoded) = (Vec::new(), vec![0; data.len()]);
                compress(&mut coder, data, &mut code);
                let mut lookup = tables::Tables::new();
                let table_size = tables::read(&code, &mut lookup).unwrap();
                let intervals = (0..data.len()).map(|turn| {
                    let at = turn % lanes * rows + turn / lanes;
                    let context = if turn < lanes { 0 } else { data[at - 1] };
                    let span = lookup.spans()[usize::from(context)][usize::from(data[at])];
                    span.lower()..span.upper()
                });
                assert!(
                    code[table_size..] == reference(lanes, intervals),
                    "{rows} rows of {lanes}"
                );
                assert_eq!(decompress(&mut coder, &code, &mut decoded), Ok(code.len()));
                assert!(decoded == data, "{rows} rows of {lanes}");
            }
        }
    }
}
