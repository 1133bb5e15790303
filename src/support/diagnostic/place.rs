//! Lines and columns. LF, CRLF and CR each end a line.

use std::fmt;

/// Both count from 1. A column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Place {
    pub(crate) line: usize,
    pub(crate) column: usize,
}

impl Default for Place {
    fn default() -> Self {
        Self { line: 1, column: 1 }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}

/// Follows the place through a text that arrives in pieces.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tracker {
    place: Place,
    after_carriage_return: bool,
}

impl Tracker {
    pub(crate) fn at(place: Place) -> Self {
        Self { place, after_carriage_return: false }
    }

    pub(crate) fn place(&self) -> Place {
        self.place
    }

    pub(crate) fn advance(&mut self, text: impl AsRef<[u8]>) {
        for &byte in text.as_ref() {
            match byte {
                b'\n' if self.after_carriage_return => {}
                b'\n' | b'\r' => self.place = Place { line: self.place.line + 1, column: 1 },
                // A continuation byte of UTF-8 starts no character.
                _ => self.place.column += usize::from(byte & 0xc0 != 0x80),
            }
            self.after_carriage_return = byte == b'\r';
        }
    }
}
