//! Each kernel against the portable one: on data to encode, on its code damaged, and on any code.

#![no_main]

use ac_fuzz::OPTIONS;
use ac_lanes::{Coder, Kernel, Method, Model};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[model, lanes, stride, copies, place, flip], bytes)) = input.split_first_chunk()
    else {
        return;
    };
    let (model, data) = (model_of(model), bytes.repeat(copies_of(copies)));
    let run = |kernel: Kernel| {
        let coder = Coder::new().with_kernel(kernel).with_lanes(1 << (lanes % 8)).unwrap();
        let mut coder = coder.clone().with_stride(stride.into()).unwrap_or(coder);
        let mut code = Vec::new();
        let method = coder.compress(model, &data, &mut code);
        let mut decode = |method: Method, code: &[u8]| {
            let mut decoded = vec![0; data.len()];
            coder.decompress(method, code, &mut decoded).ok().map(|used| (used, decoded))
        };
        assert!(decode(method, &code) == Some((code.len(), data.clone())));
        let mut damaged = code.clone();
        if let Some(byte) = damaged.get_mut(code.len() * usize::from(place) / 256) {
            *byte ^= flip;
        }
        let any_method = Method::try_from(1 + flip % 6).unwrap();
        (method, code, decode(method, &damaged), decode(any_method, bytes))
    };
    let plain = run(Kernel::PORTABLE);
    for kernel in Kernel::available().filter(|&kernel| kernel != Kernel::PORTABLE) {
        assert!(run(kernel) == plain, "{kernel} differs");
    }
});

libfuzzer_sys::fuzz_mutator!(|buffer: &mut [u8], size: usize, max_size: usize, seed: u32| {
    ac_fuzz::mutate(buffer, size, max_size, seed, cost)
});

fn model_of(byte: u8) -> Model {
    [Model::Auto, Model::Static, Model::Adaptive, Model::Order1][usize::from(byte % 4)]
}

fn copies_of(byte: u8) -> usize {
    1 + usize::from(byte % 32)
}

fn cost([model, _, stride, copies, ..]: [u8; OPTIONS], length: usize) -> usize {
    let (planes, length) = (usize::from(stride.max(1)), length * copies_of(copies));
    match model_of(model) {
        Model::Static => 400 * planes + length / 4,
        Model::Adaptive => 150 * planes + length,
        Model::Order1 => 5000 * planes + length / 2,
        _ => 400 + 300 * planes + (6 * length).min(6000 * planes) + length,
    }
}
