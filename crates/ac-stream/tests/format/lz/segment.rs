//! Segments of type 14, put together by hand.

use crate::numeric::leb128;

/// The parts of a segment. Those of contexts that its header does not have are left out.
#[derive(Clone, Default)]
pub struct Segment {
    pub header: u8,
    pub tokens: Vec<u8>,
    pub literals: [Vec<u8>; 3],
    pub lengths: [Vec<u8>; 2],
    pub offsets: [Vec<u8>; 4],
    /// Of lengths, and then of offsets.
    pub bits: [Vec<bool>; 5],
}

impl Segment {
    pub fn push_bits(&mut self, stream: usize, value: u64, width: u32) {
        self.bits[stream].extend((0..width).map(|place| value >> place & 1 == 1));
    }

    /// `kind` is 0 for literals, and 1 for a match.
    pub fn push_length(&mut self, kind: usize, length: u64) {
        if length < 128 {
            return self.lengths[kind].push(length as u8);
        }
        let width = length.ilog2() - 2;
        self.lengths[kind].push(128 + 4 * (width as u8 - 5) + (length >> width) as u8 - 4);
        self.push_bits(0, length, width);
    }

    pub fn push_offset(&mut self, context: usize, offset: u64) {
        let (low, high) = (u32::from(self.header / 16 % 4), u32::from(self.header / 64));
        let shifted = ((offset - 1) >> low) + (1 << high);
        let width = shifted.ilog2() - high;
        let bucket = (u64::from(width) << high) + (shifted >> width) - (1 << high);
        self.offsets[context].push(((bucket << low) + (offset - 1) % (1 << low)) as u8);
        self.push_bits(1 + context, shifted, width);
    }

    pub fn bytes(&self) -> Vec<u8> {
        let (literals, offsets) = if self.header % 2 == 1 { (3, 4) } else { (1, 1) };
        let sized = |bytes: &[u8]| [&leb128(bytes.len() as u64), bytes].concat();
        let sub_stream = |symbols: &Vec<u8>| {
            let is_run = symbols.len() > 1 && symbols.iter().all(|&symbol| symbol == symbols[0]);
            let (kind, payload) = if is_run { (2, &symbols[..1]) } else { (1, &symbols[..]) };
            [vec![kind], leb128(symbols.len() as u64), sized(payload)].concat()
        };
        let byte = |bits: &[bool]| bits.iter().rfold(0, |byte, &bit| 2 * byte + u8::from(bit));
        let bit_stream = |bits: &Vec<bool>| sized(&bits.chunks(8).map(byte).collect::<Vec<_>>());
        let symbols =
            [&self.tokens].into_iter().chain(&self.literals[..literals]).chain(&self.lengths);
        let symbols = symbols.chain(&self.offsets[..offsets]).flat_map(sub_stream);
        let bits = self.bits[..=offsets].iter().flat_map(bit_stream);
        [self.header].into_iter().chain(symbols).chain(bits).collect()
    }
}
