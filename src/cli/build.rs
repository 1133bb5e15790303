//! `qg build`

use std::fs;
use std::path::{Path, PathBuf};

use clap::ValueHint;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::files::Input;
use super::{Outcome, Output, fail};
use crate::emit::{self, Options, Part};
use crate::support::diagnostic::Diagnostic;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .qg grammar
    #[arg(value_hint = ValueHint::FilePath)]
    grammar: Input,
    /// Write the parser here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write only these parts and what they need [default: all but ast and push]
    #[arg(long, value_name = "PART", value_delimiter = ',', value_parser = part())]
    with: Option<Vec<Part>>,
    /// Let the scanner use a crate for vector instructions; the module's head names it
    #[arg(long)]
    simd: bool,
    /// Leave out the scanner, for tokens from a lexer of your own
    #[arg(long)]
    no_lexer: bool,
    /// Write nothing, and fail if the output file is stale
    #[arg(long, requires = "output")]
    check: bool,
}

impl Arguments {
    pub(super) fn execute(self, output: &mut Output) -> Outcome {
        let source = self.grammar.read()?;
        let compiled = source.compile(source.grammar()?)?;
        let options = Options { parts: self.with, without_lexer: self.no_lexer, simd: self.simd };
        source.accept((Some(()), emit::check(&compiled, &options)))?;

        let parser = emit::emit(&compiled, &options);
        match self.output.as_deref() {
            Some(path) if self.check => check_fresh(path, &parser),
            target => self.grammar.write_result(&parser, target, output),
        }
    }
}

fn part() -> impl TypedValueParser<Value = Part> {
    PossibleValuesParser::new(Part::ALL.iter().map(|part| part.name())).try_map(|name| name.parse())
}

fn check_fresh(path: &Path, parser: &str) -> Outcome {
    let complaint = match fs::read(path) {
        // A checkout may have changed the line ends.
        Ok(bytes) if String::from_utf8_lossy(&bytes).lines().eq(parser.lines()) => return Ok(()),
        Ok(_) => format!("{} is stale", path.display()),
        Err(error) => format!("cannot read {}: {error}", path.display()),
    };
    Err(fail(Diagnostic::error(complaint).note("the same command without `--check` writes it")))
}
