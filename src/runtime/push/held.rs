//! The text that a parser has been fed and still needs, and its place in the whole.

use crate::runtime::{Scanner, View};

/// The text that is still needed.
#[derive(Clone, Default)]
pub struct Held {
    pub bytes: Vec<u8>,
    /// How many of them are whole characters.
    pub whole: usize,
    /// Their offset in the input, and their place.
    base: usize,
    pub place: LineAndColumn,
    /// The place of the last token's end, if that is no longer held.
    gap_place: LineAndColumn,
}

/// Both count from 0 here.
#[derive(Clone, Copy, Default)]
pub struct LineAndColumn {
    pub line: usize,
    pub column: usize,
    after_carriage_return: bool,
}

impl Held {
    pub fn view(&self, is_last: bool) -> View<'_> {
        View { text: &self.bytes[..self.whole], base: self.base, is_last }
    }

    pub fn add(&mut self, piece: &[u8], scanner: &Scanner<'_>) {
        self.bytes.extend_from_slice(piece);
        // only with: bytes
        if scanner.lexicon.is_bytes {
            self.whole = self.bytes.len();
        }
        let rest = &self.bytes[self.whole..];
        self.whole += core::str::from_utf8(rest).map_or_else(|it| it.valid_up_to(), str::len);
    }

    /// Whether no further bytes can make a character of what follows the whole ones.
    pub fn is_broken(&self) -> bool {
        core::str::from_utf8(&self.bytes[self.whole..]).is_err_and(|it| it.error_len().is_some())
    }

    pub fn locate(&self, offset: usize, last_end: usize) -> Option<LineAndColumn> {
        match offset.checked_sub(self.base) {
            Some(count) => Some(self.place.after(&self.bytes[..count])),
            None => (offset == last_end).then_some(self.gap_place),
        }
    }

    /// Drops the text before `offset`. An early end is still to be reported at `last_end`.
    pub fn release(&mut self, offset: usize, last_end: usize) {
        let count = offset.saturating_sub(self.base);
        let token_count = last_end.checked_sub(self.base).filter(|&it| it < count);
        if let Some(token_count) = token_count {
            self.place = self.place.after(&self.bytes[..token_count]);
            self.gap_place = self.place;
        }
        self.place = self.place.after(&self.bytes[token_count.unwrap_or(0)..count]);
        self.bytes.drain(..count);
        (self.base, self.whole) = (self.base + count, self.whole - count);
    }
}

impl LineAndColumn {
    fn after(mut self, bytes: &[u8]) -> Self {
        for &byte in bytes {
            match byte {
                b'\n' if self.after_carriage_return => {}
                b'\n' | b'\r' => (self.line, self.column) = (self.line + 1, 0),
                _ => self.column += usize::from(byte & 0xc0 != 0x80),
            }
            self.after_carriage_return = byte == b'\r';
        }
        self
    }
}
