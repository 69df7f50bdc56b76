//! Models that have broken other entropy coders.

use ac_core::format::{Bytes32, Bytes64, Exact, Registers, Standard};
use ac_core::{Decode, Decoder, Distribution, Encode, Encoder, Error, Model};
use ac_io::{BufferCarry, CounterCarry, SliceSource};
use ac_models::search::{Optimal, Quantile};
use ac_models::tree::Huffman;
use ac_models::*;

/// Returns the size of the code.
fn round_trip<M: Model<Symbol: Clone + PartialEq> + Clone>(
    model: &M,
    symbols: &[M::Symbol],
) -> usize {
    let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), Bytes64::new());
    encoder.encode_all(&mut model.clone(), symbols.iter().cloned()).unwrap();
    let code = encoder.finish().unwrap();
    let (mut decoder, mut model) =
        (Decoder::with_format(SliceSource::new(&code), Bytes64::new()).unwrap(), model.clone());
    assert!(symbols.iter().all(|symbol| decoder.decode(&mut model).unwrap() == *symbol));
    code.len()
}

#[test]
fn probabilities_need_not_add_up_to_one() {
    for probabilities in [
        [0.15, 0.69, 0.15],
        [15.0, 69.0, 15.0],
        [3e307, 1.38e308, 3e307],
        [15e-320, 69e-320, 15e-320],
    ] {
        let model = Static::from_probabilities(&probabilities).unwrap();
        assert_eq!(model.total(), 1 << 24);
        assert!(cost::quantization_loss(&[15, 69, 15], &model).unwrap() < 1e-9);
    }
}

#[test]
fn the_caller_chooses_what_a_zero_means() {
    round_trip(&Static::from_probabilities(&[0.5, 0.0, 0.5]).unwrap(), &[1, 0, 1, 2]);
    let mut strict = Quantizer::new().zero_is_impossible().quantize(&[0.5_f32, 0.0, 0.5]).unwrap();
    assert_eq!(cost::of_message(&mut strict, [1]), Err(Error::SymbolOutsideModel));
    assert_eq!(cost::of_message(&mut strict, [0, 2]), Ok(2.0));
}

#[test]
fn constructors_name_the_entry_or_the_limit() {
    let message = |result: Result<Static, ModelError>| result.unwrap_err().to_string();
    for bad in [f64::NAN, f64::INFINITY, -0.1] {
        let expected = "the entry at index 2 must be finite and not negative";
        assert_eq!(message(Static::from_probabilities(&[0.5, 0.5, bad])), expected);
    }
    assert_eq!(Static::from_probabilities(&[0.0; 3]), Err(ModelError::AllZero));
    assert_eq!(Static::from_counts(&[0, 0]), Err(ModelError::AllZero));
    assert_eq!(Static::from_probabilities::<f64>(&[]), Err(ModelError::NoSymbols));
    assert_eq!(Static::from_counts(&[]), Err(ModelError::NoSymbols));
    let too_large = Static::from_counts_for(&[1 << 24, 1], Bytes32::new());
    assert_eq!(message(too_large), "the counts add up to 16777217, above the limit of 16777216");
    assert!(message(Static::from_counts(&[u32::MAX, 1])).ends_with("limit of 4294967295"));
    assert_eq!(
        message(Quantizer::new().bits(2).quantize(&[1; 5])),
        "5 symbols are more than the limit of 4"
    );
    assert!(message(Static::from_cumulative([0, 5, 4])).contains("index 2"));
    assert_eq!(CountTree::new(0).err(), Some(ModelError::NoSymbols));
    assert!(matches!(Periodic::new(usize::MAX), Err(ModelError::TooManySymbols { .. })));
    let three = || CountTree::new(3).unwrap();
    assert!(Alphabet::new(three(), ["a", "b", "a"]).unwrap_err().to_string().contains("index 2"));
    assert!(Alphabet::new(three(), 0..4).unwrap_err().to_string().contains("for each value"));
    assert!(Integers::new(three(), -1..=1).is_ok());
    assert!(Integers::with_escape(three(), -1..=1).unwrap_err().to_string().contains("escape"));
}

#[test]
fn a_certain_symbol_costs_next_to_nothing() {
    assert_eq!(round_trip(&Static::from_counts(&[7]).unwrap(), &[0; 10_000]), 1);
    assert_eq!(round_trip(&Cdf::new(&[0, 0, 1, 1]).unwrap(), &[1; 10_000]), 1);
    assert_eq!(round_trip(&Periodic::new(1).unwrap(), &[0; 10_000]), 1);
    assert_eq!(
        round_trip(&CountTree::new(1).unwrap().with_shape(Huffman::default()), &[0; 100_000]),
        1
    );
    assert_eq!(round_trip(&Uniform::new(5..=5).unwrap(), &[5; 100]), 1);
}

#[test]
fn large_alphabets_work_under_every_model() {
    for size in [1 << 16, 1 << 20] {
        let message = [0, size / 2, size - 1];
        // Falling weights are the worst case of simple ways to build the optimal tree.
        let falling = Static::from_counts(
            &(0..size).map(|s| 1 + ((size - s) >> 10) as u32).collect::<Vec<_>>(),
        )
        .unwrap();
        round_trip(&falling, &message);
        round_trip(&falling.clone().with_search(Quantile::default()), &message);
        round_trip(&falling.with_search(Optimal::default()), &message);
        round_trip(&AdaptiveCounts::new(size).unwrap(), &message);
        round_trip(&SortedCounts::new(size).unwrap(), &message);
        round_trip(&CountTree::new(size).unwrap(), &message);
        round_trip(&DecisionTree::new(size).unwrap().with_shape(Huffman::default()), &message);
        round_trip(&Periodic::new(size).unwrap(), &message);
    }
}

#[test]
fn the_alphabet_may_change_at_every_step() {
    let model = |step: usize| {
        let weights: Vec<f32> =
            (0..128_000 + step).map(|entry| ((entry * (step + 7)) % 1009) as f32).collect();
        Static::from_probabilities(&weights).unwrap()
    };
    let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
    (0..8).for_each(|step| encoder.encode(&mut model(step), 127_999 + step).unwrap());
    let code = encoder.finish().unwrap();
    let mut decoder = Decoder::new(SliceSource::new(&code)).unwrap();
    (0..8).for_each(|step| assert_eq!(decoder.decode(&mut model(step)), Ok(127_999 + step)));
}

#[test]
fn outliers_escape_or_are_refused_harmlessly() {
    let escaping = Integers::with_escape(Periodic::new(1024).unwrap(), -511..=511).unwrap();
    round_trip(&escaping, &[0, 511, 512, i32::MIN, -512, i32::MAX, -511]);
    round_trip(
        &Integers::with_escape(CountTree::new(2).unwrap(), i64::MAX..=i64::MAX).unwrap(),
        &[i64::MIN, i64::MAX],
    );
    round_trip(&Uniform::new(0..=u64::MAX).unwrap(), &[0, u64::MAX, 1 << 63]);

    let strict = Integers::new(CountTree::new(1023).unwrap(), -511..=511).unwrap();
    let (mut encoder, mut model) = (Encoder::new(CounterCarry::new(Vec::new())), strict.clone());
    let outcomes = [3, 512, i32::MIN, -511].map(|value| encoder.encode(&mut model, value).err());
    assert_eq!(
        outcomes,
        [None, Some(Error::SymbolOutsideModel), Some(Error::SymbolOutsideModel), None]
    );
    let (code, mut decoded) = (encoder.finish().unwrap(), [0; 2]);
    Decoder::new(SliceSource::new(&code))
        .unwrap()
        .decode_into(&mut strict.clone(), &mut decoded)
        .unwrap();
    assert_eq!(decoded, [3, -511]);
}

#[test]
fn an_alphabet_too_large_for_the_format_is_refused() {
    let mut encoder =
        Encoder::with_format(BufferCarry::new(Vec::new()), Registers::<u8, 2, 8>::new());
    let refusal = Err(Error::TotalTooLarge { total: 256, limit: 128 });
    assert_eq!(encoder.encode(&mut CountTree::new(256).unwrap(), 0), refusal);
    assert_eq!(encoder.encode(&mut Periodic::new(256).unwrap(), 0), refusal);
    assert_eq!(encoder.encode(&mut SortedCounts::new(256).unwrap(), 0), refusal);
}

#[test]
fn the_size_is_predicted_and_the_losses_can_be_asked_for() {
    let (probabilities, message) = ([1.0 - 1e-6, 1e-6], vec![0; 100_000]);
    for (bits, expected_loss) in [(24, 0.0..1e-8), (8, 0.0056..0.0057)] {
        let mut model = Quantizer::new().bits(bits).quantize(&probabilities).unwrap();
        let predicted = cost::of_message(&mut model, message.iter().copied()).unwrap() / 8.0;
        assert!((0.0..=2.0).contains(&(round_trip(&model, &message) as f64 - predicted)));
        assert!(expected_loss.contains(&cost::quantization_loss(&probabilities, &model).unwrap()));
    }
    let mut model = Static::from_counts(&[60, 30, 10]).unwrap();
    let message = || (0..10_000).map(|at| [0, 1, 0, 0, 2, 0, 1, 0, 0, 1][at * 7 % 10]);
    let coarse = Registers::<u8, 2, 8>::new();
    let leakage = cost::leakage(coarse, &mut model, message()).unwrap();
    let mut encoder = Encoder::with_format(BufferCarry::new(Vec::new()), coarse);
    encoder.encode_all(&mut model, message()).unwrap();
    let ending = encoder.finish().unwrap().len() as f64
        - cost::of_message(&mut model, message()).unwrap()
        - leakage;
    assert!(leakage > 1000.0 && (0.0..=2.0).contains(&ending));
    assert!(cost::leakage(Standard::new(), &mut model, message()).unwrap().abs() < 0.01);
    assert!(
        cost::leakage(Registers::<u8, 2, 8, Exact>::new(), &mut model, message()).unwrap()
            < leakage / 4.0
    );
}

#[test]
fn a_saved_model_loads_and_a_damaged_one_is_refused_or_valid() {
    type Trained = Contexts<u8, Alphabet<String>>;
    let words = |text: &str| Alphabet::by_frequency(text.split(' ').map(String::from)).unwrap();
    let mut trained: Trained = Contexts::new(words("to be or not to be"));
    *trained.select(3) = words("that is the question");
    let bytes = saved::to_bytes(&trained).unwrap();
    assert_eq!(saved::from_bytes(&bytes).as_ref(), Ok(&trained));

    let load = saved::from_bytes::<Trained>;
    let refusal = |cause| Err(ModelError::Unreadable(cause));
    assert_eq!(load(&[&bytes[..], &[0]].concat()), refusal("other bytes follow it"));
    let (mut loads, mut refusals) = (0, 0);
    for place in 0..bytes.len() {
        let cause = if place < 3 { "it is not a saved model" } else { "it is cut short" };
        assert_eq!(load(&bytes[..place]), refusal(cause));
        for value in (0..=255).filter(|&value| value != bytes[place]) {
            let mut damaged = bytes.clone();
            damaged[place] = value;
            match (place, load(&damaged)) {
                (0..3, outcome) => assert_eq!(outcome, refusal("it is not a saved model")),
                (3, outcome) => assert_eq!(outcome, refusal("a newer version saved it")),
                (_, Err(ModelError::Unreadable(_))) => refusals += 1,
                (_, outcome) => {
                    let mut loaded = outcome.unwrap();
                    assert_ne!(loaded, trained);
                    [3, 4].into_iter().for_each(|context| check_valid(loaded.select(context)));
                    loads += 1;
                }
            }
        }
    }
    // Another letter or count makes another model, and another length makes none.
    assert!(loads > 4000 && refusals > 4000, "{loads} loaded, {refusals} refused");
}

/// The words differ, each has a place in the table, and each that has a count is codable.
fn check_valid(alphabet: &Alphabet<String>) {
    let words = alphabet.symbols();
    assert_eq!(words.iter().collect::<std::collections::BTreeSet<_>>().len(), words.len());
    assert!(words.len() <= alphabet.model().symbols());
    let counted = words.iter().zip(alphabet.model().counts()).filter(|&(_, count)| count > 0);
    round_trip(alphabet, &counted.map(|(word, _)| word.clone()).collect::<Vec<_>>());
}

#[test]
fn the_saved_form_is_fixed() {
    let (table, bytes) =
        (Static::from_counts(&[2, 5, 300]).unwrap(), b"ACM\x01\x03\x02\x05\xFB\x2C\x01");
    assert_eq!(saved::to_bytes(&table).unwrap(), bytes);
    assert_eq!(saved::from_bytes::<Static>(bytes), Ok(table));
}

#[test]
fn a_borrowed_table_and_a_slice_allocate_nothing() {
    let allocations = allocation_counter::measure(|| {
        let (mut table, mut buffer) = (Cdf::new(&[0, 2, 7, 9, 10]).unwrap(), [0; 400]);
        let mut encoder = Encoder::new(BufferCarry::new(&mut buffer));
        encoder.encode_all(&mut table, (0..1000).map(|at| at % 4)).unwrap();
        let mut decoder = Decoder::new(SliceSource::new(encoder.finish().unwrap())).unwrap();
        assert!((0..1000).all(|at| decoder.decode(&mut table) == Ok(at % 4)));
    });
    assert_eq!(allocations.count_total, 0);
    assert_ne!(
        allocation_counter::measure(|| drop(std::hint::black_box(CountTree::new(4)))).count_total,
        0
    );
}

#[test]
fn a_family_follows_the_scale_and_two_passes_come_near_the_entropy() {
    let drifting: Vec<usize> = (0..20_000).map(|at| (at * 7919 % 97) >> (at / 200 % 6)).collect();
    let size = round_trip(&Family::geometric(128).unwrap(), &drifting);
    assert!(size < round_trip(&CountTree::new(128).unwrap(), &drifting));

    let counts: Vec<u32> =
        (0..97).map(|symbol| drifting.iter().filter(|&&s| s == symbol).count() as u32).collect();
    let mut meter = cost::Meter::new();
    message::encode_two_pass(&mut meter, &drifting).unwrap();
    assert!(meter.bits() < cost::entropy(&counts).unwrap() * 20_000.0 + 97.0 * 8.0);
}

#[test]
fn a_two_pass_table_keeps_to_the_alphabet_allowed() {
    let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
    message::encode_two_pass(&mut encoder, &[1000]).unwrap();
    let code = encoder.finish().unwrap();
    let decode = |alphabet| {
        message::decode_two_pass(&mut Decoder::new(SliceSource::new(&code))?, 1, alphabet)
    };
    assert_eq!((decode(1001), decode(1000)), (Ok(vec![1000]), Err(Error::Corrupt)));
}

#[test]
fn borrowed_and_boxed_parts_write_the_same_code() {
    fn write(mut encoder: impl Encode, mut model: impl ac_core::Model<Symbol = usize>) {
        encoder.encode_all(&mut model, [9, 0, 0, 3]).unwrap();
        encoder.encode_bit(true, 12_345).and_then(|()| encoder.encode_bits(5, 40)).unwrap();
    }
    let family = ac_models::Family::geometric(10).unwrap();
    let mut encoder = Encoder::new(BufferCarry::new(Vec::new()));
    let boxed: Box<dyn Distribution<Symbol = usize>> = Box::new(family.clone());
    write(&mut encoder, boxed);
    write(&mut encoder, &mut family.clone());
    let code = encoder.finish().unwrap();

    let mut decoder = Decoder::new(SliceSource::new(&code)).unwrap();
    let mut read = |mut model| {
        let mut borrowed = &mut decoder;
        let symbols = [(); 4].map(|()| Decode::decode(&mut borrowed, &mut model).unwrap());
        (symbols, Decode::decode_bit(&mut borrowed, 12_345), Decode::decode_bits(&mut borrowed, 40))
    };
    assert_eq!([read(family.clone()), read(family)], [([9, 0, 0, 3], Ok(true), Ok(5)); 2]);
}
