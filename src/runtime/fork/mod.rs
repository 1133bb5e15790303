//! Following several paths side by side, until one is left.
//!
//! At a fork the machine asks for an arm. The answer comes from a recogniser that runs ahead over a
//! graph-structured stack (Tomita, 1985) and outputs nothing. It hands back the arms that the
//! surviving path took, and the machine takes them one by one. So no action is ever pending, and
//! none runs for a path that dies.
//!
//! | File | Job |
//! |---|---|
//! | `trail` | The arms that a path has taken |
//! | `graph` | The stacks of all paths |
//! | `advance` | Moves the paths past one lexeme |
//! | `search` | Scans for each path, and goes on until one is left |
//! | `readings` | Shows the two readings of an ambiguous input |
//! | `oracle` | Answers the machine, and explains a failure |

mod advance;
mod graph;
mod oracle;
mod readings;
mod search;
mod trail;

pub(crate) use {advance::*, graph::*, oracle::*, readings::*, search::*, trail::*};

use super::Piece;

pub(super) const SOURCES: &[Piece] = &[
    Piece { when: "forks", text: include_str!("oracle.rs"), exports: &[] },
    Piece { when: "forks", text: include_str!("search.rs"), exports: &[] },
    Piece { when: "forks", text: include_str!("advance.rs"), exports: &[] },
    Piece { when: "forks", text: include_str!("graph.rs"), exports: &[] },
    Piece { when: "forks", text: include_str!("trail.rs"), exports: &[] },
    Piece { when: "forks", text: include_str!("readings.rs"), exports: &[] },
];
