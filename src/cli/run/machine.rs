//! `qg run` on the machine.

use std::cell::Cell;
use std::io::{self, Read, Write};

use super::input::{Reader, Verdict};
use super::steps::Steps;
use super::{Arguments, Format};
use crate::cli::{Failure, Outcome, Output};
use crate::compile::Compiled;
use crate::grammar::ActionId;
use crate::machine::Event;
use crate::machine::print::MachinePrinter;
use crate::runtime::{self, Error, Recovery, Tables, Trace, TreeText};
use crate::tools::input::{Lexeme, Lexer, Words};
use crate::tools::interpret::{self, Report, Settings};

/// How much of the input and of the stack a step shows.
const SHOWN: usize = 6;

pub(super) struct Runner<'a> {
    pub(super) arguments: &'a Arguments,
    pub(super) compiled: &'a Compiled,
    pub(super) tables: &'a Tables<'a>,
    pub(super) settings: Settings,
    pub(super) reader: &'a Reader<'a>,
}

impl Runner<'_> {
    pub(super) fn run(&self, output: &mut Output) -> Outcome {
        let Arguments { steps, tree, lines, next, .. } = *self.arguments;
        if lines {
            return self.reader.parse_lines(output, |line, output| self.line(line, output));
        } else if !(steps || tree || next) {
            return self.stream(output);
        }

        let text = self.reader.whole_text()?;
        match str::from_utf8(&text) {
            _ if steps => self.steps(&text, output)?.map_err(|it| self.reject(&text, &it, output)),
            _ if next => self.next(&text, output),
            Ok(text) if !self.reader.scanner.is_bytes() => self.tree(text, output),
            _ => self.tree(&text[..], output),
        }
    }

    fn stream(&self, output: &mut Output) -> Outcome {
        let Reader { grammar, input, scanner, label, .. } = self.reader;
        let is_closed = Cell::new(false);
        let mut lexer =
            Lexer::of_stream(scanner, UntilClosed { reader: input.open()?, is_closed: &is_closed });

        let (mut written, mut is_first) = (Ok(()), true);
        let emit = |action: ActionId| {
            if written.is_ok() {
                let separator = if std::mem::take(&mut is_first) { label } else { " " };
                let words = [separator, &grammar.actions[action].name];
                written = words.iter().try_for_each(|word| output.write_all(word.as_bytes()));
                is_closed.set(written.is_err());
            }
        };
        let recovery = self.reporting(|report| {
            interpret::recover(self.tables, self.settings, &mut lexer, report, &mut Trace(emit))
        });
        written?;

        let failure = lexer.take_failure();
        if !is_first {
            writeln!(output)?;
        } else if recovery.errors.is_empty() && failure.is_none() {
            writeln!(output, "{}", label.trim_end())?;
        }
        failure.map_or_else(|| verdict(&recovery), |failure| Err(input.unreadable(failure)))
    }

    fn line(&self, line: &[u8], output: &mut Output) -> Outcome<Verdict> {
        if self.arguments.steps {
            return Ok(self.steps(line, output)?.map_err(|error| error.index()));
        }
        let mut actions = Vec::new();
        match interpret::parse(self.tables, self.settings, self.lexer(line), |it| actions.push(it))
        {
            Ok(()) => self.reader.write_trace(&actions, output),
            Err(error) => Ok(Err(error.index())),
        }
    }

    fn tree<T: TreeText + ?Sized>(&self, text: &T, output: &mut Output) -> Outcome {
        crate::emit::with_outline(self.compiled.grammar(), |outline| {
            let lexer = &mut self.lexer(text.bytes());
            let (mut tree, recovery) = self.reporting(|report| {
                interpret::tree(self.tables, outline, self.settings, text, lexer, report)
            });
            if self.arguments.comments {
                tree = runtime::mark_comments(tree, self.compiled.lexicon.view());
            }

            match self.arguments.format {
                Format::Text => {
                    self.reader.write_heading(output)?;
                    write!(output, "{tree}")?;
                }
                Format::Json if self.reader.label.is_empty() => {
                    interpret::write_json(&tree, output)?;
                    writeln!(output)?;
                }
                Format::Json => {
                    let file = serde_json::Value::from(self.reader.input.name());
                    write!(output, r#"{{"file":{file},"tree":"#)?;
                    interpret::write_json(&tree, output)?;
                    writeln!(output, "}}")?;
                }
            }
            verdict(&recovery)
        })
    }

    fn next(&self, text: &[u8], output: &mut Output) -> Outcome {
        let Some(expected) = interpret::expected(self.tables, self.settings, self.lexer(text))
        else {
            let parsed = interpret::parse(self.tables, self.settings, self.lexer(text), drop);
            return parsed.map_err(|error| self.reject(text, &error, output));
        };
        let Reader { grammar, label, .. } = self.reader;
        let words = Words::new(grammar);
        for &token in &expected.tokens {
            // A bare `$` stands for the end.
            let word = words.word(grammar, token);
            writeln!(output, "{label}{}", if word == "$" { "\"$\"" } else { &word })?;
        }
        if expected.could_end {
            writeln!(output, "{label}$")?;
        }
        Ok(())
    }

    /// Prints a line for each move, and then the actions.
    fn steps(&self, text: &[u8], output: &mut Output) -> Outcome<Result<(), Error>> {
        let (Compiled { analysis, machine, .. }, grammar) =
            (self.compiled, self.compiled.grammar());
        let printer = MachinePrinter::new(machine, analysis);
        let lexemes = interpret::lexemes(self.compiled, self.settings, self.lexer(text));
        let name = |it: &Lexeme| it.token.map_or("?".to_owned(), |it| grammar.token_text(it));

        self.reader.write_heading(output)?;
        let mut steps = Steps::new(["State", "Input", "Stack", "Actions"], output);
        let (mut shifted, mut actions) = (0, Vec::new());
        let parsed =
            interpret::observe(self.compiled, self.settings, &mut self.lexer(text), |step| {
                let rest = lexemes.get(shifted..).unwrap_or_default();
                let mut input: Vec<_> = rest.iter().take(SHOWN).map(name).collect();
                input.push(if rest.len() > SHOWN { "..." } else { "$" }.to_owned());

                let mut stack: Vec<_> =
                    step.frames.take(SHOWN).map(|it| format!("<{it}|")).collect();
                stack.extend(step.frames.next().map(|_| "...".to_owned()));
                stack.reverse();

                let (effect, earlier) = (&machine.effects[step.taken.effect], actions.len());
                shifted += usize::from(effect.shifts());
                actions.extend(effect.events.iter().filter_map(|event| match *event {
                    Event::Emit(action) => Some(action),
                    _ => None,
                }));
                let end = step.taken.target().map_or(printer.next_name(step.taken.next), |_| "");
                let done = format!("{} {end}", self.reader.trace(&actions[earlier..]));

                let state = printer.names[step.state].clone();
                steps.add([state, input.join(" "), stack.join(" "), done.trim().to_owned()]);
            });
        steps.finish()?;

        if parsed.is_ok() {
            _ = self.reader.write_trace(&actions, output)?;
        }
        Ok(parsed)
    }

    fn lexer<'t>(&'t self, text: &'t [u8]) -> Lexer<'t> {
        Lexer::of_text(self.reader.scanner, text)
    }

    fn reject(&self, text: &[u8], error: &Error, output: &mut Output) -> Failure {
        let mut lexer = self.lexer(text);
        let diagnostic = interpret::diagnostic(error, self.tables, &lexer);
        self.reader.reject(&mut lexer, diagnostic, output)
    }

    /// Runs `parse` with its syntax errors going to standard error.
    fn reporting<T>(&self, parse: impl FnOnce(Report) -> T) -> T {
        parse(Report { file_name: &self.reader.input.name(), out: &mut io::stderr() })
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
