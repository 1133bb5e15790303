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

/// The items of the machine, and whether any of its states run from the tables.
pub(crate) fn items(module: &super::Module) -> (Vec<String>, bool) {
    match function::written_out(module) {
        Some(items) => (items, false),
        None => (function::from_tables(), true),
    }
}
