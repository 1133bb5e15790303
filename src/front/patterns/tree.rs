//! Small tools for the text and the syntax tree of a pattern.

use std::ops::Range;

use regex_syntax::ast::{self, Ast};

use crate::front::syntax::Text;
use crate::support::diagnostic::{Diagnostic, Span};

pub(super) const MAX_PATTERN_NESTING: u32 = 100;

pub(super) fn parse(text: &str) -> Result<Ast, Box<ast::Error>> {
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(MAX_PATTERN_NESTING).build();
    Ok(parser.parse(text)?)
}

/// The trees that `tree` is made of.
pub(super) fn children(tree: &Ast) -> &[Ast] {
    match tree {
        Ast::Repetition(repetition) => std::slice::from_ref(&repetition.ast),
        Ast::Group(group) => std::slice::from_ref(&group.ast),
        Ast::Alternation(alternation) => &alternation.asts,
        Ast::Concat(concat) => &concat.asts,
        _ => &[],
    }
}

/// The flags that `tree` sets: for what follows it, or for its inside if it is a group.
pub(super) fn flags(tree: &Ast) -> Option<&ast::Flags> {
    match tree {
        Ast::Flags(set) => Some(&set.flags),
        Ast::Group(group) => group.flags(),
        _ => None,
    }
}

pub(super) fn range(span: &ast::Span) -> Range<usize> {
    span.start.offset..span.end.offset
}

/// Where a span of a pattern lies in the grammar.
pub(super) fn place(source: &Text, span: &ast::Span) -> Span {
    let inside = source.span.start + 1;
    Span { start: inside + span.start.offset, end: inside + span.end.offset }
}

/// The error for what the regex parser says of a span of `source`.
pub(super) fn invalid(source: &Text, kind: &impl ToString, span: &ast::Span) -> Diagnostic {
    let kind = kind.to_string();
    let error = Diagnostic::error(format!("this pattern is not valid: {kind}"))
        .label(place(source, span), "");
    if kind.contains("backreference") {
        error.note("`\\1` stands only in the closer of `%until`, and not in a class")
    } else if kind.contains("look-around") {
        error.note("`%before` and `%not_before` test the text after a token")
    } else if kind.contains("invalid UTF-8") {
        error.note("the input is text, unless the grammar says `%bytes`")
    } else {
        error
    }
}

/// The pattern that matches just the literal `text`.
pub(super) fn escape(text: &str, is_bytes: bool) -> String {
    let mut escaped = String::new();
    for character in regex_syntax::escape(text).chars() {
        match character {
            '\n' | '\r' | '\t' => escaped.extend(character.escape_default()),
            '\u{80}'.. if is_bytes => escaped += &format!(r"(?-u:\x{:02x})", character as u32),
            _ => escaped.push(character),
        }
    }
    escaped
}
