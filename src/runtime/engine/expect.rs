//! What the parser tells a scanner, and what a generated reader tells the parser.

/// A lexeme as a number: `INVALID`, `END`, or a token counted from `FIRST_TOKEN`.
pub type Code = u16;
/// Text that no token matches.
pub const INVALID: Code = 0;
pub const END: Code = 1;
pub const FIRST_TOKEN: Code = 2;

/// A range of bytes in the input.
pub type Span = core::ops::Range<usize>;

/// Tells the compiler to lay the path that calls it out of the way.
#[cold]
#[inline]
pub fn rarely() {}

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

impl<F: FnMut(Code) -> Fit> Expect for F {
    fn fit(&mut self, code: Code) -> Fit {
        self(code)
    }
}

/// A token that a generated reader has found. Side by side, its offsets would be stored one by one
/// and loaded as one vector, which stalls the processor.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Lexed {
    pub start: usize,
    pub code: Code,
    pub end: usize,
}

/// Gives the token after an offset, or `None` to leave that to the general scanner.
pub type Reader = fn(&[u8], usize) -> Option<Lexed>;

/// The reader of a state that has none. It leaves every place to the general scanner.
#[inline(always)]
pub fn unread(_text: &[u8], _at: usize) -> Option<Lexed> {
    None
}
