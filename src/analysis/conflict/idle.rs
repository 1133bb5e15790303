//! Warnings for precedence that settles nothing.

use super::words::lexemes_text;
use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::precedence::Ground;
use crate::support::diagnostic::MAX_ERRORS;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::id::{IdSet, IndexMap, IndexSet};

pub(super) fn warnings(analysis: &Analysis) -> Vec<Diagnostic> {
    let (grammar, grounds) = (&analysis.grammar, &analysis.settlement.grounds);
    let mut used = IdSet::new(grammar.levels.len());
    for (ground, _) in grounds {
        if let Ground::Levels(ours, theirs) = *ground {
            used.insert(ours);
            used.insert(theirs);
        }
    }
    let levels = grammar.levels.entries().filter(|(id, _)| !used.contains(*id));
    let levels = levels.map(|(_, level)| {
        Diagnostic::warning("this precedence level settles nothing")
            .label(level.span, "no choice depends on it")
    });
    let mut idle: IndexMap<Span, IndexSet<_>> = IndexMap::default();
    for cell in &grammar.cells {
        // A cell on `$` is filled twice where a term reads `$`, and either may be the useful one.
        let settles = |lexeme| grounds.contains(&(Ground::Cell(cell.span), lexeme));
        let is_used = settles(cell.lexeme)
            || cell.lexeme == grammar.end() && grammar.end_token().is_some_and(settles);
        if !is_used && Some(cell.lexeme) != grammar.end_token() {
            idle.entry(cell.span).or_default().insert(cell.lexeme);
        }
    }
    let cells = idle.into_iter().map(|(span, lexemes)| {
        let lexemes = lexemes_text(grammar, &Vec::from_iter(lexemes));
        Diagnostic::warning(format!("this cell settles nothing on `{lexemes}`"))
            .label(span, "no choice depends on it")
    });
    let mut warnings: Vec<_> = levels.chain(cells).collect();
    warnings.sort_by_key(|warning| warning.labels[0].0);
    if warnings.len() > MAX_ERRORS {
        let note = format!("{} more are not shown", warnings.len() - MAX_ERRORS);
        warnings.truncate(MAX_ERRORS);
        warnings[MAX_ERRORS - 1].notes.push(note);
    }
    warnings
}
