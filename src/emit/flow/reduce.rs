//! Makes a flow graph reducible, since a Rust loop has only one way in.
//!
//! A cycle with several entries gets a copy of a few nodes where that is enough. Otherwise all the
//! jumps that labels cannot make go through one `match` on a state variable.

use super::graph::Shape;
use super::statement::Statement;
use super::structured::{Arm, Block, Exit, Flow, Node, NodeId, Subject};
use crate::emit::rust::names::{Case, Namespace};
use crate::support::id::{HashMap, Id, IdVec, IndexSet};

/// The most lines that are copied for one cycle, and for all of them.
const MAX_COPY: usize = 40;
const MAX_COPIES: usize = 120;
/// Each join costs a level of indentation in the node that dominates it.
const MAX_JOINS: usize = 6;
/// Nodes nest in one another no deeper than this within an arm of the dispatch.
const MAX_NESTING: usize = 7;

/// A cycle, and the nodes through which it is entered.
struct Tangle {
    nodes: Vec<NodeId>,
    entries: Vec<NodeId>,
}

/// Returns the variants of the state variable, if there is one.
pub(crate) fn make_reducible(flow: &mut Flow) -> Vec<String> {
    let mut copied = Flow { nodes: flow.nodes.clone(), entry: flow.entry };
    let mut budget = MAX_COPIES;
    while let Some(tangle) = find_tangle(&copied) {
        match untangle(&mut copied, &tangle).and_then(|cost| budget.checked_sub(cost)) {
            Some(left) => budget = left,
            None => return add_dispatch(flow),
        }
    }
    if crowded(&copied, 2 * MAX_NESTING).is_some() {
        return add_dispatch(flow);
    }
    *flow = copied;
    Vec::new()
}

/// An outermost cycle with several entries.
fn find_tangle(flow: &Flow) -> Option<Tangle> {
    let sources = flow.sources();
    let mut regions = vec![flow.order()];
    while let Some(region) = regions.pop() {
        for mut nodes in flow.cycles(&region, &sources) {
            nodes.sort_unstable();
            let is_outside = |node: &NodeId| nodes.binary_search(node).is_err();
            let is_entry =
                |&node: &NodeId| node == flow.entry || sources[node].iter().any(is_outside);
            let entries: Vec<_> = nodes.iter().copied().filter(is_entry).collect();
            if entries.len() > 1 {
                return Some(Tangle { nodes, entries });
            }
            nodes.retain(|node| !entries.contains(node));
            regions.push(nodes);
        }
    }
    None
}

/// Leaves the cycle one entry, by copying the way from the others to it. Returns the lines copied.
fn untangle(flow: &mut Flow, Tangle { nodes, entries }: &Tangle) -> Option<usize> {
    let is_inside = |node: NodeId| nodes.binary_search(&node).is_ok();
    let way = |header: &NodeId| flow.order_from(entries, |node| is_inside(node) && node != *header);
    let size = |way: &Vec<NodeId>| way.iter().map(|&node| flow.nodes[node].size()).sum::<usize>();
    let way = entries.iter().map(way).min_by_key(size).filter(|way| size(way) <= MAX_COPY)?;
    let cost = size(&way);
    let copy = |node: NodeId| {
        let mut copy = flow.nodes[node].clone();
        copy.label = format!("first_{}", copy.label);
        while flow.nodes.iter().any(|other| other.label == copy.label) {
            copy.label.push('_');
        }
        (node, flow.nodes.push(copy))
    };
    let copies: HashMap<_, _> = way.into_iter().map(copy).collect();
    for node in flow.nodes.ids().filter(|&node| !is_inside(node)) {
        for Arm { block, .. } in &mut flow.nodes[node].arms {
            if let Some(&copy) = block.target().and_then(|target| copies.get(&target)) {
                block.exit = Exit::Goto(copy);
            }
        }
    }
    Some(cost)
}

/// The first nodes that would be indented too far, or the joins of a node that has too many.
fn crowded(flow: &Flow, max_nesting: usize) -> Option<Vec<NodeId>> {
    let shape = Shape::new(flow);
    let mut depths: IdVec<NodeId, usize> = IdVec::filled(0, flow.nodes.len());
    let mut crowded = Vec::new();
    for &node in &shape.order {
        let joins = &shape.dominated_joins[node];
        crowded.extend(joins.iter().take(joins.len().saturating_sub(MAX_JOINS)));
        if depths[node] > max_nesting {
            crowded.push(node);
            depths[node] = 0;
        }
        let is_dispatch = flow.nodes[node].subject == Subject::State;
        let inside = depths[node] + usize::from(shape.loops.contains(node));
        for (index, &join) in joins.iter().rev().enumerate() {
            depths[join] = if is_dispatch { 0 } else { inside + index };
        }
        let arms = &flow.nodes[node].arms;
        for (index, target) in
            arms.iter().enumerate().filter_map(|(index, arm)| Some((index, arm.block.target()?)))
        {
            if shape.ranks[target] > shape.ranks[node] && !shape.joins.contains(target) {
                let is_flat = arms.len() <= 2
                    && (index + 1 == arms.len() || arms[1].block.exit == Exit::Fail);
                depths[target] = if is_dispatch {
                    0
                } else {
                    inside + joins.len() + if is_flat { 0 } else { 2 }
                };
            }
        }
    }
    Some(crowded).filter(|crowded| !crowded.is_empty())
}

/// Routes jumps through a dispatch until what is left is reducible and not too deep.
fn add_dispatch(flow: &mut Flow) -> Vec<String> {
    let mut routed: IndexSet<NodeId> = IndexSet::from_iter([flow.entry]);
    loop {
        let (dispatched, variants) = with_dispatch(flow, &routed);
        let more = match find_tangle(&dispatched) {
            // The entry with the most jumps to it breaks the most cycles.
            Some(Tangle { entries, .. }) => {
                let sources = dispatched.sources();
                entries
                    .into_iter()
                    .max_by_key(|&entry| sources[entry].len())
                    .map(|entry| vec![entry])
            }
            None => crowded(&dispatched, MAX_NESTING),
        };
        let before = routed.len();
        routed.extend(more.into_iter().flatten().filter(|node| node.index() < flow.nodes.len()));
        if routed.len() == before {
            *flow = dispatched;
            return variants;
        }
    }
}

fn with_dispatch(flow: &Flow, routed: &IndexSet<NodeId>) -> (Flow, Vec<String>) {
    let mut namespace = Namespace::new(Case::Camel, &[]);
    let variants: Vec<_> =
        routed.iter().map(|&node| namespace.name(&flow.nodes[node].label)).collect();
    let dispatch = NodeId::new(flow.nodes.len());
    let mut nodes = flow.nodes.clone();
    for id in nodes.ids() {
        for Arm { block, .. } in &mut nodes[id].arms {
            // A node's jump to itself stays a loop of its own.
            if let Some(index) =
                block.target().filter(|&it| it != id).and_then(|it| routed.get_index_of(&it))
            {
                block.statements.push(Statement::Select(variants[index].clone()));
                block.exit = Exit::Goto(dispatch);
            }
        }
    }
    let arm = |(&node, variant)| Arm::new(vec![format!("State::{variant}")], Block::goto(node));
    let arms = routed.iter().zip(&variants).map(arm).collect();
    nodes.push(Node {
        label: "dispatch".to_owned(),
        equation: None,
        subject: Subject::State,
        arms,
    });
    (Flow { nodes, entry: dispatch }, variants)
}
