use std::fmt;

use crate::TABLE;
use crate::codec::Row;

const _: () = {
    let mut index = 0;
    while index < TABLE.len() {
        assert!(TABLE[index].number as usize == index + 1, "a row takes the next free number");
        index += 1;
    }
};

/// What kind of payload a block has. `docs/format.md` specifies each.
///
/// ```
/// use ac_codecs::BlockType;
///
/// assert_eq!(BlockType::from_number(3).map(BlockType::name), Some("static"));
/// assert_eq!(BlockType::from_number(255), None);
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct BlockType(u8);

impl BlockType {
    /// The type with this number, if this version knows one. Zero is never a type.
    pub fn from_number(number: u8) -> Option<Self> {
        (1..=TABLE.len()).contains(&number.into()).then_some(Self(number))
    }

    /// The number to store, which never changes.
    pub const fn number(self) -> u8 {
        self.0
    }

    /// Its name in lower case. Types that differ only in effort or generation share one.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The most bytes that decoding a block of `size` bytes allocates, beside its input and output.
    pub fn working_memory(self, size: usize) -> u64 {
        self.row().codec.working_memory(size)
    }

    pub(crate) fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| Self(row.number))
    }

    /// The lane coder's methods are numbered as their rows are.
    pub(crate) fn of_lanes(method: ac_lanes::Method) -> Self {
        Self(method.into())
    }

    pub(crate) fn row(self) -> &'static Row {
        &TABLE[usize::from(self.0) - 1]
    }
}

impl fmt::Debug for BlockType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("BlockType").field(&self.0).field(&self.name()).finish()
    }
}
