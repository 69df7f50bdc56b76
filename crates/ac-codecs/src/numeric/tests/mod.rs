//! Arrays to test with, and ways to measure them.

mod any_input;
mod chooser;
mod sizes;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;

use crate::checks::payload_with_layout;
use crate::{Decoder, Encoder, Layout, Scanner};

const NUMERIC: u8 = 13;
const COUNT: usize = 24_000;

fn layout(dtype: &str, shape: &[u64], data: &[u8]) -> Layout {
    Scanner::of_array(&dtype.parse().unwrap(), shape).scan(data)
}

/// The bits for each of `COUNT` elements, after the checks that all payloads must pass.
#[track_caller]
fn assert_bits(dtype: &str, shape: &[u64], data: &[u8], most: f64) {
    let payload = payload_with_layout(NUMERIC, data, &layout(dtype, shape, data)).expect(dtype);
    let bits = 8.0 * payload.len() as f64 / COUNT as f64;
    assert!(bits <= most, "{dtype}: {bits:.3} bits, and not {most}");
}

fn array<const N: usize>(
    count: usize,
    mut element: impl FnMut(&mut Pcg64, usize) -> [u8; N],
) -> Vec<u8> {
    let mut random = Pcg64::seed_from_u64(1);
    (0..count).flat_map(|at| element(&mut random, at)).collect()
}

/// An array of a function of a walk whose steps hold four bits.
fn of_walk<const N: usize>(mut element: impl FnMut(i64, &mut Pcg64) -> [u8; N]) -> Vec<u8> {
    let mut place = 0;
    array(COUNT, |random, _| {
        place += random.random_range(-8..8) + i64::from(place < 0);
        element(place, random)
    })
}

fn normal(random: &mut Pcg64) -> f32 {
    (0..12).map(|_| random.random::<f32>() - 0.5).sum::<f32>() * 1.001
}

/// What the default level makes of bytes about which nothing is known.
fn share(data: &[u8]) -> f64 {
    let (mut payload, mut decoded) = (Vec::new(), vec![0; data.len()]);
    let block_type = Encoder::new(3).unwrap().encode(data, &mut payload);
    Decoder::new().decode(block_type, &payload, &mut decoded).unwrap();
    assert!(decoded == data);
    payload.len() as f64 / data.len() as f64
}
