//! A wrong guess is corrected, so tests of the bytes would pass with any guess at all.

use std::array::from_fn;

use super::edges::from_unpack_order;
use super::register_table::{Places, RegisterTable, STEPS};
use super::simd::Avx512;
use super::wide::Wide;
use crate::kernel::pipeline::tests::{can_run, check_guesses, middle, set_zipf};
use crate::lookup::Lookup;

#[target_feature(enable = "avx512bw,avx512vbmi")]
fn guess_every_step(lookup: &Lookup<1, STEPS>) -> (bool, Vec<u8>) {
    let table = RegisterTable::new(lookup);
    let sixty_four = |first: usize| {
        let values = [first, first + 32]
            .map(|first| Wide::split(from_fn(|lane| middle(first + lane, STEPS).0)));
        let places = Places::new(values, [Wide::split([middle(0, STEPS).1; 32]); 2]);
        let (symbols, _) = if table.is_sparse() {
            table.look_up::<true>(places)
        } else {
            table.look_up::<false>(places)
        };
        from_unpack_order(symbols)
    };
    (table.is_sparse(), (0..STEPS).step_by(64).flat_map(sixty_four).collect())
}

#[test]
fn the_register_table_guesses_right_at_every_step() {
    if !can_run("avx512") {
        return;
    }
    for symbols in [1, 2, 5, 63, 100, 128, 129, 150, 256] {
        let mut lookup = Lookup::new();
        let expected = set_zipf(&mut lookup, 0, symbols);
        // SAFETY: the kernel is available.
        let (is_sparse, guesses) = unsafe { guess_every_step(&lookup) };
        assert_eq!((is_sparse, guesses.starts_with(&expected)), (symbols <= 63, true), "{symbols}");
    }
}

#[test]
fn the_pipeline_guesses_right_in_every_bucket() {
    if can_run("avx512") {
        // SAFETY: the kernel is available.
        check_guesses(unsafe { Avx512::new() });
    }
}
