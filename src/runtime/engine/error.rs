//! Syntax errors.

use crate::runtime::{Input, Repair, Span, Token};

/// What is wrong with an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token that cannot come here.
    UnexpectedToken,
    /// The input ends too early.
    UnexpectedEnd,
    /// Text that no token matches.
    InvalidText,
    /// A token that is left over after a whole sentence.
    TrailingTokens,
    /// The nesting passes the depth limit.
    TooDeep,
    // only with: forks
    /// A stretch of the input has two readings, and nothing prefers one.
    Ambiguous,
    // only with: forks
    /// The paths of a fork pass the limit on work.
    TooMuchWork,
    // only with: tree|ast
    /// The text is too long for a tree.
    TooLong,
}

/// The place at which an input leaves the language.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Details {
    pub kind: ErrorKind,
    pub index: usize,
    pub span: Option<Span>,
    pub message: String,
    pub line_and_column: Option<(usize, usize)>,
    pub found: Option<Token>,
    pub expected: Vec<Token>,
    pub could_end: bool,
    pub is_incomplete: bool,
    pub construct: String,
    // only with: qg
    pub wants: String,
    // only with: recovery
    pub repair: Option<Repair>,
}

impl Error {
    /// An error with nothing but its place and its words.
    pub(crate) fn plain(
        kind: ErrorKind,
        index: usize,
        span: Option<Span>,
        message: String,
    ) -> Self {
        Self(Box::new(Details {
            kind,
            index,
            span,
            message,
            line_and_column: None,
            found: None,
            expected: Vec::new(),
            could_end: false,
            is_incomplete: false,
            construct: String::new(),
            // only with: qg
            wants: String::new(),
            // only with: recovery
            repair: None,
        }))
    }

    pub(crate) fn details(&mut self) -> &mut Details {
        &mut self.0
    }

    // only with: tree|ast
    pub(crate) fn too_long() -> Self {
        let message = "the text is too long for a tree, which holds at most 4 GiB";
        Self::plain(ErrorKind::TooLong, 0, Some(0..0), message.into())
    }

    // only with: qg
    /// What the open term needs, for the grammar's author.
    pub(crate) fn in_grammar_words(&self) -> Option<String> {
        // An escape would spell a token otherwise than the message does.
        let construct = self.construct().filter(|text| !text.contains('\\'))?;
        let wants = self.0.wants.as_str();
        // The term is quoted already, so a literal needs no quotes of its own.
        let bare = wants.strip_prefix('"').and_then(|it| it.strip_suffix('"'));
        Some(match bare.unwrap_or(wants) {
            "" => format!("in `{construct}`"),
            wants => format!("expected `{wants}` in `{construct}`"),
        })
    }

    /// What is wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The index of the first token that cannot be read; the number of tokens at an early end.
    pub fn index(&self) -> usize {
        self.0.index
    }

    /// Where that token lies, unless the tokens came without spans.
    pub fn span(&self) -> Option<Span> {
        self.0.span.clone()
    }

    /// Its line, from 1, where the parser had the text.
    pub fn line(&self) -> Option<usize> {
        Some(self.0.line_and_column?.0)
    }

    /// Its column in characters, from 1, where the parser had the text.
    pub fn column(&self) -> Option<usize> {
        Some(self.0.line_and_column?.1)
    }

    /// That token; `None` for the end of the input and for invalid text.
    pub fn found(&self) -> Option<Token> {
        self.0.found
    }

    /// Exactly the tokens that could have come instead.
    pub fn expected(&self) -> &[Token] {
        &self.0.expected
    }

    /// Whether the input could have ended here.
    pub fn could_end(&self) -> bool {
        self.0.could_end
    }

    /// Whether more text could make the input right: it has ended too early, or within a token.
    pub fn is_incomplete(&self) -> bool {
        self.0.is_incomplete
    }

    /// The term or rule that is open, in the grammar's words.
    pub fn construct(&self) -> Option<&str> {
        Some(self.0.construct.as_str()).filter(|text| !text.is_empty())
    }

    /// The message without its place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    // only with: recovery
    /// How a recovering entry point got past the error.
    pub fn repair(&self) -> Option<&Repair> {
        self.0.repair.as_ref()
    }

    /// Adds the line and column, for an error whose span lies in `text`.
    pub fn located(mut self, text: &Input) -> Self {
        locate(core::slice::from_mut(&mut self), text);
        self
    }
}

/// Adds lines and columns to errors. In the order of `text` they take one pass over it.
pub fn locate(errors: &mut [Error], text: &Input) {
    let text: &[u8] = text.as_ref();
    let first = if text.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
    let (mut offset, mut line, mut column) = (first, 1, 1);
    for error in errors {
        let Some(span) = error.span() else { continue };
        if span.start < offset {
            (offset, line, column) = (first, 1, 1);
        }
        while offset < span.start.min(text.len()) {
            match text[offset] {
                b'\n' if text[..offset].ends_with(b"\r") => {}
                b'\r' | b'\n' => (line, column) = (line + 1, 1),
                // The later bytes of a character take no column.
                byte => column += usize::from(byte & 0xc0 != 0x80),
            }
            offset += 1;
        }
        error.0.line_and_column = Some((line, column));
    }
}

impl core::fmt::Display for Error {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self.0.line_and_column {
            Some((line, column)) => write!(f, "{line}:{column}: {}", self.0.message),
            None => write!(f, "token {}: {}", self.0.index, self.0.message),
        }
    }
}

impl core::error::Error for Error {}
