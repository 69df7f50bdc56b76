//! Counting bytes.

/// How often each byte occurs, or `u32::MAX` if more often.
pub(crate) fn histogram(data: &[u8]) -> [u32; 256] {
    let mut counts = [0_u32; 256];
    for part in data.chunks(1 << 30) {
        // A repeated byte would wait on its own counter, so neighbours count in separate tables.
        let mut tables = [[0_u32; 256]; 8];
        let (words, rest) = part.as_chunks::<8>();
        for word in words {
            for (table, &byte) in tables.iter_mut().zip(word) {
                table[usize::from(byte)] += 1;
            }
        }
        rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
        for (byte, count) in counts.iter_mut().enumerate() {
            *count = count.saturating_add(tables.iter().map(|table| table[byte]).sum());
        }
    }
    counts
}
