//! Orders the vertices of a graph so that every edge leads forward, or back to the head of a loop
//! that holds its source.
//!
//! Each strongly connected component is a loop. Without the edges to its one way in, it falls
//! apart into smaller components, which are the loops inside it. With the edges `a → b → c → b`,
//! `c → a` and `c → d`, the order is `loop { a, loop { b, c } }, d`.

use crate::support::components::components;
use crate::support::id::{HashMap, Id, IdVec};

/// Loops nest no deeper than this, which bounds the indentation.
const MAX_DEPTH: usize = 8;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Nest<I> {
    Vertex(I),
    /// Its head, and its content, of which the head is the first.
    Loop(I, Vec<Nest<I>>),
}

/// Why a graph cannot be written with labelled loops and blocks alone.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Tangle<I> {
    /// A cycle with several ways in. A Rust loop has only one.
    Entries {
        cycle: Vec<I>,
        entries: Vec<I>,
    },
    TooDeep,
}

impl<I: Id> Nest<I> {
    pub(super) fn head(&self) -> I {
        match self {
            Self::Vertex(head) | Self::Loop(head, _) => *head,
        }
    }
}

/// Orders `vertices`, which are all that `entries` reach.
pub(super) fn nest<I: Id + Eq>(
    vertices: &[I],
    entries: &[I],
    targets: impl Fn(I) -> Vec<I>,
) -> Result<Vec<Nest<I>>, Tangle<I>> {
    order(vertices, entries, &targets, 0)
}

/// Inside a loop, `entries` is its head, and the edges to that are left out.
fn order<I: Id + Eq>(
    vertices: &[I],
    entries: &[I],
    targets: &dyn Fn(I) -> Vec<I>,
    depth: usize,
) -> Result<Vec<Nest<I>>, Tangle<I>> {
    if depth > MAX_DEPTH {
        return Err(Tangle::TooDeep);
    }

    // The subgraph, with vertices numbered by their place in `vertices`.
    let places: HashMap<usize, I> =
        vertices.iter().enumerate().map(|(place, it)| (it.index(), I::new(place))).collect();
    let is_kept = |target: &I| depth == 0 || !entries.contains(target);
    let edges_of = |&vertex: &I| {
        let kept = targets(vertex).into_iter().rev().filter(is_kept);
        kept.filter_map(|target| places.get(&target.index()).copied()).collect()
    };
    let edges: IdVec<I, Vec<I>> = vertices.iter().map(edges_of).collect();

    let components = components(&edges);
    let mut is_entry = IdVec::filled(false, vertices.len());
    entries.iter().for_each(|entry| is_entry[places[&entry.index()]] = true);
    for (source, targets) in edges.entries() {
        targets.iter().for_each(|&it| is_entry[it] |= components[it] != components[source]);
    }

    let mut sorted: Vec<I> = edges.ids().collect();
    sorted.sort_by_key(|&place| components[place]);
    let nest = |members: &[I]| {
        let vertex = |place: &I| vertices[place.index()];
        let cycle: Vec<I> = members.iter().map(vertex).collect();
        let entries: Vec<I> = members.iter().filter(|&&it| is_entry[it]).map(vertex).collect();
        match (members, &entries[..]) {
            (&[only], _) if !edges[only].contains(&only) => Ok(Nest::Vertex(cycle[0])),
            (_, &[head]) => Ok(Nest::Loop(head, order(&cycle, &entries, targets, depth + 1)?)),
            _ => Err(Tangle::Entries { cycle, entries }),
        }
    };
    sorted.chunk_by(|&a, &b| components[a] == components[b]).map(nest).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::emit::flow::node::NodeId;

    fn nested(edges: &[&[usize]]) -> Result<Vec<Nest<NodeId>>, Tangle<NodeId>> {
        let vertices: Vec<_> = (0..edges.len()).map(NodeId::new).collect();
        nest(&vertices, &vertices[..1], |it| {
            edges[it.index()].iter().map(|&it| vertices[it]).collect()
        })
    }

    #[test]
    fn a_cycle_within_a_cycle_is_a_loop_within_a_loop() {
        let [a, b, c, d] = [0, 1, 2, 3].map(NodeId::new);
        let inner = Nest::Loop(b, vec![Nest::Vertex(b), Nest::Vertex(c)]);
        let expected = vec![Nest::Loop(a, vec![Nest::Vertex(a), inner]), Nest::Vertex(d)];
        assert_eq!(nested(&[&[1], &[2], &[0, 1, 3], &[]]), Ok(expected));
    }

    #[test]
    fn a_cycle_with_two_ways_in_is_a_tangle() {
        let cycle = [1, 2].map(NodeId::new).to_vec();
        let expected = Tangle::Entries { cycle: cycle.clone(), entries: cycle };
        assert_eq!(nested(&[&[1, 2], &[2], &[1]]), Err(expected));
    }
}
