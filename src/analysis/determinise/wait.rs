//! Lets a mid-term action wait until the paths part.
//!
//! Actions commute with inputs and brackets, so one that would force an early choice moves right:
//! past a token, past a rule that outputs nothing, or into a copy of any other rule. Invariant: it
//! never passes another action, so each sentence keeps its actions in their order.
//!
//! `s -> a @p x c` with `x -> b @q` becomes `s -> a p_x c` with `p_x -> @p b @q`.

use crate::grammar::{Grammar, Rule, RuleId, RuleKind, Symbol, Term, TermId};
use crate::support::id::{HashMap, HashSet, IdSet, IdVec};

/// The most actions that may wait together inside a called rule.
const MAX_CARRIED: usize = 8;
/// The most copies of rules. A small grammar gets fewer.
const MAX_COPIES: usize = 2_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    OwnTerm,
    CalledRules,
}

pub(super) struct Waiting {
    reach: Reach,
    max_copies: usize,
    /// The copy of a rule whose sentences start with these actions.
    copies: HashMap<(RuleId, Vec<Symbol>), RuleId>,
    made: HashSet<RuleId>,
}

impl Waiting {
    pub(super) fn new(reach: Reach, grammar: &Grammar) -> Self {
        Self {
            reach,
            max_copies: MAX_COPIES.min(16 + 2 * grammar.terms.len()),
            copies: HashMap::default(),
            made: HashSet::default(),
        }
    }

    pub(super) fn has_copies(&self) -> bool {
        !self.copies.is_empty()
    }

    pub(super) fn is_copy(&self, rule: RuleId) -> bool {
        self.made.contains(&rule)
    }

    /// Moves the action at each site, a term and an index into its body, up to `stride` symbols
    /// right, in every term that shares that prefix. `None` if none of them can move.
    pub(super) fn postpone(
        &mut self,
        old: &Grammar,
        sites: &[(TermId, usize)],
        stride: usize,
    ) -> Option<Grammar> {
        if sites.is_empty() {
            return None;
        }
        let mut grammar = old.clone();
        let speaks = speaking_rules(old);
        let mut moved = IdSet::new(old.terms.len());
        for &(site, index) in sites {
            let prefix = &old.terms[site].body[..=index];
            for &term in &old.rules[old.terms[site].rule].terms {
                if !moved.contains(term)
                    && old.terms[term].body.starts_with(prefix)
                    && let Some(body) = self.shifted(&mut grammar, term, index, stride, &speaks)
                {
                    grammar.terms[term].body = body;
                    moved.insert(term);
                }
            }
        }
        (!moved.is_empty()).then_some(grammar)
    }

    fn shifted(
        &mut self,
        grammar: &mut Grammar,
        term: TermId,
        start: usize,
        stride: usize,
        speaks: &IdSet<RuleId>,
    ) -> Option<Vec<Symbol>> {
        let mut body = grammar.terms[term].body.clone();
        let mut at = start;
        while at < start + stride
            && let Some(run) = body[at..].iter().position(|symbol| !symbol.is_action())
        {
            match body[at + run] {
                Symbol::Rule(rule) if speaks.contains(rule) => {
                    if at > start {
                        break;
                    }
                    let copy = self.copy(grammar, rule, &body[at..at + run])?;
                    body.splice(at..=at + run, [Symbol::Rule(copy)]);
                    return Some(body);
                }
                _ => body[at..=at + run].rotate_right(1),
            }
            at += 1;
        }
        (at > start).then_some(body)
    }

    fn copy(&mut self, grammar: &mut Grammar, rule: RuleId, actions: &[Symbol]) -> Option<RuleId> {
        let key = (rule, actions.to_vec());
        // Unfolding takes the terms away from a copy that is out of use for a while.
        if let Some(&copy) = self.copies.get(&key)
            && !grammar.rules[copy].terms.is_empty()
        {
            return Some(copy);
        }
        // An action that is handed values must stay in the term that holds them.
        let is_allowed = self.reach == Reach::CalledRules && grammar.values.is_none();
        if !is_allowed || actions.len() > MAX_CARRIED || self.made.len() >= self.max_copies {
            return None;
        }
        let original = grammar.rules[rule].clone();
        let mut name =
            grammar.symbols_text(actions.iter().copied()).replace('@', "").replace(' ', "_");
        name = format!("{name}_{}", original.name);
        while grammar.rules.iter().any(|rule| rule.name == name) {
            name.push('_');
        }
        // Unfolding must not take a copy of `x+`, with its actions, for the `x+` of an `x*`.
        let kind = match original.kind {
            RuleKind::Plus => RuleKind::Star,
            kind => kind,
        };
        let copy = grammar.rules.push(Rule { name, kind, terms: Vec::new(), ..original });
        for term in original.terms {
            let term = grammar.terms[term].clone();
            let body = match term.body.split_first() {
                Some((&first, rest)) if first == Symbol::Rule(rule) => {
                    [&[Symbol::Rule(copy)], rest].concat()
                }
                _ => [actions, &term.body].concat(),
            };
            let term = grammar.terms.push(Term { rule: copy, body, ..term });
            grammar.rules[copy].terms.push(term);
        }
        self.copies.insert(key, copy);
        self.made.insert(copy);
        Some(copy)
    }
}

/// The rules that can output an action.
fn speaking_rules(grammar: &Grammar) -> IdSet<RuleId> {
    let mut users = IdVec::filled(Vec::new(), grammar.rules.len());
    let mut work = Vec::new();
    for term in grammar.terms.iter() {
        for &symbol in &term.body {
            match symbol {
                Symbol::Action(_) => work.push(term.rule),
                Symbol::Rule(rule) => users[rule].push(term.rule),
                Symbol::Token(_) => {}
            }
        }
    }
    let mut speaks = IdSet::new(grammar.rules.len());
    while let Some(rule) = work.pop() {
        if speaks.insert(rule) {
            work.extend(&users[rule]);
        }
    }
    speaks
}
