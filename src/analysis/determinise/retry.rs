//! Puts a choice off by rewriting the grammar and starting again.
//!
//! A group that must end, or an action that must be output, before the lookahead can tell is no
//! choice of the user's. Each round inlines such groups, or else moves such actions right.
//! Invariant: every round's grammar has the same sentences with the same actions.
//!
//! `s -> a @p b c | a @q b d` cannot choose after `a`. Two rounds make it
//! `s -> a b c @p | a b d @q`, or stop sooner if the lookahead can tell by then.

use std::ops::RangeInclusive;

use super::Analysis;
use super::lookahead::Choice;
use super::paths::Label;
use super::precedence::Open;
use super::superpose::SetId;
use super::wait::{Reach, Waiting};
use crate::grammar::{self, Grammar, RuleId, RuleKind, Symbol, TermId};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::IndexSet;

/// How often a grammar is rewritten to put a choice off.
const MAX_ROUNDS: usize = 64;
/// How much machine those rounds may build in all: a hundred times the first, within these bounds.
/// Where a grammar is ambiguous no rewriting helps, and each round can be larger than the last.
const REWRITING_WORK: RangeInclusive<usize> = 50_000..=8_000_000;

/// Fails only on a size limit. The grammar has no cycle and no hidden left recursion.
pub(crate) fn determinise(grammar: Grammar) -> Result<Analysis, Diagnostic> {
    // First let actions wait as long as they must, even inside copies of the rules that follow.
    let mut waiting = Waiting::new(Reach::CalledRules, &grammar);
    let attempt = put_off(grammar.clone(), &mut waiting).and_then(|it| finish(it, &waiting));
    match attempt {
        Ok((analysis, Copies::Harmless)) => return Ok(analysis),
        Err(too_large) if !waiting.has_copies() => return Err(too_large),
        _ => {}
    }

    // The copies only moved the choice to where the user cannot name it. Do without them.
    let mut waiting = Waiting::new(Reach::OwnTerm, &grammar);
    put_off(grammar, &mut waiting)?.finish()
}

/// Whether a choice about a copy of a rule is left to a default, a fork or the user.
enum Copies {
    Harmless,
    InTheWay,
}

fn finish(analysis: Analysis, waiting: &Waiting) -> Result<(Analysis, Copies), Diagnostic> {
    let is_about_copy = |grammar: &Grammar, open: &Open| {
        let mut terms = open.choices.iter().filter_map(|choice| choice.term());
        terms.any(|term| waiting.is_copy(grammar.terms[term].rule))
    };
    let is_left_to_default = analysis.grammar.default_shift.is_some()
        && analysis.settlement.open().any(|(_, open)| is_about_copy(&analysis.grammar, open));

    let analysis = analysis.finish()?;
    let conflicts = analysis.conflicts.iter().map(|(_, open)| open);
    let forks = analysis.settlement.forks().map(|(_, open)| open);
    let is_left = conflicts.chain(forks).any(|open| is_about_copy(&analysis.grammar, open));
    Ok((analysis, if is_left_to_default || is_left { Copies::InTheWay } else { Copies::Harmless }))
}

/// Rewrites the grammar for as long as that can put an open choice off.
fn put_off(grammar: Grammar, waiting: &mut Waiting) -> Result<Analysis, Diagnostic> {
    let mut analysis = Analysis::new(grammar)?;
    let allowance = (100 * size(&analysis)).clamp(*REWRITING_WORK.start(), *REWRITING_WORK.end());
    let mut work = 0;
    for round in 0..MAX_ROUNDS {
        work += size(&analysis);
        if work > allowance {
            break;
        }

        // A long wait lengthens the stride, so that it fits the rounds.
        let stride = 1 << (round / 8);
        let rewritten = grammar::unfold(&analysis.grammar, &early_helpers(&analysis))
            .or_else(|| waiting.postpone(&analysis.grammar, &early_actions(&analysis), stride));
        match rewritten.map(Analysis::new) {
            Some(Ok(next)) => analysis = next,
            _ => break,
        }
    }
    Ok(analysis)
}

/// A measure of the work that it took to build the sets.
fn size(analysis: &Analysis) -> usize {
    let sets = analysis.automaton.sets.iter();
    sets.map(|set| set.kernel.len() + set.transitions.len() + 16).sum()
}

fn open_choices(analysis: &Analysis) -> impl Iterator<Item = (SetId, Choice)> {
    let open = analysis.settlement.open();
    open.flat_map(|(set, open)| open.choices.iter().map(move |&choice| (set, choice)))
}

/// `%prefer` goes by the action that ends a term, so no rewriting may move one that it lists.
fn has_preferred(grammar: &Grammar, symbols: &[Symbol]) -> bool {
    grammar.preferred.iter().any(|&action| symbols.contains(&Symbol::Action(action)))
}

/// The groups, options and repetitions that must end before the lookahead can tell.
fn early_helpers(analysis: &Analysis) -> Vec<RuleId> {
    let grammar = &analysis.grammar;
    let helper = |(_, choice)| {
        let Choice::End(term) = choice else {
            return None;
        };
        let term = &grammar.terms[term];
        match grammar.rules[term.rule].kind {
            RuleKind::Group | RuleKind::Optional => Some(term.rule),
            RuleKind::Star if term.body.is_empty() => Some(term.rule),
            _ => None,
        }
    };
    let can_go = |&rule: &RuleId| {
        let mut terms = grammar.rules[rule].terms.iter();
        !terms.any(|&term| has_preferred(grammar, &grammar.terms[term].body))
    };
    let helpers: IndexSet<_> = open_choices(analysis).filter_map(helper).collect();
    helpers.into_iter().filter(can_go).collect()
}

/// The mid-term actions that must be output before the lookahead can tell, each as a term and an
/// index into its body.
fn early_actions(analysis: &Analysis) -> Vec<(TermId, usize)> {
    let Analysis { grammar, automaton, paths, .. } = analysis;
    let fired = |(set, choice)| match choice {
        Choice::Fire(_, label) => Some((set, label)),
        _ => None,
    };
    let fired: IndexSet<(SetId, Label)> = open_choices(analysis).filter_map(fired).collect();

    let targets = fired.into_iter().filter_map(|(set, label)| automaton.sets[set].on(label));
    let items = targets.flat_map(|transition| &automaton.sets[transition.target].kernel);
    let places = items.map(|item| &paths.places[item.position]);
    let sites: IndexSet<_> =
        places.filter_map(|place| Some((place.term?, place.read - 1))).collect();

    let can_move = |&(term, _): &(TermId, usize)| {
        !has_preferred(grammar, grammar.terms[term].split_ending().0)
    };
    sites.into_iter().filter(can_move).collect()
}
