//! The table of histories, and each context's place in it.

use super::functions::hash;
use super::history::History;

#[derive(Clone, Copy, Default)]
struct Bucket {
    check: u8,
    /// By node; number 0 is not used.
    histories: [History; 32],
}

#[derive(Clone, Default)]
struct Context {
    hash: u32,
    place: usize,
    /// A copy, which matters when two contexts have the same place.
    bucket: Bucket,
}

pub struct Buckets {
    table: Vec<Bucket>,
    contexts: Vec<Context>,
    node: usize,
}

impl Buckets {
    pub fn new(contexts: usize, table_bytes: usize) -> Self {
        let table = vec![Bucket::default(); table_bytes / 32];
        Self { table, contexts: vec![Context::default(); contexts], node: 1 }
    }

    pub fn start_byte(&mut self, hashes: &[u32]) {
        for (number, (context, &unsalted)) in self.contexts.iter_mut().zip(hashes).enumerate() {
            let salt = (number as u32).wrapping_mul(0x3C6E_F372);
            context.hash = hash(unsalted, salt);
        }
        self.fetch();
    }

    /// Each context's history for the next answer.
    pub fn histories(&mut self) -> Vec<History> {
        if self.node >= 32 {
            for context in &mut self.contexts {
                context.hash = hash(context.hash, self.node as u32);
            }
            self.fetch();
        }
        self.contexts.iter().map(|context| context.bucket.histories[self.node]).collect()
    }

    pub fn learn(&mut self, bit: bool) {
        for context in &mut self.contexts {
            let history = &mut context.bucket.histories[self.node];
            *history = history.after(bit);
        }
        self.node = 2 * self.node + usize::from(bit);
    }

    fn fetch(&mut self) {
        for context in &self.contexts {
            self.table[context.place] = context.bucket;
        }
        for context in &mut self.contexts {
            context.place = ((u64::from(context.hash) * self.table.len() as u64) >> 32) as usize;
            context.bucket = self.table[context.place];
            let check = context.hash as u8;
            if context.bucket.check != check {
                context.bucket = Bucket { check, ..Bucket::default() };
            }
        }
        self.node = 1;
    }
}
