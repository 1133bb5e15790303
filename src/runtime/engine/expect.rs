//! What the parser tells a scanner, and what a generated reader tells the parser.

use crate::runtime::{Code, INVALID};

/// Whether the parser can take a lexeme next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    No,
    /// Only with nothing skipped before it.
    Adjacent,
    Anywhere,
}

/// The parser at one place in the input, as a scanner sees it.
pub trait Expect {
    fn fit(&mut self, code: Code) -> Fit;
}

/// A token that a generated reader has found.
#[derive(Clone, Copy)]
pub struct Lexed {
    pub code: Code,
    pub start: usize,
    pub end: usize,
}

impl Lexed {
    /// The reader leaves this place to the general scanner.
    pub const UNSURE: Self = Self { code: INVALID, start: 0, end: 0 };
}

/// The reader of a state that has none.
#[inline(always)]
pub fn unread(_text: &[u8], _at: usize) -> Lexed {
    Lexed::UNSURE
}
