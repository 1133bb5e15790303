//! The text of a `.qg` file, read into a syntax tree.

mod directives;
mod literal;
mod parser;
mod rules;
mod scanner;
mod tokens;
mod tree;

pub(crate) use directives::DIRECTIVES;
pub(crate) use literal::decode;
pub(crate) use scanner::{Kind, Word, scan};
pub(crate) use tree::*;

use crate::support::diagnostic::{Diagnostic, Span};
use parser::{Extent, Parser};
use scanner::MAX_WORDS;

/// The greatest size of a grammar file, in bytes.
pub(crate) const MAX_BYTES: usize = 4 << 20;

/// Reads a grammar's text, or gives its syntax errors: the first of each rule or directive.
pub(crate) fn parse(text: &str) -> Result<File, Vec<Diagnostic>> {
    Parser::new(text, words(text)?, Extent::Whole).file()
}

/// The syntax errors of one file. It may use `%bytes` and rules with parameters that only another
/// file of its grammar declares.
pub(crate) fn check(text: &str) -> Vec<Diagnostic> {
    let file = words(text).and_then(|words| Parser::new(text, words, Extent::Part).file());
    file.err().unwrap_or_default()
}

/// The well-formed `%include`s of a file, whatever else is wrong with it.
pub(crate) fn includes(text: &str) -> Vec<Include> {
    let words =
        if text.contains("%include") { words(text).unwrap_or_default() } else { Vec::new() };
    let slice = |word: &Word| &text[word.span.start..word.span.end];
    let include = |three: &[Word]| {
        let [directive, literal, next] = three else { return None };
        if slice(directive) != "%include" || literal.kind != Kind::Literal {
            return None;
        }
        let name = decode(slice(literal), literal.span, false).ok()?;
        let last = if next.kind == Kind::Stop { next } else { literal };
        let span = Span { start: directive.span.start, end: last.span.end };
        Some(Include { file: Text { text: name, span: literal.span }, span })
    };
    words.windows(3).filter_map(include).collect()
}

fn words(text: &str) -> Result<Vec<Word>, Vec<Diagnostic>> {
    if text.len() > MAX_BYTES {
        let message = format!("the grammar is larger than {} MiB", MAX_BYTES >> 20);
        return Err(vec![Diagnostic::error(message).label(Span::default(), "")]);
    }
    let words = scan(text);
    if let Some(mark) = words.iter().find(|word| word.kind == Kind::Yacc) {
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
    Ok(words)
}
