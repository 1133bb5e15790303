//! What the readers do, before it is text: nodes that each branch on one byte.
//!
//! Invariant: a step either is `Unsure` or agrees with the general scanner. So any step may be
//! replaced by `Unsure`, which keeps the graph small whatever the patterns are.
//!
//! For `"<"` and `"<="`, the root goes on `<` to a node that goes on `=` to a leaf for `<=`, and
//! on any other byte stops with `<`. Unless the grammar is of bytes, all non-ASCII bytes take one
//! step, and `Go` on them passes a whole character.

use super::bytes::Bytes;
use crate::grammar::TokenId;
use crate::lex::PatternId;
use crate::support::id::{Id, IdVec, IndexSet, id};

id!(NodeId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Found {
    Token(TokenId),
    Skip,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Step {
    /// Leaves the place to the general scanner.
    Unsure,
    /// Takes the byte.
    Go(NodeId),
    Stop(Stop),
}

/// The match has ended before the byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Stop {
    pub(super) found: Found,
    /// The pattern whose closer is still to be searched for.
    pub(super) opener: Option<PatternId>,
    /// Whether the last byte that was taken is given back, as the `.` of `1.x`.
    pub(super) backs_up: bool,
}

/// Its arms cover all bytes, have distinct steps, and are in the order of their first bytes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub(super) arms: Vec<(Bytes, Step)>,
}

pub(super) type Graph = IdVec<NodeId, Node>;

impl Node {
    pub(super) fn new(parts: impl IntoIterator<Item = (Bytes, Step)>) -> Self {
        let mut arms: Vec<(Bytes, Step)> = Vec::new();
        for (bytes, step) in parts.into_iter().filter(|part| !part.0.is_empty()) {
            match arms.iter_mut().find(|arm| arm.1 == step) {
                Some(arm) => arm.0 = arm.0 | bytes,
                None => arms.push((bytes, step)),
            }
        }
        arms.sort_by_key(|arm| arm.0.first());
        Self { arms }
    }

    /// The bytes that take `step`.
    pub(super) fn bytes_of(&self, step: Step) -> Bytes {
        self.arms.iter().find(|arm| arm.1 == step).map_or(Bytes::default(), |arm| arm.0)
    }

    /// Its step, if that does not depend on the byte.
    pub(super) fn as_leaf(&self) -> Option<Step> {
        match *self.arms {
            [(_, step @ (Step::Unsure | Step::Stop(_)))] => Some(step),
            _ => None,
        }
    }

    pub(super) fn targets(&self) -> impl Iterator<Item = (Bytes, NodeId)> {
        self.arms.iter().filter_map(|&(bytes, step)| match step {
            Step::Go(target) => Some((bytes, target)),
            _ => None,
        })
    }

    fn redirected(&self, step_to: impl Fn(NodeId) -> Step) -> Self {
        Self::new(self.arms.iter().map(|&(bytes, step)| match step {
            Step::Go(target) => (bytes, step_to(target)),
            _ => (bytes, step),
        }))
    }
}

/// Merges nodes that behave alike, by Moore's refinement. Also gives each old node's new id.
pub(super) fn minimise(graph: &Graph) -> (Graph, IdVec<NodeId, NodeId>) {
    let can_stop = can_stop(graph);
    let mut blocks = IdVec::filled(NodeId::new(0), graph.len());
    let mut count = 1;
    loop {
        let step_to = |it| if can_stop[it] { Step::Go(blocks[it]) } else { Step::Unsure };
        let mut kinds = IndexSet::default();
        let kind = |(id, node): (NodeId, &Node)| {
            NodeId::new(kinds.insert_full((blocks[id], node.redirected(step_to))).0)
        };
        let refined: IdVec<_, _> = graph.entries().map(kind).collect();

        // Blocks are numbered by their first nodes, so the same partition has the same numbers.
        if kinds.len() <= count {
            return (kinds.into_iter().map(|kind| kind.1).collect(), refined);
        }
        (blocks, count) = (refined, kinds.len());
    }
}

/// For each node, whether any path from it ends in a `Stop`.
fn can_stop(graph: &Graph) -> IdVec<NodeId, bool> {
    let mut callers: IdVec<NodeId, Vec<NodeId>> = IdVec::filled(Vec::new(), graph.len());
    for (id, node) in graph.entries() {
        node.targets().for_each(|(_, target)| callers[target].push(id));
    }

    let stops = |&id: &NodeId| graph[id].arms.iter().any(|arm| matches!(arm.1, Step::Stop(_)));
    let mut work: Vec<_> = graph.ids().filter(stops).collect();
    let mut can_stop = IdVec::filled(false, graph.len());
    while let Some(id) = work.pop() {
        if !std::mem::replace(&mut can_stop[id], true) {
            work.extend(&callers[id]);
        }
    }
    can_stop
}
