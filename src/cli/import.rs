//! `qg import`

use std::path::PathBuf;

use clap::ValueHint;

use super::files::{Input, Source};
use super::{Outcome, Output};
use crate::support::diagnostic::Diagnostic;
use crate::support::files;
use crate::tools::yacc;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The yacc or Bison file
    #[arg(value_hint = ValueHint::FilePath)]
    grammar: Input,
    /// Write the .qg grammar here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Arguments {
    pub(super) fn execute(self, output: &mut Output) -> Outcome {
        let read = files::read_all_or_latin1(self.grammar.open()?);
        let (text, is_latin1) = read.map_err(|error| self.grammar.unreadable(error))?;
        let source = Source { name: self.grammar.name(), text };
        if is_latin1 {
            let message = format!("{} is not UTF-8, so it is read as Latin-1", source.name);
            source.report(&[Diagnostic::warning(message)
                .note("if its literals come out wrong, save it as UTF-8")]);
        }
        let imported = source.accept(yacc::import(&source.text))?;
        self.grammar.write_result(&imported, self.output.as_deref(), output)
    }
}
