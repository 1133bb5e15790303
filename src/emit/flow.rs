//! The machine as a graph of Rust statements and jumps.

use super::statement::Statement;
use crate::support::id::{IdVec, id};

id!(NodeId);

pub(super) struct Flow {
    pub(super) nodes: IdVec<NodeId, Node>,
    pub(super) entry: NodeId,
}

#[derive(Clone)]
pub(super) struct Node {
    pub(super) label: String,
    /// The name and the terms of the equation that it stands for.
    pub(super) equation: Option<(String, Vec<String>)>,
    pub(super) subject: Subject,
    /// The last one takes whatever the others leave.
    pub(super) arms: Vec<Arm>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Subject {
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
    pub(super) fn text(&self) -> &str {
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
pub(super) struct Arm {
    /// Alternatives; none where the arm takes everything.
    pub(super) patterns: Vec<String>,
    /// What the patterns stand for, where they are only numbers from a table.
    pub(super) cases: Vec<String>,
    /// The patterns as the condition of an `if`, for an arm that is best tested on its own.
    pub(super) condition: Option<String>,
    pub(super) block: Block,
}

impl Arm {
    pub(super) fn new(patterns: Vec<String>, block: Block) -> Self {
        Self {
            patterns,
            cases: Vec::new(),
            condition: None,
            block,
        }
    }

    /// Whether each alternative fits a line, however deep it stands.
    pub(super) fn is_narrow(&self) -> bool {
        self.patterns.iter().all(|pattern| pattern.len() <= 48)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Block {
    pub(super) statements: Vec<Statement>,
    pub(super) exit: Exit,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Exit {
    Goto(NodeId),
    Accept,
    Fail,
}

impl Block {
    pub(super) fn goto(node: NodeId) -> Self {
        Self {
            statements: Vec::new(),
            exit: Exit::Goto(node),
        }
    }

    pub(super) fn target(&self) -> Option<NodeId> {
        match self.exit {
            Exit::Goto(node) => Some(node),
            _ => None,
        }
    }
}

impl Node {
    pub(super) fn targets(&self) -> impl Iterator<Item = NodeId> {
        self.arms.iter().filter_map(|arm| arm.block.target())
    }

    /// About how many lines it takes.
    pub(super) fn size(&self) -> usize {
        self.arms
            .iter()
            .map(|arm| arm.block.statements.len() + 3)
            .sum()
    }
}
