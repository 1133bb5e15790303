//! `qg test`

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::files::Input;
use super::{Failure, Outcome, Output, fail, tell};
use crate::editor::examples::{self, Fault};
use crate::editor::lines::Lines;
use crate::editor::saved::Saved;
use crate::support::diagnostic::{Diagnostic, render};
use crate::support::files::ReadError;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .qg grammar; its examples are in the .test file of the same name
    #[arg(value_hint = ValueHint::FilePath)]
    grammar: PathBuf,
    /// Write what the parser gives into the file, as what to expect
    #[arg(long)]
    update: bool,
}

impl Arguments {
    pub(super) fn execute(self, output: &mut Output) -> Outcome {
        let source = Input::from(self.grammar.clone().into_os_string()).read()?;
        let compiled = source.compile(source.grammar()?)?;

        let path = self.grammar.with_extension("test");
        let (name, saved) = (path.display().to_string(), open(&path)?);
        let refuse = |error| {
            tell(&render(&[error], &name, &saved.text));
            Failure::Reported
        };
        let examples = examples::read(&saved.text).map_err(refuse)?;
        if examples.is_empty() {
            let error = Diagnostic::error(format!("{name} holds no example"));
            return Err(fail(error.note(examples::SHAPE)));
        }

        let results = examples::run(&compiled, &examples).map_err(|fault| match fault {
            Fault::InGrammar(error) => source.fail(error),
            Fault::InExamples(error) => refuse(error),
        })?;
        source.report(&results.unused);
        let wrong = results.mismatches.len();
        if self.update && wrong > 0 {
            saved
                .replace(&path, &examples::updated(&saved.text, &results.mismatches))
                .map_err(fail)?;
        }

        let (lines, mut report) = (Lines::new(saved.text), String::new());
        let verdict = if self.update { "updated" } else { "failed" };
        for mismatch in &results.mismatches {
            let line = lines.position(mismatch.example.heading.start).line + 1;
            report += &format!("{name}:{line}: {verdict}: {}\n", mismatch.example.name);
            report += &(mismatch.diff() + "\n");
        }
        let unused = match results.unused.len() {
            0 => "every term is used".to_owned(),
            1 => "1 term is not used".to_owned(),
            count => format!("{count} terms are not used"),
        };
        report += &format!("{} passed, {wrong} {verdict}; {unused}\n", examples.len() - wrong);

        // A failure stands even if nobody reads the output.
        let written = output.write_all(report.as_bytes());
        if wrong > 0 && !self.update { Err(Failure::Rejected) } else { Ok(written?) }
    }
}

fn open(path: &Path) -> Outcome<Saved> {
    Saved::open(path).map_err(|error| {
        let diagnostic = error.diagnostic(&path.display().to_string());
        let is_missing = matches!(error, ReadError::Io(it) if it.kind() == ErrorKind::NotFound);
        fail(if is_missing { diagnostic.note(examples::SHAPE) } else { diagnostic })
    })
}
