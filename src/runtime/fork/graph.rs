//! The stacks of all paths, as one graph on top of the machine's own stack.
//!
//! A node is a frame, with an edge to each node that can lie under it. Paths that push one frame
//! and enter one state on one lexeme share the node, so what happens above it is worked out once.
//! Invariant: an edge's trail holds the arms taken between the pushes of its two nodes, and a
//! head's trail those since the push of its top node.
//!
//! If both the tuple and the parameters in `(a = [1, 2])` call `list`, then the frame for its
//! items is one node with two edges, and `1, 2` is read once.

use crate::runtime::{Fit, Frame, Trail, Trails};

/// The end of a list of edges or visits, or a frame of the machine's that has no node yet.
pub const NOWHERE: u32 = u32::MAX;

/// How `%prefer` ranks a term. A lower one wins.
pub type Rank = u16;
/// The rank of a path that has not just ended a term of a contested rule.
pub const UNRANKED: Rank = 0;

/// One or more paths that are about to meet a lexeme in one state, with one node on top.
#[derive(Clone, Copy)]
pub struct Head {
    pub state: u32,
    pub node: u32,
    pub trail: Trail,
    pub rank: Rank,
}

/// How far a path has come with the lexeme. Two paths at one stage on one node have one future.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// About to choose a move in this state.
    In(u32),
    /// Within this move, with so many pops to go.
    Popping(u32, u32),
    /// Within this move, with so many pushes to go after the one in hand.
    Pushing(u32, u32),
    /// It has just put this node on top.
    Under(u32),
    /// It has read the lexeme and entered this state.
    Past(u32),
    Accepted,
}

/// A stage, and how the lexeme fits if a move has told that yet.
pub type Progress = (Stage, Option<Fit>);

#[derive(Clone, Copy)]
pub struct GraphEdge {
    pub below: u32,
    pub trail: Trail,
    /// The node's next edge in `Graph::edges`.
    pub next: u32,
}

#[derive(Clone, Copy)]
pub struct GraphNode {
    pub frame: Frame,
    pub edge: GraphEdge,
    /// Where the path that pushed it went on. `None` if no other path may share it.
    pub onward: Option<Progress>,
    /// Whether there is only one way down from it. It is known once its lexeme is read.
    pub is_linear: bool,
    /// Its latest visit. The number is stale unless that visit points back.
    last_visit: u32,
}

/// The first arrival of a path at a node, at some stage of the current lexeme.
#[derive(Clone, Copy)]
pub struct GraphVisit {
    node: u32,
    pub progress: Progress,
    pub meeting: Trail,
    rank: Rank,
    pub earlier: u32,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<GraphNode>,
    pub edges: Vec<GraphEdge>,
    pub visits: Vec<GraphVisit>,
    pub trails: Trails,
    /// The lowest of the machine's frames that has a node, and the number of frames under it.
    pub floor: (u32, usize),
}

/// The size of a graph at some moment.
#[derive(Clone, Copy)]
pub struct GraphSize {
    nodes: usize,
    edges: usize,
    trails: usize,
    floor: (u32, usize),
}

impl Graph {
    /// Starts afresh from the machine's frame `top`, which has `depth` others under it.
    pub fn reset(&mut self, top: Frame, depth: usize) {
        self.nodes.clear();
        self.edges.clear();
        self.trails.truncate(0);
        self.floor = (self.push(top, NOWHERE, Trail::EMPTY, None), depth);
    }

    pub fn size(&self) -> GraphSize {
        let (nodes, edges, trails) = (self.nodes.len(), self.edges.len(), self.trails.size());
        GraphSize { nodes, edges, trails, floor: self.floor }
    }

    /// Forgets what was added since `size`. Only new nodes gain edges, so that is all there is.
    pub fn shrink(&mut self, size: GraphSize) {
        self.nodes.truncate(size.nodes);
        self.edges.truncate(size.edges);
        self.trails.truncate(size.trails);
        self.floor = size.floor;
        self.nodes[size.floor.0 as usize].edge.below = NOWHERE;
    }

    #[inline]
    pub fn node(&self, node: u32) -> &GraphNode {
        &self.nodes[node as usize]
    }

    #[inline]
    pub fn push(
        &mut self,
        frame: Frame,
        below: u32,
        trail: Trail,
        onward: Option<Progress>,
    ) -> u32 {
        let edge = GraphEdge { below, trail, next: NOWHERE };
        let is_linear = self.nodes.get(below as usize).is_none_or(|below| below.is_linear);
        self.nodes.push(GraphNode { frame, edge, onward, is_linear, last_visit: NOWHERE });
        self.nodes.len() as u32 - 1
    }

    /// Gives the next of the machine's frames a node.
    pub fn lower_floor(&mut self, frame: Frame) {
        let ((floor, depth), below) = (self.floor, self.push(frame, NOWHERE, Trail::EMPTY, None));
        self.nodes[floor as usize].edge.below = below;
        self.floor = (below, depth - 1);
    }

    pub fn add_edge(&mut self, node: u32, below: u32, trail: Trail) {
        let first = &mut self.nodes[node as usize].edge;
        self.edges.push(GraphEdge { below, trail, next: first.next });
        first.next = self.edges.len() as u32 - 1;
    }

    /// Works out `is_linear` for the nodes from `first` on, which will gain no more edges.
    pub fn seal(&mut self, first: usize) {
        for index in first..self.nodes.len() {
            let GraphEdge { below, next, .. } = self.nodes[index].edge;
            let rest_is_linear = self.nodes.get(below as usize).is_none_or(|below| below.is_linear);
            self.nodes[index].is_linear = next == NOWHERE && rest_is_linear;
        }
    }

    #[inline]
    pub fn last_visit(&self, node: u32) -> u32 {
        let last = self.node(node).last_visit;
        if self.visits.get(last as usize).is_some_and(|it| it.node == node) {
            last
        } else {
            NOWHERE
        }
    }

    /// A path arrives. If it is the first it goes on with the trail that is returned. A later one
    /// ends here, and leaves its trail to be weighed against the first's.
    #[inline]
    pub fn visit(
        &mut self,
        node: u32,
        progress: Progress,
        trail: Trail,
        rank: Rank,
    ) -> Option<Trail> {
        let earlier = self.last_visit(node);
        let mut at = earlier;
        while let Some(visit) = self.visits.get_mut(at as usize) {
            if visit.progress == progress {
                if rank < visit.rank {
                    visit.rank = rank;
                    self.trails.replace(visit.meeting, trail);
                } else if rank == visit.rank {
                    self.trails.tie(visit.meeting, trail);
                }
                return None;
            }
            at = visit.earlier;
        }

        let meeting = self.trails.meeting(trail);
        self.nodes[node as usize].last_visit = self.visits.len() as u32;
        self.visits.push(GraphVisit { node, progress, meeting, rank, earlier });
        Some(meeting)
    }

    /// The whole trail of a head that is one path.
    pub fn whole_trail(&mut self, head: Head) -> Trail {
        let (mut at, mut whole) = (head.node, head.trail);
        while let Some(&GraphNode { edge, .. }) = self.nodes.get(at as usize) {
            (at, whole) = (edge.below, self.trails.join(edge.trail, whole));
        }
        whole
    }

    /// Parts a head of several paths at its topmost node with several edges: one head for each.
    /// Returns the number of nodes that this took.
    pub fn part(&mut self, head: Head, heads: &mut Vec<Head>) -> usize {
        let mut above = Vec::new();
        let mut shared = *self.node(head.node);
        while shared.edge.next == NOWHERE {
            above.push(shared);
            shared = *self.node(shared.edge.below);
        }

        let (size, mut next) = (self.nodes.len(), Some(shared.edge));
        while let Some(edge) = next {
            let mut node = self.push(shared.frame, edge.below, edge.trail, None);
            for upper in above.iter().rev() {
                node = self.push(upper.frame, node, upper.edge.trail, None);
            }
            heads.push(Head { node, ..head });
            next = self.edges.get(edge.next as usize).copied();
        }
        self.nodes.len() - size
    }
}
