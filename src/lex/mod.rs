//! Patterns, and the automaton of all tokens.

mod automaton;
mod determinise;
mod groups;
mod lexicon;
mod minimise;
mod patterns;

pub(crate) use automaton::{Automaton, Examples, PatternId, StateId};
pub(crate) use lexicon::{OwnedLexicon, has_forms};
pub(crate) use patterns::check;
