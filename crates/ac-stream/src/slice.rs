//! Whole inputs in memory.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use ac_codecs::Decoder;
use rayon::prelude::*;

use crate::frame::{BLOCK_HEADER_SIZE, BlockInfo, FrameBuilder, FrameParser};
use crate::pipeline::{pool, thread_count};
use crate::{CompressOptions, DecompressOptions, Error, Limit, block};

/// Compresses `data` into one frame.
///
/// # Errors
///
/// [`Error::InvalidOption`] if an option is out of range, or the frame would have 2³² blocks.
pub fn compress(data: &[u8], options: &CompressOptions) -> Result<Vec<u8>, Error> {
    let settings = options.settings()?;
    let (mut frame, header) = FrameBuilder::new(settings.block_size);
    let mut output = Vec::with_capacity(data.len() + data.len() / 1024 + 1024);
    output.extend_from_slice(&header);
    let blocks = data.chunks(settings.block_size);
    if let Some(pool) = pool(thread_count(options.threads).min(blocks.len())) {
        let (blocks, finished) = (Mutex::new(blocks.enumerate()), Mutex::new(BTreeMap::new()));
        let mut next = 0;
        let append_finished = Mutex::new(|spare: &mut Vec<Vec<u8>>| -> Result<(), Error> {
            let take = |number: usize| lock(&finished).remove(&number);
            while let Some((entry, payload)) = take(next) {
                output.extend_from_slice(&frame.block(entry)?);
                output.extend_from_slice(Vec::as_slice(&payload));
                spare.push(payload);
                next += 1;
            }
            Ok(())
        });
        let outcomes = pool.broadcast(|_| {
            let (mut encoder, mut spare) = (settings.encoder.clone(), Vec::new());
            for (number, block) in std::iter::from_fn(|| lock(&blocks).next()) {
                let mut payload: Vec<u8> = spare.pop().unwrap_or_default();
                payload.clear();
                let entry = block::encode(&mut encoder, block, &mut payload);
                lock(&finished).insert(number, (entry, payload));
                // Nobody waits to append: whoever is at it takes this block too, or the last call does.
                if let Ok(mut append) = append_finished.try_lock() {
                    append(&mut spare)?;
                }
            }
            Ok(())
        });
        outcomes.into_iter().collect::<Result<(), Error>>()?;
        lock(&append_finished)(&mut Vec::new())?;
    } else {
        let mut encoder = settings.encoder;
        for block in blocks {
            let header = output.len()..output.len() + BLOCK_HEADER_SIZE;
            output.resize(header.end, 0);
            let entry = block::encode(&mut encoder, block, &mut output);
            output[header].copy_from_slice(&frame.block(entry)?);
        }
    }
    output.extend_from_slice(&frame.end());
    Ok(output)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Decompresses one frame or several in a row, checking every checksum.
///
/// # Errors
///
/// - [`Error::Foreign`], [`Error::Truncated`], [`Error::Corrupt`] or [`Error::TrailingData`] if the
///   input is not whole frames.
/// - [`Error::TooNew`] if it needs a later version.
/// - [`Error::OverLimit`] if it asks for more than the options allow, and [`Error::Io`] if the
///   system has no memory for the result.
pub fn decompress(input: &[u8], options: &DecompressOptions) -> Result<Vec<u8>, Error> {
    let (mut parser, mut rest) = (FrameParser::default(), input);
    let (mut blocks, mut size, mut working_memory) = (Vec::new(), 0, 1);
    while let Some(block) = parser.next_block(&mut rest)? {
        size = block.range().end;
        working_memory = working_memory.max(block.entry.working_memory());
        Limit::BlockSize.check(block.entry.size.into(), options.max_block_size)?;
        Limit::Output.check(size, options.max_output)?;
        Limit::Memory.check(size + working_memory, options.max_memory)?;
        let payload = rest.split_off(..block.entry.payload_size as usize);
        blocks.push((block, payload.ok_or(Error::Truncated { offset: input.len() as u64 })?));
    }

    // Zeroed memory is much cheaper to get than to make, but cannot be asked for fallibly.
    Vec::<u8>::new().try_reserve_exact(size as usize).map_err(std::io::Error::from)?;
    let mut output = vec![0; size as usize];
    let mut unfilled = output.as_mut_slice();
    let affordable =
        ((options.max_memory.saturating_sub(size)) / working_memory).min(blocks.len() as u64);
    let jobs = blocks.into_iter().map_while(|(block, payload)| {
        Some((block, payload, unfilled.split_off_mut(..block.entry.size as usize)?))
    });
    let decode = |decoder: &mut Decoder, (block, payload, data): (BlockInfo, &[u8], &mut [u8])| {
        block::decode(decoder, &block, payload, data).err()
    };
    let failure = if let Some(pool) = pool(thread_count(options.threads).min(affordable as usize)) {
        let jobs = jobs.collect::<Vec<_>>().into_par_iter();
        pool.install(|| {
            jobs.map_init(|| options.decoder(), decode).find_map_first(|failure| failure)
        })
    } else {
        let mut decoder = options.decoder();
        jobs.into_iter().find_map(|job| decode(&mut decoder, job))
    };
    failure.map_or(Ok(output), Err)
}
