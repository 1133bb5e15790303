//! Orders, dominators and cycles of a flow graph.

use super::structured::{Flow, NodeId};
use crate::support::id::{IdSet, IdVec};

impl Flow {
    /// The nodes that `roots` reach within `is_allowed`, in reverse postorder.
    pub(crate) fn order_from(
        &self,
        roots: &[NodeId],
        is_allowed: impl Fn(NodeId) -> bool,
    ) -> Vec<NodeId> {
        let mut seen = IdSet::new(self.nodes.len());
        let mut order = Vec::new();
        let mut open = vec![(None, roots.to_vec())];
        while let Some((node, targets)) = open.last_mut() {
            match targets.pop() {
                Some(next) if is_allowed(next) && seen.insert(next) => {
                    open.push((Some(next), self.nodes[next].targets().collect()));
                }
                Some(_) => {}
                None => {
                    order.extend(*node);
                    open.pop();
                }
            }
        }
        order.reverse();
        order
    }

    pub(crate) fn order(&self) -> Vec<NodeId> {
        self.order_from(&[self.entry], |_| true)
    }

    /// For each node, the reachable nodes that jump to it, once for each jump.
    pub(crate) fn sources(&self) -> IdVec<NodeId, Vec<NodeId>> {
        let mut sources = IdVec::filled(Vec::new(), self.nodes.len());
        for node in self.order() {
            self.nodes[node].targets().for_each(|target| sources[target].push(node));
        }
        sources
    }

    /// The strongly connected sets of several nodes within `region` (Kosaraju).
    pub(crate) fn cycles(
        &self,
        region: &[NodeId],
        sources: &IdVec<NodeId, Vec<NodeId>>,
    ) -> Vec<Vec<NodeId>> {
        let mut left = IdSet::new(self.nodes.len());
        region.iter().for_each(|&node| _ = left.insert(node));
        let mut cycles = Vec::new();
        for root in self.order_from(region, |node| left.contains(node)) {
            let (mut cycle, mut work) = (Vec::new(), vec![root]);
            while let Some(node) = work.pop() {
                if left.contains(node) {
                    left.remove(node);
                    cycle.push(node);
                    work.extend(&sources[node]);
                }
            }
            cycles.extend(Some(cycle).filter(|cycle| cycle.len() > 1));
        }
        cycles
    }
}

/// What the order of a flow graph says about its jumps.
pub(crate) struct Shape {
    pub(crate) order: Vec<NodeId>,
    pub(crate) ranks: IdVec<NodeId, usize>,
    /// The nodes that a jump goes back to.
    pub(crate) loops: IdSet<NodeId>,
    /// The nodes that several jumps go forward to.
    pub(crate) joins: IdSet<NodeId>,
    /// For each node, the joins that it immediately dominates, in order.
    pub(crate) dominated_joins: IdVec<NodeId, Vec<NodeId>>,
}

impl Shape {
    /// The graph is reducible, so one pass over its forward jumps finds the dominators.
    pub(crate) fn new(flow: &Flow) -> Self {
        let (order, sources, count) = (flow.order(), flow.sources(), flow.nodes.len());
        let mut ranks = IdVec::filled(0, count);
        order.iter().enumerate().for_each(|(rank, &node)| ranks[node] = rank);
        let mut dominators = IdVec::filled(flow.entry, count);
        let (mut loops, mut joins) = (IdSet::new(count), IdSet::new(count));
        let mut dominated_joins = IdVec::filled(Vec::new(), count);
        for &node in &order {
            let forward: Vec<_> =
                sources[node].iter().copied().filter(|&it| ranks[it] < ranks[node]).collect();
            let common = forward.iter().copied().reduce(|mut a, mut b| {
                while a != b {
                    if ranks[a] > ranks[b] { a = dominators[a] } else { b = dominators[b] }
                }
                a
            });
            dominators[node] = common.unwrap_or(flow.entry);
            if forward.len() < sources[node].len() {
                loops.insert(node);
            }
            if forward.len() > 1 {
                joins.insert(node);
                dominated_joins[dominators[node]].push(node);
            }
        }
        Self { order, ranks, loops, joins, dominated_joins }
    }
}
