//! Runs the image codec on ripples in a pond.

mod codec;

use ac_lanes::{Error, Kernel};

fn main() -> Result<(), Error> {
    let ripple = |x: i32, y: i32| (f64::from(x).hypot(y.into()) / 90.0).sin() * 3e3 + 3e4;
    let pixels: Vec<u16> = (0..640 * 480).map(|at| ripple(at % 640, at / 640) as u16).collect();
    let (kernel, mut decoded) = (Kernel::default(), vec![0; pixels.len()]);
    let code = codec::compress(kernel, &pixels, 640)?;
    codec::decompress(kernel, &code, &mut decoded, 640)?;
    assert!(decoded == pixels);
    println!("{:.2} bits a pixel", 8.0 * code.len() as f64 / pixels.len() as f64);
    Ok(())
}
