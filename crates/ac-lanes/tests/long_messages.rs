//! Messages of many segments: their bytes, the way back from a late fault, and memory.

use ac_lanes::{Bernoulli, Decoder, Encoder, Error, Gaussian};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

const MIB: usize = 1 << 20;

/// Every symbol takes an escape and some 60 bits, so a segment fills soon.
fn outliers(count: usize) -> (Gaussian<'static>, Vec<i32>) {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    (Gaussian::new(&[0.0], &[1.0]), (0..count).map(|_| random.random()).collect())
}

fn is_one_segment(code: &[u8]) -> bool {
    code[0] & 8 != 0
}

#[test]
fn segments_do_not_depend_on_the_calls() {
    let (model, symbols) = outliers(1_000_000);
    let raw: Vec<u32> = symbols.iter().map(|&symbol| symbol as u32 >> 3).collect();
    let code = |piece: usize| {
        let mut encoder = Encoder::new().with_check_every(1000);
        symbols.chunks(piece).for_each(|piece| encoder.encode(model, piece).unwrap());
        raw.chunks(piece).for_each(|piece| encoder.encode_bits(piece, &[29]).unwrap());
        encoder.finish()
    };
    let whole = code(symbols.len());
    assert!(whole == code(777) && !is_one_segment(&whole));
    // 16 bits for the escape, 58 or so after it, and the raw ones.
    assert!((12_700_000..13_000_000).contains(&whole.len()), "{}", whole.len());

    let mut decoder = Decoder::new(&whole).unwrap().with_check_every(1000);
    let (mut decoded, mut values) = (vec![0; symbols.len()], vec![0; raw.len()]);
    decoded.chunks_mut(65_537).for_each(|piece| decoder.decode(model, piece).unwrap());
    values.chunks_mut(999).for_each(|piece| decoder.decode_bits(piece, &[29]).unwrap());
    assert!(decoded == symbols && values == raw);
    assert_eq!(decoder.finish(), Ok(whole.len()));

    let mut cut = Decoder::new(&whole[..7 * MIB]).unwrap().with_check_every(1000);
    assert!(matches!(cut.decode(model, &mut decoded), Err(Error::Drifted { verified: 400_000.. })));
}

#[test]
fn a_symbol_of_several_steps_may_straddle_segments() {
    let (model, symbols) = outliers(7 * 65_536 - 1);
    let mut encoder = Encoder::new().with_check_every(1);
    encoder.encode(model, &symbols[..6 * 65_536 - 1]).unwrap();
    encoder.encode_one(&mut ac_models::ExpGolomb::default(), u64::MAX / 3).unwrap();
    let code = encoder.finish();
    assert!(!is_one_segment(&code));

    let mut decoder = Decoder::new(&code).unwrap().with_check_every(1);
    decoder.decode(model, &mut vec![0; 6 * 65_536 - 1]).unwrap();
    assert_eq!(decoder.decode_one(&mut ac_models::ExpGolomb::default()), Ok(u64::MAX / 3));
    assert_eq!(decoder.finish(), Ok(code.len()));
}

#[test]
fn a_fault_many_segments_on_is_taken_back() {
    let (model, symbols) = outliers(1_000_000);
    let mut scales = vec![1.0; symbols.len()];
    scales[999_999] = f32::NAN;
    for before in [0, 5, 65_536, 100_000, 500_000] {
        let mut encoder = Encoder::new();
        encoder.encode(model, &symbols[..before]).unwrap();
        let mut untouched = encoder.clone();
        let outcome = encoder.all_or_nothing(|encoder| {
            encoder.encode_bits(&[1_u8; 3], &[1])?;
            // An inner fault that is let pass, and then one that is not.
            assert!(
                encoder
                    .encode(Gaussian::new(&[0.0], &scales[900_000..]), &symbols[900_000..])
                    .is_err()
            );
            encoder.encode(Gaussian::new(&[0.0], &scales), &symbols)
        });
        assert!(matches!(outcome, Err(Error::InvalidEntry { index: 999_999, .. })));
        for encoder in [&mut encoder, &mut untouched] {
            encoder.encode(model, &symbols[..70_000]).unwrap();
        }
        assert!(encoder.finish() == untouched.finish(), "after {before}");
    }
}

#[test]
fn memory_does_not_grow_with_a_message_that_takes_no_digits() {
    let (zeros, model, mut code) = (vec![0; MIB], Bernoulli::new(&[0.0]), Vec::new());
    let peak = |mebi_symbols: usize, code: &mut Vec<u8>| {
        let encode = || {
            let mut encoder = Encoder::new();
            (0..mebi_symbols).for_each(|_| encoder.encode(model, &zeros).unwrap());
            *code = encoder.finish();
        };
        allocation_counter::measure(encode).bytes_max as usize
    };
    // The masks of all these symbols would take 17 MiB.
    let (shorter, longer) = (peak(65, &mut code), peak(130, &mut code));
    assert!(longer < shorter + MIB / 16 && longer < 32 * MIB, "{shorter} and {longer}");
    assert!(code.len() < 1700, "{}", code.len());

    let (mut decoder, mut symbols) = (Decoder::new(&code).unwrap(), vec![1; MIB]);
    let decode = || (0..130).for_each(|_| decoder.decode(model, &mut symbols).unwrap());
    assert_eq!(allocation_counter::measure(decode).bytes_total, 0);
    assert!(symbols == zeros && decoder.finish() == Ok(code.len()));
}

#[test]
fn memory_beside_a_large_code_is_bounded() {
    let ((model, symbols), mut encoder) = (outliers(2_000_000), Encoder::new());
    let encode = || (0..4).for_each(|_| encoder.encode(model, &symbols).unwrap());
    let (held, code) = (allocation_counter::measure(encode).bytes_current, encoder.finish());
    assert!(code.len() > 64 * MIB && (held as usize) < code.capacity() + 12 * MIB, "{held}");
}
