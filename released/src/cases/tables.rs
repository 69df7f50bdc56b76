//! Static tables, however they are made, and the models that wrap other models.

use ac_models::search::{Bisection, Lookup, Optimal, Quantile, Sequential};
use ac_models::{Alphabet, Contexts, CountTree, Quantizer, Static, Tables};

use crate::generator::{Generator, counts, symbols, text};
use crate::pass::{Pass, message};
use crate::{Case, Outcome};

pub fn cases() -> Vec<Case> {
    vec![
        message!("static-by-each-search", |pass| {
            let table = Static::from_counts(&counts(60))?;
            pass.all(table.clone().with_search(Bisection), codable())?;
            pass.all(table.clone().with_search(Lookup::with_bits(3)), codable())?;
            pass.all(table.clone().with_search(Optimal::default()), codable())?;
            pass.all(table.clone().with_search(Quantile::default()), codable())?;
            pass.all(table.clone().with_search(Sequential), codable())?;
            pass.all(table, codable())
        }),
        message!("static-from-probabilities", |pass| {
            let narrow: Vec<f32> = weights().into_iter().map(|weight| weight as f32).collect();
            pass.all(Static::from_probabilities(&narrow)?, 0..60)?;
            pass.all(Static::from_probabilities(&weights())?, 0..60)
        }),
        message!("static-by-quantizer", |pass| {
            [7, 12, 31].into_iter().try_for_each(|bits| {
                let quantizer = Quantizer::default().bits(bits);
                pass.all(quantizer.quantize(&weights())?, 0..60)?;
                pass.all(quantizer.zero_is_impossible().quantize(&weights())?, codable())
            })
        }),
        message!("alphabet", |pass| {
            let words = ["sun", "rain", "fog", "snow"];
            let message = symbols(4, 100).into_iter().map(|index| words[index]);
            pass.all(Alphabet::new(CountTree::new(4)?, words)?, message)
        }),
        message!("alphabet-by-frequency", |pass| {
            pass.all(Alphabet::by_frequency(text(600))?, text(600))
        }),
        message!("contexts", |pass| {
            let mut contexts = Contexts::new(CountTree::new(256)?);
            text(600)
                .windows(2)
                .try_for_each(|pair| pass.symbol(contexts.select(pair[0]), pair[1].into()))
        }),
        message!("tables", |pass| tables(pass)),
    ]
}

fn weights() -> Vec<f64> {
    counts(60).into_iter().map(|count| f64::from(count * count) / 7.0).collect()
}

fn codable() -> impl Iterator<Item = usize> {
    counts(60).into_iter().enumerate().filter(|&(_, count)| count > 0).map(|(symbol, _)| symbol)
}

fn tables(pass: &mut impl Pass) -> Outcome {
    let bank = [
        (-1, Static::from_counts(&[3, 8, 3, 2])?),
        (-2, Static::from_counts(&[2, 3, 9, 3, 2, 1])?),
    ];
    let (closed, open) = (Tables::new(bank.clone())?, Tables::with_escape(bank)?);
    let mut generator = Generator::new(6);
    (0..100).try_for_each(|_| {
        pass.symbol(&mut closed.select(generator.below(2))?, generator.below(4) as i32 - 1)?;
        pass.symbol(
            &mut open.select(generator.below(2))?,
            generator.word() as i32 >> (31 - generator.skewed(32)),
        )
    })
}
