//! The syntax tree: what a file says, before any name is looked up.

use crate::support::diagnostic::Span;

/// How deep groups, repetitions and arguments may nest. It bounds every recursion over them.
pub(crate) const MAX_NESTING: usize = 64;

#[derive(Debug)]
pub(crate) struct File {
    pub(crate) items: Vec<Item>,
    pub(crate) has_labels: bool,
    /// Whether it says `%bytes`.
    pub(crate) is_bytes: bool,
}

#[derive(Debug)]
pub(crate) enum Item {
    Rule(Rule),
    Token(TokenDeclaration),
    /// `%token NAME | …`: one more way to match a token.
    Alternative(Text, Box<Recipe>),
    Skip(Box<Recipe>),
    /// `%skip ε`.
    SkipNothing(Span),
    /// `%pattern`: a name and what it stands for.
    Pattern(Text, Matcher),
    /// Without tokens it covers them all.
    Contextual(Vec<Lexeme>),
    Tight(Vec<Text>),
    Indent(Box<Indent>),
    Silent(Vec<Lexeme>),
    /// `%name`: a token or a rule, and what messages call it.
    Name(Lexeme, Text),
    /// One that was not replaced by its file.
    Include(Text),
    Prefer(Vec<Text>),
    Resume(Vec<Text>),
    Eager,
    Actions(Vec<Text>),
    Start(Vec<Text>),
    Level(Associativity, Vec<Lexeme>, Span),
    Cells(Cells),
    DefaultShift(Span),
    DefaultFork(Span),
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
    Literal {
        name: Option<Text>,
        literal: Text,
    },
    /// A pattern, or a literal with a clause.
    Pattern {
        name: Text,
        recipe: Box<Recipe>,
    },
    /// `%token NAME` alone.
    External {
        name: Text,
    },
    /// One of `%external`.
    Hook {
        name: Text,
    },
    /// One of `%indent`.
    Layout {
        name: Text,
    },
}

/// How a token or a skip is matched.
#[derive(Debug)]
pub(crate) struct Recipe {
    /// All of it, if there is no closer.
    pub(crate) opener: Matcher,
    pub(crate) closer: Option<Closer>,
    pub(crate) follower: Option<Follower>,
}

#[derive(Debug)]
pub(crate) enum Matcher {
    Literal(Text),
    Pattern(Text),
}

#[derive(Debug)]
pub(crate) enum Closer {
    Until(Matcher),
    Nested(Text),
}

/// `%before`, or `%not_before`.
#[derive(Debug)]
pub(crate) struct Follower {
    pub(crate) matcher: Matcher,
    pub(crate) is_wanted: bool,
}

#[derive(Debug)]
pub(crate) struct Indent {
    pub(crate) names: [Text; 3],
    /// An opening token, then its closing one, and so on.
    pub(crate) except: Vec<Lexeme>,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) struct Include {
    pub(crate) file: Text,
    /// The whole directive, with any `;`.
    pub(crate) span: Span,
}

/// A mention of a token or a level.
#[derive(Debug)]
pub(crate) enum Lexeme {
    Name(Text),
    Literal(Text),
    /// `$`, which only a cell, a level and `%prec` take.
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
    Fork,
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
    /// `$` is a name too, as `error` is.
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

impl Matcher {
    pub(crate) fn text(&self) -> &Text {
        let (Self::Literal(text) | Self::Pattern(text)) = self;
        text
    }
}

impl Recipe {
    /// Its text, if it is a literal that only a follower sets apart from a plain one.
    pub(crate) fn literal(&self) -> Option<&Text> {
        match (&self.opener, &self.closer) {
            (Matcher::Literal(literal), None) => Some(literal),
            _ => None,
        }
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
            Self::Pattern { name, .. }
            | Self::External { name }
            | Self::Hook { name }
            | Self::Layout { name } => Some(name),
        }
    }
}
