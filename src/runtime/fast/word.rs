//! Tests on eight bytes at once, in a `u64`.
//!
//! A test marks a byte by setting its top bit; the other bits mean nothing. Sums are taken of the
//! low seven bits of each byte, so that no carry reaches the next. In `ab"d`, `is(b'"')` sets bit 23.

pub const CHUNK: usize = 8;
const ONES: u64 = 0x0101_0101_0101_0101;

/// One mark for each byte of a chunk. `|` and `!` combine them.
pub type Marks = u64;

#[derive(Clone, Copy)]
pub struct Chunk(u64);

impl Chunk {
    #[inline(always)]
    pub fn new(bytes: [u8; CHUNK]) -> Self {
        Self(u64::from_le_bytes(bytes))
    }

    /// Marks `byte`, which is ASCII.
    #[inline(always)]
    pub fn is(self, byte: u8) -> Marks {
        let differences = (self.0 & (ONES * 0x7f)) ^ (ONES * byte as u64);
        !(differences.wrapping_add(ONES * 0x7f) | self.0)
    }

    /// Marks the bytes from `first` through `last`, which are ASCII.
    #[inline(always)]
    pub fn within(self, first: u8, last: u8) -> Marks {
        let low = self.0 & (ONES * 0x7f);
        let at_least = |byte: u8| low.wrapping_add(ONES * (0x80 - byte as u64));
        if first == 0 {
            return !(at_least(last + 1) | self.0);
        }
        at_least(first) & !(at_least(last + 1) | self.0)
    }

    /// Marks the ASCII letters.
    #[inline(always)]
    pub fn letters(self) -> Marks {
        Self(self.0 | (ONES * 0x20)).within(b'a', b'z')
    }

    #[inline(always)]
    pub fn non_ascii(self) -> Marks {
        self.0
    }

    #[inline(always)]
    pub fn first_other_than(self, byte: u8) -> Option<usize> {
        let differences = self.0 ^ (ONES * byte as u64);
        if differences == 0 { None } else { Some(differences.trailing_zeros() as usize / 8) }
    }

    /// The index of the first marked byte.
    #[inline(always)]
    pub fn first(marks: Marks) -> Option<usize> {
        let marks = marks & (ONES * 0x80);
        if marks == 0 { None } else { Some(marks.trailing_zeros() as usize / 8) }
    }
}
