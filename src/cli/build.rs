//! `qg build`

use std::fs;
use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::files::Input;
use super::{Outcome, Output, fail};
use crate::emit::{Options, emit};
use crate::support::diagnostic::Diagnostic;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .qg grammar
    #[arg(value_hint = ValueHint::FilePath)]
    grammar: Input,
    /// Write the parser here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Leave out the logos lexer, so that the module depends on nothing
    #[arg(long)]
    no_lexer: bool,
    /// Write nothing, and fail if the output file is stale
    #[arg(long, requires = "output")]
    check: bool,
}

impl Arguments {
    pub(super) fn execute(self, output: &mut Output) -> Outcome {
        let source = self.grammar.read()?;
        let options = Options { without_lexer: self.no_lexer, ..Options::default() };
        let parser = emit(&source.compile(source.grammar()?)?, &options);
        match self.output.as_deref() {
            Some(path) if self.check => check_fresh(path, &parser),
            target => self.grammar.write_result(&parser, target, output),
        }
    }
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
