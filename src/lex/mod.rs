//! Patterns, and the automaton of all tokens.
