//! The collection of item sets: LR(0) for SLR(1), and with lookahead for canonical LR(1).

use std::collections::BTreeMap;

use super::augment::Augmented;
use crate::grammar::sets::Sets;
use crate::grammar::{Grammar, RuleId, Symbol, TermId, TokenSet};
use crate::support::id::{Id, IdVec, IndexMap, IndexSet, id};
use crate::tools::textbook::Method;

const MAX_STATES: usize = 30_000;
/// The most items in all closures together.
const MAX_ITEMS: usize = 6_000_000;
/// The most bits in all distinct lookahead sets together.
const MAX_LOOKAHEAD_BITS: usize = 1 << 30;

id!(StateId);
id!(LookaheadId);

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Item {
    pub(super) term: TermId,
    /// How many inputs of the term are read.
    pub(super) dot: u32,
    /// The empty set in an LR(0) item.
    pub(super) lookahead: LookaheadId,
}

pub(super) struct State {
    pub(super) transitions: Vec<(Symbol, StateId)>,
    /// The items whose term is all read, in the order of their terms.
    pub(super) complete: Vec<Item>,
}

pub(super) struct Automaton {
    pub(super) method: Method,
    pub(super) states: IdVec<StateId, State>,
    kernels: IndexSet<Vec<Item>>,
    lookaheads: IndexSet<TokenSet>,
    sets: Sets,
}

/// The symbol after the dot.
pub(super) fn next_symbol(grammar: &Grammar, item: Item) -> Option<Symbol> {
    let next = grammar.terms[item.term].body.get(item.dot as usize);
    next.copied().filter(|symbol| !symbol.is_action())
}

impl Automaton {
    /// The error names the limit that was passed.
    pub(super) fn new(augmented: &Augmented, method: Method) -> Result<Self, String> {
        let grammar = &augmented.grammar;
        let mut automaton = Self {
            method,
            states: IdVec::new(),
            kernels: IndexSet::default(),
            lookaheads: IndexSet::default(),
            sets: Sets::new(grammar),
        };
        let mut end = grammar.token_set();
        if method == Method::Lr1 {
            end.insert(grammar.end());
        }
        let first = Item { term: augmented.start_term, dot: 0, lookahead: automaton.intern(end) };
        automaton.kernels.insert(vec![first]);
        let mut total = 0;
        while automaton.states.len() < automaton.kernels.len() {
            total += automaton.add_state(grammar);
            if automaton.kernels.len() > MAX_STATES {
                return Err(format!("{MAX_STATES} states"));
            }
            if total > MAX_ITEMS {
                return Err(format!("{MAX_ITEMS} items"));
            }
            if automaton.lookaheads.len() > MAX_LOOKAHEAD_BITS / (grammar.tokens.len() + 1) {
                return Err(format!("{} MiB of lookahead", MAX_LOOKAHEAD_BITS >> 23));
            }
        }
        Ok(automaton)
    }

    /// Builds the state of the next kernel, and returns the number of its items.
    fn add_state(&mut self, grammar: &Grammar) -> usize {
        let state = StateId::new(self.states.len());
        let mut items = self.kernel(state).to_vec();
        for (rule, lookahead) in self.closure(grammar, state) {
            let (dot, lookahead) = (0, self.intern(lookahead));
            let terms = grammar.rules[rule].terms.iter();
            items.extend(terms.map(|&term| Item { term, dot, lookahead }));
        }
        items.sort_unstable();
        let mut complete = Vec::new();
        let mut successors: BTreeMap<Symbol, Vec<Item>> = BTreeMap::new();
        for &item in &items {
            let dot = item.dot + 1;
            match next_symbol(grammar, item) {
                Some(symbol) => successors.entry(symbol).or_default().push(Item { dot, ..item }),
                None => complete.push(item),
            }
        }
        let transitions = successors
            .into_iter()
            .map(|(symbol, kernel)| (symbol, StateId::new(self.kernels.insert_full(kernel).0)))
            .collect();
        self.states.push(State { transitions, complete });
        items.len()
    }

    /// The rules whose terms the closure adds to the kernel, each with its lookahead.
    pub(super) fn closure(&self, grammar: &Grammar, state: StateId) -> IndexMap<RuleId, TokenSet> {
        let mut rules: IndexMap<RuleId, TokenSet> = IndexMap::default();
        let mut work: IndexSet<RuleId> = IndexSet::default();
        let visit = |symbols: &[Symbol], after: &TokenSet, rules: &mut IndexMap<_, TokenSet>| {
            let [Symbol::Rule(rule), rest @ ..] = symbols else {
                return None;
            };
            let mut next = grammar.token_set();
            if self.method == Method::Lr1 && self.sets.add_first(rest, &mut next) {
                next.absorb(after);
            }
            let grows = match rules.get_mut(rule) {
                Some(lookahead) => lookahead.absorb(&next),
                None => rules.insert(*rule, next).is_none(),
            };
            grows.then_some(*rule)
        };
        for &item in self.kernel(state) {
            let rest = &grammar.terms[item.term].body[item.dot as usize..];
            work.extend(visit(rest, self.lookahead(item), &mut rules));
        }
        while let Some(rule) = work.pop() {
            let after = rules[&rule].clone();
            for &term in &grammar.rules[rule].terms {
                work.extend(visit(&grammar.terms[term].body, &after, &mut rules));
            }
        }
        rules
    }

    pub(super) fn kernel(&self, state: StateId) -> &[Item] {
        &self.kernels[state.index()]
    }

    pub(super) fn lookahead(&self, item: Item) -> &TokenSet {
        &self.lookaheads[item.lookahead.index()]
    }

    pub(super) fn follow(&self, grammar: &Grammar) -> IdVec<RuleId, TokenSet> {
        self.sets.follow(grammar)
    }

    fn intern(&mut self, lookahead: TokenSet) -> LookaheadId {
        LookaheadId::new(self.lookaheads.insert_full(lookahead).0)
    }
}
