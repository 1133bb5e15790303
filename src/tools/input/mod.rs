//! The lexers of `qg run`: by the grammar's patterns, or by the names of its tokens.

mod buffer;
pub(crate) mod escape;
mod lines;
mod overview;
mod patterns;
#[cfg(test)]
mod tests;
mod words;

use std::io::Read;

use crate::grammar::{Grammar, TokenId};
use crate::support::diagnostic::{Diagnostic, Place, Span, Tracker};
use crate::support::files::ReadError;
use buffer::Buffer;
pub(crate) use lines::Lines;
pub(crate) use overview::overview;
use patterns::Patterns;
pub(crate) use words::Words;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lexeme {
    /// `None` for text that is no token.
    pub(crate) token: Option<TokenId>,
    /// In the decoded text, after any byte order mark.
    pub(crate) span: Span,
    pub(crate) place: Place,
}

/// How text divides into tokens. One serves any number of inputs.
pub(crate) enum Scanner {
    Patterns(Box<Patterns>),
    Words(Words),
}

/// What a scanner found at a place.
#[derive(Clone, Copy)]
enum Found {
    Token(TokenId),
    Skipped,
    Invalid,
}

impl Scanner {
    /// Agrees with the logos lexer of the generated module.
    pub(crate) fn patterns(grammar: &Grammar) -> Result<Self, Diagnostic> {
        Ok(Self::Patterns(Box::new(Patterns::new(&grammar.patterns)?)))
    }

    /// Reads token names between white space.
    pub(crate) fn words(grammar: &Grammar) -> Self {
        Self::Words(Words::new(grammar))
    }

    /// The token that an invalid lexeme may be a misspelling of.
    pub(crate) fn suggestion(&self, text: &str) -> Option<&str> {
        match self {
            Self::Patterns(_) => None,
            Self::Words(words) => words.nearest(text),
        }
    }
}

/// The lexemes of one input. Of a stream it holds only the latest text.
///
/// A stream that fails ends early; [`Lexer::take_failure`] tells the two ends apart.
pub(crate) struct Lexer<'a> {
    scanner: &'a Scanner,
    buffer: Buffer<'a>,
    offset: usize,
    tracker: Tracker,
    /// The empty place after the latest lexeme.
    end: (usize, Place),
}

impl<'a> Lexer<'a> {
    pub(crate) fn of_text(scanner: &'a Scanner, text: &'a str) -> Self {
        Self::new(scanner, Buffer::of_text(text))
    }

    pub(crate) fn of_stream(scanner: &'a Scanner, reader: impl Read + 'a) -> Self {
        Self::new(scanner, Buffer::of_stream(Box::new(reader)))
    }

    fn new(scanner: &'a Scanner, buffer: Buffer<'a>) -> Self {
        let (tracker, end) = Default::default();
        Self { scanner, buffer, offset: 0, tracker, end }
    }

    pub(crate) fn take_failure(&mut self) -> Option<ReadError> {
        self.buffer.take_failure()
    }

    /// The empty span after the latest lexeme, where a premature end is reported.
    pub(crate) fn end(&self) -> (Span, Place) {
        let (end, place) = self.end;
        (Span { start: end, end }, place)
    }

    /// The text of a recent span.
    pub(crate) fn text(&self, span: Span) -> Option<&str> {
        self.buffer.text(span)
    }

    /// Renders a diagnostic whose first label starts at `place`. If that text is no longer held,
    /// the place stands without its source line. The early end of a failed stream renders as
    /// nothing, because the failure is the error.
    pub(crate) fn render(
        &mut self,
        diagnostic: &Diagnostic,
        place: Place,
        file_name: &str,
    ) -> String {
        let is_at_end = diagnostic.labels.first().is_some_and(|(span, _)| span.start == span.end);
        if is_at_end && self.buffer.has_failed() {
            return String::new();
        }
        self.buffer.render(diagnostic, place, file_name)
    }
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        loop {
            let (start, place) = (self.offset, self.tracker.place());
            self.buffer.release(start);
            if self.buffer.from(start).is_empty() {
                return None;
            }
            let (found, end) = match self.scanner {
                Scanner::Patterns(patterns) => patterns.scan(&mut self.buffer, start),
                Scanner::Words(words) => words.scan(&mut self.buffer, start),
            };
            if self.buffer.has_failed() && matches!(found, Found::Invalid) {
                // The failure may have cut a good token short.
                return None;
            }
            self.tracker.advance(&self.buffer.from(start)[..end - start]);
            self.offset = end;
            let token = match found {
                Found::Token(token) => Some(token),
                Found::Invalid => None,
                Found::Skipped => continue,
            };
            self.end = (end, self.tracker.place());
            return Some(Lexeme { token, span: Span { start, end }, place });
        }
    }
}
