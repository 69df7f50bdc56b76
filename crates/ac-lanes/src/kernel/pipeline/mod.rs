//! Decoding by table look-up, for any width of vector.
//!
//! From a lane's registers to its next ones is a chain of some 80 cycles, and a processor looks too
//! few instructions ahead to overlap enough such chains by itself. So the loop is software
//! pipelined: in one turn, each of five stages works on another group of lanes, and so finds its
//! input ready. In turn `t`:
//!
//! | stage | group |
//! |---|---|
//! | look up the symbols and their spans | `t + 1` |
//! | narrow, and check | `t` |
//! | renormalize | `t - 1` |
//! | divide | `t - 2` |
//! | note the places of the next row's symbols | `t - 3` |

mod stages;
#[cfg(test)]
pub(super) mod tests;

use bytemuck::cast_slice_mut;

use stages::Stages;
pub(super) use stages::{Group, Steps};

use crate::Error;
use crate::decoder::{Digits, Registers};
use crate::lookup::Lookup;

/// Decodes whole rows of symbols.
#[inline(always)]
pub(super) fn decode<S: Steps, const CONTEXTS: usize, const BUCKETS: usize>(
    simd: S,
    registers: &mut Registers,
    digits: &mut Digits<'_>,
    lookup: &Lookup<CONTEXTS, BUCKETS>,
    symbols: &mut [u8],
) -> Result<(), Error> {
    let lanes = registers.lanes;
    let (groups, outputs) = (lanes / S::WIDTH, cast_slice_mut(symbols));
    let mut pipeline = Pipeline { stages: Stages::new(simd, registers, lookup), groups, digits };
    if groups < 4 || outputs.len() < 3 * groups {
        pipeline.one_by_one(outputs)?;
    } else {
        pipeline.one_by_one(&mut outputs[..groups])?;
        match groups {
            16 if S::WIDTH == 8 => pipeline.overlapped::<16>(outputs.as_chunks_mut().0)?,
            8 => pipeline.overlapped::<8>(outputs.as_chunks_mut().0)?,
            _ => pipeline.overlapped::<4>(outputs.as_chunks_mut().0)?,
        }
        let last_row = outputs.len() - groups;
        pipeline.one_by_one(&mut outputs[last_row..])?;
    }
    if let Some(last_row) = symbols.rchunks_exact(lanes).next() {
        registers.contexts[..lanes].copy_from_slice(last_row);
    }
    Ok(())
}

struct Pipeline<'a, 'code, S, const CONTEXTS: usize, const BUCKETS: usize> {
    stages: Stages<'a, S, CONTEXTS, BUCKETS>,
    /// In a row.
    groups: usize,
    digits: &'a mut Digits<'code>,
}

impl<S: Steps, const CONTEXTS: usize, const BUCKETS: usize> Pipeline<'_, '_, S, CONTEXTS, BUCKETS> {
    /// Takes each group through all stages before the next.
    #[inline(always)]
    fn one_by_one(&mut self, outputs: &mut [S::Bytes]) -> Result<(), Error> {
        for (turn, symbols) in outputs.iter_mut().enumerate() {
            let group = turn & (self.groups - 1);
            let spans = self.stages.look_up(group, symbols);
            let (narrowed, mask) = self.stages.narrow(group, spans, symbols)?;
            self.renormalize(group, narrowed, mask);
            self.stages.prepare(group, *symbols);
        }
        Ok(())
    }

    /// Decodes all rows but the first and the last, which the stages reach into.
    #[inline(always)]
    fn overlapped<const GROUPS: usize>(
        &mut self,
        mut rows: &mut [[S::Bytes; GROUPS]],
    ) -> Result<(), Error> {
        let Self { stages, digits, .. } = self;
        let mut spans = stages.look_up(0, &mut rows[1][0]);
        // The later stages start on groups that are done, and leave them as they are.
        let (mut narrowed, mut mask) = (stages.registers(GROUPS - 1), 0);
        let mut renormalized = stages.registers(GROUPS - 2);
        let mut fractions = stages.divide(stages.registers(GROUPS - 3));

        while let Some(three_rows) = rows.first_chunk_mut::<3>() {
            let (outputs, window, mut taken) = (three_rows.as_flattened_mut(), digits.window(), 0);
            // Unrolled, all places in a row are constants.
            unrolled!(group in 0..GROUPS {
                let turn = GROUPS + group;
                let (ahead, behind) = ((turn + 1) % GROUPS, (turn - 3) % GROUPS);
                // This stage is faster after the look-up, unless that needs its result.
                if behind == ahead {
                    stages.note_places(behind, fractions, outputs[turn - 3]);
                }
                let next_spans = stages.look_up(ahead, &mut outputs[turn + 1]);
                if behind != ahead {
                    stages.note_places(behind, fractions, outputs[turn - 3]);
                }
                fractions = stages.divide(renormalized);
                renormalized = stages.renormalize((turn - 1) % GROUPS, narrowed, mask, &window[taken..]);
                taken += 2 * mask.count_ones() as usize;
                (narrowed, mask) = stages.narrow(group, spans, &mut outputs[turn])?;
                spans = next_spans;
            });
            digits.position += taken;
            rows = &mut rows[1..];
        }

        self.renormalize(GROUPS - 1, narrowed, mask);
        for (group, &symbols) in rows[0].iter().enumerate().skip(GROUPS - 3) {
            self.stages.prepare(group, symbols);
        }
        Ok(())
    }

    #[inline(always)]
    fn renormalize(&mut self, group: usize, narrowed: Group<S>, mask: u16) {
        self.stages.renormalize(group, narrowed, mask, self.digits.window());
        self.digits.position += 2 * mask.count_ones() as usize;
    }
}
