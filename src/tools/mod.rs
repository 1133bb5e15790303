//! What the `qg` program does besides compiling. The pipeline imports none of it.

mod ending;
pub(crate) mod expression;
pub(crate) mod flex;
pub(crate) mod forest;
pub(crate) mod input;
pub(crate) mod interpret;
pub(crate) mod picture;
pub(crate) mod sample;
pub(crate) mod textbook;
pub(crate) mod yacc;

use crate::grammar::{Grammar, Verdict};

/// Whether a grammar asks for a fork anywhere.
fn has_forks(grammar: &Grammar) -> bool {
    grammar.default_fork.is_some() || grammar.cells.iter().any(|cell| cell.verdict == Verdict::Fork)
}
