//! A wrong guess is corrected, so tests of the bytes would pass with any guess at all.

use std::arch::x86_64::*;
use std::array::from_fn;

use super::edges::from_unpack_order;
use super::guess::{Bisection, Guess};
use super::register_table::{RegisterTable, STEPS, TwoLevelTable};
use super::wide::Wide;
use crate::lookup::Tables;
use crate::span::normalize;

#[target_feature(enable = "avx512bw,avx512vbmi")]
fn guess_every_step(guesser: &impl Guess) -> Vec<u8> {
    let lengths = [Wide::split([1 << 30; 32]); 2];
    let sixty_four = |first: u32| {
        let middle = |step: u32| step << 16 | 1 << 15;
        let values = [first, first + 32]
            .map(|first| Wide::split(from_fn(|lane| middle(first + lane as u32))));
        // SAFETY: this function has the features enabled.
        from_unpack_order(unsafe { guesser.guess(values, lengths, _mm512_setzero_si512()) })
    };
    (0..STEPS as u32).step_by(64).flat_map(sixty_four).collect()
}

#[test]
fn each_way_to_guess_is_right_at_every_step() {
    if !super::is_available() {
        assert_ne!(std::env::var("AC_REQUIRE_KERNEL").as_deref(), Ok("avx512"));
        return eprintln!("not run: this processor lacks AVX-512");
    }
    for symbols in [1, 2, 5, 63, 150, 256] {
        let frequencies =
            from_fn(|byte| if byte < symbols { 100_000 / (byte as u32 + 1) } else { 0 });
        let mut tables = Tables::<1, STEPS>::new();
        tables.update(|[spans]| normalize(&frequencies, 4, spans));
        let runs = || tables.buckets(0, STEPS).filter(|(_, steps)| !steps.is_empty());
        let expected: Vec<u8> =
            runs().flat_map(|(symbol, steps)| steps.map(move |_| symbol)).collect();
        assert_eq!(expected.len(), STEPS - 1);
        // SAFETY: the kernel is available.
        let all = unsafe {
            [
                guess_every_step(&RegisterTable::<64>::new(runs()).unwrap()),
                guess_every_step(&TwoLevelTable::new(runs()).unwrap()),
                guess_every_step(&Bisection::new(&tables.spans()[0])),
                guess_every_step(tables.lookup()),
            ]
        };
        assert_eq!(all.map(|guesses| guesses.starts_with(&expected)), [true; 4], "{symbols}");
    }
}
