//! What the machine needs for `%prefer`.
//!
//! Two paths have read one stretch as one rule exactly when both reach that rule's `NF` with the
//! same push of a frame on top. So for a *contested* rule, one with a term that `%prefer` lists,
//! the frame is always pushed, it is pushed before any fork, and no move bypasses `NF`. Every
//! other rule keeps its shortcuts.
//!
//! With `%prefer decl` and `stmt -> type ID ";" @decl | expr ";" @eval`, both readings of
//! `a * b;` stop at `stmtF`, where the ranks of the two terms decide.

use super::{Machine, Test};
use crate::analysis::determinise::Analysis;
use crate::grammar::{Grammar, RuleId, Symbol, Term};
use crate::support::id::IndexSet;

/// None in a grammar without forks, where no two paths ever meet.
pub(super) fn contested_rules(analysis: &Analysis) -> IndexSet<RuleId> {
    let grammar = &analysis.grammar;
    let has_forks = analysis.settlement.forks().next().is_some();
    let listed = grammar.terms.iter().filter(|term| has_forks && place(grammar, term).is_some());
    listed.map(|term| term.rule).collect()
}

/// Where `%prefer` lists the action that ends `term`.
fn place(grammar: &Grammar, term: &Term) -> Option<usize> {
    let last = *term.body.last()?;
    grammar.preferred.iter().position(|&action| Symbol::Action(action) == last)
}

/// A row for each term if the machine forks, and else none: its rank, and its words.
///
/// The terms of a contested rule rank from 1, in the order of `%prefer`, with the unlisted last.
/// All others have the rank 0.
pub(crate) fn fork_terms(machine: &Machine, grammar: &Grammar) -> Vec<(u16, String)> {
    if !machine.states.iter().any(|state| state.test == Test::Fork) {
        return Vec::new();
    }
    let row = |term: &Term| {
        let listed = place(grammar, term).and_then(|place| u16::try_from(place + 1).ok());
        let rank =
            if machine.contested.contains(&term.rule) { listed.unwrap_or(u16::MAX) } else { 0 };

        let mut words = vec![grammar.rules[term.rule].written.clone()];
        words.extend(term.inputs().map(|symbol| grammar.symbol_text(symbol)));
        words.push(grammar.symbols_text(term.split_ending().1.iter().copied()));
        let words: Vec<_> = words.iter().map(|word| word.replace('\t', " ")).collect();
        (rank, words.join("\t"))
    };
    grammar.terms.iter().map(row).collect()
}
