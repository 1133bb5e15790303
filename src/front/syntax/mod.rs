//! The text of a `.qg` file, read into a syntax tree.

mod directives;
mod literal;
mod parser;
mod rules;
mod scanner;
mod tree;

pub(crate) use tree::*;

use crate::support::diagnostic::{Diagnostic, MAX_ERRORS, Span};
use crate::support::suggest::closest;

/// The greatest size of a grammar file, in bytes.
pub(crate) const MAX_BYTES: usize = 4 << 20;
/// The names, literals and punctuation of a file. It bounds the memory of the tree.
const MAX_WORDS: usize = 500_000;
/// How deep groups, repetitions and arguments may nest. It bounds every recursion over them.
pub(crate) const MAX_NESTING: usize = 64;

/// Reads a grammar's text, or gives its syntax errors: the first of each rule or directive.
pub(crate) fn parse(text: &str) -> Result<File, Vec<Diagnostic>> {
    if text.len() > MAX_BYTES {
        let message = format!("the grammar is larger than {} MiB", MAX_BYTES >> 20);
        return Err(vec![Diagnostic::error(message).label(Span::default(), "")]);
    }
    let words = scanner::scan(text);
    if let Some(mark) = words.iter().find(|word| word.kind == scanner::Kind::Yacc) {
        return Err(vec![
            Diagnostic::error("this is a yacc file, not a .qg grammar")
                .label(mark.span, "yacc marks its sections like this")
                .note("convert it first: `qg import FILE.y -o FILE.qg`"),
        ]);
    }
    if let Some(word) = words.get(MAX_WORDS + 1) {
        let message = format!("the grammar has more than {MAX_WORDS} names, literals and signs");
        return Err(vec![Diagnostic::error(message).label(word.span, "the limit is passed here")]);
    }
    parser::Parser::new(text, words).file()
}
