//! The context-by-lexeme table, in words.

use crate::determinise::Analysis;

/// One cell of the table that can occur. Every field is plain text, not yet escaped.
pub(crate) struct CellView {
    /// The action that names the context, `y1`; empty for a term that ends in none.
    pub(crate) context: String,
    /// `S -> i E t S`
    pub(crate) term: String,
    pub(crate) lexeme: String,
    /// `shift`, `reduce`, `reject`, `yield`, `look ahead` or `conflict`.
    pub(crate) verdict: String,
    /// What settled it: `by its cell`, `by %left`.
    pub(crate) ground: String,
    pub(crate) is_conflict: bool,
    /// A shortest input that reaches the cell: `i x t o c • e`. Empty if none was found.
    pub(crate) example: String,
}

/// The cells in the order of their terms, then of their lexemes.
pub(crate) fn cells(analysis: &Analysis) -> Vec<CellView> {
    let grammar = &analysis.grammar;
    let cell = |(&(choice, lexeme), ruling): (&(super::Choice, _), &super::Ruling)| CellView {
        context: String::new(),
        term: choice
            .term()
            .map(|term| grammar.term_text(term))
            .unwrap_or_default(),
        lexeme: grammar.token_text(lexeme),
        verdict: format!("{ruling:?}"),
        ground: String::new(),
        is_conflict: *ruling == super::Ruling::Conflict,
        example: String::new(),
    };
    analysis.settlement.table.iter().map(cell).collect()
}
