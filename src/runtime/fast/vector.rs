//! The tests of `word.rs` on sixteen bytes at once, through the crate `wide`.

pub const CHUNK: usize = 16;

/// One mark for each byte of a chunk. `|` and `!` combine them.
pub type Marks = wide::u8x16;

#[derive(Clone, Copy)]
pub struct Chunk(wide::u8x16);

impl Chunk {
    #[inline(always)]
    pub fn new(bytes: [u8; CHUNK]) -> Self {
        Self(Marks::from(bytes))
    }

    #[inline(always)]
    pub fn is(self, byte: u8) -> Marks {
        self.0.simd_eq(Marks::splat(byte))
    }

    #[inline(always)]
    pub fn within(self, first: u8, last: u8) -> Marks {
        let distances = self.0 - Marks::splat(first);
        distances.min(Marks::splat(last - first)).simd_eq(distances)
    }

    #[inline(always)]
    pub fn letters(self) -> Marks {
        Self(self.0 | Marks::splat(0x20)).within(b'a', b'z')
    }

    #[inline(always)]
    pub fn non_ascii(self) -> Marks {
        self.within(0x80, 0xff)
    }

    #[inline(always)]
    pub fn first_other_than(self, byte: u8) -> Option<usize> {
        Self::first(!self.is(byte))
    }

    /// The index of the first marked byte.
    #[inline(always)]
    pub fn first(marks: Marks) -> Option<usize> {
        let marks = marks.to_bitmask();
        if marks == 0 { None } else { Some(marks.trailing_zeros() as usize) }
    }
}
