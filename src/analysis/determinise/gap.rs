//! Tells whether text may be skipped before a lexeme.
//!
//! The gap between two tokens is tight if the lowest term that holds both belongs to a `%tight`
//! rule. That term is the one in which the second token is first *begun*: shifted, or prepared for
//! by an empty rule or an action. Invariant: of the choices made on one lexeme, the first that has
//! a gap here has the right one, and if none has, the gap is loose.
//!
//! With `%tight call` and `call -> ID args`, `args -> "(" ID ")"`, the shift of `(` is made within
//! `call -> ID • args` and is tight. That of `)` is made within `args` and has no gap.

use super::Analysis;
use super::lookahead::Choice;
use super::paths::{Label, Place};
use super::superpose::SetId;
use crate::grammar::{TermId, TokenId};
use crate::support::diagnostic::{Diagnostic, MAX_ERRORS};
use crate::support::id::{Id, IndexMap};

/// Whether text may be skipped between two tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Gap {
    Tight,
    Loose,
}

/// The open terms in which a choice begins the lexeme: one of each kind, if there is one.
#[derive(Default)]
struct Holders {
    tight: Option<TermId>,
    loose: Option<TermId>,
    /// No term is open before the first token.
    is_start: bool,
}

pub(crate) fn has_tight_rules(analysis: &Analysis) -> bool {
    analysis.grammar.rules.iter().any(|rule| rule.is_tight)
}

/// The gap that `choice` must record. A loose one is left out unless a later choice could take it
/// for tight, so that the machine away from tight rules stays as it is.
pub(crate) fn gap(analysis: &Analysis, set: SetId, choice: Choice, lexeme: TokenId) -> Option<Gap> {
    let Holders { tight, loose, is_start } = holders(analysis, set, choice, lexeme);
    if tight.is_some() && loose.is_none() {
        return Some(Gap::Tight);
    }
    let is_loose = loose.is_some() || is_start;
    let may_mislead = || tight.is_some() || calls_tight_behind_empty(analysis, set, lexeme);
    (is_loose && choice != Choice::Shift && may_mislead()).then_some(Gap::Loose)
}

fn holders(analysis: &Analysis, set: SetId, choice: Choice, lexeme: TokenId) -> Holders {
    let Analysis { grammar, automaton, paths, sets, .. } = analysis;
    let mut holders = Holders::default();
    if matches!(choice, Choice::End(term) if !grammar.terms[term].split_ending().0.is_empty()) {
        return holders;
    }

    for item in &automaton.sets[set].kernel {
        for &(label, next) in &paths.places[item.position].edges {
            let next = &paths.places[next];
            let begins = match (choice, label) {
                (_, Label::Rule(rule)) if sets.first[rule].contains(lexeme) => true,
                (Choice::Shift, _) => label == Label::Token(lexeme),
                (_, Label::Rule(_)) => begins_behind(analysis, label, next, lexeme),
                (Choice::Fire(_, fired), _) => fired == label && next.first.contains(lexeme),
                (Choice::End(_), _) => false,
            };
            match next.term {
                _ if !begins => {}
                None => holders.is_start = true,
                Some(term) if is_tight(analysis, term) => holders.tight = Some(term),
                Some(term) => holders.loose = Some(term),
            }
        }
    }
    holders
}

/// Whether `label` can be empty, with the lexeme first after it.
fn begins_behind(analysis: &Analysis, label: Label, next: &Place, lexeme: TokenId) -> bool {
    analysis.sets.is_nullable(label.symbol()) && next.first.contains(lexeme)
}

/// Whether a tight rule that starts here can meet the lexeme in mid-term, having read nothing.
fn calls_tight_behind_empty(analysis: &Analysis, set: SetId, lexeme: TokenId) -> bool {
    let Analysis { grammar, automaton, paths, .. } = analysis;
    let tight = automaton.called(set).iter().filter(|&&rule| grammar.rules[rule].is_tight);
    let mut edges = tight.flat_map(|&rule| &paths.places[paths.root(rule)].edges);
    edges.any(|&(label, next)| begins_behind(analysis, label, &paths.places[next], lexeme))
}

fn is_tight(analysis: &Analysis, term: TermId) -> bool {
    analysis.grammar.rules[analysis.grammar.terms[term].rule].is_tight
}

/// A warning for each tight term that shares a gap with a loose one, which makes the gap loose.
pub(crate) fn warnings(analysis: &Analysis) -> Vec<Diagnostic> {
    if !has_tight_rules(analysis) {
        return Vec::new();
    }
    let grammar = &analysis.grammar;
    let mut shared = IndexMap::default();
    for (set, decisions) in analysis.settlement.reachable() {
        for lexeme in (0..grammar.tokens.len()).map(TokenId::new) {
            for &choice in decisions.choices(lexeme) {
                let Holders { tight, loose, .. } = holders(analysis, set, choice, lexeme);
                if let (Some(tight), Some(loose)) = (tight, loose) {
                    shared.entry(grammar.terms[tight].span).or_insert((tight, loose, lexeme));
                }
            }
        }
    }

    let warning = |(tight, loose, lexeme): (TermId, TermId, TokenId)| {
        let lexeme = grammar.token_text(lexeme);
        let rule = &grammar.rules[grammar.terms[tight].rule].written;
        Diagnostic::warning(format!("`{rule}` is tight, but text is skipped before its `{lexeme}`"))
            .label(grammar.terms[tight].span, "this term skips nothing")
            .label(grammar.terms[loose].span, "this one skips, and is under way at the same place")
            .note("make both rules tight, or let the two terms start differently")
    };
    shared.into_values().take(MAX_ERRORS).map(warning).collect()
}
