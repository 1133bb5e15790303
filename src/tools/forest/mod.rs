//! All parses of an input: Hopkins's set F with `(w Y*) & start = w F`, as a shared forest.
//!
//! It is computed on the quantum grammar, before precedence and determinising. Each derivation is
//! one parse, even where two of them have the same actions.

mod chart;
mod count;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;
mod traces;

pub(crate) use super::ending::Failure;
pub(crate) use chart::Parser;
pub(crate) use count::Count;

use crate::grammar::{ActionId, Grammar, Symbol, TermId};
use crate::support::id::{IdVec, id};

id! {
    /// All the paths from where a bracket opened to one position at one input index.
    NodeId
}
id!(WayId);

/// The parses of one input; there is at least one.
///
/// A node's first way leads only to earlier nodes, so taking first ways always ends.
pub(crate) struct Forest<'a> {
    grammar: &'a Grammar,
    first_ways: IdVec<NodeId, WayId>,
    ways: IdVec<WayId, Way>,
    root: NodeId,
}

/// One way to arrive at a node.
#[derive(Clone, Copy)]
struct Way {
    arrival: Arrival,
    /// Another way to the same node.
    next: Option<WayId>,
}

#[derive(Clone, Copy)]
enum Arrival {
    /// A bracket has just opened.
    Opened,
    /// By a token or a variable, which put out nothing.
    Silent(NodeId),
    Action(NodeId, ActionId),
    End(NodeId, TermId),
    /// `before <m| inside |m>`.
    Closed {
        before: NodeId,
        inside: NodeId,
    },
}

impl Arrival {
    /// The nodes that it joins, in the order of the input.
    fn parts(self) -> impl DoubleEndedIterator<Item = NodeId> {
        let parts = match self {
            Self::Opened => [None, None],
            Self::Silent(node) | Self::Action(node, _) | Self::End(node, _) => [Some(node), None],
            Self::Closed { before, inside } => [Some(before), Some(inside)],
        };
        parts.into_iter().flatten()
    }

    /// The actions that come after those of its parts.
    fn actions(self, grammar: &Grammar) -> impl DoubleEndedIterator<Item = ActionId> {
        let (single, ending) = match self {
            Self::Action(_, action) => (Some(action), &[][..]),
            Self::End(_, term) => (None, grammar.terms[term].split_ending().1),
            _ => (None, &[][..]),
        };
        let ending = ending.iter().filter_map(|&symbol| match symbol {
            Symbol::Action(action) => Some(action),
            _ => None,
        });
        single.into_iter().chain(ending)
    }
}

impl Forest<'_> {
    /// The exact number of parses.
    pub(crate) fn count(&self) -> Count {
        count::count(self)
    }

    /// The actions of each parse, lazily. Every parse comes after finitely many others, even
    /// where there are infinitely many.
    pub(crate) fn traces(&self) -> impl Iterator<Item = Vec<ActionId>> {
        traces::Traces::new(self)
    }

    fn arrivals(&self, node: NodeId) -> impl Iterator<Item = Arrival> {
        std::iter::successors(Some(self.first_ways[node]), |&way| self.ways[way].next)
            .map(|way| self.ways[way].arrival)
    }
}
