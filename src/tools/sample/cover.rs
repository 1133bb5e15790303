//! A small set of sentences that uses every term, after Purdom's sentence generator (1972): go
//! to an unused term by the shortest way, and take up other unused terms on the way.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::judge::Judge;
use super::pick;
use super::shape::Shapes;
use crate::grammar::{RuleId, Symbol, TermId, TokenId};
use crate::support::id::{IdSet, IdVec};

/// A sentence takes up no more unused terms than this.
const DETOURS: usize = 24;
/// How many sentences are tried for one term.
const TRIES: usize = 48;

pub(crate) struct Cover {
    pub(crate) sentences: Vec<Vec<TokenId>>,
    /// The terms for which every sentence tried was rejected.
    pub(crate) missed: Vec<TermId>,
}

/// A term, and the index of one of its inputs.
type Place = (TermId, usize);

struct Coverer<'a> {
    shapes: &'a Shapes,
    random: &'a mut Rng,
    /// The place of each rule in the shortest sentence that has it; `None` for the start rule.
    nearest: IdVec<RuleId, Option<Place>>,
    /// The places of each rule in terms that the start rule reaches.
    places: IdVec<RuleId, Vec<Place>>,
    used: IdSet<TermId>,
}

pub(super) fn cover(shapes: &Shapes, start: RuleId, random: &mut Rng, judge: &impl Judge) -> Cover {
    let rules = shapes.grammar.rules.len();
    let mut coverer = Coverer {
        shapes,
        random,
        nearest: IdVec::filled(None, rules),
        places: IdVec::filled(Vec::new(), rules),
        used: IdSet::new(shapes.terms.len()),
    };
    let mut targets = coverer.explore(start);
    let mut sentences = Vec::new();
    // The way to a far term uses near ones, so the far ones go first.
    for &target in targets.iter().rev() {
        for attempt in 0..TRIES {
            if coverer.used.contains(target) {
                break;
            }
            let before = coverer.used.clone();
            let tokens = coverer.sentence(target, attempt);
            if judge
                .ends_with(&judge.start(), &tokens)
                .and_then(|()| judge.confirm(&tokens))
                .is_err()
            {
                coverer.used = before;
            } else if !sentences.contains(&tokens) {
                sentences.push(tokens);
            }
        }
    }
    targets.retain(|&term| !coverer.used.contains(term));
    targets.sort();
    sentences.sort_by_key(Vec::len);
    Cover { sentences, missed: targets }
}

impl Coverer<'_> {
    /// Dijkstra's algorithm over the tokens round a rule. Returns the terms reached, nearest first.
    fn explore(&mut self, start: RuleId) -> Vec<TermId> {
        let mut terms = Vec::new();
        let mut seen = IdSet::new(self.nearest.len());
        let mut queue = BinaryHeap::from([Reverse((0usize, start, None))]);
        while let Some(Reverse((around, rule, place))) = queue.pop() {
            if !seen.insert(rule) {
                continue;
            }
            self.nearest[rule] = place;
            for &term in &self.shapes.grammar.rules[rule].terms {
                terms.push(term);
                let shape = &self.shapes.terms[term];
                for (index, &symbol) in shape.inputs.iter().enumerate() {
                    if let Symbol::Rule(called) = symbol {
                        self.places[called].push((term, index));
                        let added = shape.length - self.shapes.length(symbol);
                        let around = around.saturating_add(added);
                        queue.push(Reverse((around, called, Some((term, index)))));
                    }
                }
            }
        }
        terms
    }

    /// A sentence with `target` in it. Attempt 0 takes up unused terms, attempt 1 is the
    /// shortest, and later ones stray at random.
    fn sentence(&mut self, target: TermId, attempt: usize) -> Vec<TokenId> {
        let shapes = self.shapes;
        let rule_of = |term: TermId| shapes.grammar.terms[term].rule;
        let mut path = vec![(target, None)];
        let mut rule = rule_of(target);
        loop {
            let strays = attempt > 1 && path.len() <= attempt && self.random.bool();
            let stray = pick(self.random, &self.places[rule]).filter(|_| strays);
            let Some((term, index)) = stray.or(self.nearest[rule]) else {
                break;
            };
            path.push((term, Some(index)));
            rule = rule_of(term);
        }
        self.used.insert(target);
        let mut detours = if attempt == 0 { DETOURS } else { attempt / 2 };
        let mut tokens = Vec::new();
        let mut work = vec![(Symbol::Rule(rule), true)];
        while let Some((symbol, is_on_path)) = work.pop() {
            let Symbol::Rule(rule) = symbol else {
                shapes.write_shortest(&[symbol], &mut tokens);
                continue;
            };
            let terms = &shapes.grammar.rules[rule].terms;
            let (term, onward) = if is_on_path && let Some(step) = path.pop() {
                step
            } else {
                let detour = match attempt {
                    _ if detours == 0 => None,
                    0 => terms.iter().copied().find(|&t| !self.used.contains(t)),
                    _ => pick(self.random, terms).filter(|_| self.random.bool()),
                };
                detours -= usize::from(detour.is_some());
                let Some(term) = detour.or(shapes.shortest_term(rule)) else {
                    continue;
                };
                if shapes.terms[term].length == 0 && detour.is_none() && self.used.contains(term) {
                    continue;
                }
                (term, None)
            };
            self.used.insert(term);
            let inputs = shapes.terms[term].inputs.iter().enumerate().rev();
            work.extend(inputs.map(|(index, &symbol)| (symbol, Some(index) == onward)));
        }
        tokens
    }
}
