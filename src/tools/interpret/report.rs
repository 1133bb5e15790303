//! Renders the errors of a recovering parse while their text is still at hand.

use std::convert::Infallible;
use std::io::Write;

use crate::runtime::{
    self, Code, Cursor, Error, ErrorKind, Expect, Lexed, Peeked, Recovery, Remarks, Settings,
    Source, Tables, Wrong,
};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::tools::input::Lexer;

/// Where syntax errors go.
pub(crate) struct Report<'a> {
    pub(crate) file_name: &'a str,
    pub(crate) out: &'a mut dyn Write,
}

/// A syntax error, with notes for the grammar's author.
pub(crate) fn diagnostic(error: &Error, tables: &Tables, lexer: &Lexer) -> Diagnostic {
    let runtime::Span { start, end } = error.span().unwrap_or_default();
    let span = Span { start, end };
    let mut notes = Vec::new();
    match error.kind() {
        ErrorKind::InvalidText => notes.extend(lexer.advice(span)),
        // A grammar that names things speaks for itself.
        _ if tables.phrases.is_empty() && tables.token_labels == tables.token_names => {
            notes.extend(error.in_grammar_words());
        }
        _ => {}
    }
    notes.extend(error.repair().map(|repair| match error.index().saturating_sub(repair.index) {
        0 => format!("recovery {}", repair.description),
        1 => format!("recovery {}, one token earlier", repair.description),
        distance => format!("recovery {}, {distance} tokens earlier", repair.description),
    }));
    Diagnostic { notes, ..Diagnostic::error(error.message()).label(span, "") }
}

/// A lexer that reports each error as recovery finds it.
pub(super) struct Reporting<'a, 'b, 'c> {
    pub(super) tables: &'a Tables<'a>,
    pub(super) lexer: &'a mut Lexer<'b>,
    pub(super) report: Report<'c>,
    pub(super) reported: usize,
}

impl Reporting<'_, '_, '_> {
    /// Reports what ended the parse, where `note` has not.
    pub(super) fn conclude(&mut self, recovery: &Recovery, settings: Settings) {
        recovery.errors[self.reported..].iter().for_each(|error| self.note(error));
        let is_limit = recovery.errors.last().is_some_and(|error| !error.is_mendable());
        if recovery.gave_up && !is_limit && recovery.errors.len() >= settings.max_errors {
            let limit = settings.max_errors;
            self.write(&format!(
                "error: stopped after {limit} errors; --max-errors sets the limit\n"
            ));
        }
    }

    fn write(&mut self, text: &str) {
        // The exit status still tells of the error where nobody reads the messages.
        _ = self.report.out.write_all(text.as_bytes());
    }
}

impl Source for Reporting<'_, '_, '_> {
    type Text = ();
    type Error = Infallible;
    type Cursor = Cursor;
    const PEEKS: bool = true;

    fn note(&mut self, error: &Error) {
        let diagnostic = diagnostic(error, self.tables, self.lexer);
        let text = self.lexer.render(diagnostic, self.report.file_name);
        self.write(&text);
        self.reported += 1;
    }

    fn read(
        &mut self,
        reader: impl Fn(&[u8], usize) -> Option<Lexed>,
        parser: impl Expect,
    ) -> Code {
        self.lexer.read(reader, parser)
    }

    fn span(&self) -> Option<runtime::Span> {
        self.lexer.span()
    }

    fn text(&mut self) -> Option<()> {
        None
    }

    fn before(&self) -> Cursor {
        self.lexer.before()
    }

    fn cursor(&self) -> Cursor {
        self.lexer.cursor()
    }

    fn is_adjacent(&self) -> bool {
        self.lexer.is_adjacent()
    }

    #[inline]
    fn peek(&mut self, from: Cursor, parser: &mut impl Expect) -> Peeked<Cursor> {
        self.lexer.peek(from, parser)
    }

    fn examine(
        &mut self,
        tables: &Tables,
        before: Cursor,
        wrong: &Wrong,
        parser: &mut impl Expect,
    ) -> Remarks {
        self.lexer.examine(tables, before, wrong, parser)
    }

    fn release(&mut self, cursor: Cursor) {
        self.lexer.release(cursor);
    }

    fn mended(&mut self, from: Cursor, to: Cursor, inserted: &[Code]) -> Cursor {
        self.lexer.mended(from, to, inserted)
    }
}
