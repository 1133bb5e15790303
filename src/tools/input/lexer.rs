//! The lexemes of one input, as a source for the engine. Of a stream it holds only the latest text.

use std::convert::Infallible;
use std::io::Read;

use super::buffer::Buffer;
use super::{Chunks, Scanner, Words};
use crate::grammar::TokenId;
use crate::runtime::{
    self, Code, Cursor, END, Expect, FIRST_TOKEN, Fit, INVALID, Lexed, Peeked, Problem, Remarks,
    Source, Tables, ViewScanner, Wrong,
};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::files::ReadError;
use crate::support::id::Id;

/// An unsettled lexeme that is longer than this is scanned again only when its text has doubled.
const PATIENCE: usize = 64 << 10;
/// How many characters of a word a message quotes.
const QUOTED_LENGTH: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Lexeme {
    /// `None` for invalid text.
    pub(crate) token: Option<TokenId>,
    /// In the decoded text, after any byte order mark.
    pub(crate) span: Span,
}

/// As an iterator it knows nothing of the parser, so every token competes everywhere.
///
/// A stream that fails ends early; [`Lexer::take_failure`] tells the two ends apart.
pub(crate) struct Lexer<'a> {
    mode: Mode<'a>,
    buffer: Buffer<'a>,
    is_bytes: bool,
    /// The cursor before the current lexeme, and that lexeme.
    before: Cursor,
    current: Peeked<Cursor>,
}

enum Mode<'a> {
    Patterns(Box<ViewScanner<'a>>),
    Words(&'a Words),
}

impl<'a> Lexer<'a> {
    pub(crate) fn of_text(scanner: &'a Scanner, text: &'a (impl AsRef<[u8]> + ?Sized)) -> Self {
        Self::new(scanner, Buffer::new(text.as_ref(), None))
    }

    pub(crate) fn of_stream(scanner: &'a Scanner, reader: impl Read + 'a) -> Self {
        Self::new(scanner, Buffer::new(&[], Some(Chunks::new(reader, scanner.is_bytes()))))
    }

    fn new(scanner: &'a Scanner, buffer: Buffer<'a>) -> Self {
        let mode = match scanner {
            Scanner::Patterns(lexicon) => {
                Mode::Patterns(Box::new(ViewScanner::new(runtime::Scanner::new(lexicon.view()))))
            }
            Scanner::Words(words) => Mode::Words(words),
        };
        let start = Cursor::default();
        let current = Peeked { code: INVALID, span: Some(0..0), next: start, is_adjacent: true };
        Self { mode, buffer, is_bytes: scanner.is_bytes(), before: start, current }
    }

    pub(crate) fn take_failure(&mut self) -> Option<ReadError> {
        self.buffer.take_failure()
    }

    #[cfg(test)]
    pub(super) fn held(&self) -> usize {
        self.buffer.bytes.len()
    }

    /// The length of the text, for `--next`. Between names of tokens no white space counts.
    pub(crate) fn significant_length(&self) -> usize {
        if matches!(self.mode, Mode::Words(_)) { 0 } else { self.buffer.end() }
    }

    /// What is wrong with the invalid text that the iterator has just given.
    pub(crate) fn problem(&mut self, name: impl Fn(TokenId) -> String) -> (String, Span) {
        let span = self.span().unwrap_or_default();
        let Mode::Patterns(scanner) = &mut self.mode else {
            return (self.unknown_word(span.clone()), Span { start: span.start, end: span.end });
        };
        let text = &self.buffer.bytes;
        let (problem, span) = scanner.scanner.problem(text, self.before, &mut |_| Fit::Anywhere);
        let words = Problem::describe(problem, &text[span.clone()], |code| {
            name(TokenId::new(usize::from(code - FIRST_TOKEN)))
        });
        (words, Span { start: span.start, end: span.end })
    }

    /// Advice on the invalid text at `span`, for the grammar's author.
    pub(crate) fn advice(&self, span: Span) -> Option<String> {
        let text = self.buffer.text(span).filter(|text| !text.is_empty())?;
        match &self.mode {
            Mode::Words(words) => words.nearest(text).map(|name| format!("did you mean `{name}`?")),
            Mode::Patterns(scanner) => {
                // Text that something else matches is invalid for another reason.
                let is_unknown = scanner.scanner.lexicon.step(1, text.as_bytes(), 0) == 0;
                let is_space = text.chars().all(char::is_whitespace) && !self.is_bytes;
                let advice =
                    "`%skip` replaces the default white space; `%skip /\\s+/` brings it back";
                (is_space && (is_unknown || !text.is_ascii())).then(|| advice.to_owned())
            }
        }
    }

    /// Renders a diagnostic about a recent span. The early end of a failed stream renders as
    /// nothing, because the failure is the error.
    pub(crate) fn render(&mut self, mut diagnostic: Diagnostic, file_name: &str) -> String {
        let span = diagnostic.labels.first().map_or(Span::default(), |label| label.0);
        if span.start == span.end && self.buffer.has_failed() {
            return String::new();
        }
        if self.is_bytes {
            let note = format!("that is at byte {0}, or {0:#x}, counted from 0", span.start);
            diagnostic = diagnostic.note(note);
        }

        // Showing the rest of the line may take more text.
        let end = self.buffer.end();
        let text = self.buffer.render(&diagnostic, file_name, self.is_bytes);
        if self.buffer.end() != end {
            self.forget();
        }
        text
    }

    fn unknown_word(&self, span: runtime::Span) -> String {
        let word = self.buffer.text(Span { start: span.start, end: span.end }).unwrap_or_default();
        let quoted: String = word.chars().take(QUOTED_LENGTH).collect();
        format!(
            "no token is named `{quoted}{}`",
            if quoted.len() < word.len() { "..." } else { "" }
        )
    }

    fn scan(&mut self, from: Cursor, parser: &mut impl Expect) -> Option<(Code, usize, Cursor)> {
        let buffer = &mut self.buffer;
        let scanner = match &mut self.mode {
            Mode::Patterns(scanner) => scanner,
            Mode::Words(words) => {
                let (token, span) = words.scan(buffer, from.offset)?;
                let code = token.map_or(INVALID, |token| FIRST_TOKEN + token.index() as Code);
                return Some((code, span.start, Cursor { offset: span.end, ..from }));
            }
        };
        loop {
            if let Some(found) = scanner.scan(buffer.view(), from, parser) {
                // A failure may have cut a good token short.
                let is_cut = found.saw_end && found.code == INVALID && buffer.has_failed();
                return (found.code != END && !is_cut).then_some((
                    found.code,
                    found.start,
                    found.next,
                ));
            }
            let unsettled = buffer.end() - from.offset;
            while buffer.fill()
                && unsettled > PATIENCE
                && buffer.end() < from.offset + 2 * unsettled
            {}
            scanner.scanner.forget();
        }
    }

    /// To be called when the text in the buffer has changed.
    fn forget(&mut self) {
        if let Mode::Patterns(scanner) = &mut self.mode {
            scanner.scanner.forget();
        }
    }
}

impl Source for Lexer<'_> {
    type Text = ();
    type Error = Infallible;
    type Cursor = Cursor;
    const PEEKS: bool = true;

    fn read(&mut self, _: impl Fn(&[u8], usize) -> Option<Lexed>, mut parser: impl Expect) -> Code {
        self.before = self.current.next;
        self.current = self.peek(self.before, &mut parser);
        self.current.code
    }

    fn span(&self) -> Option<runtime::Span> {
        self.current.span.clone()
    }

    fn text(&mut self) -> Option<()> {
        None
    }

    fn before(&self) -> Cursor {
        self.before
    }

    fn cursor(&self) -> Cursor {
        self.current.next
    }

    fn is_adjacent(&self) -> bool {
        self.current.is_adjacent
    }

    #[inline]
    fn peek(&mut self, from: Cursor, parser: &mut impl Expect) -> Peeked<Cursor> {
        let (code, start, next) = self.scan(from, parser).unwrap_or((END, from.offset, from));
        let is_adjacent = start == from.offset || matches!(self.mode, Mode::Words(_));
        Peeked { code, span: Some(start..next.offset), next, is_adjacent }
    }

    fn examine(
        &mut self,
        tables: &Tables,
        before: Cursor,
        wrong: &Wrong,
        parser: &mut impl Expect,
    ) -> Remarks {
        if let Mode::Patterns(scanner) = &mut self.mode {
            return scanner.remarks(tables, self.buffer.view(), before, wrong, parser);
        }
        let span = wrong.span.clone().filter(|_| wrong.code == INVALID);
        Remarks {
            problem: span.map(|it| (self.unknown_word(it.clone()), it)),
            ..Remarks::default()
        }
    }

    fn release(&mut self, cursor: Cursor) {
        if self.buffer.release(cursor.offset) {
            self.forget();
        }
    }

    fn mended(&mut self, from: Cursor, mut to: Cursor, inserted: &[Code]) -> Cursor {
        if let Mode::Patterns(scanner) = &self.mode {
            to.undo_pairs(from);
            inserted.iter().for_each(|&code| scanner.scanner.passed(&mut to, code));
        }
        to
    }
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        let code = self.read(runtime::unread, |_| Fit::Anywhere);
        let token = code.checked_sub(FIRST_TOKEN).map(|index| TokenId::new(index.into()));
        let runtime::Span { start, end } = self.span().filter(|_| code != END)?;
        Some(Lexeme { token, span: Span { start, end } })
    }
}
