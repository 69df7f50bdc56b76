//! The start of a payload of types 10 to 12, with whatever fields a test asks for.

/// An encoder for "The code". Its interval starts at `digits`, and `length` is in the last two.
pub struct Header {
    digits: Vec<u32>,
    length: u64,
}

/// The `bytes` of a context, and its features.
pub type Context = (u8, Vec<u8>);

impl Header {
    pub fn new(has_calls: bool, separator: u8, shift: u8, contexts: &[Context]) -> Self {
        let mut header = Self { digits: vec![0; 2], length: u64::MAX };
        header.raw_bits(has_calls.into(), 1);
        header.raw_bits(separator.into(), 8);
        header.raw_bits((shift - 1).into(), 4);
        for (bytes, features) in contexts {
            header.raw_bits((*bytes).into(), 8);
            header.raw_bits(features.len() as u64, 2);
            for &feature in features {
                header.raw_bits(feature.into(), 5);
            }
        }
        header
    }

    /// `leaves` are in order. `split` says how many of so many go below a key.
    pub fn tree(mut self, leaves: &[u8], mut split: impl FnMut(usize) -> usize) -> Self {
        self.branch(0, 255, leaves, &mut split);
        self
    }

    /// Starts the first segment.
    pub fn record(mut self, record: Option<u16>) -> Self {
        let split = self.length / 65_536 * 64_512;
        if let Some(record) = record {
            self.narrow(split, self.length - split);
            self.raw_bits(record.into(), 13);
        } else {
            self.narrow(0, split);
        }
        self
    }

    /// A code that goes on at random.
    pub fn then_noise(mut self, noise: &[u8]) -> Vec<u8> {
        let (first, rest) = noise.split_first_chunk().unwrap();
        self.add(u64::from_be_bytes(*first) % self.length);
        [&self.bytes(), rest].concat()
    }

    /// A code of so many digits that goes on with bits of 1.
    pub fn then_ones(mut self, digits: usize) -> Vec<u8> {
        self.add(self.length - 1);
        self.digits.resize(digits, u32::MAX);
        // This leaves room for any digit in the place of the made-up one.
        self.digits[digits - 1] -= 1;
        self.bytes()
    }

    fn branch(
        &mut self,
        first: u8,
        last: u8,
        leaves: &[u8],
        split: &mut impl FnMut(usize) -> usize,
    ) {
        if first == last {
            return;
        }
        let spread = u64::from(last - first);
        self.raw_bits((leaves.len() == 1).into(), 1);
        if let [leaf] = leaves {
            return self.number_below((leaf - first).into(), spread + 1);
        }
        let (below, at_least) = leaves.split_at(split(leaves.len()));
        let key = at_least[0];
        self.number_below((key - first - 1).into(), spread);
        self.branch(first, key - 1, below, split);
        self.branch(key, last, at_least, split);
    }

    fn raw_bits(&mut self, number: u64, count: u32) {
        self.number_below(number, 1 << count);
    }

    fn number_below(&mut self, number: u64, total: u64) {
        let unit = self.length / total;
        let start = unit * number;
        self.narrow(start, if number == total - 1 { self.length - start } else { unit });
    }

    fn narrow(&mut self, start: u64, length: u64) {
        self.add(start);
        self.length = length;
        if length < 1 << 32 {
            self.length <<= 32;
            self.digits.push(0);
        }
    }

    fn add(&mut self, number: u64) {
        let mut carry = u128::from(number);
        for digit in self.digits.iter_mut().rev() {
            carry += u128::from(*digit);
            (*digit, carry) = (carry as u32, carry >> 32);
        }
    }

    fn bytes(&self) -> Vec<u8> {
        self.digits.iter().flat_map(|digit| digit.to_be_bytes()).collect()
    }
}
