//! `qg import`

use std::path::PathBuf;

use clap::ValueHint;

use super::files::{Input, Source};
use super::{Outcome, Output, fail};
use crate::editor::format::format;
use crate::support::diagnostic::Diagnostic;
use crate::support::files;
use crate::tools::{flex, yacc};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The yacc, Bison or grmtools file
    #[arg(value_hint = ValueHint::FilePath)]
    grammar: Input,
    /// Take the tokens from this flex file
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    lexer: Option<PathBuf>,
    /// Write the .qg grammar here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Arguments {
    pub(super) fn execute(self, output: &mut Output) -> Outcome {
        let lexer = self.lexer()?;
        let source = read(&self.grammar)?;
        let import = source.accept(yacc::read(&source.text))?;
        let lexicon = match lexer {
            Some(lexer) => Some(lexer.accept(flex::import(&lexer.text, &import.vocabulary()))?),
            None => None,
        };
        let text = import.write(lexicon.as_ref());
        // A grammar past the reader's limits is still written, for `qg check` to explain.
        let text = format(&text).unwrap_or(text);
        self.grammar.write_result(&text, self.output.as_deref(), output)
    }

    fn lexer(&self) -> Outcome<Option<Source>> {
        let Some(path) = &self.lexer else { return Ok(None) };
        let input = Input::from(path.clone().into_os_string());
        if input.is_standard() && self.grammar.is_standard() {
            let message = "the grammar and the lexer cannot both be standard input";
            return Err(fail(Diagnostic::error(message)));
        }
        let target = self.output.as_ref().and_then(|target| target.canonicalize().ok());
        if target.is_some() && target == path.canonicalize().ok() {
            let message = format!("cannot write {}: it is the lexer", path.display());
            return Err(fail(Diagnostic::error(message)));
        }
        read(&input).map(Some)
    }
}

/// Old files are often in Latin-1, if only in a comment.
fn read(input: &Input) -> Outcome<Source> {
    let read = files::read_all_or_latin1(input.open()?);
    let (text, is_latin1) = read.map_err(|error| input.unreadable(error))?;
    let source = Source::new(input.name(), text);
    if is_latin1 {
        let message = format!("{} is not UTF-8, so it is read as Latin-1", source.name);
        let warning = Diagnostic::warning(message);
        source.report(&[warning.note("if its literals come out wrong, save it as UTF-8")]);
    }
    Ok(source)
}
