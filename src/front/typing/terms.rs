//! A term as the inference sees it.

use crate::front::lower::Origins;
use crate::front::syntax::Text;
use crate::grammar::{Grammar, Symbol, TermId};
use crate::support::diagnostic::Diagnostic;

/// A token or rule of a term.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    /// Its index among the term's inputs.
    pub(super) index: usize,
    /// Its index in the term's body.
    pub(super) at: usize,
    pub(super) symbol: Symbol,
    pub(super) label: Option<&'a Text>,
}

pub(super) fn inputs<'a>(grammar: &Grammar, origins: &Origins<'a>, term: TermId) -> Vec<Input<'a>> {
    let body = grammar.terms[term].body.iter().enumerate();
    (body.filter(|(_, symbol)| !symbol.is_action()).enumerate())
        .map(|(index, (at, &symbol))| Input {
            index,
            at,
            symbol,
            label: origins.occurrences[term][at].label,
        })
        .collect()
}

pub(super) fn ends_in_action(grammar: &Grammar, term: TermId) -> bool {
    (grammar.terms[term].body.last()).is_some_and(|symbol| symbol.is_action())
}

pub(super) fn or_errors<T>(value: T, errors: Vec<Diagnostic>) -> Result<T, Vec<Diagnostic>> {
    if errors.is_empty() { Ok(value) } else { Err(errors) }
}
