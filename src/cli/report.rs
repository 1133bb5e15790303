//! `qg report`

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::files::Input;
use super::{Failure, Outcome, Output};
use crate::compile;
use crate::front::syntax;
use crate::machine::Machine;
use crate::support::diagnostic::Diagnostic;
use crate::tools::picture::Report;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .qg grammar
    #[arg(value_hint = ValueHint::FilePath)]
    grammar: Input,
    /// Write the HTML page here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Arguments {
    pub(super) fn execute(self, output: &mut Output) -> Outcome {
        let source = self.grammar.read()?;
        let (grammar, mut diagnostics) = source.read();
        let grammar = source.accept((grammar, diagnostics.clone()))?;
        let file = syntax::parse(&source.text).map_err(|_| Failure::Reported)?;
        let (analysis, later) = compile::analyse(grammar.clone());
        diagnostics.extend(later);
        let analysis = analysis.as_ref();
        let is_sound = !diagnostics.iter().any(Diagnostic::is_error);
        let machine = analysis.filter(|_| is_sound).map(Machine::new);
        // The page is for passing on, so it does not tell where the grammar lies.
        let path = Path::new(&source.name);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let folder = source.name.strip_suffix(&*name).unwrap_or_default();
        let messages =
            source.sources.render(&diagnostics).replace(&format!("--> {folder}"), "--> ");
        let report = Report {
            name: &name,
            text: &source.text,
            file: &file,
            grammar: analysis.map_or(&grammar, |analysis| &analysis.grammar),
            analysis,
            machine: machine.as_ref(),
            diagnostics: &diagnostics,
            messages: &messages,
        };
        if !is_sound {
            let warning = Diagnostic::warning("the grammar has errors, so the page has no states");
            source.report(&[warning.note("the page lists them, as does `qg check`")]);
        }
        self.grammar.write_result(&report.html(), self.output.as_deref(), output)
    }
}
