//! What a yacc file says about its language.

use std::fmt;

use super::dropped::Dropped;
use crate::grammar::Associativity;
use crate::support::diagnostic::{Diagnostic, Span};

/// One way to write a symbol. To Bison, `a`, `'a'` and `"a"` are three symbols.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Mention {
    Name(String),
    Character(char),
    String(String),
}

pub(super) type Placed = (Mention, Span);

#[derive(Default)]
pub(super) struct File {
    /// From `%token`, each with its alias.
    pub(super) tokens: Vec<(Placed, Option<String>)>,
    /// The tokens with the number 0, which is the end of the input.
    pub(super) ends: Vec<Mention>,
    /// From `%nterm` and `%type`: these need no rules.
    pub(super) typed: Vec<Mention>,
    pub(super) levels: Vec<(Associativity, Vec<Placed>)>,
    pub(super) starts: Vec<Placed>,
    pub(super) alternatives: Vec<Alternative>,
    pub(super) no_default_prec: bool,
    pub(super) dropped: Dropped,
    pub(super) warnings: Vec<Diagnostic>,
}

pub(super) struct Alternative {
    pub(super) head: Placed,
    /// Without its final action.
    pub(super) body: Vec<Part>,
    pub(super) prec: Option<Placed>,
}

pub(super) enum Part {
    Symbol(Placed),
    Action(Span),
}

impl fmt::Display for Mention {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => f.write_str(name),
            Self::Character(character) => write!(f, "{character:?}"),
            Self::String(text) => write!(f, "{text:?}"),
        }
    }
}
