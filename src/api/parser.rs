//! From a grammar's text or file to a [`Parser`].

use std::fmt;
use std::path::Path;

use super::error::Error;
use crate::compile::{self, Compiled};
use crate::emit::{Options, emit};
use crate::front;
use crate::support::diagnostic::{Diagnostic, Sources};
use crate::support::files;

/// A compiled grammar.
pub struct Parser {
    pub(super) compiled: Compiled,
    pub(super) sources: Sources,
    warnings: String,
}

/// Compiles the text of a `.qg` file. It cannot `%include` another; [`compile_file`] can.
///
/// ```
/// let parser = quantum_grammar::compile(r#"list -> ("item" @item)*"#)?;
/// assert!(parser.to_rust().contains("pub fn parse_str"));
///
/// let error = quantum_grammar::compile("list -> itme").unwrap_err();
/// assert!(error.to_string().contains("`itme`"));
/// # Ok::<(), quantum_grammar::Error>(())
/// ```
pub fn compile(text: &str) -> Result<Parser, Error> {
    Parser::new(front::gather("<grammar>", None, text, &front::NoFiles))
}

/// Reads and compiles a `.qg` file, with the files that it includes.
pub fn compile_file(path: impl AsRef<Path>) -> Result<Parser, Error> {
    Parser::new(gather(path.as_ref())?)
}

/// A grammar's files, and the errors that keep them from being read.
pub(super) type Gathered = (Sources, Vec<Diagnostic>);

pub(super) fn gather(path: &Path) -> Result<Gathered, Error> {
    let text = files::read_text(path).map_err(|error| Error::at(path, error))?;
    Ok(front::gather(&path.display().to_string(), Some(path), &text, &front::Disk))
}

impl Parser {
    pub(super) fn new((sources, errors): Gathered) -> Result<Self, Error> {
        let (grammar, mut diagnostics) =
            if errors.is_empty() { front::read_sources(&sources) } else { (None, errors) };
        let (compiled, later) = grammar.map(compile::from_grammar).unwrap_or_default();
        diagnostics.extend(later);
        let messages = sources.render(&diagnostics);
        match compiled {
            Some(compiled) => Ok(Self { compiled, sources, warnings: messages }),
            None => Err(Error(messages)),
        }
    }

    /// The generated module. Its `Token` derives `Logos` where it can, which needs the `logos`
    /// crate. [`Builder::generate`](crate::Builder::generate) chooses other parts.
    pub fn to_rust(&self) -> String {
        emit(&self.compiled, &Options::default())
    }

    /// The generated module without a lexer. It needs no crate.
    pub fn to_rust_without_lexer(&self) -> String {
        emit(&self.compiled, &Options { without_lexer: true, ..Options::default() })
    }

    /// The warnings, as `qg check` prints them; empty if there are none.
    pub fn warnings(&self) -> &str {
        &self.warnings
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parser").finish_non_exhaustive()
    }
}
