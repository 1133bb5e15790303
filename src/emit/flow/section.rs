//! Groups the nodes of a flow graph into sections, which are what jumps lead to.
//!
//! A node that only one jump leads to stands in that jump's place, if it is small or needs no more
//! indentation there. Every other node heads a section. So a section is a tree of nodes with one way
//! in: after `"goto"`, the test for a name and the end of the term all stand in the arm of `"goto"`.

use std::collections::BTreeSet;

use super::node::{Flow, NodeId, Subject};
use crate::emit::rust::names::{Case, Namespace};
use crate::support::id::{IdVec, id};

id!(SectionId);

/// The section where the machine starts.
pub(super) const ENTRY: SectionId = SectionId(0);

/// The most lines that stand inside an arm in place of a jump.
const MAX_NESTED: usize = 14;
/// A chain of nodes is broken after this many lines, so that a function can be cut there.
const MAX_CHAIN: usize = 400;

pub(super) struct Section {
    pub(super) head: NodeId,
    pub(super) label: String,
    /// Its variant of `Label`.
    pub(super) variant: String,
    /// One for each jump out of it, or back to its head.
    pub(super) targets: Vec<SectionId>,
    /// About how many lines it takes.
    pub(super) size: usize,
}

pub(super) struct Sections {
    /// The entry's is the first, and each comes after one that jumps to it.
    pub(super) all: IdVec<SectionId, Section>,
    /// The section that each node heads, if it heads one.
    pub(super) headed: IdVec<NodeId, Option<SectionId>>,
}

impl Sections {
    pub(super) fn new(flow: &Flow) -> Self {
        let order = flow.order();
        let (is_head, sizes) = heads(flow, &order);

        // A label may also name a function, beside those of the steps and the parameters.
        let steps = order.iter().flat_map(|&node| flow.nodes[node].steps());
        let mut reserved =
            Vec::from_iter(steps.map(|step| step.signature().name).collect::<BTreeSet<_>>());
        reserved.extend(["dispatch", "m"]);
        reserved.extend((flow.nodes[flow.entry].subject == Subject::Start).then_some("start"));
        let mut labels = Namespace::new(Case::Snake, &reserved);
        let mut variants = Namespace::new(Case::Camel, &["Accept"]);
        let mut all: IdVec<SectionId, Section> = IdVec::new();
        let mut headed = IdVec::filled(None, flow.nodes.len());
        for &head in order.iter().filter(|&&node| is_head[node]) {
            let name = &flow.nodes[head].name;
            let (label, variant) = (labels.name(name), variants.name(name));
            let section = Section { head, label, variant, targets: Vec::new(), size: sizes[head] };
            headed[head] = Some(all.push(section));
        }

        for section in all.iter_mut() {
            let mut members = vec![section.head];
            while let Some(node) = members.pop() {
                for target in flow.nodes[node].targets() {
                    match headed[target] {
                        Some(id) => section.targets.push(id),
                        None => members.push(target),
                    }
                }
            }
        }
        Self { all, headed }
    }

    /// About how many lines they take.
    pub(super) fn size(&self) -> usize {
        self.all.iter().map(|section| section.size).sum()
    }
}

/// Which nodes head a section, and the size of each node with all that stand inside it.
fn heads(flow: &Flow, order: &[NodeId]) -> (IdVec<NodeId, bool>, IdVec<NodeId, usize>) {
    let mut is_head: IdVec<NodeId, bool> = flow.arrivals().iter().map(|&it| it > 1).collect();
    is_head[flow.entry] = true;

    let mut sizes = IdVec::filled(0, flow.nodes.len());
    for &id in order.iter().rev() {
        let node = &flow.nodes[id];
        let unbraced = node.unbraced().and_then(|arm| arm.block.target());
        sizes[id] = node.size();
        for target in node.targets() {
            let room = if Some(target) == unbraced { MAX_CHAIN } else { MAX_NESTED };
            is_head[target] |= sizes[target] > room;
            sizes[id] += if is_head[target] { 0 } else { sizes[target] };
        }
    }
    (is_head, sizes)
}
