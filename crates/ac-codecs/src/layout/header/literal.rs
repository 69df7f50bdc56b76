//! A pull parser for the Python literals of `.npy`, which covers the JSON of safetensors too.
//!
//! It builds no tree, so a hostile header costs no memory. A dependency on `serde_json` would break
//! our users' code: its `PartialEq<Value>` for integers makes `assert_eq!(bytes, [])` ambiguous.

const MAX_DEPTH: usize = 32;
/// NumPy's own limit.
const MAX_DIMENSIONS: usize = 64;

/// The text that is still to be read. Each method gives `None` if it finds something else.
pub(super) struct Literal<'a> {
    rest: &'a [u8],
    depth: usize,
}

impl<'a> Literal<'a> {
    pub(super) fn new(text: &'a [u8]) -> Self {
        Self { rest: text, depth: 0 }
    }

    pub(super) fn peek(&mut self) -> Option<u8> {
        self.rest = self.rest.trim_ascii_start();
        self.rest.first().copied()
    }

    /// What is between the quotes, with any escapes as they stand.
    pub(super) fn string(&mut self) -> Option<&'a [u8]> {
        // Python 2 marks Unicode.
        self.eat(b'u');
        let quote = [b'"', b'\''].into_iter().find(|&quote| self.eat(quote))?;
        let mut length = 0;
        while *self.rest.get(length)? != quote {
            length += if self.rest[length] == b'\\' { 2 } else { 1 };
        }
        Some(&self.rest.split_off(..=length)?[..length])
    }

    /// A number or a constant, such as `True`.
    pub(super) fn word(&mut self) -> Option<&'a [u8]> {
        self.peek()?;
        let is_inside = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let length = self.rest.iter().take_while(is_inside).count();
        self.rest.split_off(..length).filter(|word| !word.is_empty())
    }

    /// A short list or tuple of whole numbers.
    pub(super) fn numbers(&mut self) -> Option<Vec<u64>> {
        let mut numbers = Vec::new();
        self.sequence(|item, index| {
            // Python 2 marks long integers.
            numbers.push(str::from_utf8(item.word()?).ok()?.trim_end_matches('L').parse().ok()?);
            (index < MAX_DIMENSIONS).then_some(())
        })?;
        Some(numbers)
    }

    /// Has `item` read each item of a list or tuple, given its index.
    pub(super) fn sequence(
        &mut self,
        item: impl FnMut(&mut Self, usize) -> Option<()>,
    ) -> Option<()> {
        let brackets = if self.peek()? == b'(' { b"()" } else { b"[]" };
        self.items(brackets, item)
    }

    /// Has `value` read each value of a dictionary, given its key.
    pub(super) fn dictionary(
        &mut self,
        mut value: impl FnMut(&mut Self, &[u8]) -> Option<()>,
    ) -> Option<()> {
        self.items(b"{}", |entry, _| {
            let key = entry.string()?;
            entry.eat(b':').then(|| value(entry, key))?
        })
    }

    /// Passes over a value of any type.
    pub(super) fn skip(&mut self) -> Option<()> {
        match (self.peek()?, self.rest.get(1)) {
            (b'{', _) => self.dictionary(|value, _| value.skip()),
            (b'[' | b'(', _) => self.sequence(|item, _| item.skip()),
            (b'"' | b'\'', _) | (b'u', Some(b'"' | b'\'')) => self.string().map(drop),
            _ => self.word().map(drop),
        }
    }

    fn items(
        &mut self,
        &[open, close]: &[u8; 2],
        mut item: impl FnMut(&mut Self, usize) -> Option<()>,
    ) -> Option<()> {
        if !self.eat(open) || self.depth == MAX_DEPTH {
            return None;
        }
        self.depth += 1;
        let mut index = 0;
        while !self.eat(close) {
            item(self, index)?;
            index += 1;
            if !self.eat(b',') && self.peek()? != close {
                return None;
            }
        }
        self.depth -= 1;
        Some(())
    }

    fn eat(&mut self, byte: u8) -> bool {
        self.peek() == Some(byte) && self.rest.split_off_first().is_some()
    }
}
