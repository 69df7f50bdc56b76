//! Makes a segment's choices, and writes it.

use ac_lanes::Model;

use super::streams::{Stream, Streams};
use super::tolls::Tolls;
use crate::lz::cost::{Pairs, Toll, order0_bits, static_bits};
use crate::lz::header::{Header, LITERAL_CONTEXTS, OFFSET_CONTEXTS, used};
use crate::lz::matches::{Match, Repeats};
use crate::lz::symbols::OffsetCode;
use crate::payload::{BitWriter, PayloadWriter};

/// With fewer sequences, more sub-streams would cost more than they gain.
const FEWEST_FOR_CONTEXTS: usize = 6000;

/// The state that runs on from one segment of a block to the next.
pub(super) struct Segment<'a> {
    pub(super) tolls: Tolls,
    pub(super) data: &'a [u8],
    pub(super) start: usize,
    pub(super) repeats: Repeats,
    pub(super) streams: &'a mut Streams,
    pub(super) pairs: &'a mut Pairs,
}

impl Segment<'_> {
    /// Writes the data from the end of the last segment to `end`.
    pub(super) fn write(&mut self, matches: &[Match], end: usize, payload: &mut PayloadWriter<'_>) {
        let Self { tolls, data, start, repeats, streams, pairs } = self;
        let (kernel, has_contexts) = (payload.kernel(), matches.len() >= FEWEST_FOR_CONTEXTS);
        let length_bits = kernel.run(
            #[inline(always)]
            || streams.gather((data, *start, end), matches, has_contexts, repeats),
        );
        *start = end;
        let offsets = &streams.offsets[..used(OFFSET_CONTEXTS, has_contexts)];
        let offset_code = offset_code(offsets);
        // Differences take longer to decode, and hide what order 1 would find.
        let are_differences = streams.literals.each_ref().map(|[plain, differences]| {
            order0_bits(differences.items()) < 0.95 * order0_bits(plain.items())
        });
        payload.bytes(&[Header { has_contexts, are_differences, offset_code }.to_byte()]);

        let mut write = |symbols: &[u8], toll: Option<Toll>| {
            let model = toll.map_or(Model::Static, |toll| pairs.choose(symbols, toll));
            payload.sub_stream_under(model, lanes(symbols.len(), data.len()), symbols);
        };
        write(&streams.tokens, tolls.tokens);
        let all_literals = streams.literals.iter().zip(are_differences);
        for (forms, is_difference) in all_literals.take(used(LITERAL_CONTEXTS, has_contexts)) {
            let literals = &forms[usize::from(is_difference)];
            write(literals.items(), tolls.literals);
        }
        streams.lengths.iter().for_each(|stream| write(stream.items(), tolls.lengths));
        let mut bit_streams = vec![length_bits];
        for offsets in offsets {
            // The tokens are written, and are at least as many.
            let symbols = &mut streams.tokens[..offsets.items().len()];
            bit_streams.push(kernel.run(
                #[inline(always)]
                || split_offsets(offset_code, offsets.items(), symbols),
            ));
            write(symbols, None);
        }
        bit_streams.into_iter().for_each(|bits| payload.bit_stream(bits));
    }
}

/// The lanes for so many `symbols`, if more than the lane coder would take. They cost three bytes
/// each, which in a long block is worth the speed.
fn lanes(symbols: usize, block_size: usize) -> Option<usize> {
    match symbols {
        _ if block_size < 1 << 18 => None,
        4096..8192 => Some(32),
        16_384..65_536 => Some(64),
        _ => None,
    }
}

/// The code that suits a sample of the offsets.
fn offset_code(streams: &[Stream<u32>]) -> OffsetCode {
    let step = (streams.iter().map(|stream| stream.items().len()).sum::<usize>() / 2048) | 1;
    let bits = |code: &OffsetCode| {
        let (mut counts, mut widths) = ([0; 256], 0);
        for stream in streams {
            for split in stream.items().iter().step_by(step).map(|&offset| code.split(offset)) {
                counts[usize::from(split.symbol)] += 1;
                widths += split.width as usize;
            }
        }
        static_bits(&counts, step) as usize + widths * step
    };
    let codes =
        [(0, 0), (0, 1), (0, 3), (2, 1), (3, 0)].map(|(low, high)| OffsetCode { low, high });
    codes.into_iter().min_by_key(bits).unwrap_or(codes[0])
}

/// Fills in the `symbols`, and returns the raw bits.
#[inline(always)]
fn split_offsets(code: OffsetCode, offsets: &[u32], symbols: &mut [u8]) -> BitWriter {
    let mut bits = BitWriter::default();
    for (symbol, split) in symbols.iter_mut().zip(offsets.iter().map(|&offset| code.split(offset)))
    {
        *symbol = split.symbol;
        bits.write(split.bits.into(), split.width);
    }
    bits
}
