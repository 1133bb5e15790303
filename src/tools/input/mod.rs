//! The input of `qg run`: scanned by the grammar's patterns, or read as the names of its tokens.

mod buffer;
mod chunks;
pub(crate) mod escape;
mod lexer;
mod lines;
mod overview;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use chunks::Chunks;
pub(crate) use lexer::{Lexeme, Lexer};
pub(crate) use lines::Lines;
pub(crate) use overview::overview;
pub(crate) use words::Words;

use crate::compile::Compiled;
use crate::grammar::Grammar;
use crate::lex::{Automaton, OwnedLexicon};
use crate::support::diagnostic::Diagnostic;

/// How text divides into tokens. One serves any number of inputs.
pub(crate) enum Scanner {
    Patterns(Box<OwnedLexicon>),
    Words(Words),
}

impl Scanner {
    /// The scanner of the generated module.
    pub(crate) fn of(compiled: &Compiled) -> Self {
        Self::Patterns(Box::new(compiled.lexicon.clone()))
    }

    /// The same, for a grammar that need not have a machine.
    pub(crate) fn patterns(grammar: &Grammar) -> Result<Self, Diagnostic> {
        let lexicon = Automaton::new(grammar).and_then(|it| OwnedLexicon::new(grammar, &it));
        let refusal = |_| Diagnostic::error("the lexer's automaton would be too large");
        Ok(Self::Patterns(Box::new(lexicon.map_err(refusal)?)))
    }

    /// Reads token names between white space.
    pub(crate) fn words(grammar: &Grammar) -> Self {
        Self::Words(Words::new(grammar))
    }

    /// Whether its input is bytes, which no encoding applies to.
    pub(crate) fn is_bytes(&self) -> bool {
        matches!(self, Self::Patterns(lexicon) if lexicon.view().is_bytes)
    }
}
