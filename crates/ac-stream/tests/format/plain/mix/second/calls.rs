//! The BCJ filter of "The payload".

pub fn filter(data: &mut [u8]) {
    let mut position = 0;
    while position + 5 <= data.len() {
        if !matches!(data[position], 0xE8 | 0xE9) {
            position += 1;
            continue;
        }
        if matches!(data[position + 4], 0 | 255) {
            let target = u32::from_le_bytes([3, 2, 1, 4].map(|place| data[position + place]));
            let offset = target.wrapping_sub(position as u32) % (1 << 25);
            let above = if offset >> 24 == 1 { 0xFE00_0000 } else { 0 };
            data[position + 1..position + 5].copy_from_slice(&(above + offset).to_le_bytes());
        }
        position += 5;
    }
}
