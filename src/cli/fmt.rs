//! `qg fmt`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::{Failure, Outcome, Output, fail, tell};
use crate::editor::diff::diff;
use crate::editor::format::format;
use crate::editor::saved::Saved;
use crate::support::diagnostic::render;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .qg grammars; `-` formats standard input to standard output
    #[arg(required = true, value_hint = ValueHint::FilePath)]
    grammars: Vec<PathBuf>,
    /// Change nothing; print what would change, and exit with 2 if anything would
    #[arg(long)]
    check: bool,
}

impl Arguments {
    pub(super) fn execute(self, output: &mut Output) -> Outcome {
        // One bad file does not keep the others from being formatted.
        let outcomes: Vec<_> = self.grammars.iter().map(|path| self.file(path, output)).collect();
        outcomes.into_iter().collect()
    }

    fn file(&self, path: &Path, output: &mut Output) -> Outcome {
        let is_standard = path == Path::new("-");
        let (name, saved) = match is_standard {
            true => ("<stdin>".to_owned(), Saved::read(io::stdin().lock())),
            false => (path.display().to_string(), Saved::open(path)),
        };
        let saved = saved.map_err(|error| fail(error.diagnostic(&name)))?;
        let formatted = format(&saved.text).map_err(|errors| {
            tell(&render(&errors, &name, &saved.text));
            Failure::Reported
        })?;

        if is_standard && !self.check {
            Ok(output.write_all(&saved.encode(&formatted))?)
        } else if formatted == saved.text {
            Ok(())
        } else if self.check {
            // The status stands even if nobody reads the output.
            _ = write!(output, "--- {name}\n+++ {name}\n{}", diff(&saved.text, &formatted));
            Err(Failure::Reported)
        } else {
            saved.replace(path, &formatted).map_err(fail)
        }
    }
}
