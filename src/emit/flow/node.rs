//! The flow graph: the machine as tests, the steps that follow each outcome, and jumps.

use super::step::Step;
use super::switch::SwitchId;
use crate::grammar::TokenId;
use crate::machine::{FrameId, StateId};
use crate::support::id::{IdSet, IdVec, id};

id!(NodeId);

#[derive(Clone)]
pub(super) struct Flow {
    pub(super) nodes: IdVec<NodeId, Node>,
    pub(super) entry: NodeId,
}

#[derive(Clone)]
pub(super) struct Node {
    /// What its label is made from.
    pub(super) name: String,
    /// The state whose equation explains it.
    pub(super) state: Option<StateId>,
    /// The read that comes before its test.
    pub(super) read: Option<Step>,
    pub(super) subject: Subject,
    /// The last one takes whatever the others leave.
    pub(super) arms: Vec<Arm>,
    /// So many of the first arms are each tested by an `if`.
    pub(super) guards: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    /// The top frame, the lexeme or both, as the cases of the arms need.
    Cases,
    /// This and the rest give the number of an arm.
    Switch(SwitchId),
    Trial(StateId),
    Fork(StateId),
    Start,
}

#[derive(Clone)]
pub(super) struct Arm {
    pub(super) cases: Vec<Case>,
    /// Where the subject gives a number, the constant that stands for this arm's.
    pub(super) constant: Option<String>,
    pub(super) block: Block,
}

/// Any of these frames with any of these lexemes. An empty list matches anything.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Case {
    pub(super) frames: Vec<FrameId>,
    pub(super) lexemes: Vec<TokenId>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Block {
    pub(super) steps: Vec<Step>,
    pub(super) exit: Exit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Exit {
    Goto(NodeId),
    Accept,
    Fail,
}

impl Flow {
    /// The nodes that `roots` reach within `is_allowed`, in reverse postorder.
    pub(super) fn order_from(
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

    /// The nodes that the entry reaches. Each comes after a node that jumps to it.
    pub(super) fn order(&self) -> Vec<NodeId> {
        self.order_from(&[self.entry], |_| true)
    }

    /// For each node, how many jumps lead to it. Entering the function is one.
    pub(super) fn arrivals(&self) -> IdVec<NodeId, usize> {
        let mut arrivals = IdVec::filled(0, self.nodes.len());
        let targets = self.order().into_iter().flat_map(|node| self.nodes[node].targets());
        targets.chain([self.entry]).for_each(|target| arrivals[target] += 1);
        arrivals
    }
}

impl Node {
    pub(super) fn new(name: String, subject: Subject, arms: Vec<Arm>) -> Self {
        Self { name, state: None, read: None, subject, arms, guards: 0 }
    }

    pub(super) fn targets(&self) -> impl Iterator<Item = NodeId> {
        self.arms.iter().filter_map(|arm| arm.block.target())
    }

    pub(super) fn steps(&self) -> impl Iterator<Item = Step> {
        self.read
            .into_iter()
            .chain(self.arms.iter().flat_map(|arm| arm.block.steps.iter().copied()))
    }

    /// The one lexeme on which it does not fail, once the guards are past.
    pub(super) fn expected(&self) -> Option<TokenId> {
        let [wanted, other] = &self.arms[self.guards..] else {
            return None;
        };
        let [Case { frames, lexemes }] = &wanted.cases[..] else {
            return None;
        };
        let is_plain = self.subject == Subject::Cases && frames.is_empty() && lexemes.len() == 1;
        (is_plain && other.block.exit == Exit::Fail).then(|| lexemes[0])
    }

    /// The arm that needs no braces, because all others are dealt with before it.
    pub(super) fn unbraced(&self) -> Option<&Arm> {
        let is_only = self.arms.len() == self.guards + 1;
        (is_only || self.expected().is_some()).then(|| &self.arms[self.guards])
    }

    /// About how many lines it takes.
    pub(super) fn size(&self) -> usize {
        let braces = if self.guards == 0 && self.unbraced().is_some() { 0 } else { 2 };
        let arms = self.arms.iter().map(|arm| arm.block.steps.len() + braces);
        arms.sum::<usize>() + usize::from(self.read.is_some()) + 1
    }
}

impl Arm {
    pub(super) fn new(cases: Vec<Case>, block: Block) -> Self {
        Self { cases, constant: None, block }
    }
}

impl Block {
    pub(super) fn goto(node: NodeId) -> Self {
        Self { steps: Vec::new(), exit: Exit::Goto(node) }
    }

    pub(super) fn target(&self) -> Option<NodeId> {
        match self.exit {
            Exit::Goto(node) => Some(node),
            _ => None,
        }
    }
}
