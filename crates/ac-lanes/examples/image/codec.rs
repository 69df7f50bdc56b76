//! A lossless codec for 16-bit images. Each pixel is predicted, and the residuals in the row above
//! choose a table for the high bits of its own. The low bits are noise, and go raw.

use ac_lanes::{Bank, Decoder, Encoder, Error, Kernel};

struct Row {
    values: Vec<u16>, // guesses, which become residuals
    contexts: Vec<u8>,
    widths: Vec<u8>,
    high: Vec<i16>,
    low: Vec<u16>,
}

impl Row {
    fn new(width: usize) -> Self {
        let (values, high, low) = (vec![0; width], vec![0; width], vec![0; width]);
        Self { values, contexts: vec![32; width], widths: vec![0; width], high, low }
    }

    /// Guesses each step from the pixel to the west, as predictor 5 of lossless JPEG does.
    #[inline(always)]
    fn predict(&mut self, above: &[u16]) {
        let choices = self.contexts.iter_mut().zip(&mut self.widths).skip(2);
        for ((context, width), near) in choices.zip(self.values.windows(5)) {
            let size = near.iter().fold(1, |sum, &r| (r as i16).unsigned_abs().saturating_add(sum));
            *context = ((f32::from(size).to_bits() >> 22) - 254) as u8; // twice its logarithm
            *width = (*context / 2).saturating_sub(4);
        }
        self.values[0] = above[0];
        let guesses = self.values[1..].iter_mut().zip(above.windows(2));
        guesses.for_each(|(guess, pair)| *guess = (pair[1] / 2).wrapping_sub(pair[0] / 2));
    }

    #[inline(always)]
    fn subtract(&mut self, above: &[u16], pixels: &[u16]) {
        self.predict(above);
        self.values[1..].iter_mut().zip(pixels).for_each(|(v, &west)| *v = v.wrapping_add(west));
        let parts = self.high.iter_mut().zip(&mut self.low).zip(&self.widths).zip(&mut self.values);
        for ((((high, low), &width), value), pixel) in parts.zip(pixels) {
            *value = pixel.wrapping_sub(*value);
            (*high, *low) = (*value as i16 >> width, *value & !(!0 << width));
        }
    }

    #[inline(always)]
    fn add(&mut self, pixels: &mut [u16]) {
        let parts = self.high.iter().zip(&self.low).zip(&self.widths).zip(&mut self.values);
        for ((((high, low), width), value), pixel) in parts.zip(&mut *pixels) {
            let residual = (high << width) as u16 | low;
            (*pixel, *value) = (value.wrapping_add(residual), residual);
        }
        (1..pixels.len()).for_each(|x| pixels[x] = pixels[x].wrapping_add(pixels[x - 1]));
        self.predict(pixels);
    }
}

/// The code of an image whose rows have `width` pixels.
pub fn compress(kernel: Kernel, pixels: &[u16], width: usize) -> Result<Vec<u8>, Error> {
    assert!(width > 0 && pixels.len().is_multiple_of(width), "the rows must be whole");
    let black = vec![0; width];
    let rows: Vec<&[u16]> = black.chunks(width).chain(pixels.chunks_exact(width)).collect();
    let model = |row: &mut Row, y: usize| {
        kernel.run(
            #[inline(always)] // What is inlined into `run` gets the kernel's instructions.
            || row.subtract(rows[y - 1], rows[y]),
        );
    };
    // The tables are counted on three rows in every 32. Their escapes take whatever that misses.
    let (mut row, mut contexts, mut symbols) = (Row::new(width), Vec::new(), Vec::new());
    for y in (1..rows.len()).filter(|y| y % 32 < 3) {
        model(&mut row, y);
        contexts.extend_from_slice(&row.contexts);
        symbols.extend_from_slice(&row.high);
    }
    let bank = Bank::from_symbols(33, &contexts, &symbols)?;
    let (mut row, mut encoder) = (Row::new(width), Encoder::new().with_kernel(kernel));
    for y in 1..rows.len() {
        model(&mut row, y);
        encoder.encode(bank.select(&row.contexts), &row.high)?;
        encoder.encode_bits(&row.low, &row.widths)?;
    }
    Ok([bank.to_bytes(), encoder.finish()].concat())
}

/// Fills `out`, which must be as large as the image.
pub fn decompress(kernel: Kernel, code: &[u8], out: &mut [u16], width: usize) -> Result<(), Error> {
    let ((bank, size), mut row) = (Bank::from_bytes(code)?, Row::new(width));
    let mut decoder = Decoder::new(&code[size..])?.with_kernel(kernel);
    row.predict(&vec![0; width]);
    for pixels in out.chunks_exact_mut(width) {
        decoder.decode(bank.select(&row.contexts), &mut row.high)?;
        decoder.decode_bits(&mut row.low, &row.widths)?;
        kernel.run(
            #[inline(always)]
            || row.add(pixels),
        );
    }
    decoder.finish().map(|_| ())
}
