//! Warns where a start rule lets values fall that its author most likely wanted.
//!
//! In `document -> item*` no label asks for a value. So `item` gets no type and its actions return
//! nothing, however many labels it has itself.

use super::flow::{Flow, rule_of};
use super::terms::ends_in_action;
use crate::front::lower::Origins;
use crate::grammar::useful::brief;
use crate::grammar::{Grammar, RuleId, RuleKind, TermId};
use crate::support::diagnostic::{Diagnostic, MAX_ERRORS, Span};
use crate::support::id::IdSet;

/// At most one for each start rule.
pub(super) fn warnings(grammar: &Grammar, origins: &Origins, flow: &Flow) -> Vec<Diagnostic> {
    let makes_value = |&term: &TermId| {
        ends_in_action(grammar, term)
            && origins.occurrences[term].iter().any(|it| it.label.is_some())
    };
    let mut seen = IdSet::new(grammar.rules.len());
    let mut warnings = Vec::new();
    for &start in grammar.starts.iter().filter(|&&start| !flow.valued.contains(start)) {
        // Follow what the start rule would pass on, each with its place in the start rule.
        let mut pending: Vec<_> = passed(grammar, origins, flow, start).rev().collect();
        while let Some((id, place)) = pending.pop() {
            let rule = &grammar.rules[id];
            if !seen.insert(id) {
                continue;
            }
            let maker = rule.terms.iter().copied().find(makes_value);
            if let Some(term) = maker.filter(|_| rule.kind == RuleKind::Named) {
                warnings.push(warning(grammar, start, place, term));
                break;
            }
            pending
                .extend(passed(grammar, origins, flow, id).rev().map(|(inner, _)| (inner, place)));
        }
    }
    warnings.truncate(MAX_ERRORS);
    warnings
}

/// The rules whose values the terms of `rule` would pass on, and where they stand.
fn passed(
    grammar: &Grammar,
    origins: &Origins,
    flow: &Flow,
    rule: RuleId,
) -> impl DoubleEndedIterator<Item = (RuleId, Span)> {
    grammar.rules[rule].terms.iter().flat_map(move |&term| {
        let sources = flow.sources[term].iter();
        sources.filter_map(move |&it| Some((rule_of(it)?, origins.occurrences[term][it.at].span)))
    })
}

fn warning(grammar: &Grammar, start: RuleId, place: Span, maker: TermId) -> Diagnostic {
    let (start, maker) = (brief(grammar, start), &grammar.terms[maker]);
    let rule = brief(grammar, maker.rule);
    Diagnostic::warning(format!("the values of `{rule}` are dropped, as `{start}` has no label"))
        .label(place, "nothing receives a value from here")
        .label(maker.span, "this would make one")
        .note(format!("to keep them, label them in `{start}`, as in `items:{rule}*`"))
        .note(format!("if the actions of `{rule}` do all the work, end `{start}` in an action"))
}
