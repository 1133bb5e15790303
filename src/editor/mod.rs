//! The grammar writer's tools: the formatter, the examples, the language server and the playground.

// What the tools share.
pub(crate) mod diff;
pub(crate) mod lines;
mod outline;
mod paths;
mod runner;
pub(crate) mod saved;
pub(crate) mod worker;

pub(crate) mod examples;
pub(crate) mod format;
pub(crate) mod lsp;
pub(crate) mod playground;
