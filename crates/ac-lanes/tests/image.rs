//! The example's image codec, which the guide shows.

#[path = "../examples/image/codec.rs"]
mod codec;

use ac_lanes::Kernel;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

fn bits_a_pixel(width: usize, height: usize, mut pixel: impl FnMut(usize, usize) -> u16) -> f64 {
    let pixels: Vec<u16> = (0..width * height).map(|at| pixel(at % width, at / width)).collect();
    let code = codec::compress(Kernel::PORTABLE, &pixels, width).unwrap();
    for kernel in Kernel::available() {
        let mut decoded = vec![1; pixels.len()];
        assert!(codec::compress(kernel, &pixels, width).unwrap() == code);
        codec::decompress(kernel, &code, &mut decoded, width).unwrap();
        assert!(decoded == pixels);
        assert!(codec::decompress(kernel, &code[..code.len() - 1], &mut decoded, width).is_err());
    }
    8.0 * code.len() as f64 / pixels.len() as f64
}

#[test]
fn it_follows_slopes_and_the_strength_of_the_noise() {
    let random = &mut Pcg64Mcg::seed_from_u64(1);
    assert!(bits_a_pixel(500, 300, |x, y| (60 * x + 90 * y) as u16) < 3.1);
    // Half of the columns have two bits of noise, and half have ten.
    let noisy = |x: usize, _| 30_000 + random.random_range(0..if x % 200 < 100 { 4 } else { 1024 });
    assert!((6.0..7.3).contains(&bits_a_pixel(600, 300, noisy)));
    assert!(bits_a_pixel(300, 300, |_, _| random.random()) < 16.6);
}

#[test]
fn it_takes_any_shape() {
    let random = &mut Pcg64Mcg::seed_from_u64(2);
    for (width, height) in [(1, 1), (1, 70), (2, 3), (5, 40), (131, 1), (33, 33)] {
        let bits = bits_a_pixel(width, height, |_, _| random.random());
        assert!(bits < 40.0 + 1000.0 / (width * height) as f64, "{width} by {height}: {bits}");
    }
}
