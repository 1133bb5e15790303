//! Finds a shortest way from a stack to the end of the input.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::moves::{self, Move, Step};
use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::paths::Label;
use crate::analysis::determinise::superpose::SetId;
use crate::quantum::Position;
use crate::support::id::{HashSet, IdVec};

pub(super) struct Completer<'a> {
    analysis: &'a Analysis,
    /// For each position, the fewest tokens to the end of a term, and the first edge on that way.
    rests: IdVec<Position, (u64, Option<(Label, Position)>)>,
}

impl<'a> Completer<'a> {
    pub(super) fn new(analysis: &'a Analysis) -> Self {
        let places = &analysis.paths.places;
        let mut rests = IdVec::filled((0_u64, None), places.len());
        let mut order: Vec<_> = places.ids().filter(|&it| places[it].ends.is_empty()).collect();
        order.sort_by_key(|&position| Reverse(places[position].read));
        for position in order {
            let ways = places[position].edges.iter().map(|&(label, next)| {
                let length = analysis.sets.length(label.symbol());
                (length.saturating_add(rests[next].0), Some((label, next)))
            });
            rests[position] = ways.min_by_key(|way| way.0).unwrap_or_default();
        }
        Self { analysis, rests }
    }

    /// The moves of a shortest way to the end, unless precedence forbids that one.
    pub(super) fn ending(&self, stack: &[SetId]) -> Option<Vec<Move>> {
        let (analysis, end) = (self.analysis, self.analysis.grammar.end());
        let after = moves::expand(analysis, &self.complete(stack)?.1)?;
        moves::are_allowed(analysis, stack.to_vec(), &after, end).then_some(after)
    }

    /// How many tokens it takes at least to end the input.
    pub(super) fn distance(&self, stack: &[SetId]) -> u64 {
        // The end of the input was counted as one.
        self.complete(stack).map_or(u64::MAX, |(length, _)| length.saturating_sub(1))
    }

    /// Dijkstra's algorithm, over how much of the stack is left and the set on top of that.
    fn complete(&self, stack: &[SetId]) -> Option<(u64, Vec<Step>)> {
        let Analysis { grammar, automaton, paths, .. } = self.analysis;
        let (&top, below) = stack.split_last()?;
        let mut ways = vec![Vec::new()];
        let mut queue = BinaryHeap::from([Reverse((0_u64, 0, Some((below.len(), top))))]);
        let mut seen = HashSet::default();
        while let Some(Reverse((length, way, state))) = queue.pop() {
            let Some((height, top)) = state else {
                return Some((length, ways.swap_remove(way)));
            };
            if !seen.insert((height, top)) {
                continue;
            }
            for item in &automaton.sets[top].kernel {
                let (mut steps, mut at) = (ways[way].clone(), item.position);
                while let Some((label, next)) = self.rests[at].1 {
                    steps.push(Step::Pass(label.symbol()));
                    at = next;
                }
                let mut next = None;
                if let Some(&term) = paths.places[at].ends.first() {
                    steps.push(Step::End(term));
                    let caller = height.checked_sub(paths.places[item.position].read)?;
                    let label = Label::Rule(grammar.terms[term].rule);
                    next =
                        Some((caller + 1, automaton.sets[*below.get(caller)?].on(label)?.target));
                }
                let length = length.saturating_add(self.rests[item.position].0);
                queue.push(Reverse((length, ways.len(), next)));
                ways.push(steps);
            }
        }
        None
    }
}
