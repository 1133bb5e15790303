//! The public interface of the library.

mod builder;
mod error;
mod folder;
mod modules;
mod parser;

pub use builder::{Builder, build, build_without_lexer};
pub use error::Error;
pub use parser::{Parser, compile, compile_file};
