//! The MQ coder against the state table of T.88, and against the codes of OpenJPEG.

use ac_core::mq::{Context, Decoder, Encoder};
use serde::Deserialize;

#[test]
fn every_state_is_that_of_the_standard() {
    #[derive(Deserialize)]
    struct Table {
        qe: Vec<u16>,
        next_after_mps: Vec<u8>,
        next_after_lps: Vec<u8>,
        states_that_switch_mps: Vec<u8>,
    }
    let table: Table = serde_json::from_str(include_str!("data/mq.json")).unwrap();
    assert_eq!(table.qe.len(), 47);
    assert_eq!(Context::with_state(47, false), None);
    for (state, mps) in (0..47).flat_map(|state| [(state, false), (state, true)]) {
        let (context, row) = (Context::with_state(state, mps).unwrap(), usize::from(state));
        // The first decision always renormalizes, and so always moves the state.
        let after = |bit| {
            let mut context = context.clone();
            Encoder::new().encode(&mut context, bit);
            Some(context)
        };
        let switches = table.states_that_switch_mps.contains(&state);
        assert_eq!(after(mps), Context::with_state(table.next_after_mps[row], mps));
        assert_eq!(after(!mps), Context::with_state(table.next_after_lps[row], mps ^ switches));

        // A code's first 15 bits are compared with Qe. The larger part is the MPS's.
        let decoded =
            |value: u16| Decoder::new(&(value << 1).to_be_bytes()).decode(&mut context.clone());
        let qe = table.qe[row];
        let upper = if qe <= 0x4000 { mps } else { !mps };
        assert_eq!([decoded(qe - 1), decoded(qe)], [!upper, upper], "state {state}");
    }
}

#[test]
fn the_jpeg_2000_ending_is_that_of_openjpeg() {
    #[derive(Deserialize)]
    struct File {
        vectors: Vec<Vector>,
    }
    #[derive(Deserialize)]
    struct Vector {
        contexts: String,
        decisions: String,
        code_hex: String,
    }
    let file: File = serde_json::from_str(include_str!("data/mq_jpeg2000.json")).unwrap();
    assert_eq!(file.vectors.len(), 32);
    let mut fresh = vec![Context::default(); 17];
    fresh[0] = Context::with_state(4, false).unwrap();
    for vector in file.vectors {
        let labels = vector.contexts.chars().map(|label| label.to_digit(17).unwrap() as usize);
        let decisions = labels.zip(vector.decisions.chars().map(|bit| bit == '1'));
        let (mut encoder, mut contexts) = (Encoder::new(), fresh.clone());
        decisions.clone().for_each(|(label, bit)| encoder.encode(&mut contexts[label], bit));
        let code = encoder.finish_jpeg2000();
        assert_eq!(
            code.iter().map(|byte| format!("{byte:02x}")).collect::<String>(),
            vector.code_hex
        );

        for marker in [&[][..], &[0xFF], &[0xFF, 0x90, 0, 0]] {
            let followed = [&code, marker].concat();
            let (mut decoder, mut contexts) = (Decoder::new(&followed), fresh.clone());
            assert!(
                decisions.clone().all(|(label, bit)| decoder.decode(&mut contexts[label]) == bit)
            );
        }
    }
}

#[test]
fn every_short_message_decodes_without_a_marker() {
    for message in 1..1_u32 << 13 {
        let bits = (0..message.ilog2()).map(|place| message >> place & 1 == 1);
        let (mut encoder, mut context) = (Encoder::new(), Context::default());
        bits.clone().for_each(|bit| encoder.encode(&mut context, bit));
        let code = encoder.finish_jpeg2000();
        assert_ne!(code.last(), Some(&0xFF));
        let (mut decoder, mut context) = (Decoder::new(&code), Context::default());
        assert!(bits.eq((0..message.ilog2()).map(|_| decoder.decode(&mut context))), "{message:b}");
    }
}
