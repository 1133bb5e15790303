//! What each rule can hold: its shortest sentence, and the most natural way for it to grow.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::MAX_SIZE;
use crate::grammar::sets::Sets;
use crate::grammar::{Grammar, Rule, RuleId, Symbol, TermId, TokenId};
use crate::support::id::IdVec;

/// A right-recursive list may pass through this many rules, as `list -> item ("," list)?` does.
pub(super) const TAIL_RULES: usize = 3;

/// How a symbol's sentences get long. A later way looks more like a real program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Growth {
    Finite,
    Nesting,
    /// A chain of operators, or a list of items that cannot grow.
    Chain,
    /// A list of items that can grow themselves.
    List,
}

/// The best growth that a rule reaches, and through how many rules. Greater is better.
pub(super) type Reach = (Growth, Reverse<usize>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Recursion {
    None,
    Left,
    /// The term goes on with a right-recursive list.
    Tail,
}

pub(super) struct TermShape {
    pub(super) inputs: Vec<Symbol>,
    /// The length of its shortest sentence.
    pub(super) length: usize,
    pub(super) recursion: Recursion,
}

pub(super) struct Shapes {
    /// Its rules list only the terms that can be generated.
    pub(super) grammar: Grammar,
    pub(super) terms: IdVec<TermId, TermShape>,
    reach: IdVec<RuleId, Reach>,
    sets: Sets,
}

impl Shapes {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let mut grammar = grammar.clone();
        if let Some(error) = grammar.error_token() {
            // A rule without terms in its place makes every term that needs it unproductive.
            let failure = grammar
                .rules
                .push(Rule { terms: Vec::new(), ..grammar.rules[grammar.starts[0]].clone() });
            let symbols = grammar.terms.iter_mut().flat_map(|term| &mut term.body);
            for symbol in symbols.filter(|symbol| **symbol == Symbol::Token(error)) {
                *symbol = Symbol::Rule(failure);
            }
        }
        let mut shapes = Self {
            sets: Sets::new(&grammar),
            reach: IdVec::filled((Growth::Finite, Reverse(0)), grammar.rules.len()),
            terms: IdVec::new(),
            grammar,
        };
        for term in shapes.grammar.terms.iter() {
            let lengths = term.inputs().map(|symbol| shapes.length(symbol));
            let length = lengths.fold(0, usize::saturating_add);
            shapes.terms.push(TermShape {
                inputs: term.inputs().collect(),
                length,
                recursion: Recursion::None,
            });
        }
        for rule in shapes.grammar.rules.iter_mut() {
            rule.terms.retain(|&term| shapes.terms[term].length <= MAX_SIZE);
        }
        for term in shapes.terms.ids() {
            shapes.terms[term].recursion = shapes.recursion(term);
        }
        shapes.find_growth();
        shapes
    }

    pub(super) fn length(&self, symbol: Symbol) -> usize {
        usize::try_from(self.sets.length(symbol)).unwrap_or(usize::MAX)
    }

    pub(super) fn reach(&self, symbol: Symbol) -> Reach {
        match symbol {
            Symbol::Rule(rule) => self.reach[rule],
            _ => (Growth::Finite, Reverse(0)),
        }
    }

    pub(super) fn shortest_term(&self, rule: RuleId) -> Option<TermId> {
        self.sets.shortest[rule].map(|(_, term)| term)
    }

    /// Appends the shortest sentence of `symbols`.
    pub(super) fn write_shortest(&self, symbols: &[Symbol], tokens: &mut Vec<TokenId>) {
        let mut work: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = work.pop() {
            match symbol {
                Symbol::Token(token) => tokens.push(token),
                Symbol::Rule(rule) if self.length(symbol) > 0 => {
                    let term = self.shortest_term(rule);
                    work.extend(term.iter().flat_map(|&t| self.terms[t].inputs.iter().rev()));
                }
                _ => {}
            }
        }
    }

    fn recursion(&self, term: TermId) -> Recursion {
        let rule = self.grammar.terms[term].rule;
        if self.terms[term].inputs.first() == Some(&Symbol::Rule(rule)) {
            return Recursion::Left;
        }
        // A rule with many terms, such as `S -> w E d S | …`, nests; a list has few.
        let is_narrow = |rule: RuleId| self.grammar.rules[rule].terms.len() <= 3;
        let mut terms = vec![term];
        for _ in 0..TAIL_RULES {
            for term in std::mem::take(&mut terms) {
                match self.terms[term].inputs.last() {
                    Some(&Symbol::Rule(last)) if is_narrow(last) && last == rule => {
                        return Recursion::Tail;
                    }
                    Some(&Symbol::Rule(last)) if is_narrow(last) => {
                        terms.extend(&self.grammar.rules[last].terms);
                    }
                    _ => {}
                }
            }
        }
        Recursion::None
    }

    fn find_growth(&mut self) {
        let rules = &self.grammar.rules;
        let mut users: IdVec<RuleId, Vec<RuleId>> = IdVec::filled(Vec::new(), rules.len());
        let mut unknown = IdVec::filled(0, rules.len());
        for (id, rule) in rules.entries() {
            for &symbol in rule.terms.iter().flat_map(|&term| &self.terms[term].inputs) {
                if let Symbol::Rule(called) = symbol {
                    users[called].push(id);
                    unknown[id] += 1;
                }
            }
        }
        // What remains after peeling off the finite rules reaches a recursion.
        let mut finite: Vec<RuleId> = rules.ids().filter(|&rule| unknown[rule] == 0).collect();
        while let Some(rule) = finite.pop() {
            for &user in &users[rule] {
                unknown[user] -= 1;
                if unknown[user] == 0 {
                    finite.push(user);
                }
            }
        }
        let grows = |symbol: &Symbol| matches!(*symbol, Symbol::Rule(rule) if unknown[rule] > 0);
        let mut queue = BinaryHeap::new();
        for (id, rule) in rules.entries().filter(|&(id, _)| unknown[id] > 0) {
            queue.push(((Growth::Nesting, Reverse(0)), id));
            for term in rule.terms.iter().map(|&term| &self.terms[term]) {
                let item = match term.recursion {
                    Recursion::None => continue,
                    Recursion::Left => &term.inputs[1..],
                    Recursion::Tail => &term.inputs[..term.inputs.len() - 1],
                };
                let is_list = item.iter().any(grows) && item.last() != Some(&Symbol::Rule(id));
                let growth = if is_list { Growth::List } else { Growth::Chain };
                queue.push(((growth, Reverse(0)), id));
            }
        }
        while let Some((reach @ (growth, Reverse(distance)), rule)) = queue.pop() {
            if reach > self.reach[rule] {
                self.reach[rule] = reach;
                let further = (growth, Reverse(distance + 1));
                queue.extend(users[rule].iter().map(|&user| (further, user)));
            }
        }
    }
}
