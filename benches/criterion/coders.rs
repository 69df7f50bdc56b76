//! Criterion benchmarks, for following one coder across changes.

use std::hint::black_box;

use ac_benches::inputs;
use ac_core::format::{Bytes32, Standard};
use ac_core::{Encode, Encoder, Format, Sink};
use ac_io::{BitStuffing, BufferCarry, CounterCarry};
use ac_lanes::{Coder, Kernel, Model};
use ac_models::Static;
use criterion::{Criterion, Throughput};

const SIZE: usize = 1 << 19;
const MODELS: [Model; 4] = [Model::Static, Model::Adaptive, Model::Order1, Model::Auto];

fn lanes(criterion: &mut Criterion) {
    let text = inputs::text(SIZE);
    let mut group = criterion.benchmark_group("lanes");
    group.throughput(Throughput::Bytes(SIZE as u64));
    for kernel in Kernel::available() {
        for model in MODELS {
            let (mut coder, mut code, mut decoded) =
                (Coder::new().with_kernel(kernel), Vec::new(), vec![0; SIZE]);
            let mut encode = |code: &mut Vec<u8>| {
                code.clear();
                coder.compress(model, black_box(&text), code)
            };
            group.bench_function(format!("{model:?}/{kernel}/encode"), |bencher| {
                bencher.iter(|| encode(&mut code))
            });
            let method = encode(&mut code);
            let mut decode =
                |decoded: &mut [u8]| coder.decompress(method, black_box(&code), decoded).unwrap();
            group.bench_function(format!("{model:?}/{kernel}/decode"), |bencher| {
                bencher.iter(|| decode(&mut decoded))
            });
            decode(&mut decoded);
            assert!(decoded == text);
        }
    }
}

fn carries<F: Format>(criterion: &mut Criterion, name: &str) {
    fn encode<F: Format, S: Sink<F>>(sink: S, mut model: &Static, text: &[u8]) -> S::Output {
        let mut encoder = Encoder::with_format(sink, F::default());
        encoder.encode_all(&mut model, text.iter().map(|&byte| byte.into())).unwrap();
        encoder.finish().unwrap()
    }
    let text = inputs::text(SIZE);
    let model = Static::from_probabilities(&inputs::counts(&text)).unwrap();
    let mut group = criterion.benchmark_group(format!("carry/{name}"));
    group.throughput(Throughput::Bytes(SIZE as u64));
    group.bench_function("buffer", |b| {
        b.iter(|| encode::<F, _>(BufferCarry::new(Vec::new()), &model, &text))
    });
    group.bench_function("counter", |b| {
        b.iter(|| encode::<F, _>(CounterCarry::new(Vec::new()), &model, &text))
    });
    group.bench_function("stuffing", |b| {
        b.iter(|| encode::<F, _>(BitStuffing::new(Vec::new()), &model, &text))
    });
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    lanes(&mut criterion);
    carries::<Standard>(&mut criterion, "Standard");
    carries::<Bytes32>(&mut criterion, "Bytes32");
    criterion.final_summary();
}
