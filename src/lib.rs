//! A parser generator after Mark Hopkins's quantum grammars. It turns a `.qg` grammar into a Rust
//! module whose parser is one goto-style function.
//!
//! Call [`build`] from a build script, or [`compile`] on a string. As a build dependency, turn the
//! default features off: they only serve the `qg` program.

#![warn(missing_docs)]
#![cfg_attr(
    not(feature = "cli"),
    allow(dead_code, unused_imports, reason = "only the program prints stages and runs parsers")
)]

// In the order of the pipeline. Each imports only from those above it.
mod support;

mod grammar;

mod runtime;

mod lex;

mod front;

mod quantum;

mod analysis;

mod machine;

mod compile;

mod emit;

mod api;

#[cfg(feature = "cli")]
mod tools;

#[cfg(feature = "cli")]
mod editor;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use api::{Builder, Error, Parser, build, build_without_lexer, compile, compile_file};
pub use emit::Part;
