//! `qg run`

mod all;
mod input;
mod machine;
mod steps;
mod table;

use std::num::NonZeroUsize;

use clap::{ValueEnum, ValueHint};

use super::files::Input;
use super::start::Start;
use super::{Outcome, Output, fail};
use crate::support::diagnostic::Diagnostic;
use crate::tools::input::Scanner;
use crate::tools::textbook::Method;
use input::Reader;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .qg grammar
    #[arg(value_hint = ValueHint::FilePath)]
    grammar: Input,
    /// The text to parse; `-` is standard input
    #[arg(default_value = "-", value_hint = ValueHint::FilePath)]
    input: Input,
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
        if self.grammar.is_standard() && self.input.is_standard() {
            return Err(fail(Diagnostic::error(
                "the grammar and the input cannot both be standard input",
            )));
        }
        let source = self.grammar.read()?;
        let grammar = &source.grammar()?;
        let start = self.start.rule(grammar)?;
        let scanner = match self.tokens {
            true => Scanner::words(grammar),
            false => Scanner::patterns(grammar).map_err(|error| source.fail(error))?,
        };
        let reader = Reader { grammar, input: &self.input, scanner, by_lines: self.lines };
        let method = self.engine.map(|engine| match engine {
            Engine::Slr => Method::Slr,
            Engine::Lr1 => Method::Lr1,
            Engine::Ll1 => Method::Ll1,
        });
        match method {
            Some(method) => table::run(&source, &reader, start, method, self.steps, output),
            None if self.count => all::count(&reader, start, output),
            None if self.all => all::list(&reader, start, self.limit.map(usize::from), output),
            None => machine::run(&self, &source.compile(grammar.clone())?, &reader, output),
        }
    }
}
