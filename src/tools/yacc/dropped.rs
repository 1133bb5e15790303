//! The tally of what an import leaves out.

use crate::support::diagnostic::Diagnostic;
use crate::support::id::IndexMap;

#[derive(Default)]
pub(super) struct Dropped(IndexMap<String, usize>);

impl Dropped {
    pub(super) fn add(&mut self, what: impl Into<String>) {
        *self.0.entry(what.into()).or_default() += 1;
    }

    pub(super) fn report(&self) -> Option<Diagnostic> {
        let warning = Diagnostic::warning("dropped what a `.qg` grammar has no place for");
        let note = |warning: Diagnostic, (what, &count): (&String, &usize)| match count {
            1 => warning.note(what),
            _ => warning.note(format!("{what} ({count} times)")),
        };
        (!self.0.is_empty()).then(|| self.0.iter().fold(warning, note))
    }
}
