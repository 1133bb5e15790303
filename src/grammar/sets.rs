//! Facts that follow from the terms: nullable, FIRST, FOLLOW and shortest sentences.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::{Grammar, RuleId, Symbol, TermId, TokenSet};
use crate::support::id::{Id, IdSet, IdVec};

pub(crate) struct Sets {
    pub(crate) first: IdVec<RuleId, TokenSet>,
    /// For each productive rule, the length of its shortest sentence and the term that makes it.
    /// Following these terms always ends.
    pub(crate) shortest: IdVec<RuleId, Option<(u64, TermId)>>,
}

impl Sets {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let mut sets = Self {
            first: IdVec::filled(grammar.token_set(), grammar.rules.len()),
            shortest: shortest(grammar),
        };
        let mut flows = IdVec::filled(Vec::new(), grammar.rules.len());
        for term in grammar.terms.iter() {
            for symbol in term.inputs() {
                match symbol {
                    Symbol::Token(token) => _ = sets.first[term.rule].insert(token),
                    Symbol::Rule(rule) => flows[rule].push(term.rule),
                    Symbol::Action(_) => {}
                }
                if !sets.is_nullable(symbol) {
                    break;
                }
            }
        }
        propagate(&mut sets.first, &flows);
        sets
    }

    pub(crate) fn is_nullable(&self, symbol: Symbol) -> bool {
        self.length(symbol) == 0
    }

    /// The number of tokens in the symbol's shortest sentence.
    pub(crate) fn length(&self, symbol: Symbol) -> u64 {
        match symbol {
            Symbol::Token(_) => 1,
            Symbol::Rule(rule) => self.shortest[rule].map_or(u64::MAX, |(length, _)| length),
            Symbol::Action(_) => 0,
        }
    }

    /// Adds FIRST of `symbols` to `set`, and returns whether they can be empty.
    pub(crate) fn add_first(&self, symbols: &[Symbol], set: &mut TokenSet) -> bool {
        symbols.iter().all(|&symbol| {
            match symbol {
                Symbol::Token(token) => _ = set.insert(token),
                Symbol::Rule(rule) => _ = set.absorb(&self.first[rule]),
                Symbol::Action(_) => {}
            }
            self.is_nullable(symbol)
        })
    }

    pub(crate) fn follow(&self, grammar: &Grammar) -> IdVec<RuleId, TokenSet> {
        let mut follow = IdVec::filled(grammar.token_set(), grammar.rules.len());
        let mut flows = IdVec::filled(Vec::new(), grammar.rules.len());
        for &start in &grammar.starts {
            follow[start].insert(grammar.end());
        }
        for term in grammar.terms.iter() {
            for (at, &symbol) in term.body.iter().enumerate() {
                if let Symbol::Rule(rule) = symbol
                    && self.add_first(&term.body[at + 1..], &mut follow[rule])
                {
                    flows[term.rule].push(rule);
                }
            }
        }
        propagate(&mut follow, &flows);
        follow
    }
}

/// Grows `sets` until each holds every set that flows into it.
pub(crate) fn propagate<I: Id, T: Id>(sets: &mut IdVec<I, IdSet<T>>, flows: &IdVec<I, Vec<I>>) {
    let mut queue: VecDeque<I> = sets.ids().filter(|&id| !sets[id].is_empty()).collect();
    let mut queued = IdSet::new(sets.len());
    for &id in &queue {
        queued.insert(id);
    }
    while let Some(from) = queue.pop_front() {
        queued.remove(from);
        let set = sets[from].clone();
        for &to in &flows[from] {
            if sets[to].absorb(&set) && queued.insert(to) {
                queue.push_back(to);
            }
        }
    }
}

/// Knuth's generalisation of Dijkstra's algorithm (1977).
pub(crate) fn shortest(grammar: &Grammar) -> IdVec<RuleId, Option<(u64, TermId)>> {
    let mut users: IdVec<RuleId, Vec<TermId>> = IdVec::filled(Vec::new(), grammar.rules.len());
    let mut pending: IdVec<TermId, (usize, u64)> = IdVec::filled((0, 0), grammar.terms.len());
    let mut ready = BinaryHeap::new();
    for (id, term) in grammar.terms.entries() {
        let (unknown, length) = &mut pending[id];
        for symbol in term.inputs() {
            if let Symbol::Rule(rule) = symbol {
                users[rule].push(id);
                *unknown += 1;
            } else {
                *length += 1;
            }
        }
        if *unknown == 0 {
            ready.push(Reverse((*length, id)));
        }
    }
    let mut shortest = IdVec::filled(None, grammar.rules.len());
    while let Some(Reverse((length, term))) = ready.pop() {
        let rule = grammar.terms[term].rule;
        if shortest[rule].is_some() {
            continue;
        }
        shortest[rule] = Some((length, term));
        for &user in &users[rule] {
            let (unknown, total) = &mut pending[user];
            *unknown -= 1;
            *total = total.saturating_add(length);
            if *unknown == 0 {
                ready.push(Reverse((*total, user)));
            }
        }
    }
    shortest
}
