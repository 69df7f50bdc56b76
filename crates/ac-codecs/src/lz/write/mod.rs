//! Encoding: parse a chunk at a time, and write a segment when the next chunk is unlike it.

mod segment;
mod signature;
mod streams;
mod tolls;

use segment::Segment;
use signature::Signature;
use streams::Streams;
use tolls::Tolls;

use super::cost::Pairs;
use super::matches::{Match, Repeats};
use super::parse::parser;
use crate::payload::PayloadWriter;

const CHUNK: usize = 1 << 15;
/// A segment ends when it may have so many symbols. They then stay in the decoder's cache, and
/// even with one more chunk they are within the format's limit.
const FULL: usize = super::MAX_SYMBOLS / 2;

/// Memory that is kept from block to block. What it holds has no effect on the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    tables: Vec<u32>,
    matches: Vec<Match>,
    streams: Streams,
    pairs: Pairs,
}

pub(super) fn block(level: u32, data: &[u8], payload: &mut PayloadWriter<'_>) {
    let mut scratch = std::mem::take(payload.lz_scratch());
    let Scratch { tables, matches, streams, pairs } = &mut scratch;
    let (kernel, mut parser) = (payload.kernel(), parser(level, data, tables));
    let tolls = Tolls::of(level);
    let mut segment = Segment { tolls, data, start: 0, repeats: Repeats::FIRST, streams, pairs };
    let (mut signature, mut position) = (Signature::default(), 0);
    while position < data.len() {
        let (settled, end) = (matches.len(), data.len().min(position + CHUNK));
        parser.parse(kernel, position..end, matches);
        let end = matches.last().map_or(end, |last| last.end().max(end));
        let next = Signature::of(data, position..end, &matches[settled..]);
        let is_unlike = || signature.distance(&next) > tolls.segment;
        if position > 0 && (signature.most_symbols() >= FULL || is_unlike()) {
            segment.write(&matches[..settled], position, payload);
            matches.drain(..settled);
            signature = Signature::default();
        }
        signature.add(&next);
        position = end;
    }
    segment.write(matches, position, payload);
    matches.clear();
    drop(parser);
    *payload.lz_scratch() = scratch;
}
