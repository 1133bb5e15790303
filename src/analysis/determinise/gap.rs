//! Tells whether text may be skipped before a lexeme.
//!
//! The gap between two tokens is tight if the lowest term that holds both belongs to a `%tight`
//! rule. As a rule that is the term which is open when the second token is shifted. But an empty rule
//! or an action can open a term that holds only the second token, and then that choice tells the gap
//! first. Invariant: of the choices made on one lexeme, the first that has a gap here has the right
//! one, and if none has, the gap is loose.
//!
//! With `%tight call` and `call -> ID args`, `args -> "(" ID ")"`, the shift of `(` is made within
//! `call -> ID • args` and is tight. That of `)` is made within `args` and has no gap.

use super::Analysis;
use super::lookahead::Choice;
use super::paths::Label;
use super::superpose::SetId;
use crate::grammar::{TermId, TokenId};
use crate::support::diagnostic::{Diagnostic, MAX_ERRORS};
use crate::support::id::{HashSet, Id, IndexMap};

/// Whether text may be skipped between two tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Gap {
    Tight,
    Loose,
}

/// The terms that can be the lowest to hold both the lexeme and the token before it.
#[derive(Default)]
struct Holders {
    tight: Option<TermId>,
    loose: Option<TermId>,
    /// Whether the holder may be none of the set's own terms.
    is_outside: bool,
}

impl Holders {
    fn add(&mut self, analysis: &Analysis, term: Option<TermId>) {
        match term {
            None => self.is_outside = true,
            Some(term) if is_tight(analysis, term) => self.tight = Some(term),
            Some(term) => self.loose = Some(term),
        }
    }

    fn may_be_loose(&self) -> bool {
        self.loose.is_some() || self.is_outside
    }
}

pub(crate) fn has_tight_rules(analysis: &Analysis) -> bool {
    analysis.grammar.rules.iter().any(|rule| rule.is_tight)
}

/// The gap that `choice` must record. Away from tight rules none does, so the machine there stays
/// as it is.
pub(crate) fn gap(analysis: &Analysis, set: SetId, choice: Choice, lexeme: TokenId) -> Option<Gap> {
    let holders = holders(analysis, set, choice, lexeme)?;
    match holders.tight.is_some() && !holders.may_be_loose() {
        true => Some(Gap::Tight),
        false => (choice != Choice::Shift).then_some(Gap::Loose),
    }
}

/// `None` if the choice can leave the gap to a later one.
fn holders(analysis: &Analysis, set: SetId, choice: Choice, lexeme: TokenId) -> Option<Holders> {
    let Analysis { grammar, automaton, paths, .. } = analysis;
    let mut terms = automaton.positions(set, paths).flat_map(|it| paths.places[it].term);
    let mut called = automaton.called(set).iter();
    if !terms.any(|term| is_tight(analysis, term)) && !called.any(|&it| grammar.rules[it].is_tight)
    {
        return None;
    }

    match choice {
        Choice::Shift => Some(holders_of_shift(analysis, set, lexeme)),
        Choice::Fire(_, label) => holders_behind(analysis, set, label, lexeme),
        Choice::End(term) if grammar.terms[term].split_ending().0.is_empty() => {
            holders_behind(analysis, set, Label::Rule(grammar.terms[term].rule), lexeme)
        }
        Choice::End(_) => None,
    }
}

fn holders_of_shift(analysis: &Analysis, set: SetId, lexeme: TokenId) -> Holders {
    let Analysis { automaton, paths, sets, .. } = analysis;
    let mut holders = Holders::default();
    for item in &automaton.sets[set].kernel {
        for &(label, next) in &paths.places[item.position].edges {
            let starts_rule = matches!(label, Label::Rule(it) if sets.first[it].contains(lexeme));
            if starts_rule || label == Label::Token(lexeme) {
                holders.add(analysis, paths.places[next].term);
            }
        }
    }
    holders
}

/// The called rules that can start with one label that reads nothing.
#[derive(Default)]
struct Openers {
    /// Those that can end without a token, and that label itself.
    passing: HashSet<Label>,
    /// Those that can go on with the lexeme.
    taking: HashSet<Label>,
    /// The terms in which they do. If no gap is told before, one of these is taken for the holder.
    inner: Holders,
}

fn openers(analysis: &Analysis, set: SetId, empty: Label, lexeme: TokenId) -> Openers {
    let Analysis { automaton, paths, .. } = analysis;
    let mut openers = Openers::default();
    openers.passing.insert(empty);
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for &rule in automaton.called(set) {
            for &(label, next) in &paths.places[paths.root(rule)].edges {
                let (next, is_passed) = (&paths.places[next], openers.passing.contains(&label));
                let takes_here = is_passed && next.first.contains(lexeme);
                if takes_here {
                    openers.inner.add(analysis, next.term);
                }
                if takes_here || openers.taking.contains(&label) {
                    has_grown |= openers.taking.insert(Label::Rule(rule));
                }
                has_grown |=
                    is_passed && next.nullable && openers.passing.insert(Label::Rule(rule));
            }
        }
    }
    openers
}

/// For a choice that reads nothing, and so takes the path past `empty`.
fn holders_behind(
    analysis: &Analysis,
    set: SetId,
    empty: Label,
    lexeme: TokenId,
) -> Option<Holders> {
    let Analysis { automaton, paths, lookaheads, .. } = analysis;
    let Openers { passing, taking, inner } = openers(analysis, set, empty, lexeme);

    // `callers` hold the lexeme by way of a rule that opens here, and `all` in any way.
    let (mut callers, mut all) = (Holders::default(), Holders::default());
    for (index, item) in automaton.sets[set].kernel.iter().enumerate() {
        let may_follow = lookaheads.all[lookaheads.slot(set, index)].contains(lexeme);
        for &(label, next) in &paths.places[item.position].edges {
            let (next, is_passed) = (&paths.places[next], passing.contains(&label));
            if taking.contains(&label) {
                callers.add(analysis, next.term);
            }
            if taking.contains(&label) || (is_passed && next.first.contains(lexeme)) {
                all.add(analysis, next.term);
            }
            all.is_outside |= is_passed && next.nullable && may_follow;
        }
    }

    let would_mislead = (callers.tight.is_some() && inner.may_be_loose())
        || (callers.may_be_loose() && inner.tight.is_some());
    would_mislead.then_some(all)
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
                let holders = holders(analysis, set, choice, lexeme).filter(Holders::may_be_loose);
                if let Some(Holders { tight: Some(tight), loose, .. }) = holders {
                    shared.entry(grammar.terms[tight].span).or_insert((tight, loose, lexeme));
                }
            }
        }
    }

    let warning = |(tight, loose, lexeme): (TermId, Option<TermId>, TokenId)| {
        let lexeme = grammar.token_text(lexeme);
        let rule = &grammar.rules[grammar.terms[tight].rule].written;
        let message = format!("`{rule}` is tight, but text is skipped before its `{lexeme}`");
        let warning = Diagnostic::warning(message)
            .label(grammar.terms[tight].span, "this term skips nothing");
        match loose.map(|term| grammar.terms[term].span) {
            Some(span) => warning
                .label(span, "this one skips, and is under way at the same place")
                .note("make both rules tight, or let the two terms start differently"),
            None => {
                warning.note(format!("`{lexeme}` can also follow a term that ends at that place"))
            }
        }
    };
    shared.into_values().take(MAX_ERRORS).map(warning).collect()
}
