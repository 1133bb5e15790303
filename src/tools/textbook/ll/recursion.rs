//! Removes left recursion by the left-corner transform (Rosenkrantz and Lewis, 1970), kept to the
//! rules of each left-recursive cycle.
//!
//! For A and X in one cycle, a new rule A/X reads the rest of an A after an X at its left edge:
//! `X -> b` gives `A -> b A/X`, `Y -> X c` gives `A/X -> c A/Y`, and `A/A` may be empty. For
//! direct recursion this is the usual `A -> b A'`, `A' -> c A' | ε`.

use std::collections::BTreeMap;

use super::{Body, MAX_SYMBOLS, Names, as_rule, bodies, reachable};
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::support::components::components;
use crate::support::id::HashMap;
use crate::tools::textbook::{add_term, without_terms};

/// `None` beyond the size limit. The grammar has no cycle and no hidden left recursion.
pub(super) fn remove(source: &Grammar, names: &mut Names) -> Option<Grammar> {
    let mut grammar = without_terms(source);
    let mut size = 0;
    for cycle in cycles(source) {
        let is_inside = |rule: &RuleId| cycle.binary_search(rule).is_ok();
        let corner = |body: &Body| left_corner(body).filter(is_inside);
        let terms = cycle.iter().flat_map(|&rule| bodies(source, rule).map(move |b| (rule, b)));
        let terms: Vec<_> = terms.collect();
        if terms.iter().all(|(_, body)| corner(body).is_none()) {
            for (rule, body) in terms {
                add_term(&mut grammar, rule, body.clone());
            }
            continue;
        }
        size += cycle.len() * terms.iter().map(|(_, body)| body.len() + 1).sum::<usize>();
        if size > MAX_SYMBOLS {
            return None;
        }
        for &goal in &cycle {
            let rest = |&rule: &RuleId| (rule, names.add_rule(&mut grammar, goal));
            let rests: HashMap<RuleId, RuleId> = cycle.iter().map(rest).collect();
            for &(rule, body) in &terms {
                let (owner, kept) = match corner(body) {
                    Some(corner) => (rests[&corner], &body[1..]),
                    None => (goal, &body[..]),
                };
                add_term(&mut grammar, owner, [kept, &[Symbol::Rule(rests[&rule])]].concat());
            }
            add_term(&mut grammar, rests[&goal], Vec::new());
        }
    }
    Some(reachable(&grammar, source.starts[0]))
}

fn left_corner(body: &Body) -> Option<RuleId> {
    as_rule(*body.first()?)
}

/// The strongly connected components of the left-corner relation, callers first.
fn cycles(grammar: &Grammar) -> impl Iterator<Item = Vec<RuleId>> {
    let corners = |rule| bodies(grammar, rule).filter_map(left_corner).collect();
    let mut members: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (rule, &component) in components(&grammar.rules.ids().map(corners).collect()).entries() {
        members.entry(component).or_default().push(rule);
    }
    members.into_values()
}
