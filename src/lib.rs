//! A parser generator after Mark Hopkins's quantum grammars. It turns a `.qg` grammar into a Rust
//! module whose parser is one goto-style function.
//!
//! Call [`build`] from a build script, or [`compile`] on a string. As a build dependency, turn the
//! default features off: they only serve the `qg` program.

#![warn(missing_docs)]
#![cfg_attr(
    not(feature = "cli"),
    allow(
        dead_code,
        unused_imports,
        reason = "only the program prints stages and runs parsers"
    )
)]

mod api;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod compile;
mod conflict;
mod determinise;
mod diagnostic;
mod emit;
#[cfg(feature = "cli")]
mod expression;
#[cfg(feature = "cli")]
mod forest;
mod grammar;
mod id;
#[cfg(feature = "cli")]
mod lexer;
mod machine;
#[cfg(feature = "cli")]
mod picture;
mod quantum;
#[cfg(feature = "cli")]
mod run;
mod runtime;
#[cfg(feature = "cli")]
mod sample;
mod source;
mod syntax;
#[cfg(feature = "cli")]
mod textbook;
#[cfg(feature = "cli")]
mod yacc;

pub use api::{Error, Parser, build, build_without_lexer, compile, compile_file};
