//! How a tree lies in memory: one record for each token and each rule, children before parents.
//!
//! A node's descendants are the records just before it, so its size tells where they start, and
//! the record before those is its previous sibling. Links are distances, which lets a subtree move.
//! Trivia has no record: it is the gap between two neighbours. The first record is a blank, so
//! that every other has one before it.
//!
//! ```text
//! 1 + 2      blank  1  expr  +  2  expr  expr
//! size              0  1     0  0  1     5
//! parent            1  4     3  1  1
//! ```

use crate::runtime::{Code, END, INVALID, Rule, Token};

#[derive(Clone, Copy, Default)]
pub struct Record {
    /// For a leaf its start, or `MADE_UP`. For a node its size times two, plus `LOOSE`.
    pub from: u32,
    /// The end of the last leaf up to here, so it never falls from one record to the next.
    pub end: u32,
    /// How far ahead its parent lies.
    pub parent: u32,
    /// A token's code, or one of the constants below.
    pub name: u16,
    /// An index into `Outline::roles`.
    pub role: u16,
}

/// The start of a token that recovery inserted.
pub const MADE_UP: u32 = u32::MAX;
/// Marks a node that starts with something empty, and so where the leaf before it ends.
pub const LOOSE: u32 = 1;

pub const SKIPPED_LEAF: u16 = INVALID;
pub const COMMENT_LEAF: u16 = END;
/// Above every token's code, with room for every rule after it.
pub const SKIPPED_NODE: u16 = 15_000;
pub const FIRST_RULE_NODE: u16 = SKIPPED_NODE + 1;

/// Offsets and sizes must fit a record.
pub const MAX_TREE_TEXT: usize = MADE_UP as usize - 1;
pub const MAX_RECORDS: usize = (u32::MAX / 2) as usize;

impl Record {
    #[inline(always)]
    pub fn is_leaf(self) -> bool {
        self.name < SKIPPED_NODE
    }

    /// The number of records below it.
    #[inline(always)]
    pub fn size(self) -> usize {
        if self.is_leaf() { 0 } else { (self.from >> 1) as usize }
    }

    #[inline(always)]
    pub fn is_loose(self) -> bool {
        !self.is_leaf() && self.from & LOOSE != 0
    }

    /// Whether it stands for no symbol of a term.
    #[inline(always)]
    pub fn is_skipped(self) -> bool {
        self.name == SKIPPED_LEAF || self.name == SKIPPED_NODE
    }
}

/// Where the record at `index` starts in the text.
#[inline]
pub fn start_of_record(records: &[Record], index: usize) -> usize {
    let first = index - records[index].size();
    match records[first] {
        _ if records[index].is_loose() => records[first - 1].end as usize,
        Record { from: MADE_UP, end, .. } => end as usize,
        Record { from, .. } => from as usize,
    }
}

/// What a tree knows of its grammar.
pub struct Outline<'a> {
    /// For each term.
    pub shapes: &'a [TermShape<'a>],
    /// The labels that each role bears. The first role has none.
    pub roles: &'a [&'a [&'a str]],
    /// The rules that make nodes, with their names. The start rules come first.
    pub rules: &'a [(Rule, &'a str)],
    pub tokens: &'a [(Token, &'a str)],
    // only with: end
    /// The code of `$`, which makes no leaf.
    pub end_token: Option<Code>,
    // only with: indent
    /// The code of the token that ends a block.
    pub dedent: Option<Code>,
    // only with: error_token recovery
    /// The numbers of the groups, options and repetitions among the grammar's rules, ascending.
    pub helpers: &'a [u32],
}

/// What the end of a term does to the records of its symbols.
#[derive(Clone, Copy)]
pub enum TermShape<'a> {
    /// They become the children of a node of this rule.
    Node(u16, &'a [Slot]),
    /// They become one group, option or repetition, which has no record.
    Helper(&'a [Slot]),
    /// They join the repetition before them.
    Step(&'a [Slot]),
}

/// A symbol of a term, with the role that it gets there.
#[derive(Clone, Copy, Debug)]
pub enum Slot {
    Token(u16),
    Rule(u16),
    /// Its records have roles within the helper. Adding the number gives their roles here.
    Helper(u16),
    /// yacc's `error`, which takes in what was skipped before it.
    Error(u16),
}
