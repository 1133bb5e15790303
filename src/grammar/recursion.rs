//! Finds the recursion that no deterministic parser can follow: cycles and hidden left recursion.

use std::collections::VecDeque;

use super::sets::shortest;
use super::useful::{MAX_CHAIN, brief, chain_text};
use super::{Grammar, RuleId, RuleKind, Symbol, TermId};
use crate::support::components::components;
use crate::support::diagnostic::Diagnostic;
use crate::support::diagnostic::MAX_ERRORS;
use crate::support::id::{HashMap, HashSet, IdVec};

/// A call that a term can make before it reads a token.
#[derive(Clone, Copy)]
struct Call {
    term: TermId,
    /// The callee's index in the body.
    at: usize,
    callee: RuleId,
}

type Calls = IdVec<RuleId, Vec<Call>>;

/// Errors for cycles and hidden left recursion: one for each knot of rules.
pub(crate) fn check_deterministic(grammar: &Grammar) -> Vec<Diagnostic> {
    let shortest = shortest(grammar);
    let nullable = |symbol: &Symbol| match *symbol {
        Symbol::Token(_) => false,
        Symbol::Rule(rule) => matches!(shortest[rule], Some((0, _))),
        Symbol::Action(_) => true,
    };
    let mut left: Calls = IdVec::filled(Vec::new(), grammar.rules.len());
    // The calls that can be all that their term reads.
    let mut whole = left.clone();
    for (id, term) in grammar.terms.entries() {
        let last_solid = term.body.iter().rposition(|symbol| !nullable(symbol));
        for (at, symbol) in term.body.iter().enumerate() {
            if let Symbol::Rule(callee) = *symbol {
                let call = Call { term: id, at, callee };
                left[term.rule].push(call);
                if last_solid.is_none_or(|last| last <= at) {
                    whole[term.rule].push(call);
                }
            }
            if !nullable(symbol) {
                break;
            }
        }
    }
    let cycles = loops(grammar, &whole, |_| true);
    let cyclic: HashSet<_> = cycles.iter().flatten().map(|call| call.term).collect();
    let hidden = loops(grammar, &left, |call| call.at > 0 && !cyclic.contains(&call.term));
    let cycles = cycles.iter().map(|chain| cycle(grammar, chain));
    let hidden = hidden.iter().map(|chain| hidden_recursion(grammar, chain));
    cycles.chain(hidden).take(MAX_ERRORS).collect()
}

/// For each strongly connected component, a shortest loop through its first `faulty` call.
fn loops(grammar: &Grammar, calls: &Calls, faulty: impl Fn(&Call) -> bool) -> Vec<Vec<Call>> {
    let callees = |own: &Vec<Call>| own.iter().map(|call| call.callee).collect();
    let components = components::<RuleId>(&calls.iter().map(callees).collect());
    let mut reported = HashSet::default();
    let mut found = Vec::new();
    for (rule, own) in calls.entries() {
        for call in own.iter().filter(|call| faulty(call)) {
            if components[call.callee] != components[rule] || !reported.insert(components[rule]) {
                continue;
            }
            let mut reached_by = HashMap::default();
            reached_by.insert(call.callee, *call);
            let mut queue = VecDeque::from([call.callee]);
            while let Some(from) = queue.pop_front() {
                for &next in &calls[from] {
                    if components[next.callee] == components[rule] {
                        reached_by.entry(next.callee).or_insert_with(|| {
                            queue.push_back(next.callee);
                            next
                        });
                    }
                }
            }
            let mut chain = vec![reached_by[&rule]];
            while chain[chain.len() - 1].callee != call.callee {
                chain.push(reached_by[&grammar.terms[chain[chain.len() - 1].term].rule]);
            }
            chain.reverse();
            found.push(chain);
        }
    }
    found
}

fn with_chain(grammar: &Grammar, mut error: Diagnostic, chain: &[Call], link: &str) -> Diagnostic {
    for call in chain.iter().take(MAX_CHAIN) {
        let label = format!("this {link} `{}`", brief(grammar, call.callee));
        error = error.label(grammar.terms[call.term].span, label);
    }
    let mut rules = vec![grammar.terms[chain[0].term].rule];
    rules.extend(chain.iter().map(|call| call.callee));
    let text = chain_text(grammar, &rules, &format!(" {link} "));
    error.note(format!("the chain: {text}"))
}

fn cycle(grammar: &Grammar, chain: &[Call]) -> Diagnostic {
    let id = grammar.terms[chain[0].term].rule;
    let (rule, name) = (&grammar.rules[id], brief(grammar, id));
    if chain.len() == 1 && matches!(rule.kind, RuleKind::Star | RuleKind::Plus) {
        return Diagnostic::error(format!("a cycle: `{name}` repeats something that can be empty"))
            .label(rule.span, "this can go round for ever without reading a token")
            .note("make the repeated part read at least one token");
    }
    let error = Diagnostic::error(format!("a cycle: `{name}` can stand for itself alone"));
    with_chain(grammar, error, chain, "can be just").note(
        "that gives an input endlessly many parses; remove one of these terms or make it read a token",
    )
}

fn hidden_recursion(grammar: &Grammar, chain: &[Call]) -> Diagnostic {
    let term = &grammar.terms[chain[0].term];
    let prefix = &term.body[..chain[0].at];
    let text = grammar.symbols_text(prefix.iter().copied().take(MAX_CHAIN));
    let callee = brief(grammar, chain[0].callee);
    let error = Diagnostic::error(format!(
        "hidden left recursion: `{}` can start with itself behind `{text}`",
        brief(grammar, term.rule)
    ));
    with_chain(grammar, error, chain, "can start with").note(
        if prefix.iter().all(|symbol| symbol.is_action()) {
            format!(
                "the parser cannot know how often to run `{text}` before the first token; \
                 move it after `{callee}`"
            )
        } else {
            format!(
                "`{text}` can be empty, so the parser cannot know how many to take; \
                 write one term where it reads a token and one without it"
            )
        },
    )
}
