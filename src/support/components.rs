//! The strongly connected components of a graph: Kosaraju's algorithm, without recursion.
//!
//! One search lists the nodes as it finishes them. A second follows the edges backwards, from the
//! last finished on, and each of its trees is a component. For `a -> b`, `b -> a`, `b -> c` these
//! are `{a, b}` and then `{c}`.

use crate::support::id::{Id, IdVec, id};

id! {
    /// An edge never leads to a component with a smaller id.
    ComponentId
}

pub(crate) fn components<I: Id>(edges: &IdVec<I, Vec<I>>) -> IdVec<I, ComponentId> {
    let mut reversed = IdVec::filled(Vec::new(), edges.len());
    let mut unplaced = IdVec::filled(false, edges.len());
    let mut finished = Vec::new();
    for root in edges.ids() {
        if std::mem::replace(&mut unplaced[root], true) {
            continue;
        }
        let mut path = vec![(root, edges[root].iter())];
        while let Some((node, rest)) = path.last_mut() {
            let Some(&next) = rest.next() else {
                finished.push(*node);
                path.pop();
                continue;
            };
            reversed[next].push(*node);
            if !std::mem::replace(&mut unplaced[next], true) {
                path.push((next, edges[next].iter()));
            }
        }
    }

    let mut components = IdVec::filled(ComponentId::new(0), edges.len());
    for (number, &root) in finished.iter().rev().enumerate() {
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            if std::mem::replace(&mut unplaced[node], false) {
                components[node] = ComponentId::new(number);
                pending.extend(&reversed[node]);
            }
        }
    }
    components
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loop_is_one_component_and_edges_lead_onwards() {
        let node = ComponentId::new;
        let edges = [vec![], vec![node(2)], vec![node(1), node(0)]].into_iter().collect();
        let found = components::<ComponentId>(&edges);
        assert!(found[node(1)] == found[node(2)] && found[node(2)] < found[node(0)]);
    }
}
