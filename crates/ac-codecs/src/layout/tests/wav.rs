use super::File;

/// The first four bytes, which give the byte order.
#[derive(Clone, Copy)]
struct Form(&'static str);

const RIFF: Form = Form("RIFF");

impl Form {
    fn number(self, number: u32, size: usize) -> Vec<u8> {
        let mut bytes = number.to_le_bytes()[..size].to_vec();
        if self.0 == "RIFX" {
            bytes.reverse();
        }
        bytes
    }

    fn start(self) -> File {
        File::default().with(self.0).with([0xFF; 4]).with("WAVE")
    }

    fn chunk(self, name: &str, size: u32) -> File {
        File::default().with(name).with(self.number(size, 4))
    }

    fn format(self, size: u32, format: u32, channels: u32, bits: u32) -> File {
        let start = self.chunk("fmt ", size).with(self.number(format, 2));
        let rates = start.with(self.number(channels, 2)).with([1; 8]);
        rates.with(self.number(channels * bits / 8, 2)).with(self.number(bits, 2))
    }

    fn data(self, samples: File) -> File {
        self.chunk("data", samples.bytes.len() as u32).then(samples)
    }
}

fn samples(dtype: &str, axes: &[usize]) -> File {
    File::default().with_array(dtype, 12, axes)
}

pub(super) fn extensible() -> File {
    let format = RIFF.format(40, 0xFFFE, 6, 32).with([22, 0, 32, 0, 63, 0, 0, 0, 3, 0, 0, 0]);
    let before = RIFF.start().then(RIFF.chunk("JUNK", 3)).with("odd\0").then(format).with([9; 12]);
    let data = RIFF.data(samples("f32", &[6]));
    before
        .then(RIFF.chunk("fact", 4))
        .with([2; 4])
        .then(data)
        .then(RIFF.chunk("LIST", 4))
        .with("INFO")
}

#[test]
fn every_type_of_sample_is_known_in_either_byte_order() {
    for (format, bits, little_endian, big_endian) in [
        (1, 8, "u8", "u8"),
        (1, 16, "i16", "i16be"),
        (1, 24, "u8,i16", "i16be,u8"),
        (1, 32, "i32", "i32be"),
        (1, 64, "i64", "i64be"),
        (3, 32, "f32", "f32be"),
        (3, 64, "f64", "f64be"),
    ] {
        for (form, dtype) in [(RIFF, little_endian), (Form("RIFX"), big_endian)] {
            for (channels, axes) in [(1, &[][..]), (2, &[2])] {
                let file = form.start().then(form.format(16, format, channels, bits));
                file.then(form.data(samples(dtype, axes))).check();
            }
        }
    }
}

#[test]
fn other_chunks_are_passed_over() {
    extensible().check();
}

#[test]
fn a_size_that_was_never_filled_in_means_all_the_rest() {
    for size in [0, u32::MAX] {
        let file = RIFF.start().then(RIFF.format(16, 1, 2, 16)).then(RIFF.chunk("data", size));
        file.then(samples("i16", &[2])).check();
    }
}

#[test]
fn rf64_gives_the_size_beforehand() {
    let start = Form("RF64").start().then(RIFF.chunk("ds64", 28));
    let sizes = start.with([1; 8]).with(24_u64.to_le_bytes()).with([0; 12]);
    let file = sizes.then(RIFF.format(16, 1, 1, 16)).then(RIFF.chunk("data", u32::MAX));
    file.then(samples("i16", &[])).then(RIFF.chunk("LIST", 0)).check();
}

#[test]
fn samples_that_are_compressed_or_not_described_have_no_layout() {
    for format in [RIFF.format(16, 2, 1, 16), RIFF.format(16, 1, 0, 16), File::default()] {
        RIFF.start().then(format).then(RIFF.data(samples("i16", &[]).hidden())).check();
    }
}
