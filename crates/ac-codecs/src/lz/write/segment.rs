//! Makes a segment's choices, and writes it.

use ac_lanes::Model;

use super::streams::Streams;
use crate::lz::cost::{Pairs, order0_bits};
use crate::lz::header::{Header, LITERAL_CONTEXTS, OFFSET_CONTEXTS, used};
use crate::lz::matches::{Match, Repeats};
use crate::payload::PayloadWriter;

/// With fewer sequences, more sub-streams would cost more than they gain.
const FEWEST_FOR_CONTEXTS: usize = 6000;

/// The state that runs on from one segment of a block to the next.
pub(super) struct Segment<'a> {
    pub(super) level: u32,
    pub(super) data: &'a [u8],
    pub(super) start: usize,
    pub(super) repeats: Repeats,
    pub(super) streams: &'a mut Streams,
    pub(super) pairs: &'a mut Pairs,
}

impl Segment<'_> {
    /// Writes the data from the end of the last segment to `end`.
    pub(super) fn write(&mut self, matches: &[Match], end: usize, payload: &mut PayloadWriter<'_>) {
        let Self { level, data, start, repeats, streams, pairs } = self;
        let (kernel, has_contexts) = (payload.kernel(), matches.len() >= FEWEST_FOR_CONTEXTS);
        let length_bits = kernel.run(
            #[inline(always)]
            || streams.gather((data, *start, end), matches, has_contexts, repeats),
        );
        *start = end;
        let offset_code = streams.offset_code(matches);
        let offset_bits = kernel.run(
            #[inline(always)]
            || streams.gather_offsets(matches, has_contexts, offset_code),
        );
        // Differences take longer to decode, and hide what order 1 would find.
        let are_differences = streams.literals.each_ref().map(|[plain, differences]| {
            order0_bits(differences.symbols()) < 0.95 * order0_bits(plain.symbols())
        });
        payload.bytes(&[Header { has_contexts, are_differences, offset_code }.to_byte()]);

        let mut write = |symbols: &[u8], may_follow: bool| {
            let model =
                if may_follow && *level > 2 { pairs.choose(symbols) } else { Model::Static };
            payload.sub_stream_under(model, symbols, None);
        };
        write(&streams.tokens, true);
        for context in 0..used(LITERAL_CONTEXTS, has_contexts) {
            write(streams.literals[context][usize::from(are_differences[context])].symbols(), true);
        }
        streams.lengths.iter().for_each(|stream| write(stream.symbols(), *level > 3));
        for stream in &streams.offsets[..used(OFFSET_CONTEXTS, has_contexts)] {
            write(stream.symbols(), false);
        }
        payload.bit_stream(length_bits);
        payload.bit_stream(offset_bits);
    }
}
