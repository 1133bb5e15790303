//! Tells keywords from other names by a perfect hash, without a branch.
//!
//! A name's key is its first eight bytes as a `u64`, with the top bit set if it has more. The
//! generator finds a multiplier under which no two keywords' keys share a slot. Keywords are ASCII
//! without NUL, so one of up to eight bytes is known by its key. Only a name that begins as a longer
//! keyword does is compared in full: `interface` and `interfaces` have one key.

use crate::runtime::{Code, INVALID};

pub struct Keywords<const SLOTS: usize> {
    keys: [u64; SLOTS],
    /// `INVALID` for the key of a long keyword.
    codes: [Code; SLOTS],
    multiplier: u64,
    ignores_case: bool,
    has_long: bool,
    words: &'static [(&'static str, Code)],
}

/// The key of a name of `length` bytes, from the eight bytes at its start.
#[inline(always)]
pub const fn keyword_key(head: [u8; 8], length: usize, ignores_case: bool) -> u64 {
    let lower_case = if ignores_case { 0x2020_2020_2020_2020 } else { 0 };
    let unused_bits = 8 * 8_usize.saturating_sub(length);
    let kept = (u64::from_le_bytes(head) | lower_case) & (u64::MAX >> unused_bits);
    kept | (((length > 8) as u64) << 63)
}

/// The first eight bytes, with zeros for those that are missing.
pub const fn padded_head(bytes: &[u8]) -> [u8; 8] {
    let (mut head, mut index) = ([0; 8], 0);
    while index < 8 && index < bytes.len() {
        head[index] = bytes[index];
        index += 1;
    }
    head
}

/// `slots` is a power of two, and at least 2.
#[inline(always)]
pub const fn keyword_slot(key: u64, multiplier: u64, slots: usize) -> usize {
    (key.wrapping_mul(multiplier) >> (64 - slots.trailing_zeros())) as usize
}

impl<const SLOTS: usize> Keywords<SLOTS> {
    pub const fn new(
        multiplier: u64,
        ignores_case: bool,
        words: &'static [(&'static str, Code)],
    ) -> Self {
        let (mut keys, mut codes, mut has_long) = ([0; SLOTS], [INVALID; SLOTS], false);
        let mut rest = words;
        while let [(word, code), later @ ..] = rest {
            let key = keyword_key(padded_head(word.as_bytes()), word.len(), ignores_case);
            let slot = keyword_slot(key, multiplier, SLOTS);
            keys[slot] = key;
            codes[slot] = if word.len() > 8 { INVALID } else { *code };
            has_long |= word.len() > 8;
            rest = later;
        }
        Self { keys, codes, multiplier, ignores_case, has_long, words }
    }

    /// The code of the keyword `text[start..end]`, or `otherwise` if it is none, and `end`.
    #[inline(always)]
    pub fn find(
        &self,
        text: &[u8],
        start: usize,
        end: usize,
        otherwise: Code,
    ) -> Option<(Code, usize)> {
        let head = *text.get(start..)?.first_chunk()?;
        let key = keyword_key(head, end - start, self.ignores_case);
        let slot = keyword_slot(key, self.multiplier, SLOTS);
        let code = [otherwise, self.codes[slot]][(self.keys[slot] == key) as usize];
        if self.has_long && code == INVALID {
            return Some((self.search(&text[start..end]).unwrap_or(otherwise), end));
        }
        Some((code, end))
    }

    #[inline(never)]
    fn search(&self, name: &[u8]) -> Option<Code> {
        let is_name = |word: &[u8]| match self.ignores_case {
            true => word.eq_ignore_ascii_case(name),
            false => word == name,
        };
        self.words.iter().find(|entry| is_name(entry.0.as_bytes())).map(|entry| entry.1)
    }
}
