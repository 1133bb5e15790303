//! What the writer has to know of each node before it writes any: what it yields, and whether it
//! can stand inside the arm that leads to it.

use super::bytes::Bytes;
use super::graph::{Found, Graph, NodeId, Step};
use crate::support::components::{ComponentId, components};
use crate::support::id::IdVec;

pub(super) struct Outline {
    pub(super) graph: Graph,
    is_bytes: bool,
    components: IdVec<NodeId, ComponentId>,
    /// All that the paths from a node can find, in order.
    yields: IdVec<NodeId, Vec<Found>>,
    /// How many arms lead to a node.
    uses: IdVec<NodeId, usize>,
    /// How many branches a node's code has if every call in it is inlined.
    weights: IdVec<NodeId, usize>,
}

impl Outline {
    pub(super) fn new(graph: Graph, is_bytes: bool) -> Self {
        let targets = |id: NodeId| graph[id].targets().map(|it| it.1).collect::<Vec<_>>();
        let edges: IdVec<NodeId, _> = graph.ids().map(targets).collect();
        let components = components(&edges);
        let mut uses = IdVec::filled(0, graph.len());
        edges.iter().flatten().for_each(|&target| uses[target] += 1);

        // The nodes of a component yield the same, and it leads only to later components.
        let mut order: Vec<_> = graph.ids().collect();
        order.sort_by_key(|&id| components[id]);
        let mut yields: IdVec<NodeId, Vec<Found>> = IdVec::filled(Vec::new(), graph.len());
        let mut weights = IdVec::filled(0_usize, graph.len());
        for members in order.chunk_by(|&a, &b| components[a] == components[b]).rev() {
            let branches = members.iter().filter(|&&id| graph[id].as_leaf().is_none()).count();
            let called = members.iter().flat_map(|&id| &edges[id]).map(|&target| weights[target]);
            let weight = called.fold(branches, usize::saturating_add);
            members.iter().for_each(|&id| weights[id] = weight);

            let mut all = Vec::new();
            for arm in members.iter().flat_map(|&id| &graph[id].arms) {
                match arm.1 {
                    Step::Unsure => {}
                    Step::Go(target) => all.extend(&yields[target]),
                    Step::Stop(stop) => all.push(stop.found),
                }
            }
            all.sort_unstable();
            all.dedup();
            members.iter().for_each(|&id| yields[id] = all.clone());
        }
        Self { graph, is_bytes, components, yields, uses, weights }
    }

    pub(super) fn yields(&self, id: NodeId) -> &[Found] {
        &self.yields[id]
    }

    pub(super) fn weight(&self, id: NodeId) -> usize {
        self.weights[id]
    }

    pub(super) fn step_yields(&self, step: Step) -> Vec<Found> {
        match step {
            Step::Unsure => Vec::new(),
            Step::Go(target) => self.yields[target].clone(),
            Step::Stop(stop) => vec![stop.found],
        }
    }

    /// Whether each of two nodes leads to the other.
    pub(super) fn share_a_cycle(&self, one: NodeId, other: NodeId) -> bool {
        self.components[one] == self.components[other]
    }

    /// The bytes on which a node leads to itself.
    pub(super) fn looping(&self, id: NodeId) -> Bytes {
        self.graph[id].bytes_of(Step::Go(id))
    }

    /// Whether a node can be written in the one arm that leads to it.
    pub(super) fn is_nested(&self, id: NodeId) -> bool {
        self.uses[id] == 1 && self.looping(id).is_empty()
    }

    /// Whether an arm has to pass a whole character. A loop on non-ASCII bytes would pass the rest.
    pub(super) fn takes_character(&self, bytes: Bytes, step: Step) -> bool {
        let Step::Go(target) = step else { return false };
        let is_passed = self.looping(target).covers(Bytes::NON_ASCII);
        !self.is_bytes && bytes.meets(Bytes::NON_ASCII) && !is_passed
    }

    /// Follows nodes that take only one byte: the `rue` of `true`, and the node after it.
    pub(super) fn chain(&self, mut id: NodeId) -> (Vec<u8>, NodeId) {
        let mut text = Vec::new();
        loop {
            let mut arms = self.graph[id].arms.iter().filter(|arm| arm.1 != Step::Unsure);
            match (arms.next(), arms.next()) {
                (Some(&(bytes, Step::Go(next))), None) if bytes.len() == 1 => {
                    text.extend(bytes.first());
                    id = next;
                }
                _ => return (text, id),
            }
        }
    }
}
