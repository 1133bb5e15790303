//! A random derivation, left to right, that can be paused and taken back.
//!
//! Each open term knows the token index at which it should end, so room that one symbol leaves
//! goes to the next, and at last to a list around it.

use std::cmp::Reverse;

use fastrand::Rng;

use super::below;
use super::shape::{Growth, Recursion, Shapes, TAIL_RULES};
use crate::grammar::{RuleId, Symbol, TermId, TokenId};
use crate::support::id::IdVec;

/// Room up to this many tokens is small: any term that fits may take it.
const SMALL: usize = 32;

/// A term that is being written.
#[derive(Clone, Copy)]
pub(super) struct Open {
    pub(super) term: TermId,
    /// How many of its inputs are begun.
    pub(super) begun: usize,
    /// Where the term should end.
    term_end: usize,
    /// Where its rule should end, after any left-recursive terms that follow.
    rule_end: usize,
    /// No list around it would take up room that it left.
    must_fill: bool,
    /// Its rule is the list that takes up all the room that is left.
    pub(super) is_outermost: bool,
}

impl Open {
    /// Leaves the term only `slack` tokens beyond `at`, or what it needs to end.
    pub(super) fn starve(&mut self, at: usize, slack: usize) {
        (self.term_end, self.rule_end, self.must_fill) = (at + slack, 0, false);
    }
}

pub(super) struct Deriver<'a> {
    pub(super) shapes: &'a Shapes,
    pub(super) random: &'a mut Rng,
    pub(super) open: Vec<Open>,
    pub(super) tokens: Vec<TokenId>,
    /// The term that wrote each token.
    pub(super) writers: Vec<TermId>,
    /// How often each term has been blamed for an error.
    pub(super) blame: IdVec<TermId, u8>,
    /// Terms begun since the last token was written or promised. It bounds the walk round a cycle.
    idle: usize,
}

impl<'a> Deriver<'a> {
    pub(super) fn new(shapes: &'a Shapes, random: &'a mut Rng) -> Self {
        Self {
            shapes,
            random,
            open: Vec::new(),
            tokens: Vec::new(),
            writers: Vec::new(),
            blame: IdVec::filled(0, shapes.terms.len()),
            idle: 0,
        }
    }

    /// Goes back to when `open` was the stack and there were `length` tokens.
    pub(super) fn rewind(&mut self, open: &[Open], length: usize) {
        open.clone_into(&mut self.open);
        self.tokens.truncate(length);
        self.writers.truncate(length);
        self.idle = 0;
    }

    /// Writes until there are `length` tokens or the sentence is whole.
    pub(super) fn advance(&mut self, length: usize) {
        while self.tokens.len() < length
            && let Some(top) = self.open.last_mut()
        {
            let open = *top;
            top.begun += 1;
            match self.shapes.terms[open.term].inputs.get(open.begun) {
                Some(&Symbol::Token(token)) => {
                    self.tokens.push(token);
                    self.writers.push(open.term);
                    self.idle = 0;
                }
                Some(&Symbol::Rule(rule)) => {
                    let (room, must_fill) = self.share(open);
                    self.call(rule, room, must_fill);
                }
                Some(Symbol::Action(_)) => {}
                None => {
                    self.open.pop();
                    self.repeat(open);
                }
            }
        }
    }

    /// Begins `rule`, which should have about `room` tokens.
    pub(super) fn call(&mut self, rule: RuleId, room: usize, must_fill: bool) {
        let (shapes, at) = (self.shapes, self.tokens.len());
        let least = shapes.length(Symbol::Rule(rule));
        let room = room.max(least);
        if least == 0 && (room == 0 || self.is_stuck()) {
            return;
        }
        let reach = shapes.reach(Symbol::Rule(rule));
        let is_large = must_fill
            || room > least + 8 * SMALL
            || (room > least + SMALL && self.random.u8(..8) > 0);
        let has = |recursion| {
            let terms = &shapes.grammar.rules[rule].terms;
            terms.iter().any(|&term| shapes.terms[term].recursion == recursion)
        };
        let is_list = reach.0 > Growth::Nesting && reach.1 == Reverse(0);
        let repeats = has(Recursion::Left) && if is_large { is_list } else { self.random.bool() };
        let term_room = if repeats { least + self.item_room(room - least) } else { room };
        // The bulk of a long sentence goes to the nearest list. Less may stray, for variety.
        let is_direct = (must_fill && room > 8 * SMALL) || self.random.bool();
        let rank = |term: TermId| {
            let term = &shapes.terms[term];
            let inner = term.inputs.iter().map(|&symbol| shapes.reach(symbol)).max();
            let leads_on = inner.is_some_and(|inner| {
                inner.0 == reach.0 && (!is_direct || inner > reach || reach.1 == Reverse(0))
            });
            match term.recursion {
                Recursion::Left => None,
                _ if term.length > term_room => None,
                _ if repeats || !is_large => Some(0),
                _ if reach.0 == Growth::Finite => Some(term.length),
                Recursion::Tail if is_list => Some(2),
                _ => Some(usize::from(leads_on)),
            }
        };
        let chosen = self.choose(rule, rank).filter(|_| !self.is_stuck());
        let Some(term) = chosen.or(shapes.shortest_term(rule)) else {
            return;
        };
        self.drop_tail(rule);
        self.begin(Open {
            term,
            begun: 0,
            term_end: at + term_room,
            rule_end: at + room,
            must_fill: must_fill && !repeats,
            is_outermost: must_fill,
        });
    }

    /// Goes on with a left-recursive term after `done`, if there is room for one.
    fn repeat(&mut self, done: Open) {
        let (shapes, at) = (self.shapes, self.tokens.len());
        let room = done.rule_end.saturating_sub(at);
        if room == 0 || self.is_stuck() {
            return;
        }
        let rule = shapes.grammar.terms[done.term].rule;
        let added = |term: TermId| shapes.terms[term].length - shapes.length(Symbol::Rule(rule));
        let fits = |term: TermId| {
            (shapes.terms[term].recursion == Recursion::Left && added(term) <= room).then_some(0)
        };
        if let Some(term) = self.choose(rule, fits) {
            // An inner list of items that cannot grow, such as a dotted name, stays short.
            let item = &shapes.terms[term].inputs[1..];
            let is_flat = item.iter().all(|&s| shapes.reach(s).0 == Growth::Finite);
            if is_flat && !done.is_outermost && self.random.u8(..3) == 0 {
                return;
            }
            let term_end = at + added(term) + self.item_room(room - added(term));
            self.begin(Open { term, begun: 1, term_end, must_fill: false, ..done });
        }
    }

    fn begin(&mut self, open: Open) {
        let inputs = self.shapes.terms[open.term].inputs.iter();
        let solid = inputs.filter(|&&symbol| self.shapes.length(symbol) > 0);
        self.idle = if solid.count() > 1 { 0 } else { self.idle + 1 };
        self.open.push(open);
    }

    fn is_stuck(&self) -> bool {
        self.idle > 64 + self.shapes.grammar.rules.len()
    }

    /// Keeps the stack flat along a right-recursive list.
    fn drop_tail(&mut self, rule: RuleId) {
        let ended = self.open.iter().rev().take(TAIL_RULES).take_while(|open| {
            let term = &self.shapes.terms[open.term];
            term.recursion == Recursion::Tail && open.begun == term.inputs.len()
        });
        let mut rules = ended.map(|open| self.shapes.grammar.terms[open.term].rule);
        if let Some(above) = rules.position(|open| open == rule) {
            self.open.truncate(self.open.len() - 1 - above);
        }
    }

    /// The room of the next input of `open`, and whether it must fill it.
    fn share(&mut self, open: Open) -> (usize, bool) {
        let shapes = self.shapes;
        let term = &shapes.terms[open.term];
        let (symbol, later) = (term.inputs[open.begun], &term.inputs[open.begun + 1..]);
        let least = shapes.length(symbol);
        let needed: usize = later.iter().map(|&symbol| shapes.length(symbol)).sum();
        let spare = open.term_end.saturating_sub(self.tokens.len() + least + needed);
        let growth = shapes.reach(symbol).0;
        let rivals = later.iter().filter(|s| matches!(s, Symbol::Rule(_)));
        let rivals = rivals.map(|&symbol| shapes.reach(symbol).0);
        let equals = rivals.clone().filter(|&rival| rival == growth).count();
        let is_item = term.recursion == Recursion::Tail && !later.is_empty();
        let (extra, must_fill) = if is_item || rivals.max() > Some(growth) {
            (self.item_room(spare), false)
        } else if equals > 0 {
            (below(self.random, 2 * spare / (equals + 1) + 1), false)
        } else {
            (spare, open.must_fill)
        };
        // Only the best way to grow gets much room, so that a list of names stays short.
        let best = shapes.reach(Symbol::Rule(shapes.grammar.terms[open.term].rule)).0;
        if must_fill || growth == best {
            (least + extra, must_fill)
        } else {
            (least + extra.min(SMALL), false)
        }
    }

    /// The room of one item of a list: mostly a few tokens, rarely thousands, and only a part of
    /// `spare`, so that nesting stays shallow.
    fn item_room(&mut self, spare: usize) -> usize {
        let wish = 4096 / (1 + below(self.random, 512)) - 8;
        wish.min(spare.min(SMALL / 2).max(spare / 3))
    }

    /// A random term among those of the best rank. Blame makes a term rare.
    fn choose(&mut self, rule: RuleId, rank: impl Fn(TermId) -> Option<usize>) -> Option<TermId> {
        let (mut best, mut total, mut chosen) = (0, 0, None);
        for &term in &self.shapes.grammar.rules[rule].terms {
            let Some(rank) = rank(term).filter(|&rank| rank >= best) else {
                continue;
            };
            if rank > best {
                (best, total) = (rank, 0);
            }
            let weight = 1u64 << (32 - 2 * self.blame[term].min(16));
            total += weight;
            if total == weight || self.random.u64(..total) < weight {
                chosen = Some(term);
            }
        }
        chosen
    }
}
