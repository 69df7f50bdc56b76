//! "Contexts".

use super::Model;
use super::functions::scatter;
use super::matches::Guess;
use crate::plain::input::Result;
use crate::plain::mix::code::Code;

pub struct Context {
    bytes: u64,
    features: Vec<u64>,
}

impl Context {
    pub fn read(code: &mut Code) -> Result<Self> {
        let bytes = code.raw_bits(8)?;
        let features = (0..code.raw_bits(2)?).map(|_| code.raw_bits(5)).collect::<Result<_>>()?;
        Ok(Self { bytes, features })
    }
}

pub fn hashes(model: &Model, guesses: &[Guess]) -> Vec<u64> {
    let hash = |(context, number): (&Context, u64)| {
        let kept = (0..8).filter(|place| (context.bytes >> place) & 1 == 1);
        let masked = kept.map(|place| model.past.recent & (255 << (8 * place))).sum();
        let [first, second, third] = [0, 1, 2].map(|place| {
            context.features.get(place).map_or(0, |&feature| value(feature, model, guesses).into())
        });
        let pair = |high: u64, low: u64| (high << 32) + low;
        let sum = scatter(masked)
            .wrapping_add(pair(first, second).wrapping_mul(0xD6E8_FEB8_6659_FD93))
            .wrapping_add(pair(third, number).wrapping_mul(0xA076_1D64_78BD_642F));
        sum ^ (sum >> 32)
    };
    model.contexts.iter().zip(0..).map(hash).collect()
}

fn value(feature: u64, model: &Model, guesses: &[Guess]) -> u32 {
    let Model { past, words, rows, matches, .. } = model;
    let at = |position: i64| u32::from(past.at(position));
    let column = past.count() - rows.start[0];
    let above = rows.start[1] + column;
    match feature {
        5.. if model.kind.number == 10 => 0,
        1 => words.word,
        2 => (column * 256 + rows.field as i64) as u32,
        3 => at(above),
        4 => at(above) * 256 + at(above + 1),
        5 => {
            let reached = [1, 6, 8].into_iter().filter(|&class| guesses[0].state % 16 >= class);
            u32::from(guesses[0].byte) + 256 * reached.count() as u32
        }
        6 => at(matches.models[0].source + 1),
        7 => guesses[1].byte.into(),
        8 => at(above - 1),
        9 => at(rows.start[2] + column),
        10 => rows.field as u32,
        11..=14 => rows.fields[feature as usize - 11],
        15 => words.last_word,
        16 => words.key,
        17 => words.skeleton,
        18 => words.after_one[(past.recent % 256) as usize],
        19 => words.after_two[(past.recent % 65_536) as usize],
        20 => (past.recent & 0xF0F0_F0F0) as u32,
        21 => words.mean >> 7,
        _ => 0,
    }
}
