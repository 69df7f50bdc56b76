//! A message for any coder, made of each kind of step that coders take.

use ac_models::Cdf;

use crate::Outcome;
use crate::generator::Generator;
use crate::pass::Pass;

pub fn steps(pass: &mut impl Pass, rounds: usize) -> Outcome {
    let mut generator = Generator::new(4);
    for round in 0..rounds {
        let total = (pass.max_total() >> generator.skewed(24)).max(2);
        let lower = generator.below(total as usize - 1) as u32 + 1;
        let upper = lower + generator.skewed((total - lower) as usize) as u32 + 1;
        // The last symbol is there because a rule may give it the remainder.
        let symbol = generator.below(if upper < total { 3 } else { 2 });
        pass.symbol(&mut Cdf::new(&[0, lower, upper, total])?, symbol)?;

        let probability = generator.word() as u16;
        let probability = if round % 8 == 0 { [0, 1, u16::MAX][round % 3] } else { probability };
        pass.bit(generator.one_in(2), probability)?;

        let count = generator.skewed(65) as u32;
        pass.bits(generator.bits(count), count)?;

        // The top of the interval, again and again: over 16 largest digits in a row, in any radix.
        if round == 100 {
            (0..10).try_for_each(|_| pass.bits(u64::MAX, 64))?;
        }
    }
    pass.seal()
}
