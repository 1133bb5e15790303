//! What every parser needs: the stack, the tables, sources of lexemes, and errors.

mod error;
mod expect;
mod interpret;
mod lookup;
mod probe;
mod run;
mod source;
mod stack;
mod tables;

pub(crate) use error::*;
pub(crate) use expect::*;
pub(crate) use interpret::*;
pub(crate) use probe::*;
pub(crate) use run::*;
pub(crate) use source::*;
pub(crate) use stack::*;
pub(crate) use tables::*;

pub(super) const SOURCES: &[super::Piece] = &[
    super::Piece { when: "", text: include_str!("run.rs"), exports: &[] },
    super::Piece { when: "", text: include_str!("stack.rs"), exports: &[] },
    super::Piece { when: "", text: include_str!("lookup.rs"), exports: &[] },
    super::Piece { when: "", text: include_str!("source.rs"), exports: &["Span"] },
    super::Piece { when: "", text: include_str!("expect.rs"), exports: &[] },
    super::Piece { when: "", text: include_str!("tables.rs"), exports: &[] },
    super::Piece { when: "", text: include_str!("interpret.rs"), exports: &[] },
    super::Piece { when: "", text: include_str!("probe.rs"), exports: &[] },
    super::Piece {
        when: "",
        text: include_str!("error.rs"),
        exports: &["Error", "ErrorKind", "Failure", "Repair"],
    },
];
