//! Timing contenders in turns, and finding the best mode of each peer.

use std::time::Duration;

use anyhow::{Context, Result};

use crate::contenders::Contender;
use crate::inputs::Input;
use crate::timing::{Measurement, geometric_mean};

/// The time for one contender on one input, in each direction and round.
const BUDGET: Duration = Duration::from_millis(10);
/// All modes run so many rounds. After that, only those with a chance to win go on.
const OPEN_ROUNDS: u32 = 3;
/// A mode has a chance if it has this share of the best speed, in some row and direction.
const CLOSE: f64 = 0.85;

/// A contender, and what it has reached.
pub struct Entry {
    /// The coder and its mode.
    pub contender: Contender,
    /// The bytes of its codes, over all inputs.
    pub size: usize,
    /// Encoding and decoding in MB/s, as the geometric mean over the timed inputs.
    pub speeds: [f64; 2],
    /// Its shortest times on each timed input.
    times: Vec<Measurement>,
}

/// One of our coders beside one peer.
pub struct Row<'a> {
    /// Our coder.
    pub ours: &'a Entry,
    /// The peer's name.
    pub peer: &'static str,
    /// The peer's fastest modes to encode and to decode, if it ran.
    pub best: Option<[&'a Entry; 2]>,
}

/// Takes turns within each round, so that a slow spell of the machine hits all contenders alike.
///
/// The `untimed` inputs count towards sizes only.
pub fn run(
    contenders: Vec<Contender>,
    timed: &[Input],
    untimed: &[Input],
    rounds: u32,
) -> Result<Vec<Entry>> {
    let entry = |contender| Entry { contender, size: 0, speeds: [0.0; 2], times: Vec::new() };
    let mut entries: Vec<Entry> = contenders.into_iter().map(entry).collect();
    for round in 0..rounds {
        let running: Vec<usize> = (0..entries.len())
            .filter(|&index| round < OPEN_ROUNDS || entries[index].can_win(&entries))
            .collect();
        for (place, input) in timed.iter().enumerate() {
            running.iter().try_for_each(|&index| entries[index].time(place, input))?;
        }
        entries.iter_mut().for_each(|entry| entry.sum_up(timed));
    }
    for entry in &mut entries {
        for input in untimed {
            entry.size += entry.measure(input, Duration::ZERO)?.size;
        }
    }
    Ok(entries)
}

/// A row for each of our coders and each of its peers.
pub fn rows(entries: &[Entry]) -> Vec<Row<'_>> {
    let mut rows = Vec::new();
    for ours in entries {
        for &peer in &ours.contender.peers {
            let fastest = |direction: usize| {
                let rivals = entries.iter().filter(|entry| {
                    entry.contender.name == peer && entry.contender.is_rival_of(&ours.contender)
                });
                rivals
                    .max_by(|one, other| one.speeds[direction].total_cmp(&other.speeds[direction]))
            };
            rows.push(Row { ours, peer, best: fastest(0).zip(fastest(1)).map(Into::into) });
        }
    }
    rows
}

impl Entry {
    /// The name of its mode, with its instructions.
    pub fn mode(&self) -> String {
        let Contender { instructions, mode, .. } = &self.contender;
        [instructions.name(), mode].join(if mode.is_empty() { "" } else { ", " })
    }

    fn measure(&mut self, input: &Input, budget: Duration) -> Result<Measurement> {
        (self.contender.measure)(&input.data, budget)
            .with_context(|| format!("{} ({}) on {}", self.contender.name, self.mode(), input.name))
    }

    fn time(&mut self, place: usize, input: &Input) -> Result<()> {
        let result = self.measure(input, BUDGET)?;
        match self.times.get_mut(place) {
            Some(earlier) => *earlier = earlier.best(result),
            None => self.times.push(result),
        }
        Ok(())
    }

    fn sum_up(&mut self, timed: &[Input]) {
        let speed = |seconds: fn(&Measurement) -> f64| {
            let pairs = timed.iter().zip(&self.times);
            geometric_mean(pairs.map(|(input, time)| input.data.len() as f64 / seconds(time) / 1e6))
        };
        self.speeds = [speed(|time| time.encode), speed(|time| time.decode)];
        self.size = self.times.iter().map(|time| time.size).sum();
    }

    fn can_win(&self, entries: &[Self]) -> bool {
        let is_close = |row: &Row| {
            let near = |best: [&Self; 2]| {
                (0..2).any(|way| self.speeds[way] >= CLOSE * best[way].speeds[way])
            };
            row.peer == self.contender.name
                && self.contender.is_rival_of(&row.ours.contender)
                && row.best.is_some_and(near)
        };
        !self.contender.peers.is_empty() || rows(entries).iter().any(is_close)
    }
}

impl Row<'_> {
    /// The peer's best speed in each direction, in MB/s.
    pub fn peer_speeds(&self) -> Option<[f64; 2]> {
        self.best.map(|[encoder, decoder]| [encoder.speeds[0], decoder.speeds[1]])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contenders::Instructions::{self, Avx2, Avx512, Scalar};

    fn taking(name: &str, instructions: Instructions, encode: f64, decode: f64) -> Contender {
        let measure = move |data: &[u8], _| Ok(Measurement { size: data.len(), encode, decode });
        Contender::measured_by(name, Box::new(measure)).using(instructions, "")
    }

    #[test]
    fn a_peer_gets_its_best_mode_in_each_direction_on_no_wider_instructions() {
        let contenders = vec![
            taking("ours", Avx2, 1.0, 1.0).against("peer").against("absent"),
            taking("peer", Scalar, 2.0, 5.0),
            taking("peer", Avx2, 3.0, 4.0),
            taking("peer", Avx512, 1.0, 1.0),
            taking("another", Scalar, 1.0, 1.0),
        ];
        let input = |size| [Input { name: String::new(), data: vec![0; size] }];
        let entries = run(contenders, &input(100), &input(7), OPEN_ROUNDS + 1).unwrap();
        let rows = rows(&entries);
        assert_eq!(rows[0].best.unwrap().map(Entry::mode), ["scalar", "AVX2"]);
        assert!(rows[1].best.is_none());
        assert!(entries.iter().all(|entry| entry.size == 107));
    }
}
