//! `count`, `at` and `recent`.

#[derive(Default)]
pub struct Past {
    pub data: Vec<u8>,
    pub recent: u64,
}

impl Past {
    pub fn count(&self) -> i64 {
        self.data.len() as i64
    }

    pub fn at(&self, position: i64) -> u8 {
        if (0..self.count()).contains(&position) { self.data[position as usize] } else { 0 }
    }

    pub fn agreed(&self, position: i64, most: i64) -> i64 {
        let agrees = |&back: &i64| self.at(position - back) == self.at(self.count() - back);
        (1..=position.min(most)).take_while(agrees).count() as i64
    }

    pub fn push(&mut self, byte: u8) {
        self.data.push(byte);
        self.recent = (self.recent << 8) + u64::from(byte);
    }
}
