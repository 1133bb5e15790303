//! One input of `qg run`.

use std::io::Write;

use crate::cli::files::Input;
use crate::cli::{Failure, Outcome, Output, tell};
use crate::grammar::{ActionId, Grammar, TokenId};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::tools::input::{Chunks, Lexeme, Lexer, Lines, Scanner};

/// `Err` holds the index of the first token that cannot be read.
pub(super) type Verdict = Result<(), usize>;

pub(super) struct Reader<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) input: &'a Input,
    pub(super) scanner: &'a Scanner,
    pub(super) by_lines: bool,
    /// What each result begins with: the file's name, if there are several.
    pub(super) label: String,
}

impl Reader<'_> {
    /// Gives each input's tokens to `parse`, which prints its result, and reports its errors.
    /// Invalid text arrives as an id that is no token.
    pub(super) fn parse_tokens(
        &self,
        output: &mut Output,
        mut parse: impl FnMut(&[TokenId], &mut Output) -> Outcome<Verdict>,
    ) -> Outcome {
        let tokens = |text: &[u8]| -> Vec<_> {
            let lexemes = Lexer::of_text(self.scanner, text);
            lexemes.map(|lexeme| lexeme.token.unwrap_or(self.grammar.end())).collect()
        };
        if self.by_lines {
            return self.parse_lines(output, |line, output| parse(&tokens(line), output));
        }

        let text = self.whole_text()?;
        let Err(index) = parse(&tokens(&text), output)? else {
            return Ok(());
        };
        let mut lexer = Lexer::of_text(self.scanner, &text);
        let error = self.unexpected(&mut lexer, index);
        Err(self.reject(&mut lexer, error, output))
    }

    /// Gives each line to `parse`, and prints `error N` for those that it rejects.
    pub(super) fn parse_lines(
        &self,
        output: &mut Output,
        mut parse: impl FnMut(&[u8], &mut Output) -> Outcome<Verdict>,
    ) -> Outcome {
        let mut lines = Lines::new(self.chunks()?);
        while let Some(line) = lines.next_line().map_err(|error| self.input.unreadable(error))? {
            if let Err(index) = parse(line, output)? {
                writeln!(output, "{}error {index}", self.label)?;
            }
            // Whoever writes the lines may be waiting for this answer.
            if !lines.is_ready() {
                output.flush()?;
            }
        }
        Ok(())
    }

    /// It is UTF-8, unless the grammar has `%bytes`.
    pub(super) fn whole_text(&self) -> Outcome<Vec<u8>> {
        let (mut chunks, mut text) = (self.chunks()?, Vec::new());
        while chunks.read_into(&mut text).map_err(|error| self.input.unreadable(error))? {}
        Ok(text)
    }

    /// Reports an error in the text that `lexer` has read.
    pub(super) fn reject(
        &self,
        lexer: &mut Lexer,
        error: Diagnostic,
        output: &mut Output,
    ) -> Failure {
        // The verdict stands even if nobody reads the output.
        _ = output.flush();
        tell(&lexer.render(error, &self.input.name()));
        Failure::Rejected
    }

    /// Names the file on a line of its own, before a result of several lines.
    pub(super) fn write_heading(&self, output: &mut Output) -> Outcome {
        if !self.label.is_empty() {
            writeln!(output, "{}", self.label.trim_end())?;
        }
        Ok(())
    }

    /// Prints the names of the actions on one line.
    pub(super) fn write_trace(
        &self,
        actions: &[ActionId],
        output: &mut Output,
    ) -> Outcome<Verdict> {
        Ok(Ok(writeln!(output, "{}{}", self.label, self.trace(actions))?))
    }

    /// The names of the actions, a space between them.
    pub(super) fn trace(&self, actions: &[ActionId]) -> String {
        let names = actions.iter().map(|&action| self.grammar.actions[action].name.as_str());
        names.collect::<Vec<_>>().join(" ")
    }

    fn chunks(&self) -> Outcome<Chunks<'static>> {
        Ok(Chunks::new(self.input.open()?, self.scanner.is_bytes()))
    }

    /// The error for the lexeme at `index`, or for the end of the input.
    fn unexpected(&self, lexer: &mut Lexer, index: usize) -> Diagnostic {
        let end = lexer.take(index).last().map_or(0, |lexeme| lexeme.span.end);
        let name = |token| self.grammar.token_text(token);
        match lexer.next() {
            None => {
                Diagnostic::error("unexpected end of input").label(Span { start: end, end }, "")
            }
            Some(Lexeme { token: Some(token), span }) => {
                Diagnostic::error(format!("unexpected `{}`", name(token))).label(span, "")
            }
            Some(Lexeme { token: None, .. }) => {
                let (message, span) = lexer.problem(name);
                let notes = lexer.advice(span).into_iter().collect();
                Diagnostic { notes, ..Diagnostic::error(message).label(span, "") }
            }
        }
    }
}
