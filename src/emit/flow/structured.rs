//! The machine as a graph of Rust statements and jumps.

use super::statement::Statement;
use crate::support::id::{IdVec, id};

id!(NodeId);

pub(crate) struct Flow {
    pub(crate) nodes: IdVec<NodeId, Node>,
    pub(crate) entry: NodeId,
}

#[derive(Clone)]
pub(crate) struct Node {
    pub(crate) label: String,
    /// The name and the terms of the equation that it stands for.
    pub(crate) equation: Option<(String, Vec<String>)>,
    pub(crate) subject: Subject,
    /// The last one takes whatever the others leave.
    pub(crate) arms: Vec<Arm>,
}

#[derive(Clone, PartialEq, Eq)]
pub(crate) enum Subject {
    Lexeme,
    Frame,
    /// `(frame, lexeme)`
    Both,
    /// A Rust expression.
    Other(String),
    /// The variable that stands in for the jumps that Rust's labels cannot make.
    State,
}

impl Subject {
    pub(crate) fn text(&self) -> &str {
        match self {
            Self::Lexeme => "m.look",
            Self::Frame => "m.top",
            Self::Both => "(m.top, m.look)",
            Self::State => "state",
            Self::Other(expression) => expression,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Arm {
    /// Alternatives; none where the arm takes everything.
    pub(crate) patterns: Vec<String>,
    /// What the patterns stand for, where they are only numbers from a table.
    pub(crate) cases: Vec<String>,
    /// The patterns as the condition of an `if`, for an arm that is best tested on its own.
    pub(crate) condition: Option<String>,
    pub(crate) block: Block,
}

impl Arm {
    pub(crate) fn new(patterns: Vec<String>, block: Block) -> Self {
        Self { patterns, cases: Vec::new(), condition: None, block }
    }

    /// Whether each alternative fits a line, however deep it stands.
    pub(crate) fn is_narrow(&self) -> bool {
        self.patterns.iter().all(|pattern| pattern.len() <= 48)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Block {
    pub(crate) statements: Vec<Statement>,
    pub(crate) exit: Exit,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Exit {
    Goto(NodeId),
    Accept,
    Fail,
}

impl Block {
    pub(crate) fn goto(node: NodeId) -> Self {
        Self { statements: Vec::new(), exit: Exit::Goto(node) }
    }

    pub(crate) fn target(&self) -> Option<NodeId> {
        match self.exit {
            Exit::Goto(node) => Some(node),
            _ => None,
        }
    }
}

impl Node {
    pub(crate) fn targets(&self) -> impl Iterator<Item = NodeId> {
        self.arms.iter().filter_map(|arm| arm.block.target())
    }

    /// About how many lines it takes.
    pub(crate) fn size(&self) -> usize {
        self.arms.iter().map(|arm| arm.block.statements.len() + 3).sum()
    }
}
