//! What the lexer matches.

use super::names::Names;
use super::{Grammar, Matcher, Pattern, Spelling};
use crate::diagnostic::{Diagnostic, Span};
use crate::syntax::{File, Item, TokenDeclaration};

pub(super) fn build<'a>(
    file: &'a File,
    names: &Names<'a>,
    grammar: &Grammar,
    _diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Pattern> {
    let mut patterns = Vec::new();
    for (id, token) in grammar.tokens.entries() {
        if let Spelling::Literal(text) = &token.spelling {
            patterns.push(Pattern {
                token: Some(id),
                matcher: Matcher::Exact(text.clone()),
                span: token.span,
            });
        }
    }
    for item in &file.items {
        let (token, text) = match item {
            Item::Token(TokenDeclaration::Pattern { name, pattern }) => {
                (names.named_token(&name.text), pattern)
            }
            Item::Skip(pattern) => (None, pattern),
            _ => continue,
        };
        patterns.push(Pattern {
            token,
            matcher: Matcher::Regex(text.text.clone()),
            span: text.span,
        });
    }
    if patterns.iter().all(|pattern| pattern.token.is_some()) {
        patterns.push(Pattern {
            token: None,
            matcher: Matcher::Regex(r"\s+".to_owned()),
            span: Span::default(),
        });
    }
    patterns
}
