//! Sentences of a grammar: random ones, and a set that covers every term.
