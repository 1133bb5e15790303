//! The input of `qg run`, for the parsers that take a whole list of tokens.

use std::io::Write;

use crate::cli::files::Input;
use crate::cli::{Failure, Outcome, Output, tell};
use crate::grammar::{ActionId, Grammar, TokenId};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::files::Decoder;
use crate::tools::input::{Lexeme, Lexer, Lines, Scanner};

/// How many characters of a lexeme a message quotes.
const QUOTED_LENGTH: usize = 40;

/// `Err` holds the index of the first token that cannot be read.
pub(super) type Verdict = Result<(), usize>;

pub(super) struct Reader<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) input: &'a Input,
    pub(super) scanner: Scanner,
    pub(super) by_lines: bool,
}

impl Reader<'_> {
    /// Gives each input's tokens to `parse`, which prints its result, and reports its errors.
    /// Invalid text arrives as an id that is no token.
    pub(super) fn parse_tokens(
        &self,
        output: &mut Output,
        mut parse: impl FnMut(&[TokenId], &mut Output) -> Outcome<Verdict>,
    ) -> Outcome {
        let tokens = |text: &str| -> Vec<_> {
            let lexemes = Lexer::of_text(&self.scanner, text);
            lexemes.map(|lexeme| lexeme.token.unwrap_or(self.grammar.end())).collect()
        };
        if self.by_lines {
            return self.parse_lines(output, |line, output| parse(&tokens(line), output));
        }
        let text = self.whole_text()?;
        let Err(index) = parse(&tokens(&text), output)? else {
            return Ok(());
        };
        let mut lexer = Lexer::of_text(&self.scanner, &text);
        let lexeme = lexer.nth(index);
        let (span, place) = lexeme.map_or(lexer.end(), |lexeme| (lexeme.span, lexeme.place));
        let error = self.unexpected(lexeme, &lexer, span);
        // The verdict stands even if nobody reads the output.
        _ = output.flush();
        tell(&lexer.render(&error, place, &self.input.name()));
        Err(Failure::Rejected)
    }

    /// Gives each line to `parse`, and prints `error N` for those that it rejects.
    pub(super) fn parse_lines(
        &self,
        output: &mut Output,
        mut parse: impl FnMut(&str, &mut Output) -> Outcome<Verdict>,
    ) -> Outcome {
        let mut lines = Lines::new(self.input.open()?);
        while let Some(line) = lines.next_line().map_err(|error| self.input.unreadable(error))? {
            if let Err(index) = parse(line, output)? {
                writeln!(output, "error {index}")?;
            }
            // Whoever writes the lines may be waiting for this answer.
            if !lines.is_ready() {
                output.flush()?;
            }
        }
        Ok(())
    }

    pub(super) fn whole_text(&self) -> Outcome<String> {
        let (mut decoder, mut text) = (Decoder::new(self.input.open()?), String::new());
        while decoder.read_into(&mut text).map_err(|error| self.input.unreadable(error))? {}
        Ok(text)
    }

    /// The error for a lexeme that cannot be read, or for the end of the input.
    pub(super) fn unexpected(
        &self,
        lexeme: Option<Lexeme>,
        lexer: &Lexer,
        span: Span,
    ) -> Diagnostic {
        let text = lexer.text(span).unwrap_or_default();
        let error = match lexeme.map(|lexeme| lexeme.token) {
            None => Diagnostic::error("unexpected end of input"),
            Some(Some(token)) => {
                Diagnostic::error(format!("unexpected `{}`", self.grammar.token_text(token)))
            }
            Some(None) => self.invalid(text),
        };
        error.label(span, "")
    }

    pub(super) fn invalid(&self, text: &str) -> Diagnostic {
        let mut quoted: String = text.chars().take(QUOTED_LENGTH).collect();
        if quoted.len() < text.len() {
            quoted += "...";
        }
        let quoted = quoted.replace('\n', "\\n");
        let error = Diagnostic::error(match self.scanner {
            Scanner::Patterns(_) => format!("no token matches `{quoted}`"),
            Scanner::Words(_) => format!("no token is named `{quoted}`"),
        });
        match self.scanner.suggestion(text) {
            Some(name) => error.note(format!("did you mean `{name}`?")),
            None => error,
        }
    }

    /// The names of the actions, a space between them.
    pub(super) fn trace(&self, actions: &[ActionId]) -> String {
        let names = actions.iter().map(|&action| self.grammar.actions[action].name.as_str());
        names.collect::<Vec<_>>().join(" ")
    }
}
