//! Whole inputs in memory, with no copy on the way in or out.

use rayon::prelude::*;

use crate::block::Codec;
use crate::frame::{BLOCK_HEADER_SIZE, BlockInfo, FrameBuilder, FrameParser};
use crate::pipeline::{pool, thread_count};
use crate::{CompressOptions, DecompressOptions, Error, Limit};

/// Compresses `data` into one frame. It fails only if an option is out of range.
pub fn compress(data: &[u8], options: &CompressOptions) -> Result<Vec<u8>, Error> {
    let settings = options.settings()?;
    let (mut frame, header) = FrameBuilder::new(settings.block_size);
    let mut output = Vec::with_capacity(data.len() + data.len() / 1024 + 1024);
    output.extend_from_slice(&header);
    let blocks = data.chunks(settings.block_size);
    if let Some(pool) = pool(thread_count(options.threads).min(blocks.len())) {
        let encode = |codec: &mut Codec, block: &[u8]| {
            let mut payload = Vec::with_capacity(block.len());
            (codec.encode(settings, block, &mut payload), payload)
        };
        // In batches, so that the payloads waiting to be copied stay few.
        for batch in
            data.chunks(settings.block_size.saturating_mul(16 * pool.current_num_threads()))
        {
            let blocks = batch.par_chunks(settings.block_size);
            let encoded: Vec<_> =
                pool.install(|| blocks.map_init(|| Codec::new(options.kernel), encode).collect());
            for (entry, payload) in encoded {
                output.extend_from_slice(&frame.block(entry)?);
                output.extend_from_slice(&payload);
            }
        }
    } else {
        let mut codec = Codec::new(options.kernel);
        for block in blocks {
            let header = output.len()..output.len() + BLOCK_HEADER_SIZE;
            output.resize(header.end, 0);
            let entry = codec.encode(settings, block, &mut output);
            output[header].copy_from_slice(&frame.block(entry)?);
        }
    }
    output.extend_from_slice(&frame.end());
    Ok(output)
}

/// Decompresses one frame or several in a row, checking every checksum.
pub fn decompress(input: &[u8], options: &DecompressOptions) -> Result<Vec<u8>, Error> {
    let (mut parser, mut rest) = (FrameParser::default(), input);
    let (mut blocks, mut size, mut working_memory) = (Vec::new(), 0, 1);
    let max_memory = options.max_memory.min(isize::MAX as u64);
    while let Some(block) = parser.next_block(&mut rest)? {
        size = block.range().end;
        working_memory = working_memory.max(block.entry.kind.working_memory(block.entry.size));
        Limit::BlockSize.check(block.entry.size.into(), options.max_block_size)?;
        Limit::Output.check(size, options.max_output)?;
        Limit::Memory.check(size + working_memory, max_memory)?;
        let payload = rest.split_off(..block.entry.payload_size as usize);
        blocks.push((block, payload.ok_or(Error::Truncated { offset: input.len() as u64 })?));
    }

    // Zeroed memory is much cheaper to get than to make, but cannot be asked for fallibly.
    Vec::<u8>::new().try_reserve_exact(size as usize).map_err(std::io::Error::from)?;
    let mut output = vec![0; size as usize];
    let mut unfilled = output.as_mut_slice();
    let affordable = ((max_memory.saturating_sub(size)) / working_memory).min(blocks.len() as u64);
    let jobs = blocks.into_iter().map_while(|(block, payload)| {
        Some((block, payload, unfilled.split_off_mut(..block.entry.size as usize)?))
    });
    let decode = |codec: &mut Codec, (block, payload, data): (BlockInfo, &[u8], &mut [u8])| {
        codec.decode(&block, payload, data).err()
    };
    let failure = if let Some(pool) = pool(thread_count(options.threads).min(affordable as usize)) {
        let jobs = jobs.collect::<Vec<_>>().into_par_iter();
        pool.install(|| {
            jobs.map_init(|| Codec::new(options.kernel), decode).find_map_first(|failure| failure)
        })
    } else {
        let mut codec = Codec::new(options.kernel);
        jobs.into_iter().find_map(|job| decode(&mut codec, job))
    };
    failure.map_or(Ok(output), Err)
}
