//! Whole inputs in memory.

use std::collections::BTreeMap;
use std::sync::Mutex;

use crate::frame::{BLOCK_HEADER_SIZE, BlockInfo, FrameBuilder, FrameParser};
use crate::threads::{broadcast, lock, thread_count};
use crate::{CompressOptions, DecompressOptions, Error, Limit, block};

/// Compresses `data` into one frame.
///
/// # Errors
///
/// [`Error::InvalidOption`] if an option is out of range, or the frame would have 2³² blocks.
pub fn compress(data: &[u8], options: &CompressOptions) -> Result<Vec<u8>, Error> {
    let mut settings = options.settings()?;
    let (mut frame, header) = FrameBuilder::new(settings.block_size);
    let mut output = Vec::with_capacity(data.len() + data.len() / 1024 + 1024);
    output.extend_from_slice(&header);
    let blocks =
        data.chunks(settings.block_size).map(|block| (block, settings.layouts.of_next(block)));
    let threads = thread_count(options.threads).min(blocks.len());
    if threads > 1 {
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
        let outcomes = broadcast(threads, || {
            let (mut encoder, mut spare) = (settings.encoder.clone(), Vec::new());
            for (number, (block, layout)) in std::iter::from_fn(|| lock(&blocks).next()) {
                let mut payload: Vec<u8> = spare.pop().unwrap_or_default();
                payload.clear();
                let entry = block::encode(&mut encoder, block, &layout, &mut payload);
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
        for (block, layout) in blocks {
            let header = output.len()..output.len() + BLOCK_HEADER_SIZE;
            output.resize(header.end, 0);
            let entry = block::encode(&mut encoder, block, &layout, &mut output);
            output[header].copy_from_slice(&frame.block(entry)?);
        }
    }
    output.extend_from_slice(&frame.end());
    Ok(output)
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
    let plan = Plan::new(input, options)?;
    let size = plan.sizes.decoded;
    // Zeroed memory is much cheaper to get than to make, but cannot be asked for fallibly.
    Vec::<u8>::new().try_reserve_exact(size).map_err(std::io::Error::from)?;
    let mut output = vec![0; size];
    decode_blocks(input, &mut output, plan.threads, options)?;
    Ok(output)
}

/// The lengths of some frames, as [`measure`] finds them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sizes {
    /// The bytes of input that they take: all of it, unless
    /// [`single_frame`](DecompressOptions::single_frame) is set.
    pub compressed: usize,
    /// The bytes that they decode to.
    pub decoded: usize,
}

/// Finds what [`decompress`] would take and give, from the headers alone.
///
/// ```
/// use ac_stream::{CompressOptions, DecompressOptions, compress, decompress_into, measure};
///
/// let packed = compress(b"abracadabra", &CompressOptions::new())?;
/// let options = DecompressOptions::new();
/// let mut data = vec![0; measure(&packed, &options)?.decoded];
/// decompress_into(&packed, &mut data, &options)?;
/// assert_eq!(data, b"abracadabra");
/// # Ok::<(), ac_stream::Error>(())
/// ```
///
/// # Errors
///
/// As [`decompress`], but for damage inside a block.
pub fn measure(input: &[u8], options: &DecompressOptions) -> Result<Sizes, Error> {
    Plan::new(input, options).map(|plan| plan.sizes)
}

/// As [`decompress`], into the start of `output`, which counts as memory as far as it is filled.
///
/// # Errors
///
/// As [`decompress`]. An `output` that is too short is a [`Limit::Output`], and is left as it was.
/// After damage inside a block, it may hold bytes that have not passed their checksum.
pub fn decompress_into(
    input: &[u8],
    output: &mut [u8],
    options: &DecompressOptions,
) -> Result<Sizes, Error> {
    let Plan { sizes, threads } = Plan::new(input, options)?;
    Limit::Output.check(sizes.decoded as u64, output.len() as u64)?;
    decode_blocks(input, output, threads, options).map(|()| sizes)
}

/// Decodes an input that has a [`Plan`], into an `output` that is long enough.
fn decode_blocks(
    input: &[u8],
    output: &mut [u8],
    threads: usize,
    options: &DecompressOptions,
) -> Result<(), Error> {
    // The headers are parsed again, since a list of them could be larger than the data.
    let jobs = Mutex::new(Some((Blocks::new(input, options), output)));
    let next_job = || {
        let mut jobs = lock(&jobs);
        let Some((blocks, unfilled)) = jobs.as_mut() else { return Ok(None) };
        let Some((block, payload)) = blocks.next()? else { return Ok(None) };
        let data = unfilled.split_off_mut(..block.entry.size as usize).unwrap_or_default();
        Ok(Some((block, payload, data)))
    };
    let work = || {
        let mut decoder = options.decoder();
        while let Some((block, payload, data)) = next_job().map_err(|error| (u64::MAX, error))? {
            decoder.decode(&block, payload, data).map_err(|error| (block.offset, error))?;
        }
        Ok(())
    };
    let failures = broadcast(threads, || work().err().inspect(|_| *lock(&jobs) = None));
    let first = failures.into_iter().flatten().min_by_key(|&(offset, _)| offset);
    first.map_or(Ok(()), |(_, error)| Err(error))
}

/// What the headers of an input say, once they are known to be sound and within the limits.
struct Plan {
    sizes: Sizes,
    /// As many as there are blocks and memory for.
    threads: usize,
}

impl Plan {
    fn new(input: &[u8], options: &DecompressOptions) -> Result<Self, Error> {
        let mut blocks = Blocks::new(input, options);
        let (mut count, mut size, mut working_memory) = (0, 0, 1);
        while let Some((block, _)) = blocks.next()? {
            (count, size) = (count + 1, block.range().end);
            working_memory = working_memory.max(block.entry.working_memory());
            Limit::BlockSize.check(block.entry.size.into(), options.max_block_size)?;
            Limit::Output.check(size, options.max_output)?;
            Limit::Memory.check(size + working_memory, options.max_memory)?;
        }
        let affordable = (options.max_memory - size) / working_memory;
        Ok(Self {
            sizes: Sizes { compressed: input.len() - blocks.unread.len(), decoded: size as usize },
            threads: thread_count(options.threads).min(affordable.min(count) as usize),
        })
    }
}

/// The blocks of an input, with their payloads.
struct Blocks<'a> {
    parser: FrameParser,
    unread: &'a [u8],
}

impl<'a> Blocks<'a> {
    fn new(input: &'a [u8], options: &DecompressOptions) -> Self {
        Self { parser: FrameParser::new(options), unread: input }
    }

    fn next(&mut self) -> Result<Option<(BlockInfo, &'a [u8])>, Error> {
        let Some(block) = self.parser.next_block(&mut self.unread)? else { return Ok(None) };
        let cut = Error::Truncated { offset: block.payload_offset() + self.unread.len() as u64 };
        Ok(Some((block, self.unread.split_off(..block.entry.payload_size as usize).ok_or(cut)?)))
    }
}
