//! Tells the user about choices that nothing settles, and precedence that settles nothing.

mod table;

pub(crate) use table::{CellView, cells};

use crate::determinise::Analysis;
use crate::determinise::lookahead::Choice;
use crate::determinise::precedence::Ruling;
use crate::diagnostic::Diagnostic;

/// An error for each cause of conflict, and a warning for each idle level or cell.
pub(crate) fn diagnose(analysis: &Analysis) -> Vec<Diagnostic> {
    let grammar = &analysis.grammar;
    let conflict = |(_, open): &(_, crate::determinise::precedence::Open)| {
        let lexeme = grammar.token_text(open.lexeme);
        let terms = open.choices.iter().filter_map(|choice| choice.term());
        terms.fold(
            Diagnostic::error(format!("conflict on {lexeme}")),
            |diagnostic, term| diagnostic.label(grammar.terms[term].span, grammar.term_text(term)),
        )
    };
    analysis.conflicts.iter().map(conflict).collect()
}

/// The `precedence` stage: the context-by-lexeme table.
pub(crate) fn table(analysis: &Analysis) -> String {
    let cell = |(&(choice, lexeme), ruling)| {
        format!(
            "{choice:?} on {}: {ruling:?}\n",
            analysis.grammar.token_text(lexeme)
        )
    };
    analysis.settlement.table.iter().map(cell).collect()
}
