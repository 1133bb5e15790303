//! What a module holds besides its machine: enums, entry points, tables and support code.

pub(crate) mod brief;
mod compact;
pub(crate) mod entry;
mod logos;
pub(crate) mod support;
pub(crate) mod symbols;
pub(crate) mod tables;
pub(crate) mod trim;
