//! The syntax tree: what a file says, before any name is looked up.

use crate::support::diagnostic::Span;

#[derive(Debug)]
pub(crate) struct File {
    pub(crate) items: Vec<Item>,
    pub(crate) has_labels: bool,
}

#[derive(Debug)]
pub(crate) enum Item {
    Rule(Rule),
    Token(TokenDeclaration),
    Skip(Text),
    Actions(Vec<Text>),
    Start(Vec<Text>),
    Level(Associativity, Vec<Lexeme>, Span),
    Cells(Cells),
    DefaultShift(Span),
    /// Without tokens it covers every literal.
    IgnoreCase(Vec<Lexeme>),
}

/// A name, a literal with its escapes decoded, or a pattern without its slashes.
#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub(crate) text: String,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum TokenDeclaration {
    Literal { name: Option<Text>, literal: Text },
    Pattern { name: Text, pattern: Text },
    External { name: Text },
}

/// A mention of a token or a level.
#[derive(Debug)]
pub(crate) enum Lexeme {
    Name(Text),
    Literal(Text),
    /// `$`, which only a cell takes.
    End(Span),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    NonAssoc,
    Unspecified,
}

#[derive(Debug)]
pub(crate) struct Cells {
    pub(crate) verdict: Verdict,
    pub(crate) context: Context,
    pub(crate) lexemes: Vec<Lexeme>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Shift,
    Reduce,
    Reject,
}

#[derive(Debug)]
pub(crate) enum Context {
    Action(Text),
    Term(Expression, Term),
}

#[derive(Debug)]
pub(crate) struct Rule {
    pub(crate) name: Text,
    pub(crate) parameters: Vec<Text>,
    pub(crate) terms: Vec<Term>,
}

#[derive(Debug)]
pub(crate) struct Term {
    pub(crate) parts: Vec<Part>,
    pub(crate) prec: Option<Lexeme>,
    /// Whether it holds a `0`.
    pub(crate) fails: bool,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct Part {
    pub(crate) label: Option<Text>,
    pub(crate) expression: Expression,
}

#[derive(Debug)]
pub(crate) struct Expression {
    pub(crate) form: Form,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum Form {
    Name(String),
    Literal(String),
    Action(String),
    /// A use of a rule with parameters. Each argument is a group.
    Instance(Text, Vec<Expression>),
    Group(Vec<Term>),
    Repeat(Box<Expression>, Repetition),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Repetition {
    Optional,
    Star,
    Plus,
}

impl File {
    pub(crate) fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.items.iter().filter_map(|item| match item {
            Item::Rule(rule) => Some(rule),
            _ => None,
        })
    }
}

impl Lexeme {
    pub(crate) fn span(&self) -> Span {
        match self {
            Self::Name(text) | Self::Literal(text) => text.span,
            Self::End(span) => *span,
        }
    }
}

impl TokenDeclaration {
    pub(crate) fn name(&self) -> Option<&Text> {
        match self {
            Self::Literal { name, .. } => name.as_ref(),
            Self::Pattern { name, .. } | Self::External { name } => Some(name),
        }
    }
}
