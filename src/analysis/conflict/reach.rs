//! Finds a shortest stack on which two choices can both go on to read a lexeme.
//!
//! The search is A*. It discovers the stack from the top down, and the distance of a set from an
//! entry point is its estimate of the rest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::moves::{self, Move, Step};
use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::deeper::{Progress, Search};
use crate::analysis::determinise::lookahead::Choice;
use crate::analysis::determinise::superpose::SetId;
use crate::grammar::{Symbol, TokenId};
use crate::support::id::{HashSet, IdVec};

/// Steps of search for one example, and for all the examples of a grammar.
const BUDGET_EACH: usize = 100_000;
const BUDGET: usize = 2_000_000;

/// Tokens, then symbols.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Length(u64, usize);

impl Length {
    fn plus(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0), self.1 + other.1)
    }
}

pub(super) struct Example {
    /// From an entry point to the set that has the choice.
    pub(super) stack: Vec<SetId>,
    /// What leads from each of those sets to the next.
    pub(super) symbols: Vec<Symbol>,
    /// The moves of a shortest input that builds the stack. There are none if it is too long, or
    /// if precedence reads it in another way.
    pub(super) moves: Option<Vec<Move>>,
}

impl Example {
    /// `i x t o c • e`
    pub(super) fn input_text(&self, analysis: &Analysis, lexeme: TokenId) -> Option<String> {
        let grammar = &analysis.grammar;
        let read = grammar.symbols_text(moves::tokens(self.moves.as_ref()?).map(Symbol::Token));
        Some(format!("{read} • {}", grammar.token_text(lexeme)).trim_start().to_owned())
    }
}

/// A set on the stack, how far both choices have come there, and the node of the set above.
struct Node {
    set: SetId,
    progress: [Progress; 2],
    above: Option<usize>,
    length: Length,
}

pub(super) struct Finder<'a> {
    analysis: &'a Analysis,
    search: Search<'a>,
    distances: IdVec<SetId, Length>,
    /// The last step of a shortest way to each set. Every way ends in the same symbol.
    arrivals: IdVec<SetId, Option<(SetId, Symbol)>>,
    budget: usize,
}

impl<'a> Finder<'a> {
    pub(super) fn new(analysis: &'a Analysis) -> Self {
        let sets = &analysis.automaton.sets;
        let mut distances = IdVec::filled(Length(u64::MAX, sets.len()), sets.len());
        let mut arrivals = IdVec::filled(None, sets.len());
        let mut queue = BinaryHeap::new();
        for start in sets.ids().take(analysis.paths.starts.len()) {
            distances[start] = Length::default();
            queue.push(Reverse((Length::default(), start)));
        }
        while let Some(Reverse((distance, set))) = queue.pop() {
            let decisions = analysis.settlement.decisions[set].as_ref();
            let Some(decisions) = decisions.filter(|_| distance == distances[set]) else {
                continue;
            };
            for transition in &sets[set].transitions {
                let symbol = transition.label.symbol();
                let further = distance.plus(Length(analysis.sets.length(symbol), 1));
                if further < distances[transition.target] && decisions.takes(transition.label) {
                    distances[transition.target] = further;
                    arrivals[transition.target] = Some((set, symbol));
                    queue.push(Reverse((further, transition.target)));
                }
            }
        }
        Self { analysis, search: Search::new(analysis), distances, arrivals, budget: BUDGET }
    }

    pub(super) fn distance(&self, set: SetId) -> Length {
        self.distances[set]
    }

    /// The shortest example whose stack ends in one of `tops`, if the budget lasts.
    pub(super) fn find(
        &mut self,
        tops: &[SetId],
        pair: [Choice; 2],
        lexeme: TokenId,
    ) -> Option<Example> {
        let allowance = self.budget.min(BUDGET_EACH);
        self.search.set_budget(allowance);
        let stack = self.stack(tops, pair, lexeme);
        self.budget -= allowance - self.search.budget();
        let stack = stack?;
        let symbols: Vec<_> = stack.iter().filter_map(|&set| Some(self.arrivals[set]?.1)).collect();
        let steps: Vec<_> = symbols.iter().copied().map(Step::Pass).collect();
        let moves = moves::expand(self.analysis, &steps)
            .filter(|moves| moves::are_allowed(self.analysis, vec![stack[0]], moves, lexeme));
        Some(Example { stack, symbols, moves })
    }

    fn stack(&mut self, tops: &[SetId], pair: [Choice; 2], lexeme: TokenId) -> Option<Vec<SetId>> {
        let (mut nodes, mut queue) = (Vec::new(), BinaryHeap::new());
        let mut found = Vec::new();
        for &set in tops {
            let [one, other] =
                pair.map(|it| self.search.run(vec![set], 0, Some(it), &[lexeme]).ok());
            found.push((set, one?, other?, None, Length::default()));
        }
        let mut seen = HashSet::default();
        loop {
            for (set, ones, others, above, length) in found.drain(..) {
                for progress in ones.iter().flat_map(|&one| others.iter().map(move |&it| [one, it]))
                {
                    // Among equals the newest goes first, which follows one way to its end.
                    queue.push((Reverse(length.plus(self.distances[set])), nodes.len()));
                    nodes.push(Node { set, progress, above, length });
                }
            }
            let (_, index) = queue.pop()?;
            let Node { set, progress, length, .. } = nodes[index];
            if progress == [Progress::ReadAll; 2] {
                let lower = std::iter::successors(Some(set), |&set| Some(self.arrivals[set]?.0));
                let mut stack: Vec<_> = lower.collect();
                stack.reverse();
                let upper = std::iter::successors(nodes[index].above, |&at| nodes[at].above);
                stack.extend(upper.map(|at| nodes[at].set));
                return Some(stack);
            }
            let Some((_, symbol)) = self.arrivals[set].filter(|_| seen.insert((set, progress)))
            else {
                continue;
            };
            let length = length.plus(Length(self.analysis.sets.length(symbol), 1));
            for below in self.search.predecessors(set).to_vec() {
                let [one, other] =
                    progress.map(|it| self.search.descend(below, it, &[lexeme]).ok());
                found.push((below, one?, other?, Some(index), length));
            }
        }
    }
}
