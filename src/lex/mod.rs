//! Patterns, and the automaton of all tokens.

mod automaton;
mod determinise;
mod minimise;
mod patterns;

pub(crate) use automaton::{Automaton, PatternId, StateId};
pub(crate) use patterns::check;
