//! `qg graph`

use std::path::PathBuf;

use clap::ValueHint;

use super::files::Input;
use super::{Outcome, Output, fail};
use crate::grammar::{Grammar, RuleId};
use crate::support::diagnostic::Diagnostic;
use crate::tools::picture;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .qg grammar
    #[arg(value_hint = ValueHint::FilePath)]
    grammar: Input,
    /// Write the DOT text here instead of to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw only this rule's states and where they lead; may be repeated
    #[arg(long, value_name = "RULE")]
    rule: Vec<String>,
}

impl Arguments {
    pub(super) fn execute(self, output: &mut Output) -> Outcome {
        let source = self.grammar.read()?;
        let compiled = source.compile(source.grammar()?)?;
        let only = self.rule.iter().map(|name| rule(compiled.grammar(), name));
        let only = only.collect::<Outcome<Vec<_>>>()?;
        let dot = picture::dot(&compiled.machine, &compiled.analysis, &only);
        self.grammar.write_result(&dot, self.output.as_deref(), output)
    }
}

fn rule(grammar: &Grammar, name: &str) -> Outcome<RuleId> {
    let rules = || (grammar.rules.entries()).filter(|(_, rule)| !rule.terms.is_empty());
    let found = rules().find(|(_, rule)| rule.name == name || rule.written == name);
    found.map(|(id, _)| id).ok_or_else(|| {
        let note = match crate::support::suggest::closest(
            name,
            rules().map(|(_, rule)| rule.name.as_str()),
        ) {
            Some(closest) => format!("did you mean `{closest}`?"),
            None => "`qg explain --stage factored` lists the rules".to_owned(),
        };
        fail(Diagnostic::error(format!("the machine has no rule `{name}`")).note(note))
    })
}
