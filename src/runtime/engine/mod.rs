//! What every parser needs: the stack, the tables, sources of lexemes, and errors.

mod error;
mod interpret;
mod lookup;
mod probe;
mod run;
mod source;
mod stack;
mod tables;

pub(crate) use error::*;
pub(crate) use interpret::*;
pub(crate) use probe::*;
pub(crate) use run::*;
pub(crate) use source::*;
pub(crate) use stack::*;
pub(crate) use tables::*;
