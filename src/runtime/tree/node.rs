//! Lossless syntax trees. They are flat vectors, so no depth overflows the call stack.

use crate::runtime::{Code, NONE, Rule, Sink, Source, Span, Symbol, Tables, Token};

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
}

#[derive(Clone, Debug)]
struct Element {
    kind: Kind,
    /// The index of its name among the rules' or the tokens'.
    name: u32,
    span: Span,
    children: core::ops::Range<usize>,
}

/// A syntax tree whose leaves, in order, are the whole input.
#[derive(Clone)]
pub struct Tree<'a> {
    tables: Tables<'a>,
    text: &'a str,
    /// The children of a node lie together, and the root comes last.
    elements: Vec<Element>,
}

/// One node of a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'t, 'a> {
    tree: &'t Tree<'a>,
    element: &'t Element,
}

impl<'a> Tree<'a> {
    /// The node of the start rule. It spans the whole input.
    pub fn root(&self) -> Node<'_, 'a> {
        Node { tree: self, element: &self.elements[self.elements.len() - 1] }
    }

    /// Every node with its depth, each before its children.
    pub fn walk(&self) -> impl Iterator<Item = (usize, Node<'_, 'a>)> + '_ {
        let mut open = vec![self.elements[self.elements.len() - 1..].iter()];
        core::iter::from_fn(move || {
            loop {
                let depth = open.len().checked_sub(1)?;
                if let Some(element) = open[depth].next() {
                    open.push(self.elements[element.children.clone()].iter());
                    return Some((depth, Node { tree: self, element }));
                }
                open.pop();
            }
        })
    }

    /// The nodes without children, in the order of the input.
    pub fn leaves(&self) -> impl Iterator<Item = Node<'_, 'a>> + '_ {
        self.walk().map(|(_, node)| node).filter(|node| node.element.children.is_empty())
    }
}

impl<'t, 'a> Node<'t, 'a> {
    /// What it stands for.
    pub fn kind(self) -> Kind {
        self.element.kind
    }

    /// The name of its rule or token, or else of its kind.
    pub fn name(self) -> &'a str {
        let Tables { rule_names, token_names, .. } = self.tree.tables;
        match self.element.kind {
            Kind::Rule(_) => rule_names[self.element.name as usize],
            Kind::Token(_) | Kind::Inserted(_) => token_names[self.element.name as usize],
            Kind::Trivia => "trivia",
            Kind::Skipped => "skipped",
            Kind::Error => "error",
        }
    }

    /// Where it lies in the input.
    pub fn span(self) -> Span {
        self.element.span.clone()
    }

    /// The input that it covers.
    pub fn text(self) -> &'a str {
        self.tree.text.get(self.span()).unwrap_or("")
    }

    /// Its children, in order.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'t, 'a>> + ExactSizeIterator {
        let tree = self.tree;
        tree.elements[self.element.children.clone()]
            .iter()
            .map(move |element| Node { tree, element })
    }
}

/// Deeper nodes show their depth as a number, which keeps the text linear in the size of the tree.
const MAX_INDENT: usize = 40;

/// A line for each node.
impl core::fmt::Display for Tree<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        for (depth, node) in self.walk() {
            match depth {
                0..=MAX_INDENT => write!(f, "{:1$}", "", 2 * depth)?,
                _ => write!(f, "[{depth}] ")?,
            }
            writeln!(f, "{node:?}")?;
        }
        Ok(())
    }
}

impl core::fmt::Debug for Tree<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        core::fmt::Display::fmt(self, f)
    }
}

impl core::fmt::Debug for Node<'_, '_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "{} {:?}", self.name(), self.span())?;
        match self.kind() {
            Kind::Inserted(_) => write!(f, " inserted"),
            Kind::Rule(_) | Kind::Error => Ok(()),
            _ if !self.element.children.is_empty() => Ok(()),
            _ => write!(f, " {:?}", self.text()),
        }
    }
}

/// The sink that builds a tree.
pub struct Builder<'a> {
    tables: Tables<'a>,
    elements: Vec<Element>,
    /// Elements without a parent yet, and where each symbol's start among them.
    orphans: Vec<Element>,
    starts: Vec<usize>,
    /// The end of the last leaf.
    end: usize,
}

impl<'a> Builder<'a> {
    pub fn new(tables: &Tables<'a>) -> Self {
        Self {
            tables: *tables,
            elements: Vec::new(),
            orphans: Vec::new(),
            starts: Vec::new(),
            end: 0,
        }
    }

    fn leaf(&mut self, kind: Kind, name: u32, end: usize) {
        let span = self.end..end.max(self.end);
        self.end = span.end;
        self.orphans.push(Element { kind, name, span, children: 0..0 });
    }

    fn trivia_up_to(&mut self, end: usize) {
        if end > self.end {
            self.leaf(Kind::Trivia, 0, end);
        }
    }

    /// Makes a parent of the orphans from `first` on.
    fn adopt(&mut self, kind: Kind, name: u32, first: usize) {
        let start = self.orphans.get(first).map_or(self.end, |child| child.span.start);
        let children = self.elements.len()..self.elements.len() + self.orphans.len() - first;
        self.elements.extend(self.orphans.drain(first..));
        self.orphans.push(Element { kind, name, span: start..self.end, children });
    }

    /// The tree of `text`, whose root is `rules[root]`, however far the parse came.
    pub fn finish(mut self, text: &'a str, root: usize, is_complete: bool) -> Tree<'a> {
        if is_complete {
            // The start rule's node also takes in what lies before and after it.
            let at = self.starts[0];
            let children = self.orphans[at].children.clone();
            self.orphans.splice(at..=at, self.elements.drain(children));
            self.trivia_up_to(text.len());
        } else if self.end < text.len() {
            self.leaf(Kind::Skipped, 0, text.len());
        }
        self.adopt(Kind::Rule(self.tables.rules[root]), root as u32, 0);
        self.elements.append(&mut self.orphans);
        Tree { tables: self.tables, text, elements: self.elements }
    }
}

impl<T> Sink<T> for Builder<'_> {
    type Error = core::convert::Infallible;

    fn shift(&mut self, code: Code, source: &mut impl Source<Text = T>) {
        let span = source.span().unwrap_or(0..0);
        self.trivia_up_to(span.start);
        self.starts.push(self.orphans.len());
        let kind = match self.tables.token(code) {
            Some(token) if source.is_inserted() => Kind::Inserted(token),
            Some(token) => Kind::Token(token),
            None => Kind::Error,
        };
        self.leaf(kind, u32::from(code - self.tables.codes().start), span.end);
    }

    fn close(&mut self, term: u32) -> Result<(), Self::Error> {
        let [length, _, node] = self.tables.terms[term as usize];
        let below = self.starts.len() - length as usize;
        let first = self.starts.get(below).copied().unwrap_or(self.orphans.len());
        self.starts.truncate(below);
        self.starts.push(first);
        if node != NONE {
            self.adopt(Kind::Rule(self.tables.rules[node as usize]), node, first);
        }
        Ok(())
    }

    fn skip(&mut self, _lexeme: Code, span: Span) {
        self.trivia_up_to(span.start);
        self.leaf(Kind::Skipped, 0, span.end);
    }

    fn discard(&mut self, _symbol: Symbol) {
        let first = self.starts.pop().unwrap_or(0);
        if self.orphans.get(first).is_some_and(|child| child.span.start < self.end) {
            self.adopt(Kind::Skipped, 0, first);
        } else {
            self.orphans.truncate(first);
        }
    }
}
