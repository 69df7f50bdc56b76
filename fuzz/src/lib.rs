//! A mutator that makes slow inputs rare.
//!
//! Long inputs and slow models reach the most code, so a corpus fills up with them, and the fuzzer
//! then spends its time on a few runs. Here each mutant draws an allowance of time, and is made
//! simpler until it fits. Any input can still come up, and a target checks whatever it is given.

pub mod arrays;

use fastrand::Rng;

/// The bytes of options with which an input starts. The rest is data.
pub const OPTIONS: usize = 6;

/// In microseconds. One mutant in `n` may take `n` times as long, so that quick and slow inputs get
/// like shares of the time.
const LEAST_ALLOWANCE: f64 = 350.0;
const MOST_TRIES: usize = 100;

/// Mutates the first `size` bytes of `buffer`, as `fuzz_mutator!` asks, and returns their new size.
///
/// `cost` guesses the microseconds that the target takes under AddressSanitizer, given the options
/// and the length of the data. Within a factor of two is near enough.
pub fn mutate(
    buffer: &mut [u8],
    size: usize,
    max_size: usize,
    seed: u32,
    cost: impl Fn([u8; OPTIONS], usize) -> usize,
) -> usize {
    let size = libfuzzer_sys::fuzzer_mutate(buffer, size, max_size);
    let Some((options, data)) = buffer[..size].split_first_chunk_mut() else { return size };
    let mut random = Rng::with_seed(seed.into());
    let allowance = (LEAST_ALLOWANCE / random.f64()) as usize;

    let mut length = data.len();
    for _ in 0..MOST_TRIES {
        let present = cost(*options, length);
        if present <= allowance {
            break;
        }
        let (mut simpler, mut shorter) = (*options, length);
        match simpler.get_mut(random.usize(..=OPTIONS)) {
            Some(option) => *option = random.u8(..=*option),
            None => shorter = random.usize(length / 4..=length),
        }
        // A change that saves little would only throw away what the fuzzer has found.
        if cost(simpler, shorter) < present - present / 8 {
            (*options, length) = (simpler, shorter);
        }
    }
    // The start matters if the data is read as a code, but the mutation may lie anywhere.
    let start = if random.bool() { 0 } else { random.usize(..=data.len() - length) };
    data.copy_within(start..start + length, 0);
    OPTIONS + length
}
