//! The automaton of all tokens, and the scanner's tables.

mod automaton;
mod check;
mod determinise;
mod forms;
mod groups;
mod lexicon;
mod minimise;
#[cfg(test)]
mod tests;

pub(crate) use automaton::{Automaton, Examples, PatternId, StateId};
pub(crate) use check::check;
pub(crate) use lexicon::{OwnedLexicon, has_forms};
