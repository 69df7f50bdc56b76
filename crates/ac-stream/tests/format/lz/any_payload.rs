//! Sound payloads of type 14 with any header, and with copies of every size near the limits at which
//! the library changes its way of copying.

use super::segment::Segment;
use crate::random::Random;

/// A payload, and the size of its data.
pub fn any_payload(seed: u64) -> (Vec<u8>, usize) {
    let (random, mut payload) = (&mut Random::new(seed), Vec::new());
    let (mut size, mut repeats) = (0, vec![1, 4, 8]);
    for _ in 0..=random.below(3) {
        let (has_contexts, low) = (random.below(2), random.below(4));
        let differences = random.bits(1 + 2 * has_contexts as u32);
        let header = has_contexts + 2 * differences + 16 * low + 64 * random.below(4 - low);
        let mut segment = Segment { header: header as u8, ..Segment::default() };
        // A few have more sequences than the library takes at a time.
        let (most, length_bits) = random.pick(&[(4, 10), (20, 8), (20, 6), (300, 3)]);
        for _ in 0..random.below(most) {
            add_sequence(&mut segment, &mut size, &mut repeats, length_bits, random);
        }
        let last = random.up_to_bits(5).max(segment.tokens.is_empty().into());
        segment.literals[0].extend((0..last).map(|_| random.bits(8) as u8));
        size += last;
        payload.extend(segment.bytes());
    }
    (payload, size as usize)
}

fn add_sequence(
    segment: &mut Segment,
    size: &mut u64,
    repeats: &mut Vec<u64>,
    length_bits: u32,
    random: &mut Random,
) {
    let has_contexts = segment.header % 2 == 1;
    let count = random.up_to_bits(length_bits).max((*size == 0).into());
    let excess = random.up_to_bits(length_bits + 2);
    let context = if has_contexts && count < 3 { count as usize } else { 0 };
    segment.literals[context].extend((0..count).map(|_| random.bits(8) as u8));
    *size += count;
    for (kind, (length, long)) in [(count, 3), (excess, 15)].into_iter().enumerate() {
        length.checked_sub(long).into_iter().for_each(|rest| segment.push_length(kind, rest));
    }

    let mut rank = random.below(4) as usize;
    if rank < 3 && repeats[rank] > *size {
        rank = 3;
    }
    let mut offset = repeats.remove(rank.min(2));
    if rank == 3 {
        offset = 1 + random.up_to_bits(12) % *size;
        let context = [2, 5, 15].iter().filter(|&&least| has_contexts && excess >= least).count();
        segment.push_offset(context, offset);
    }
    repeats.insert(0, offset);
    segment.tokens.push((64 * count.min(3) + 16 * rank as u64 + excess.min(15)) as u8);
    *size += [1, 2, 2, 3][rank] + excess;
}
