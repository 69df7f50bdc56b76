//! The lanes under any model, each kernel against the portable one: on symbols and parameters that
//! may be wrong, on their code damaged, on any code, and on any stored bank. Half have a tolerance.

#![no_main]

use ac_lanes::{Bank, Bernoulli, Decoder, Encoder, Error, Frequencies, Gaussian, Kernel};
use ac_lanes::{IntegerDecoder, IntegerEncoder, LaneModel, Laplace, Logistic, Mixture};

/// A first byte from here on chooses the integer code, which fits a model of its own.
const FIRST_OF_INTEGERS: u8 = 216;

/// What the first bytes of an input choose.
#[derive(Clone, Copy)]
struct Options {
    /// The low three bits are for the lanes, and the others for the tolerance.
    lanes: u8,
    check_every: u8,
    piece: u8,
    damage: [u8; 2],
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[model, lanes, check_every, piece, place, flip], bytes)) = input.split_first_chunk()
    else {
        return;
    };
    let options = Options { lanes, check_every, piece, damage: [place, flip] };
    if model >= FIRST_OF_INTEGERS {
        // An integer code chooses its own lanes and has no checks, which frees those two bytes.
        let integers = ac_fuzz::arrays::integers(lanes, bytes);
        return check_integers(
            options,
            bytes,
            &integers,
            (check_every > 0).then_some(check_every.into()),
        );
    }
    // A record is a symbol, an index or width, and three floats.
    let records = bytes.as_chunks::<16>().0;
    let word = |record: &[u8; 16], field: usize| u32::from_le_bytes(record.as_chunks().0[field]);
    let floats =
        |field| records.iter().map(|it| f32::from_bits(word(it, field))).collect::<Vec<_>>();
    let symbols: Vec<i32> = records.iter().map(|it| word(it, 0) as i32 >> (it[4] % 32)).collect();
    let indexes: Vec<u8> = records.iter().map(|record| record[5]).collect();
    let (weights, means, scales) = (floats(1), floats(2), floats(3));
    let ends = [symbols.iter().min(), symbols.iter().max()].map(|end| end.copied().unwrap_or(0));
    let support = if model < 128 { i32::MIN..=i32::MAX } else { ends[0]..=ends[1] };

    macro_rules! check {
        (|$part:ident| $model:expr) => {
            check(options, bytes, &symbols, |$part| $model)
        };
    }
    let check_bank = |bank: Result<Bank, Error>| {
        let Ok(bank) = bank else { return };
        assert!(Bank::from_bytes(&bank.to_bytes()).is_ok_and(|(stored, _)| stored == bank));
        check!(|part| bank.select(&indexes[part]));
    };
    match model % 9 {
        0 => {
            check!(|part| Gaussian::new(&means[part.clone()], &scales[part]).within(support.clone()))
        }
        1 => {
            check!(|part| Laplace::new(&means[part.clone()], &scales[part]).within(support.clone()))
        }
        2 => {
            check!(|part| Logistic::new(&means[part.clone()], &scales[part]).within(support.clone()))
        }
        3 => check!(|part| Mixture::new()
            .with(
                &weights[part.clone()],
                Gaussian::new(&means[part.clone()], &scales[part.clone()])
            )
            .with(&scales[part.clone()], Logistic::new(&weights[part], &[0.3]))
            .within(support.clone())),
        4 => check!(|part| Bernoulli::new(&means[part])),
        5 => check_bank(Bank::from_symbols(1 + usize::from(flip % 8), &indexes, &symbols)),
        6 => check_bank(Bank::from_bytes(bytes).map(|(bank, _)| bank)),
        7 => {
            let counts: Vec<u32> = scales.iter().map(|scale| scale.to_bits()).collect();
            let tables =
                [Frequencies::from_counts(&counts), Frequencies::from_probabilities(&means)];
            let tables = tables.into_iter().flatten().flat_map(|it| [it.clone(), it.with_escape()]);
            check_bank(Bank::new(tables.flat_map(|table| table.starting_at(ends[0]))));
        }
        _ => check_bits(options, bytes, &symbols, &indexes),
    }
});

impl Options {
    fn encoder(self, kernel: Kernel) -> Encoder {
        let encoder = Encoder::new().with_kernel(kernel).with_lanes(1 << (self.lanes % 8)).unwrap();
        let encoder =
            self.tolerance().into_iter().try_fold(encoder, Encoder::with_tolerance).unwrap();
        self.period().into_iter().fold(encoder, Encoder::with_check_every)
    }

    fn decoder(self, kernel: Kernel, code: &[u8]) -> Result<Decoder<&[u8]>, Error> {
        let decoder = Decoder::new(code)?.with_kernel(kernel);
        let decoder = self.tolerance().into_iter().try_fold(decoder, Decoder::with_tolerance)?;
        Ok(self.period().into_iter().fold(decoder, Decoder::with_check_every))
    }

    /// From 0.1 down to about 1e-10.
    fn tolerance(self) -> Option<f64> {
        (self.lanes / 8).checked_sub(16).map(|steps| 0.1 / f64::from(1 << (2 * steps)))
    }

    fn period(self) -> Option<u32> {
        self.check_every.checked_sub(128).map(u32::from)
    }

    fn damaged(self, code: &[u8]) -> Vec<u8> {
        let mut damaged = code.to_vec();
        damaged[code.len() * usize::from(self.damage[0]) / 256] ^= self.damage[1];
        damaged
    }
}

fn on_each_kernel<T: PartialEq>(run: impl Fn(Kernel) -> T) {
    let plain = run(Kernel::PORTABLE);
    for kernel in Kernel::available().filter(|&kernel| kernel != Kernel::PORTABLE) {
        assert!(run(kernel) == plain, "{kernel} differs");
    }
}

fn check<M: LaneModel>(
    options: Options,
    any_code: &[u8],
    symbols: &[i32],
    model: impl Fn(std::ops::Range<usize>) -> M,
) {
    on_each_kernel(|kernel| {
        // A refused call leaves no trace, so the symbols before its fault can still be coded.
        let mut encoder = options.encoder(kernel);
        let outcome = encoder.encode(model(0..symbols.len()), symbols);
        let count = match outcome {
            Ok(()) => symbols.len(),
            Err(Error::InvalidEntry { index, .. } | Error::SymbolOutsideModel { index }) => {
                encoder.encode(model(0..index), &symbols[..index]).unwrap();
                index
            }
            Err(_) => return Err(outcome),
        };
        let decode = |code: &[u8]| {
            let (mut decoder, mut decoded) = (options.decoder(kernel, code)?, vec![0; count]);
            let size = 1 + usize::from(options.piece);
            for (start, piece) in (0..).step_by(size).zip(decoded.chunks_mut(size)) {
                decoder.decode(model(start..start + piece.len()), piece)?;
            }
            Ok::<_, Error>((decoded, decoder.finish()))
        };
        let code = encoder.finish();
        assert!(decode(&code) == Ok((symbols[..count].to_vec(), Ok(code.len()))));
        Ok((outcome, decode(&options.damaged(&code)), decode(any_code), code))
    });
}

fn check_integers(options: Options, any_code: &[u8], integers: &[i32], row: Option<usize>) {
    on_each_kernel(|kernel| {
        let decode = |code: &[u8], count: usize| {
            let mut decoder = IntegerDecoder::new(code, count).ok()?.with_kernel(kernel);
            let mut decoded = vec![0; count];
            let mut pieces = decoded.chunks_mut(1 + usize::from(options.piece).pow(2));
            pieces.try_for_each(|piece| decoder.decode(piece)).ok()?;
            Some((decoded, decoder.code_size()))
        };
        let (mut code, count) = (Vec::new(), integers.len());
        IntegerEncoder::new().with_kernel(kernel).encode(integers, row, &mut code);
        assert!(decode(&code, count) == Some((integers.to_vec(), code.len())));
        // A code does not hold its count, so that of any code comes from the options.
        let any_count = u16::from_le_bytes(options.damage).into();
        (decode(&options.damaged(&code), count), decode(any_code, any_count), code)
    });
}

fn check_bits(options: Options, any_code: &[u8], symbols: &[i32], widths: &[u8]) {
    let values: Vec<u32> = symbols.iter().map(|&symbol| symbol as u32).collect();
    on_each_kernel(|kernel| {
        let decode = |code: &[u8]| {
            let (mut decoder, mut decoded) =
                (options.decoder(kernel, code)?, vec![0_u32; values.len()]);
            decoder.decode_bits(&mut decoded, widths)?;
            decoder.finish().map(|size| (decoded, size))
        };
        let mut encoder = options.encoder(kernel);
        let (outcome, code) = (encoder.encode_bits(&values, widths), encoder.finish());
        assert!(outcome.is_err() || decode(&code) == Ok((values.clone(), code.len())));
        (outcome, decode(&options.damaged(&code)), decode(any_code), code)
    });
}
