//! What an importer of lexers needs to know of the grammar, and what it hands back.

use super::resolve::SymbolId;
use crate::support::id::{HashMap, IndexMap};

/// The tokens of a yacc grammar, by what a lexer's C code calls them.
#[derive(Default)]
pub(crate) struct Vocabulary {
    /// By name, both with and without `api.token.prefix`.
    pub(crate) names: HashMap<String, Terminal>,
    /// By the number that `%token` gives them. A character literal has its code.
    pub(crate) numbers: IndexMap<u32, Terminal>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Terminal {
    /// A token that some rule reads.
    Read(SymbolId),
    /// A token that no rule reads, so it is always a syntax error.
    Unread(SymbolId),
    /// The token numbered 0.
    End,
}

/// How the tokens are spelt.
#[derive(Default)]
pub(crate) struct Lexicon {
    /// The lines that come before the tokens: `%bytes` and `%pattern`.
    pub(crate) head: String,
    /// The tokens that are one fixed text.
    pub(crate) literals: IndexMap<SymbolId, Literal>,
    /// The others, of which the earlier wins a tie.
    pub(crate) entries: Vec<Entry>,
    /// The tokens that the lexer makes only at the end of the input.
    pub(crate) ends: Vec<SymbolId>,
}

pub(crate) struct Literal {
    pub(crate) text: String,
    pub(crate) ignores_case: bool,
}

/// One line. A pattern comes with its slashes, and with its `%before` or `%until`.
pub(crate) enum Entry {
    Token(SymbolId, String),
    Skip(String),
    /// A token that no term takes, with a wish for its name. It keeps its text from other tokens.
    Refused(String, String),
    Comment(String),
}
