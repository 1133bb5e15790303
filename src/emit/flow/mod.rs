//! From the machine's jumps to labelled loops and blocks.

pub(crate) mod decision;
pub(crate) mod function;
pub(crate) mod graph;
pub(crate) mod lower;
pub(crate) mod merge;
pub(crate) mod reduce;
pub(crate) mod statement;
pub(crate) mod structure;
pub(crate) mod structured;
