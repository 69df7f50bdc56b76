//! Each kernel against the portable one: on data to encode, on its code damaged, and on any code.

#![no_main]

use ac_lanes::{Coder, Kernel, Method, Model};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[model, lanes, stride, copies, place, flip], bytes)) = input.split_first_chunk()
    else {
        return;
    };
    let model =
        [Model::Auto, Model::Static, Model::Adaptive, Model::Order1][usize::from(model % 4)];
    let data = bytes.repeat(1 + usize::from(copies % 16));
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
