//! Describes a set: what an error message says is open in it, and what its state is named after.

use super::{Construct, Origin};
use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::paths::Label;
use crate::analysis::determinise::superpose::{Item, SetId};
use crate::grammar::{RuleId, RuleKind, Symbol};
use crate::support::id::{Id, IndexSet};

/// How many symbols on either side of the place a message shows.
const SHOWN: usize = 32;

pub(super) fn open_in(analysis: &Analysis, set: SetId) -> Construct {
    Construct {
        named: named_rules(analysis, set),
        ..open_term(analysis, &outermost(analysis, set))
    }
}

/// Goes down the left edges of the called rules, as far as the first that have a `%name`.
fn named_rules(analysis: &Analysis, set: SetId) -> Vec<RuleId> {
    let Analysis { grammar, automaton, paths, .. } = analysis;
    let has_name = |rule: &RuleId| grammar.rules[*rule].display.is_some();
    if !automaton.called(set).iter().any(has_name) {
        return Vec::new();
    }

    let mut rules = IndexSet::default();
    let mut work: Vec<_> = automaton.sets[set].kernel.iter().map(|item| item.position).collect();
    while let Some(position) = work.pop() {
        for (rule, resume) in paths.calls(position) {
            if rules.insert(rule) && !has_name(&rule) {
                work.push(paths.root(rule));
            }
            // What stands behind an empty rule can start here too.
            if analysis.sets.is_nullable(Symbol::Rule(rule)) {
                work.push(resume);
            }
        }
    }
    let mut named: Vec<_> = rules.into_iter().filter(has_name).collect();
    named.sort_unstable();
    named
}

fn open_term(analysis: &Analysis, items: &[Item]) -> Construct {
    let Analysis { grammar, paths, .. } = analysis;
    let place = &paths.places[items[0].position];
    let Some(term) = place.term.map(|term| &grammar.terms[term]) else {
        return Construct::default();
    };
    let rule = &grammar.rules[term.rule];
    let is_single = items.len() == 1 && place.edges.len() == 1 && place.ends.is_empty();
    let wanted = term.body[place.read..].iter().find(|it| !it.is_action());
    let Some(&wanted) = wanted.filter(|_| is_single) else {
        return Construct { text: rule.written.clone(), ..Construct::default() };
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
        named: Vec::new(),
    }
}

/// The items of the terms that opened first, and so enclose the others.
fn outermost(analysis: &Analysis, set: SetId) -> Vec<Item> {
    let kernel = &analysis.automaton.sets[set].kernel;
    let age = |item: &Item| (analysis.paths.places[item.position].read, item.depth);
    let oldest = kernel.iter().map(age).max();
    kernel.iter().filter(|item| Some(age(item)) == oldest).copied().collect()
}

/// The part of the equations that the state of `set` is named after.
pub(super) fn origin(analysis: &Analysis, set: SetId) -> Origin {
    let Analysis { grammar, paths, .. } = analysis;
    if let Some(&rule) = grammar.starts.get(set.index()) {
        return Origin::Start(rule);
    }
    let position = outermost(analysis, set)[0].position;
    let edges =
        paths.places[position].parent.iter().flat_map(|&parent| &paths.places[parent].edges);
    match edges.into_iter().find(|edge| edge.1 == position) {
        Some(&(Label::Rule(rule), _)) => Origin::Resume(rule, position),
        _ => Origin::Within(position),
    }
}
