//! A parser generator after Mark Hopkins's quantum grammars.

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod compile;
mod conflict;
mod determinise;
mod diagnostic;
#[cfg(feature = "cli")]
mod expression;
#[cfg(feature = "cli")]
mod forest;
mod grammar;
mod id;
#[cfg(feature = "cli")]
mod lexer;
mod machine;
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
