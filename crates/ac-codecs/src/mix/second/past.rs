//! Follows the latest bytes and words.

use std::hint::select_unpredictable;

use ac_models::mix::hash;

use super::context::{Feature, Values};

/// `A` for capitals, `a` for other letters and all that is not ASCII, `0` for digits, or the byte.
static KINDS: [u8; 256] = {
    let (mut kinds, mut byte) = ([b'a'; 256], 0);
    while byte < 128 {
        kinds[byte as usize] = match byte {
            b'A'..=b'Z' => b'A',
            b'a'..=b'z' => b'a',
            b'0'..=b'9' => b'0',
            other => other,
        };
        byte += 1;
    }
    kinds
};

#[derive(Default)]
pub(super) struct Past {
    /// The last eight bytes, the latest lowest.
    pub(super) recent: u64,
    word: u32,
    last_word: u32,
    key: u32,
    skeleton: u32,
    /// 128 times the mean.
    mean: u32,
    after_one: Vec<u16>,
    after_two: Vec<u16>,
}

impl Past {
    pub(super) fn new(is_lean: bool) -> Self {
        let table = |length: usize| vec![0; if is_lean { 0 } else { length }];
        Self { after_one: table(1 << 8), after_two: table(1 << 16), ..Self::default() }
    }

    #[inline(always)]
    pub(super) fn describe(&self, is_lean: bool, values: &mut Values) {
        values[Feature::Word as usize] = self.word;
        if !is_lean {
            values[Feature::LastWord as usize] = self.last_word;
            values[Feature::Key as usize] = self.key;
            values[Feature::Skeleton as usize] = self.skeleton;
            values[Feature::AfterOne as usize] =
                self.after_one[usize::from(self.recent as u8)].into();
            values[Feature::AfterTwo as usize] =
                self.after_two[usize::from(self.recent as u16)].into();
            values[Feature::Coarse as usize] = self.recent as u32 & 0xF0F0_F0F0;
            values[Feature::Mean as usize] = self.mean >> 7;
        }
    }

    #[inline(always)]
    pub(super) fn update(&mut self, byte: u8, is_lean: bool) {
        let kind = KINDS[usize::from(byte)];
        let is_letter = kind | 32 == b'a';
        if !is_lean {
            let after_one = &mut self.after_one[usize::from(self.recent as u8)];
            for followers in [after_one, &mut self.after_two[usize::from(self.recent as u16)]] {
                *followers = *followers << 8 | u16::from(byte);
            }
            let ends_word = !is_letter & (self.word != 0);
            self.last_word = select_unpredictable(ends_word, self.word, self.last_word);
            if matches!(byte, b':' | b'=' | b'>') {
                self.key = hash(self.last_word, byte.into());
            }
            let longer = self.skeleton << 8 | u32::from(kind);
            self.skeleton =
                select_unpredictable(kind == self.skeleton as u8, self.skeleton, longer);
            self.mean = self.mean - self.mean / 8 + 16 * u32::from(byte);
        }
        self.word = select_unpredictable(
            is_letter,
            hash(self.word, (byte | u8::from(kind == b'A') << 5).into()),
            0,
        );
        self.recent = self.recent << 8 | u64::from(byte);
    }
}
