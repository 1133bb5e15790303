//! A tree and its nodes, as their users see them.

use crate::runtime::{
    COMMENT_LEAF, FIRST_RULE_NODE, FIRST_TOKEN, MADE_UP, Outline, Record, Rule, SKIPPED_LEAF,
    SKIPPED_NODE, Span, Token, start_of_record,
};

/// What a node of a tree stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// One of the grammar's rules. Groups and repetitions make no node of their own.
    Rule(Rule),
    /// A token of the input.
    Token(Token),
    /// Text between tokens, such as white space and comments.
    Trivia,
    /// A token that recovery made up. It has no text.
    Inserted(Token),
    /// Input that recovery dropped or did not reach.
    Skipped,
    /// Where recovery took yacc's `error` token. It has no text.
    Error,
    /// One match of a `%skip` that is not all white space. Only `with_comments` makes these.
    Comment,
}

/// A syntax tree whose leaves, in order, are the whole input.
pub struct Tree<'a, T: ?Sized = UsualText> {
    pub(in crate::runtime) outline: &'a Outline<'a>,
    pub(in crate::runtime) text: &'a T,
    pub(in crate::runtime) records: Vec<Record>,
    /// Whether the text after the last leaf is trivia, and not input that was never reached.
    pub(in crate::runtime) is_complete: bool,
}

/// One node of a [`Tree`].
pub struct Node<'t, 'a, T: ?Sized = UsualText> {
    pub(in crate::runtime) tree: &'t Tree<'a, T>,
    pub(in crate::runtime) index: usize,
    /// Whether it is the gap before that record. The root's gap is the one after its last child.
    pub(in crate::runtime) is_gap: bool,
}

// only without: bytes
pub type UsualText = str;
// only with: bytes
#[cfg(false)]
pub type UsualText = [u8];

/// Text or bytes.
pub trait TreeText {
    fn bytes(&self) -> &[u8];
    /// Empty if the span does not lie in the text.
    fn part(&self, span: Span) -> &Self;
    fn is_blank(&self) -> bool;
    fn quote(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result;
}

impl TreeText for str {
    fn bytes(&self) -> &[u8] {
        self.as_bytes()
    }

    #[inline]
    fn part(&self, span: Span) -> &Self {
        self.get(span).unwrap_or("")
    }

    fn is_blank(&self) -> bool {
        self.trim_start().is_empty()
    }

    fn quote(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "{self:?}")
    }
}

// only with: bytes
impl TreeText for [u8] {
    fn bytes(&self) -> &[u8] {
        self
    }

    #[inline]
    fn part(&self, span: Span) -> &Self {
        self.get(span).unwrap_or(&[])
    }

    fn is_blank(&self) -> bool {
        self.iter().all(|byte| matches!(byte, b' ' | b'\t'..=b'\r'))
    }

    fn quote(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "\"{}\"", self.escape_ascii())
    }
}

impl<'t, 'a, T: TreeText + ?Sized> Node<'t, 'a, T> {
    /// What it stands for.
    #[inline]
    pub fn kind(self) -> Kind {
        self.describe().0
    }

    /// The name of its rule or token, or else of its kind.
    pub fn name(self) -> &'a str {
        self.describe().1
    }

    #[inline]
    fn describe(self) -> (Kind, &'a str) {
        let (outline, Record { name, from, .. }) = (self.tree.outline, self.record());
        match name {
            _ if self.is_gap && self.is_at_root() && !self.tree.is_complete => {
                (Kind::Skipped, "skipped")
            }
            _ if self.is_gap => (Kind::Trivia, "trivia"),
            SKIPPED_LEAF | SKIPPED_NODE => (Kind::Skipped, "skipped"),
            COMMENT_LEAF => (Kind::Comment, "comment"),
            FIRST_RULE_NODE.. => {
                let (rule, name) = outline.rules[usize::from(name - FIRST_RULE_NODE)];
                (Kind::Rule(rule), name)
            }
            _ => match outline.tokens.get(usize::from(name - FIRST_TOKEN)) {
                Some(&(token, name)) if from == MADE_UP => (Kind::Inserted(token), name),
                Some(&(token, name)) => (Kind::Token(token), name),
                None => (Kind::Error, "error"),
            },
        }
    }

    /// Where it lies in the input.
    #[inline]
    pub fn span(self) -> Span {
        let (records, end) = (&self.tree.records, self.record().end as usize);
        let whole = end.max(self.tree.text.bytes().len());
        match (self.is_at_root(), self.is_gap) {
            (true, false) => 0..whole,
            (true, true) => end..whole,
            (false, false) => start_of_record(records, self.index)..end,
            (false, true) => {
                records[self.first() - 1].end as usize..start_of_record(records, self.index)
            }
        }
    }

    /// The input that it covers.
    #[inline]
    pub fn text(self) -> &'a T {
        self.tree.text.part(self.span())
    }

    /// Its labels in the term of its parent, with those of the groups that pass it on.
    pub fn labels(self) -> &'a [&'a str] {
        let role = self.tree.outline.roles.get(usize::from(self.record().role));
        let is_symbol = !self.is_gap && !self.record().is_skipped();
        role.filter(|_| is_symbol).map_or(&[], |labels| labels)
    }
}

impl<T: ?Sized> Clone for Tree<'_, T> {
    fn clone(&self) -> Self {
        Self { records: self.records.clone(), ..*self }
    }
}

impl<T: ?Sized> Clone for Node<'_, '_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Node<'_, '_, T> {}

/// Two nodes are equal if they are the same node of the same tree.
impl<T: ?Sized> PartialEq for Node<'_, '_, T> {
    fn eq(&self, other: &Self) -> bool {
        let is_same_tree = core::ptr::eq(self.tree, other.tree);
        is_same_tree && (self.index, self.is_gap) == (other.index, other.is_gap)
    }
}

impl<T: ?Sized> Eq for Node<'_, '_, T> {}

impl<T: ?Sized> core::hash::Hash for Node<'_, '_, T> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        core::hash::Hash::hash(&(self.index, self.is_gap), state);
    }
}

/// Deeper nodes show their depth as a number, which keeps the text linear in the size of the tree.
const MAX_TREE_INDENT: usize = 40;

/// A line for each node.
impl<T: TreeText + ?Sized> core::fmt::Display for Tree<'_, T> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        for (depth, node) in self.walk() {
            match depth {
                0..=MAX_TREE_INDENT => write!(f, "{:1$}", "", 2 * depth)?,
                _ => write!(f, "[{depth}] ")?,
            }
            writeln!(f, "{node:?}")?;
        }
        Ok(())
    }
}

impl<T: TreeText + ?Sized> core::fmt::Debug for Tree<'_, T> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        core::fmt::Display::fmt(self, f)
    }
}

impl<T: TreeText + ?Sized> core::fmt::Debug for Node<'_, '_, T> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "{} {:?}", self.name(), self.span())?;
        match self.kind() {
            Kind::Inserted(_) => f.write_str(" inserted"),
            Kind::Rule(_) | Kind::Error => Ok(()),
            _ if self.last_child().is_some() => Ok(()),
            _ => f.write_str(" ").and_then(|()| self.text().quote(f)),
        }
    }
}
