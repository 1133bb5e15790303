//! Removes the terms that take part in no sentence, and says why.

use super::sets::shortest;
use super::{Grammar, RuleId, RuleKind, Symbol, Term, TermId};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::{Id, IdSet, IdVec};

/// How many links of a chain of rules a diagnostic shows.
pub(crate) const MAX_CHAIN: usize = 12;

/// Keeps the productive, reachable terms, in source order. Returns the id that each had before.
pub(crate) fn prune(grammar: &mut Grammar, diagnostics: &mut Vec<Diagnostic>) -> Vec<TermId> {
    let shortest = shortest(grammar);
    let blocked: IdVec<TermId, Option<RuleId>> = (grammar.terms.iter())
        .map(|term| callees(term).find(|&rule| shortest[rule].is_none()))
        .collect();
    let reached = reachable(grammar, |term| blocked[term].is_none());
    let mut users = IdVec::filled(None, grammar.rules.len());
    for (id, term) in grammar.terms.entries() {
        for rule in callees(term).filter(|&rule| rule != term.rule) {
            users[rule].get_or_insert(id);
        }
    }
    let mut starts = IdSet::new(grammar.rules.len());
    grammar.starts.iter().for_each(|&s| _ = starts.insert(s));
    for (id, rule) in grammar.rules.entries() {
        // An instance is out of reach only because the rule that uses it is.
        let is_own = rule.name == rule.written;
        if rule.kind != RuleKind::Named {
        } else if shortest[id].is_none() && (is_own || users[id].is_some()) {
            diagnostics.push(unproductive(grammar, id, &blocked, starts.contains(id)));
        } else if is_own && !reached.contains(id) && shortest[grammar.starts[0]].is_some() {
            diagnostics.push(unreachable(grammar, id, &users, &blocked));
        }
    }
    let mut kept: Vec<_> = (grammar.terms.ids())
        .filter(|&id| blocked[id].is_none() && reached.contains(grammar.terms[id].rule))
        .collect();
    kept.sort_by_key(|&id| source_order(&grammar.terms[id]));
    let terms = kept.iter().map(|&id| grammar.terms[id].clone()).collect();
    set_terms(grammar, terms);
    kept
}

/// The key that sorts terms by where they start, each before those of its groups.
pub(crate) fn source_order(term: &Term) -> impl Ord + use<> {
    (term.span.start, std::cmp::Reverse(term.span.end), term.rule)
}

/// Replaces the terms, and each rule's list of them.
pub(crate) fn set_terms(grammar: &mut Grammar, terms: IdVec<TermId, Term>) {
    grammar.rules.iter_mut().for_each(|rule| rule.terms.clear());
    for (id, term) in terms.entries() {
        grammar.rules[term.rule].terms.push(id);
    }
    grammar.terms = terms;
}

pub(crate) fn callees(term: &Term) -> impl Iterator<Item = RuleId> {
    term.body.iter().filter_map(|&symbol| match symbol {
        Symbol::Rule(rule) => Some(rule),
        _ => None,
    })
}

/// The rules that the start rules reach through the terms that `follows` allows.
pub(crate) fn reachable(grammar: &Grammar, follows: impl Fn(TermId) -> bool) -> IdSet<RuleId> {
    let mut reached = IdSet::new(grammar.rules.len());
    let mut pending = grammar.starts.clone();
    while let Some(rule) = pending.pop() {
        if reached.insert(rule) {
            for &term in grammar.rules[rule].terms.iter().filter(|&&t| follows(t)) {
                pending.extend(callees(&grammar.terms[term]));
            }
        }
    }
    reached
}

/// A rule's written form, cut short where a message could not hold it.
pub(crate) fn brief(grammar: &Grammar, rule: RuleId) -> String {
    let written = &grammar.rules[rule].written;
    match written.char_indices().nth(80) {
        Some((end, _)) => format!("{}…", &written[..end]),
        None => written.clone(),
    }
}

pub(crate) fn chain_text(grammar: &Grammar, chain: &[RuleId], link: &str) -> String {
    let shown = chain.iter().take(MAX_CHAIN);
    let mut names: Vec<_> = shown.map(|&r| format!("`{}`", brief(grammar, r))).collect();
    if chain.len() > MAX_CHAIN {
        names.push("…".to_owned());
    }
    names.join(link)
}

fn unproductive(
    grammar: &Grammar,
    rule: RuleId,
    blocked: &IdVec<TermId, Option<RuleId>>,
    is_start: bool,
) -> Diagnostic {
    let name = brief(grammar, rule);
    let mut diagnostic = if is_start {
        Diagnostic::error(format!("the start rule `{name}` is unproductive"))
    } else {
        Diagnostic::warning(format!("the rule `{name}` is unproductive"))
    };
    diagnostic = diagnostic.label(grammar.rules[rule].span, "no input matches it");
    let mut chain = vec![rule];
    let mut last = rule;
    while let Some(&term) = grammar.rules[last].terms.first()
        && let Some(needed) = blocked[term]
        && chain.len() <= MAX_CHAIN
    {
        let label = format!("this needs `{}`", brief(grammar, needed));
        diagnostic = diagnostic.label(grammar.terms[term].span, label);
        let closes = chain.contains(&needed);
        chain.push(needed);
        last = needed;
        if closes {
            break;
        }
    }
    if chain.len() > 1 {
        diagnostic =
            diagnostic.note(format!("the chain: {}", chain_text(grammar, &chain, " needs ")));
    }
    diagnostic.note(match grammar.rules[last].terms.len() {
        0 => format!("`{}` has no term but `0`", brief(grammar, last)),
        _ => "give one of these rules a term that does not lead back into the chain".to_owned(),
    })
}

fn unreachable(
    grammar: &Grammar,
    rule: RuleId,
    users: &IdVec<RuleId, Option<TermId>>,
    blocked: &IdVec<TermId, Option<RuleId>>,
) -> Diagnostic {
    let mut diagnostic =
        Diagnostic::warning(format!("the rule `{}` is unreachable", brief(grammar, rule)))
            .label(grammar.rules[rule].span, "no start rule leads to it");
    let mut chain = vec![rule];
    let mut last = rule;
    while let Some(term) = users[last]
        && chain.len() <= MAX_CHAIN
    {
        last = grammar.terms[term].rule;
        let closes = chain.contains(&last);
        chain.push(last);
        if let Some(needed) = blocked[term] {
            let label = format!("this is dropped: `{}` is unproductive", brief(grammar, needed));
            diagnostic = diagnostic.label(grammar.terms[term].span, label);
        }
        if closes || blocked[term].is_some() {
            break;
        }
    }
    if chain.len() > 1 {
        let text = chain_text(grammar, &chain, " is used by ");
        diagnostic = diagnostic.note(format!("the chain: {text}"));
    }
    diagnostic.note("use it in a rule, name it in `%start`, or remove it")
}

/// Drops the helper rules that have no terms left, and renumbers the rest.
pub(crate) fn drop_empty_helpers(grammar: &mut Grammar) {
    let mut keep = IdSet::new(grammar.rules.len());
    for (id, rule) in grammar.rules.entries() {
        if rule.kind == RuleKind::Named || !rule.terms.is_empty() {
            keep.insert(id);
        }
    }
    let typed = grammar.values.iter().flat_map(|v| v.user_types.iter());
    typed.for_each(|&rule| _ = keep.insert(rule));
    let mut renumbered = IdVec::filled(RuleId::new(0), grammar.rules.len());
    for (new, old) in keep.iter().enumerate() {
        renumbered[old] = RuleId::new(new);
    }
    grammar.rules = keep.iter().map(|id| grammar.rules[id].clone()).collect();
    let mut mentions: Vec<&mut RuleId> = grammar.starts.iter_mut().collect();
    for term in grammar.terms.iter_mut() {
        mentions.push(&mut term.rule);
        mentions.extend(term.body.iter_mut().filter_map(|symbol| match symbol {
            Symbol::Rule(rule) => Some(rule),
            _ => None,
        }));
    }
    if let Some(values) = &mut grammar.values {
        values.rule_types = keep.iter().map(|id| values.rule_types[id].take()).collect();
        mentions.extend(values.user_types.iter_mut());
    }
    mentions.into_iter().for_each(|id| *id = renumbered[*id]);
}
