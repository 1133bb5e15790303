//! What an error message says is open.

use super::Construct;
use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::superpose::Item;
use crate::grammar::{RuleKind, Symbol};

/// How many symbols on either side of the place a message shows.
const SHOWN: usize = 32;

/// For the outermost items of a set.
pub(super) fn open_in(analysis: &Analysis, items: &[Item]) -> Construct {
    let Analysis { grammar, paths, .. } = analysis;
    let place = &paths.places[items[0].position];
    let Some(term) = place.term.map(|term| &grammar.terms[term]) else {
        return Construct::default();
    };
    let rule = &grammar.rules[term.rule];
    let is_single = items.len() == 1 && place.edges.len() == 1 && place.ends.is_empty();
    let wanted = term.body[place.read..].iter().find(|it| !it.is_action());
    let Some(&wanted) = wanted.filter(|_| is_single) else {
        return Construct { text: rule.written.clone(), wants: String::new() };
    };
    let repeats = matches!(rule.kind, RuleKind::Star | RuleKind::Plus);
    let start = place.read.saturating_sub(SHOWN);
    let end = term.body.len().min(place.read + SHOWN);
    let shown = (term.body[start..end].iter().copied())
        .filter(|&it| !(it.is_action() || repeats && it == Symbol::Rule(term.rule)));
    let before = if start > 0 { "... " } else { "" };
    let after = if end < term.body.len() { " ..." } else { "" };
    Construct {
        text: format!("{before}{}{after}", grammar.symbols_text(shown)),
        wants: grammar.symbol_text(wanted),
    }
}
