//! The strongly connected components of a graph of rules: Kosaraju's algorithm, without recursion.

use super::RuleId;
use crate::support::id::{Id, IdVec, id};

id! {
    /// An edge never leads to a component with a smaller id.
    ComponentId
}

pub(crate) fn components(edges: &IdVec<RuleId, Vec<RuleId>>) -> IdVec<RuleId, ComponentId> {
    let mut reversed = IdVec::filled(Vec::new(), edges.len());
    let mut unplaced = IdVec::filled(false, edges.len());
    let mut finished = Vec::new();
    for root in edges.ids() {
        if std::mem::replace(&mut unplaced[root], true) {
            continue;
        }
        let mut path = vec![(root, edges[root].iter())];
        while let Some((rule, rest)) = path.last_mut() {
            let Some(&next) = rest.next() else {
                finished.push(*rule);
                path.pop();
                continue;
            };
            reversed[next].push(*rule);
            if !std::mem::replace(&mut unplaced[next], true) {
                path.push((next, edges[next].iter()));
            }
        }
    }
    let mut components = IdVec::filled(ComponentId::new(0), edges.len());
    for (number, &root) in finished.iter().rev().enumerate() {
        let mut pending = vec![root];
        while let Some(rule) = pending.pop() {
            if std::mem::replace(&mut unplaced[rule], false) {
                components[rule] = ComponentId::new(number);
                pending.extend(&reversed[rule]);
            }
        }
    }
    components
}
