//! Moves each read from the jumps that end with it to the head of the node that they lead to.
//!
//! A state then has one read however many arms lead to it. Its reader is inlined once, directly
//! before the test of what it has read, and the compiler can join the two. A node that is also
//! reached with the lexeme already read gets a second way in: `'read_ef` before `'ef`.

use super::node::{Arm, Block, Exit, Flow, Node, NodeId, Subject};
use super::step::Step;
use crate::support::id::IdVec;

pub(super) fn share_reads(flow: &mut Flow) {
    let arrivals = flow.arrivals();
    let mut reading: IdVec<NodeId, Vec<(NodeId, usize)>> =
        IdVec::filled(Vec::new(), flow.nodes.len());
    for node in flow.order() {
        for (index, Arm { block, .. }) in flow.nodes[node].arms.iter().enumerate() {
            if let (Some(Step::Read(_) | Step::Next(_)), Some(target)) =
                (block.steps.last(), block.target())
            {
                reading[target].push((node, index));
            }
        }
    }

    for (target, jumps) in reading.entries() {
        if jumps.len() == arrivals[target] {
            flow.nodes[target].read = take_reads(flow, jumps);
        } else if jumps.len() > 1 {
            let name = format!("read_{}", flow.nodes[target].name);
            let mut node =
                Node::new(name, Subject::Cases, vec![Arm::new(Vec::new(), Block::goto(target))]);
            node.read = take_reads(flow, jumps);
            let exit = Exit::Goto(flow.nodes.push(node));
            jumps.iter().for_each(|&(node, arm)| flow.nodes[node].arms[arm].block.exit = exit);
        }
    }
}

/// Takes the last step from each of these arms, and returns the one that does for them all. If
/// any arm only reads, each of the others keeps its shift.
fn take_reads(flow: &mut Flow, jumps: &[(NodeId, usize)]) -> Option<Step> {
    let last = |&(node, arm): &(NodeId, usize)| flow.nodes[node].arms[arm].block.steps.last();
    let shared = *jumps.iter().filter_map(last).max_by_key(|it| matches!(it, Step::Read(_)))?;
    for &(node, arm) in jumps {
        let steps = &mut flow.nodes[node].arms[arm].block.steps;
        if steps.pop() != Some(shared) {
            steps.push(Step::Shift);
        }
    }
    Some(shared)
}
