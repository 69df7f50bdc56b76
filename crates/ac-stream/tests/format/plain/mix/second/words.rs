//! "Words".

use super::past::Past;
use crate::plain::mix::functions::hash;

#[derive(Default)]
pub struct Words {
    pub after_one: Vec<u32>,
    pub after_two: Vec<u32>,
    pub word: u32,
    pub last_word: u32,
    pub key: u32,
    pub skeleton: u32,
    pub mean: u32,
}

impl Words {
    pub fn new() -> Self {
        Self { after_one: vec![0; 256], after_two: vec![0; 65_536], ..Self::default() }
    }

    pub fn take(&mut self, byte: u8, past: &Past) {
        let kind = match byte {
            b'A'..=b'Z' => b'A',
            b'a'..=b'z' | 128.. => b'a',
            b'0'..=b'9' => b'0',
            _ => byte,
        };
        let is_letter = matches!(kind, b'A' | b'a');
        let before = ((past.recent >> 8) % 65_536) as usize;
        for after in [&mut self.after_one[before % 256], &mut self.after_two[before]] {
            *after = (*after * 256 + u32::from(byte)) % 65_536;
        }
        if !is_letter && self.word != 0 {
            self.last_word = self.word;
        }
        if matches!(byte, b':' | b'=' | b'>') {
            self.key = hash(self.last_word, byte.into());
        }
        if u32::from(kind) != self.skeleton % 256 {
            self.skeleton = (self.skeleton << 8) + u32::from(kind);
        }
        self.mean = self.mean - self.mean / 8 + 16 * u32::from(byte);
        self.word = if is_letter { hash(self.word, byte.to_ascii_lowercase().into()) } else { 0 };
    }
}
