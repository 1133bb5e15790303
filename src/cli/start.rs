//! The `--start` option.

use super::{Outcome, fail};
use crate::grammar::{Grammar, RuleId};
use crate::support::diagnostic::Diagnostic;

#[derive(clap::Args)]
pub(super) struct Start {
    /// Begin at this %start rule instead of the first
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
}

impl Start {
    /// Its place among the grammar's start rules.
    pub(super) fn index(&self, grammar: &Grammar) -> Outcome<usize> {
        let Some(name) = &self.start else {
            return Ok(0);
        };
        let names: Vec<_> =
            grammar.starts.iter().map(|&start| grammar.rules[start].name.as_str()).collect();
        names.iter().position(|start| start == name).ok_or_else(|| {
            fail(
                Diagnostic::error(format!("`{name}` is not a start rule"))
                    .note(format!("the grammar starts at: {}", names.join(", ")))
                    .note("`%start` in the grammar adds others"),
            )
        })
    }

    pub(super) fn rule(&self, grammar: &Grammar) -> Outcome<RuleId> {
        Ok(grammar.starts[self.index(grammar)?])
    }
}
