//! `qg run`

mod all;
mod input;
mod machine;
mod steps;
mod table;

use std::io::Write;
use std::num::NonZeroUsize;

use clap::{ValueEnum, ValueHint};

use super::files::{Input, Source};
use super::start::Start;
use super::{Failure, Outcome, Output, fail};
use crate::compile::Compiled;
use crate::grammar::{Grammar, Spelling};
use crate::support::diagnostic::{Diagnostic, printable};
use crate::tools::forest::Parser;
use crate::tools::input::Scanner;
use crate::tools::interpret::Settings;
use crate::tools::textbook::{self, Method};
use input::Reader;
use machine::Runner;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .qg grammar
    #[arg(value_hint = ValueHint::FilePath)]
    grammar: Input,
    /// The texts to parse; `-` is standard input. With several, each result names its file
    #[arg(default_value = "-", value_name = "INPUT", value_hint = ValueHint::FilePath)]
    inputs: Vec<Input>,
    /// Read token names between white space; a literal may have quotes
    #[arg(long)]
    tokens: bool,
    /// Parse each line by itself, and print its actions or `error N`
    #[arg(long)]
    lines: bool,
    #[command(flatten)]
    start: Start,
    /// Print the syntax tree instead of the actions
    #[arg(long, conflicts_with_all = ["all", "count", "engine", "steps", "lines"])]
    tree: bool,
    /// How to print the tree
    #[arg(long, value_enum, default_value_t, requires = "tree")]
    format: Format,
    /// Give each comment a leaf of its own in the tree
    #[arg(long, requires = "tree", conflicts_with = "tokens")]
    comments: bool,
    /// Print the tokens that can follow the input, one a line; `$` is the end
    #[arg(long, conflicts_with_all = ["all", "count", "engine", "steps", "lines", "tree", "max_errors", "max_depth"])]
    next: bool,
    /// Print each step's state, input, stack and actions
    #[arg(long, conflicts_with_all = ["all", "count"])]
    steps: bool,
    /// Print every parse, one a line, with precedence ignored
    #[arg(long)]
    all: bool,
    /// Print only the number of parses
    #[arg(long)]
    count: bool,
    /// List at most this many parses [default: 10000, or 100 of infinitely many]
    #[arg(long, value_name = "N", requires = "all")]
    limit: Option<NonZeroUsize>,
    /// Parse with a textbook table parser instead of the machine
    #[arg(long, value_enum, conflicts_with_all = ["all", "count"])]
    engine: Option<Engine>,
    /// Stop after this many syntax errors [default: 24]
    #[arg(long, value_name = "N", conflicts_with_all = ["all", "count", "engine", "lines"])]
    max_errors: Option<NonZeroUsize>,
    /// Refuse input that needs more frames on the stack than this
    #[arg(long, value_name = "N", conflicts_with_all = ["all", "count", "engine"])]
    max_depth: Option<usize>,
    /// Let forks take this many steps, besides a few hundred for each token [default: 10000000]
    #[arg(long, value_name = "N", conflicts_with_all = ["all", "count", "engine", "next"])]
    max_work: Option<usize>,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Text,
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    Slr,
    Lr1,
    Ll1,
}

impl Arguments {
    pub(super) fn execute(self, output: &mut Output) -> Outcome {
        if self.inputs.iter().chain([&self.grammar]).filter(|it| it.is_standard()).count() > 1 {
            return Err(fail(Diagnostic::error(match self.grammar.is_standard() {
                true => "the grammar and the input cannot both be standard input",
                false => "only one input can be standard input",
            })));
        }
        let source = self.grammar.read()?;
        let grammar = &source.grammar()?;
        let start = self.start.rule(grammar)?;
        self.check_forms(grammar).map_err(|error| source.fail(error))?;

        if self.all || self.count {
            let parser = Parser::new(grammar, start);
            let limit = self.limit.map(usize::from);
            self.each_input(&source, grammar, None, output, |reader, output| match self.count {
                true => all::count(reader, &parser, output),
                false => all::list(reader, &parser, limit, output),
            })
        } else if let Some(engine) = self.engine {
            let engine =
                source.accept(match textbook::Engine::new(grammar, start, engine.into()) {
                    Ok(engine) => (Some(engine), Vec::new()),
                    Err(errors) => (None, errors),
                })?;
            self.each_input(&source, grammar, None, output, |reader, output| {
                table::run(&source, reader, &engine, self.steps, output)
            })
        } else {
            let (settings, compiled) = (self.settings(grammar)?, &source.compile(grammar.clone())?);
            compiled.encoded.with(|tables| {
                self.each_input(&source, grammar, Some(compiled), output, |reader, output| {
                    Runner { arguments: &self, compiled, tables, settings, reader }.run(output)
                })
            })
        }
    }

    fn settings(&self, grammar: &Grammar) -> Outcome<Settings> {
        let usual = Settings::DEFAULT;
        Ok(Settings {
            start: self.start.index(grammar)?,
            max_depth: self.max_depth.unwrap_or(usual.max_depth),
            max_errors: self.max_errors.map_or(usual.max_errors, usize::from),
            max_work: self.max_work.unwrap_or(usual.max_work),
            ..usual
        })
    }

    /// Refuses a form of token that this mode would get wrong.
    fn check_forms(&self, grammar: &Grammar) -> Result<(), Diagnostic> {
        if self.tokens {
            return Ok(());
        }
        let advice = "with `--tokens` the input is the names of the tokens";
        if let Some(token) = grammar.tokens.iter().find(|it| it.spelling == Spelling::Hook) {
            let error = Diagnostic::error("`qg run` cannot scan a token of `%external`");
            return Err(error.label(token.span, "a hook in Rust scans this").note(advice));
        }

        let flags =
            [("--count", self.count), ("--all", self.all), ("--engine", self.engine.is_some())];
        let contextual = grammar.tokens.iter().find(|token| token.is_contextual);
        let tight = grammar.rules.iter().find(|rule| rule.is_tight);
        let form = (contextual.map(|token| ("%contextual", token.span)))
            .or(tight.map(|rule| ("%tight", rule.span)));
        let Some(((flag, _), (form, span))) = flags.into_iter().find(|flag| flag.1).zip(form)
        else {
            return Ok(());
        };
        Err(Diagnostic::error(format!("`{flag}` cannot honour `{form}`"))
            .label(span, "this needs a scanner that asks the machine what may come next")
            .note(advice))
    }

    /// Runs every input, whatever becomes of the others, and gives the worst outcome.
    fn each_input(
        &self,
        source: &Source,
        grammar: &Grammar,
        compiled: Option<&Compiled>,
        output: &mut Output,
        mut run: impl FnMut(&Reader, &mut Output) -> Outcome,
    ) -> Outcome {
        let scanner = &match compiled {
            _ if self.tokens => Scanner::words(grammar),
            Some(compiled) => Scanner::of(compiled),
            None => Scanner::patterns(grammar).map_err(|error| source.fail(error))?,
        };

        let mut worst = Ok(());
        for (index, input) in self.inputs.iter().enumerate() {
            // Results and messages then come in order, where both go to one terminal.
            if index > 0 {
                output.flush()?;
            }
            let label = match self.inputs.len() {
                1 => String::new(),
                _ => format!("{}: ", printable(&input.name())),
            };
            match run(&Reader { grammar, input, scanner, by_lines: self.lines, label }, output) {
                Ok(()) => {}
                Err(Failure::Rejected) => worst = worst.and(Err(Failure::Rejected)),
                Err(Failure::Reported) => worst = Err(Failure::Reported),
                Err(closed) => return Err(closed),
            }
        }
        worst
    }
}

impl From<Engine> for Method {
    fn from(engine: Engine) -> Self {
        match engine {
            Engine::Slr => Self::Slr,
            Engine::Lr1 => Self::Lr1,
            Engine::Ll1 => Self::Ll1,
        }
    }
}
