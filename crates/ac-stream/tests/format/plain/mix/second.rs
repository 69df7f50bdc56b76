//! "Types 10 to 12: mix", and "The payload".

mod calls;
mod contexts;
mod functions;
mod matches;
mod mixer;
mod past;
mod rows;
mod shortcut;
mod stages;
mod table;
mod words;

use super::code::Code;
use super::tree::Tree;
use crate::plain::input::{Input, Result};
use contexts::Context;
use matches::Matches;
use mixer::Mixer;
use past::Past;
use rows::Rows;
use shortcut::Shortcut;
use stages::{Exit, Stage};
use table::Table;
use words::Words;

const SEGMENT: usize = 32_768;

/// A row of the table of types.
#[derive(Clone, Copy)]
struct Type {
    number: u8,
    contexts: usize,
    models: usize,
    most_lines: usize,
    most_positions: usize,
    threshold: i64,
    long: i64,
    anchor_bits: u32,
}

impl Type {
    fn new(number: u8) -> Self {
        let (contexts, models, most_lines, most_positions, threshold, long, anchor_bits) =
            match number {
                10 => (2, 1, 1 << 15, 1 << 17, 28_000, 32, 6),
                11 => (6, 2, 1 << 19, 1 << 21, 3000, 256, 3),
                _ => (12, 2, 1 << 21, 1 << 22, 500, 1024, 3),
            };
        Self { number, contexts, models, most_lines, most_positions, threshold, long, anchor_bits }
    }
}

pub fn decode(number: u8, size: usize, payload: &mut Input) -> Result<Vec<u8>> {
    let kind = Type::new(number);
    let mut code = Code::new(payload)?;
    let has_calls = code.raw_bits(1)? == 1;
    let separator = code.raw_bits(8)? as u8;
    let shift = code.raw_bits(4)? as u32 + 1;
    let contexts = (0..kind.contexts).map(|_| Context::read(&mut code)).collect::<Result<_>>()?;
    let tree = Tree::read(&mut code, 0, 255, 0)?;

    let (root, stages) = stages::cut(&tree);
    let mut model = Model {
        kind,
        contexts,
        root,
        mixer: Mixer::new(kind, stages.len()),
        stages,
        table: Table::new((size / 8 * kind.contexts).clamp(64, kind.most_lines)),
        shortcut: Shortcut::new(),
        past: Past::default(),
        words: Words::new(),
        rows: Rows::new(separator),
        matches: Matches::new(kind, size.clamp(64, kind.most_positions), shift),
    };
    let mut records = Vec::new();
    for count in 0..size {
        if count % SEGMENT == 0 && code.bit(64_512)? {
            let record = code.raw_bits(13)? as i64;
            model.rows.set_record(record, count as i64);
            records.push(record);
        }
        model.decode_byte(&mut code)?;
    }
    code.finish()?;

    payload.note_if(has_calls, "calls");
    payload.note_if(separator == b',', "commas");
    payload.note_if(records.len() == 1, "records");
    payload.note_if(records.len() > 1, "other records");
    payload.note_if(records.contains(&0), "lines after records");
    let mut data = model.past.data;
    if has_calls {
        calls::filter(&mut data);
    }
    Ok(data)
}

struct Model {
    kind: Type,
    contexts: Vec<Context>,
    root: Exit,
    stages: Vec<Stage>,
    mixer: Mixer,
    table: Table,
    shortcut: Shortcut,
    past: Past,
    words: Words,
    rows: Rows,
    matches: Matches,
}

impl Model {
    /// "Each byte".
    fn decode_byte(&mut self, code: &mut Code) -> Result<()> {
        let mut guesses = self.matches.guesses(&self.past);
        let guess = guesses[0].byte;
        let probability = self.shortcut.look_up(self.past.recent, guesses[0]);
        let is_asked = probability < self.kind.threshold;
        let byte = if is_asked && code.bit(probability)? {
            guess
        } else {
            if is_asked {
                guesses[0].state = 80;
            }
            self.go_through_stages(&guesses, code)?
        };
        self.shortcut.learn(byte == guess);

        self.past.push(byte);
        self.words.take(byte, &self.past);
        self.rows.take(byte, self.past.count());
        self.matches.take(byte, &self.past);
        Ok(())
    }

    fn go_through_stages(&mut self, guesses: &[matches::Guess], code: &mut Code) -> Result<u8> {
        let mut hashes = contexts::hashes(self, guesses);
        let mut next = self.root;
        loop {
            let stage = match next {
                Exit::Leaf(byte) => return Ok(byte),
                Exit::Stage(number) => &self.stages[number],
            };
            let (places, mut buckets) = self.table.fetch(&mut hashes, stage.number);
            let last_byte = self.past.recent as u8;
            let exit = self.mixer.decode_exit(stage, &mut buckets, guesses, last_byte, code)?;
            self.table.store(&places, &buckets, exit);
            next = stage.exits[exit];
        }
    }
}
