//! `qg run` on the machine.

use std::cell::Cell;
use std::io::{self, Read, Write};

use super::input::Reader;
use super::{Arguments, Format};
use crate::cli::{Failure, Outcome, Output};
use crate::compile::Compiled;
use crate::runtime::{Recovery, Tables};
use crate::tools::input::Lexer;
use crate::tools::interpret::{self, Report, Settings};

pub(super) fn run(
    arguments: &Arguments,
    compiled: &Compiled,
    reader: &Reader,
    output: &mut Output,
) -> Outcome {
    let settings = Settings {
        start: arguments.start.index(reader.grammar)?,
        max_depth: arguments.max_depth.unwrap_or(Settings::DEFAULT.max_depth),
        max_errors: arguments.max_errors.map_or(Settings::DEFAULT.max_errors, usize::from),
        ..Settings::DEFAULT
    };
    compiled.encoded.with(|tables| {
        let runner = Runner { tables, settings, reader };
        if arguments.steps {
            runner.steps(compiled, output)
        } else if arguments.tree {
            crate::emit::with_outline(compiled.grammar(), |outline| {
                runner.tree(outline, arguments.format, output)
            })
        } else if arguments.lines {
            runner.lines(output)
        } else {
            runner.stream(output)
        }
    })
}

struct Runner<'a> {
    tables: &'a Tables<'a>,
    settings: Settings,
    reader: &'a Reader<'a>,
}

impl Runner<'_> {
    fn stream(&self, output: &mut Output) -> Outcome {
        let Reader { grammar, input, scanner, .. } = self.reader;
        let is_closed = Cell::new(false);
        let mut lexer =
            Lexer::of_stream(scanner, UntilClosed { reader: input.open()?, is_closed: &is_closed });
        let (mut written, mut is_first) = (Ok(()), true);
        let recovery = self.reporting(|report| {
            interpret::recover(self.tables, self.settings, &mut lexer, report, |action| {
                if written.is_ok() {
                    let separator: &[u8] = if std::mem::take(&mut is_first) { b"" } else { b" " };
                    let name = grammar.actions[action].name.as_bytes();
                    written = output.write_all(separator).and_then(|()| output.write_all(name));
                    is_closed.set(written.is_err());
                }
            })
        });
        written?;
        let failure = lexer.take_failure();
        if !is_first || (recovery.errors.is_empty() && failure.is_none()) {
            writeln!(output)?;
        }
        failure.map_or_else(|| verdict(&recovery), |failure| Err(input.unreadable(failure)))
    }

    fn lines(&self, output: &mut Output) -> Outcome {
        let mut actions = Vec::new();
        self.reader.parse_lines(output, |line, output| {
            actions.clear();
            let tokens = Lexer::of_text(&self.reader.scanner, line).map(|lexeme| lexeme.token);
            match interpret::trace(self.tables, self.settings, tokens, |action| {
                actions.push(action)
            }) {
                Ok(()) => Ok(Ok(writeln!(output, "{}", self.reader.trace(&actions))?)),
                Err(error) => Ok(Err(error.index())),
            }
        })
    }

    fn tree(
        &self,
        outline: &crate::runtime::Outline,
        format: Format,
        output: &mut Output,
    ) -> Outcome {
        let text = self.reader.whole_text()?;
        let mut lexer = Lexer::of_text(&self.reader.scanner, &text);
        let (tree, recovery) = self.reporting(|report| {
            interpret::tree(self.tables, outline, self.settings, &text, &mut lexer, report)
        });
        match format {
            Format::Text => write!(output, "{tree}")?,
            Format::Json => interpret::write_json(&tree, output)?,
        }
        verdict(&recovery)
    }

    fn steps(&self, compiled: &Compiled, output: &mut Output) -> Outcome {
        let end = self.reader.grammar.end();
        self.reader.parse_tokens(output, |tokens, output| {
            let tokens: Vec<_> =
                tokens.iter().map(|&token| (token != end).then_some(token)).collect();
            let stepped = interpret::steps(compiled, self.settings, &tokens, output)?;
            writeln!(output)?;
            let mut actions = Vec::new();
            match stepped.and_then(|()| {
                interpret::trace(self.tables, self.settings, tokens, |action| actions.push(action))
            }) {
                Ok(()) => Ok(Ok(writeln!(output, "{}", self.reader.trace(&actions))?)),
                Err(error) => Ok(Err(error.index())),
            }
        })
    }

    /// Runs `parse` with its syntax errors going to standard error.
    fn reporting<T>(&self, parse: impl FnOnce(Report) -> T) -> T {
        parse(Report {
            file_name: &self.reader.input.name(),
            scanner: &self.reader.scanner,
            out: &mut io::stderr(),
        })
    }
}

fn verdict(recovery: &Recovery) -> Outcome {
    match recovery.errors.is_empty() {
        true => Ok(()),
        false => Err(Failure::Rejected),
    }
}

/// An input that fails once the output is closed, which stops the parse of an endless stream.
struct UntilClosed<'a> {
    reader: Box<dyn Read>,
    is_closed: &'a Cell<bool>,
}

impl Read for UntilClosed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.is_closed.get() {
            true => Err(io::ErrorKind::BrokenPipe.into()),
            false => self.reader.read(buffer),
        }
    }
}
