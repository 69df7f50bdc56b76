//! What tables of any size share: storing their counts, and normalizing them.

use crate::Error;
use crate::bits::{BitReader, BitWriter, unzigzag, zigzag};
use crate::error::fitted;
use crate::message::Interval;

/// The order of the next step's code.
#[derive(Default)]
struct Order {
    /// About four times the recent steps' mean.
    level: u64,
}

impl Order {
    fn get(&self) -> u32 {
        (self.level / 8 + 1).ilog2()
    }

    fn update(&mut self, step: u64) {
        self.level = self.level - self.level / 4 + step;
    }
}

/// Each entry as its step from the one before, in an Exp-Golomb code that follows the recent steps.
pub(crate) fn write_entries(mut entries: &[u32], bits: &mut BitWriter) {
    let (mut order, mut last) = (Order::default(), 0);
    while let Some((&entry, rest)) = entries.split_first() {
        let step = zigzag(i64::from(entry) - i64::from(last));
        bits.write_exp_golomb(step, order.get());
        order.update(step);
        (entries, last) = (rest, entry);
        if step == 0 && entry <= 1 {
            let run = entries.iter().take_while(|&&next| next == entry).count();
            bits.write_exp_golomb(run as u64, 0);
            entries = &entries[run..];
        }
    }
}

pub(crate) fn read_entries(length: usize, bits: &mut BitReader<'_>) -> Result<Vec<u32>, Error> {
    let (mut entries, mut order, mut entry) = (Vec::with_capacity(length), Order::default(), 0);
    while entries.len() < length {
        let step = bits.read_exp_golomb(order.get())?;
        entry = fitted(i64::from(entry) + unzigzag(step))?;
        order.update(step);
        let run = if step == 0 && entry <= 1 { bits.read_exp_golomb(0)? } else { 0 };
        if run >= (length - entries.len()) as u64 {
            return Err(Error::Corrupt);
        }
        entries.resize(entries.len() + 1 + run as usize, entry);
    }
    Ok(entries)
}

/// Scales counts to `units`, at most 65,536. No more than so many of them are not zero.
/// Those that would get less than one get one.
pub(crate) fn normalize(counts: &[u64], units: u32) -> Vec<Interval> {
    let total: u64 = counts.iter().sum();
    // What the common symbols share, and their sum. Each rare one leaves them less, and so may
    // make more rare.
    let (mut shared, mut sum) = (u64::from(units), total);
    let is_rare = |count: u64, shared: u64, sum: u64| count > 0 && count * shared < sum;
    loop {
        let rare = counts.iter().filter(|&&count| is_rare(count, shared, sum));
        let left = rare.fold((u64::from(units), total), |left, count| (left.0 - 1, left.1 - count));
        if left == (shared, sum) {
            break;
        }
        (shared, sum) = left;
    }
    let (mut rare, mut common, mut edge) = (0, 0, 0);
    let interval = |&count: &u64| {
        if count == 0 {
            return Interval::EMPTY;
        }
        if is_rare(count, shared, sum) {
            rare += 1
        } else {
            common += count
        }
        // Counts are below 2³², so the sum is below 2⁴⁸ and the product fits.
        let end = rare + (common * shared / sum) as u32;
        Interval::new(std::mem::replace(&mut edge, end)..end)
    };
    counts.iter().map(interval).collect()
}
