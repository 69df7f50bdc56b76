//! The codes of the interleaved coder, read by every kernel that the processor has.

use ac_lanes::{Coder, Error, Kernel, Method, Model, Table};

use crate::generator::{Generator, counts, symbols, text};
use crate::{Case, Outcome, expect};

pub fn cases() -> Vec<Case> {
    let mut cases = vec![
        compressed("stored", Coder::new, Model::Static, noise(), Method::Stored),
        compressed("run", Coder::new, Model::Static, vec![7; 100], Method::Run),
        compressed("auto", Coder::new, Model::Auto, records(), Method::Planes),
        under_table("table-of-data", 8, text(1000), || Table::from_data(&text(1000))),
        // Long enough for old counts to fade.
        compressed("adaptive-long", Coder::new, Model::Adaptive, sparse(150_001), Method::Adaptive),
    ];
    let models = [
        (Model::Static, Method::Static),
        (Model::Adaptive, Method::Adaptive),
        (Model::Order1, Method::Order1),
    ];
    for (model, method) in models {
        let (name, coder) =
            (format!("planes-of-{}", method.name()), || Coder::new().with_stride(3).unwrap());
        cases.push(compressed(&name, coder, model, records(), Method::Planes));
    }
    for lanes in (0..8).map(|power| 1 << power) {
        for (model, method) in models {
            let (name, coder) = (format!("{}-{lanes}", method.name()), move || {
                Coder::new().with_lanes(lanes).unwrap()
            });
            cases.push(compressed(&name, coder, model, sparse(3001), method));
        }
        let every_byte = (0..=255).chain(sparse(1001)).collect();
        cases.push(under_table(&format!("table-{lanes}"), lanes, every_byte, wide_and_narrow));
    }
    cases
}

fn sparse(size: usize) -> Vec<u8> {
    symbols(40, size).into_iter().map(|symbol| (symbol * 6) as u8).collect()
}

fn noise() -> Vec<u8> {
    let mut generator = Generator::new(16);
    (0..100).map(|_| generator.word() as u8).collect()
}

/// Records of three bytes, and a part of one.
fn records() -> Vec<u8> {
    let pairs = sparse(2000).into_iter().zip(text(2000));
    pairs.flat_map(|(first, second)| [first, 0x3F, second | 0x80]).chain([1]).collect()
}

/// A table orders its bytes by their widths, so it has some on each side of 1,024 in 65,536.
fn wide_and_narrow() -> Result<Table, Error> {
    let mut counts: Vec<u32> = counts(256).iter().map(|count| count + 1).collect();
    (0..16).for_each(|index| counts[16 * index + 1] = 960 + 9 * index as u32);
    counts[18] += 65_536 - counts.iter().sum::<u32>();
    Table::from_counts(&counts)
}

fn expect_on_every_kernel(
    data: &[u8],
    size: usize,
    decode: impl Fn(&mut Coder, &mut [u8]) -> Result<usize, Error>,
) -> Outcome {
    Kernel::available().try_for_each(|kernel| {
        let mut decoded = vec![0; data.len()];
        let used = decode(&mut Coder::new().with_kernel(kernel), &mut decoded)?;
        expect((kernel, used, &decoded[..]), (kernel, size, data))
    })
}

/// The pin holds the method's byte, and then the code. `method` is the one that the case is for.
fn compressed(
    name: &str,
    coder: impl Fn() -> Coder + 'static,
    model: Model,
    data: Vec<u8>,
    method: Method,
) -> Case {
    let original = data.clone();
    let write = move || {
        let mut code = Vec::new();
        let method = coder().compress(model, &original, &mut code);
        Ok([vec![method.into()], code].concat())
    };
    Case::new(format!("lanes-{name}"), write, move |pin| {
        let (&byte, code) = pin.split_first().ok_or("an empty pin")?;
        expect(Method::try_from(byte)?, method)?;
        expect_on_every_kernel(&data, code.len(), |coder, data| {
            coder.decompress(method, code, data)
        })
    })
}

fn under_table(
    name: &str,
    lanes: usize,
    data: Vec<u8>,
    table: fn() -> Result<Table, Error>,
) -> Case {
    let original = data.clone();
    let write = move || {
        let mut code = Vec::new();
        Coder::new().with_lanes(lanes)?.encode(&table()?, &original, &mut code)?;
        Ok(code)
    };
    Case::new(format!("lanes-{name}"), write, move |code| {
        let table = table()?;
        expect_on_every_kernel(&data, code.len(), |coder, data| coder.decode(&table, code, data))
    })
}
