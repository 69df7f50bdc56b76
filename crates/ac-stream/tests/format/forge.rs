//! Frames that no encoder writes. Their checksums hold, so a decoder must notice by other means.

#[derive(Clone)]
pub struct Block {
    pub kind: u8,
    /// What the block claims to decode to.
    pub data: Vec<u8>,
    pub payload: Vec<u8>,
}

impl Block {
    pub fn new(kind: u8, data: &[u8], payload: &[u8]) -> Self {
        Self { kind, data: data.to_vec(), payload: payload.to_vec() }
    }

    /// Takes apart a file that holds `data` in one block.
    pub fn only(file: &[u8], data: &[u8]) -> Self {
        let payload_size = u32::from_le_bytes(file[19..23].try_into().unwrap()) as usize;
        assert_eq!(file.len(), 31 + 30 + payload_size);
        Self::new(file[14], data, &file[31..][..payload_size])
    }

    pub fn edit(mut self, change: impl FnOnce(&mut Vec<u8>)) -> Self {
        change(&mut self.payload);
        self
    }

    pub fn framed(self) -> Vec<u8> {
        frame(1 << 16, &[self])
    }

    fn entry(&self) -> Vec<u8> {
        let fields =
            [self.data.len() as u32, self.payload.len() as u32, crc32fast::hash(&self.data)];
        [&[self.kind], fields.map(u32::to_le_bytes).as_flattened()].concat()
    }
}

pub fn frame(block_size: u32, blocks: &[Block]) -> Vec<u8> {
    frame_with_index(block_size, blocks, blocks)
}

pub fn frame_with_index(block_size: u32, blocks: &[Block], listed: &[Block]) -> Vec<u8> {
    let mut frame = sealed(&[b"\x89ACZ\x01\x00", &block_size.to_le_bytes()]);
    for (number, block) in (0_u32..).zip(blocks) {
        frame.extend(&sealed(&[&number.to_le_bytes(), &block.entry()])[4..]);
        frame.extend(&block.payload);
    }
    let index: Vec<u8> = listed.iter().flat_map(Block::entry).collect();
    let total: u64 = listed.iter().map(|block| block.data.len() as u64).sum();
    frame.push(0);
    frame.extend(sealed(&[&index, &(listed.len() as u32).to_le_bytes(), &total.to_le_bytes()]));
    frame
}

fn sealed(parts: &[&[u8]]) -> Vec<u8> {
    let bytes = parts.concat();
    [&bytes[..], &crc32fast::hash(&bytes).to_le_bytes()].concat()
}
