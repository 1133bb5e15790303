//! What a yacc file says about its language.

use std::fmt;

use super::dropped::Dropped;
use crate::grammar::Associativity;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::id::HashMap;

/// One way to write a symbol. To Bison, `a`, `'a'` and `"a"` are three symbols.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Mention {
    Name(String),
    Character(char),
    String(Quoted),
}

/// A string literal. Bison tells two apart by how they are written, so `"A"` is not `"\101"`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Quoted {
    pub(super) written: String,
    pub(super) text: String,
}

pub(super) type Placed = (Mention, Span);

#[derive(Default)]
pub(super) struct File {
    /// From `%token`, each with its alias.
    pub(super) tokens: Vec<(Placed, Option<Quoted>)>,
    /// The numbers that declarations give to tokens. The token 0 is the end of the input.
    pub(super) numbers: HashMap<Mention, u32>,
    /// From grmtools's `%epp`: what messages call a token.
    pub(super) displays: Vec<(Placed, String)>,
    /// From `%nterm` and `%type`: these need no rules.
    pub(super) typed: Vec<Mention>,
    pub(super) levels: Vec<(Associativity, Vec<Placed>)>,
    pub(super) starts: Vec<Placed>,
    pub(super) alternatives: Vec<Alternative>,
    pub(super) no_default_prec: bool,
    pub(super) is_glr: bool,
    /// The sum of `%expect` and `%expect-rr`, if the file has either.
    pub(super) expected_conflicts: Option<u32>,
    /// `%define api.token.prefix`
    pub(super) token_prefix: String,
    pub(super) dropped: Dropped,
    pub(super) warnings: Vec<Diagnostic>,
}

impl File {
    /// Whether Bison itself would refuse the file if precedence left a conflict.
    pub(super) fn expects_no_conflict(&self) -> bool {
        self.expected_conflicts == Some(0)
    }
}

pub(super) struct Alternative {
    pub(super) head: Placed,
    /// Without its final action.
    pub(super) body: Vec<Part>,
    pub(super) prec: Option<Placed>,
    /// `%dprec`, or 0.
    pub(super) dprec: u32,
    /// Whether its final action holds `yyerrok`.
    pub(super) resumes: bool,
}

pub(super) enum Part {
    Symbol(Placed),
    Action { span: Span, resumes: bool },
}

impl fmt::Display for Mention {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => f.write_str(name),
            Self::Character(character) => write!(f, "{character:?}"),
            Self::String(quoted) => write!(f, "\"{}\"", quoted.written),
        }
    }
}
