//! Gives every cycle of a flow graph one way in, by copying a few nodes.
//!
//! If `a` and `b` jump to each other and both are entered from outside, then the jumps from outside
//! to `b` go to a copy of it instead, and `a` heads the loop.

use super::nest::{Tangle, nest};
use super::node::{Arm, Exit, Flow, NodeId};
use crate::support::id::{HashMap, HashSet};

/// The most lines that are copied for one cycle, and for all of them.
const MAX_COPY: usize = 40;
const MAX_COPIES: usize = 120;

/// `None` if it would take too many copies.
pub(super) fn untangled(flow: &Flow) -> Option<Flow> {
    let mut flow = flow.clone();
    let mut budget = MAX_COPIES;
    loop {
        match nest(&flow.order(), &[flow.entry], |node| flow.nodes[node].targets().collect()) {
            Ok(_) => return Some(flow),
            Err(Tangle::TooDeep) => return None,
            Err(Tangle::Entries { cycle, entries }) => {
                let cycle = cycle.into_iter().collect();
                let way = shortest_way(&flow, &cycle, &entries)?;
                budget = budget.checked_sub(size(&flow, &way))?;
                copy(&mut flow, &cycle, &way);
            }
        }
    }
}

fn size(flow: &Flow, nodes: &[NodeId]) -> usize {
    nodes.iter().map(|&node| flow.nodes[node].size()).sum()
}

/// The nodes that lead from the other entries to the one that makes the best head.
fn shortest_way(flow: &Flow, cycle: &HashSet<NodeId>, entries: &[NodeId]) -> Option<Vec<NodeId>> {
    let way = |&head: &NodeId| flow.order_from(entries, |it| it != head && cycle.contains(&it));
    let shortest = entries.iter().map(way).min_by_key(|way| size(flow, way))?;
    (size(flow, &shortest) <= MAX_COPY).then_some(shortest)
}

/// Sends the jumps from outside the cycle through copies of the nodes of `way`.
fn copy(flow: &mut Flow, cycle: &HashSet<NodeId>, way: &[NodeId]) {
    let copy = |&node: &NodeId| {
        let mut copy = flow.nodes[node].clone();
        copy.name = format!("first_{}", copy.name);
        (node, flow.nodes.push(copy))
    };
    let copies: HashMap<_, _> = way.iter().map(copy).collect();

    for node in flow.nodes.ids().filter(|node| !cycle.contains(node)) {
        for Arm { block, .. } in &mut flow.nodes[node].arms {
            if let Some(&copy) = block.target().and_then(|target| copies.get(&target)) {
                block.exit = Exit::Goto(copy);
            }
        }
    }
}
