//! Which rules have a value, and which symbols each term would pass on.

use super::terms::{Input, ends_in_action, inputs, or_errors};
use crate::front::lower::Origins;
use crate::grammar::useful::{brief, callees};
use crate::grammar::{Grammar, RuleId, RuleKind, Spelling, Symbol, TermId};
use crate::support::diagnostic::Diagnostic;
use crate::support::diagnostic::MAX_ERRORS;
use crate::support::id::{HashMap, IdSet, IdVec};

pub(super) struct Flow<'a> {
    pub(super) valued: IdSet<RuleId>,
    /// What each term passes on if its rule has a value. Nothing, if it ends in an action.
    pub(super) sources: IdVec<TermId, Vec<Input<'a>>>,
}

impl<'a> Flow<'a> {
    pub(super) fn new(grammar: &Grammar, origins: &Origins<'a>) -> Result<Self, Vec<Diagnostic>> {
        let bearing = bearing(grammar, origins);
        let sources: IdVec<TermId, _> =
            (grammar.terms.ids()).map(|term| sources(grammar, origins, &bearing, term)).collect();
        let qualified = qualified(grammar, origins, &sources);
        let mut seeds = grammar.starts.clone();
        seeds.retain(|&start| qualified.contains(start));
        let mut passed = IdVec::filled(Vec::new(), grammar.rules.len());
        for (id, term) in grammar.terms.entries() {
            let labelled = inputs(grammar, origins, id).into_iter();
            seeds.extend(labelled.filter(|i| i.label.is_some()).filter_map(rule_of));
            passed[term.rule].extend(sources[id].iter().copied().filter_map(rule_of));
        }
        let flow = Self { valued: spread(seeds, &passed), sources };
        let errors = (grammar.terms.ids())
            .filter_map(|term| flow.check_labels(grammar, origins, term).err())
            .take(MAX_ERRORS)
            .collect();
        or_errors(flow, errors)
    }

    fn check_labels(
        &self,
        grammar: &Grammar,
        origins: &Origins,
        id: TermId,
    ) -> Result<(), Diagnostic> {
        let term = &grammar.terms[id];
        let last_action = term.body.iter().rposition(|symbol| symbol.is_action());
        let mut seen = HashMap::default();
        for (at, occurrence) in origins.occurrences[id].iter().enumerate() {
            let Some(label) = occurrence.label else {
                continue;
            };
            let (name, symbol) = (&label.text, term.body[at]);
            if symbol.is_action() || is_error(grammar, symbol) || is_end(grammar, symbol) {
                let text = grammar.symbol_text(symbol);
                return Err(Diagnostic::error(format!("`{text}` has no value to label"))
                    .label(label.span, "remove this label")
                    .note("to use what an action returns, label a group that ends in it"));
            }
            if let Some(first) = seen.insert(name, label.span) {
                return Err(Diagnostic::error(format!(
                    "the label `{name}` stands twice in one term"
                ))
                .label(label.span, "rename this one")
                .label(first, "it first stands here"));
            }
            if !self.valued.contains(term.rule) && last_action.is_none_or(|last| last < at) {
                let rule = brief(grammar, term.rule);
                return Err(Diagnostic::error(format!("nothing receives the label `{name}`"))
                    .label(label.span, "no action follows it in this term")
                    .note(format!(
                        "end the term in an action, label `{rule}` where it is used, \
                         or remove this label"
                    )));
            }
        }
        Ok(())
    }
}

pub(super) fn rule_of(input: Input) -> Option<RuleId> {
    match input.symbol {
        Symbol::Rule(rule) => Some(rule),
        _ => None,
    }
}

fn is_error(grammar: &Grammar, symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Rule(rule) if grammar.rules[rule].kind == RuleKind::Error)
}

fn is_end(grammar: &Grammar, symbol: Symbol) -> bool {
    grammar.end_token().map(Symbol::Token) == Some(symbol)
}

/// Whether the token's text says more than which token it is, and is not `%silent`.
fn varies(grammar: &Grammar, symbol: Symbol) -> bool {
    let Symbol::Token(token) = symbol else { return false };
    let spelling = &grammar.tokens[token].spelling;
    matches!(spelling, Spelling::Pattern | Spelling::External | Spelling::Hook)
        && !grammar.silent.contains(&token)
}

/// Whether the term asks for a value in so many words.
fn is_explicit(grammar: &Grammar, origins: &Origins, term: TermId) -> bool {
    ends_in_action(grammar, term) || origins.occurrences[term].iter().any(|o| o.label.is_some())
}

/// `seeds`, and every rule that `edges` lead to from them.
fn spread(mut seeds: Vec<RuleId>, edges: &IdVec<RuleId, Vec<RuleId>>) -> IdSet<RuleId> {
    let mut reached = IdSet::new(edges.len());
    while let Some(rule) = seeds.pop() {
        if reached.insert(rule) {
            seeds.extend(&edges[rule]);
        }
    }
    reached
}

/// The rules that can give a value: all but those made of literals alone.
fn bearing(grammar: &Grammar, origins: &Origins) -> IdSet<RuleId> {
    let mut users = IdVec::filled(Vec::new(), grammar.rules.len());
    let mut seeds = Vec::new();
    for (id, term) in grammar.terms.entries() {
        callees(term).for_each(|callee| users[callee].push(term.rule));
        if is_explicit(grammar, origins, id) || term.inputs().any(|s| varies(grammar, s)) {
            seeds.push(term.rule);
        }
    }
    spread(seeds, &users)
}

/// The rules that have a value if they are start rules.
fn qualified(
    grammar: &Grammar,
    origins: &Origins,
    sources: &IdVec<TermId, Vec<Input>>,
) -> IdSet<RuleId> {
    let mut passers = IdVec::filled(Vec::new(), grammar.rules.len());
    let mut seeds = Vec::new();
    for (id, term) in grammar.terms.entries() {
        if grammar.rules[term.rule].kind != RuleKind::Named {
            continue;
        }
        if is_explicit(grammar, origins, id) {
            seeds.push(term.rule);
        } else if let &[only] = sources[id].as_slice()
            && let Some(rule) = rule_of(only)
        {
            passers[rule].push(term.rule);
        }
    }
    spread(seeds, &passers)
}

fn sources<'a>(
    grammar: &Grammar,
    origins: &Origins<'a>,
    bearing: &IdSet<RuleId>,
    term: TermId,
) -> Vec<Input<'a>> {
    let kind = grammar.rules[grammar.terms[term].rule].kind;
    if kind == RuleKind::Error || ends_in_action(grammar, term) {
        return Vec::new();
    }
    let all = inputs(grammar, origins, term);
    if !matches!(kind, RuleKind::Named | RuleKind::Group) {
        return all;
    }
    let those = |keep: &dyn Fn(Input) -> bool| -> Vec<_> {
        all.iter().copied().filter(|&input| keep(input)).collect()
    };
    let labelled = those(&|input| input.label.is_some());
    if !labelled.is_empty() {
        return labelled;
    }
    let bearers = those(&|input| {
        varies(grammar, input.symbol) || rule_of(input).is_some_and(|rule| bearing.contains(rule))
    });
    if !bearers.is_empty() {
        return bearers;
    }
    if all.iter().any(|input| is_error(grammar, input.symbol)) {
        return Vec::new();
    }
    let tokens = those(&|input| rule_of(input).is_none());
    [all, tokens].into_iter().find(|only| only.len() == 1).unwrap_or_default()
}
