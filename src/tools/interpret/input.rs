//! Feeds the machine from a lexer, and renders its errors while their text is still at hand.

use std::collections::VecDeque;
use std::convert::Infallible;
use std::io::Write;

use crate::runtime::{self, Code, Error, ErrorKind, Recovery, Settings, Source};
use crate::support::diagnostic::{Diagnostic, Place, Span};
use crate::tools::input::{Lexer, Scanner};

/// More lexemes than recovery ever reads ahead of an error.
const REMEMBERED: usize = 1_024;

/// Where syntax errors go.
pub(crate) struct Report<'a> {
    pub(crate) file_name: &'a str,
    /// The one that the lexer uses.
    pub(crate) scanner: &'a Scanner,
    pub(crate) out: &'a mut dyn Write,
}

pub(super) struct Input<'a, 'b, 'c> {
    lexer: &'a mut Lexer<'b>,
    report: Report<'c>,
    recent: VecDeque<(Span, Place)>,
}

impl<'a, 'b, 'c> Input<'a, 'b, 'c> {
    pub(super) fn new(lexer: &'a mut Lexer<'b>, report: Report<'c>) -> Self {
        Self { lexer, report, recent: VecDeque::new() }
    }

    /// Reports what ended the parse, where `note` has not.
    pub(super) fn conclude(&mut self, recovery: &Recovery, settings: Settings) {
        match recovery.errors.last() {
            Some(error) if error.kind() == ErrorKind::TooDeep => self.render(error),
            _ if recovery.gave_up && recovery.errors.len() >= settings.max_errors => {
                let limit = settings.max_errors;
                self.write(&format!(
                    "error: stopped after {limit} errors; --max-errors sets the limit\n"
                ));
            }
            _ => {}
        }
    }

    fn render(&mut self, error: &Error) {
        let known = self.recent.iter().find(|(span, _)| Some(span.start..span.end) == error.span());
        let (span, place) = known.copied().unwrap_or_else(|| self.lexer.end());
        let mut diagnostic = Diagnostic::error(error.message()).label(span, "");
        if error.kind() == ErrorKind::InvalidText
            && let Some(name) =
                self.lexer.text(span).and_then(|text| self.report.scanner.suggestion(text))
        {
            diagnostic = diagnostic.note(format!("did you mean `{name}`?"));
        }
        if let Some(repair) = error.repair() {
            diagnostic = diagnostic.note(match error.index() - repair.index {
                0 => format!("recovery {}", repair.description),
                1 => format!("recovery {}, one token earlier", repair.description),
                distance => format!("recovery {}, {distance} tokens earlier", repair.description),
            });
        }
        let text = self.lexer.render(&diagnostic, place, self.report.file_name);
        self.write(&text);
    }

    fn write(&mut self, text: &str) {
        // The exit status still tells of the error where nobody reads the messages.
        _ = self.report.out.write_all(text.as_bytes());
    }
}

impl Source for &mut Input<'_, '_, '_> {
    type Text = ();
    type Error = Infallible;

    type Cursor = ();

    fn read(
        &mut self,
        _: impl Fn(&[u8], usize) -> Option<runtime::Lexed>,
        _: impl runtime::Expect,
    ) -> Code {
        let lexeme = self.lexer.next();
        if self.recent.len() == REMEMBERED {
            self.recent.pop_front();
        }
        self.recent.push_back(
            lexeme.map_or_else(|| self.lexer.end(), |lexeme| (lexeme.span, lexeme.place)),
        );
        lexeme.map_or(runtime::END, |lexeme| super::code(lexeme.token))
    }

    fn span(&self) -> Option<runtime::Span> {
        self.recent.back().map(|(span, _)| span.start..span.end)
    }

    fn text(&mut self) -> Option<()> {
        None
    }

    fn note(&mut self, error: &Error) {
        self.render(error);
    }
}
