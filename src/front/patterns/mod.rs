//! What the lexer matches, in the one form that both the generated lexer and `qg run` use.

mod automaton;
mod check;
mod line_ends;
mod size;

use regex_syntax::hir::Hir;

use super::names::Names;
use crate::front::syntax::{File, Item, Text, TokenDeclaration};
use crate::grammar::{Grammar, Matcher, Pattern, Spelling, TokenId, TokenSet};
use crate::support::diagnostic::MAX_ERRORS;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::id::HashMap;

/// The literals, then the patterns and skips in source order, then the default skip.
pub(super) fn build<'a>(
    file: &'a File,
    names: &Names<'a>,
    grammar: &Grammar,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Pattern> {
    let mut errors = Vec::new();
    let folded = case_insensitive(file, names, grammar, &mut errors);
    let mut patterns = literals(grammar, &folded, &mut errors);
    let mut spells_return = (grammar.tokens.iter())
        .any(|token| matches!(&token.spelling, Spelling::Literal(text) if text.contains('\r')));
    let mut budget = size::Budget::default();
    for (token, source) in declared(file, names) {
        let ignores_case = token.is_some_and(|token| folded.contains(token));
        match check::check(source, ignores_case, &mut budget) {
            Ok(hir) => spells_return |= token.is_some() && line_ends::spells_return(&hir),
            Err(error) => errors.push(error),
        }
        if budget.is_spent() || errors.len() >= MAX_ERRORS {
            break;
        }
        let flags = if ignores_case { "(?i)" } else { "" };
        patterns.push(Pattern {
            closer: None,
            follower: None,
            token,
            matcher: Matcher::Regex(format!("{flags}{}", check::defuse(&source.text))),
            span: source.span,
        });
    }
    if errors.is_empty() {
        if !spells_return {
            patterns.iter_mut().for_each(line_ends::widen);
        }
        let hirs: Vec<_> = patterns.iter().map(hir).collect();
        errors.extend(automaton::check(&patterns, &hirs).err());
        if patterns.iter().all(|pattern| pattern.token.is_some()) {
            // A run of white space would outmatch a token that starts within it.
            let is_significant = hirs.iter().any(check::can_start_with_space);
            patterns.push(Pattern {
                closer: None,
                follower: None,
                token: None,
                matcher: Matcher::Regex(if is_significant { r"\s" } else { r"\s+" }.to_owned()),
                span: Span::default(),
            });
        }
    }
    diagnostics.append(&mut errors);
    patterns
}

/// Every pattern here has been checked, so none fails to parse.
fn hir(pattern: &Pattern) -> Hir {
    match &pattern.matcher {
        Matcher::Exact(text) => Hir::literal(text.as_bytes()),
        Matcher::Regex(text) => regex_syntax::parse(text).unwrap_or_else(|_| Hir::fail()),
    }
}

fn declared<'a>(
    file: &'a File,
    names: &Names<'a>,
) -> impl Iterator<Item = (Option<TokenId>, &'a Text)> {
    file.items.iter().filter_map(|item| match item {
        Item::Token(TokenDeclaration::Pattern { name, pattern }) => {
            Some((names.named_token(&name.text), pattern))
        }
        Item::Skip(pattern) => Some((None, pattern)),
        _ => None,
    })
}

fn case_insensitive<'a>(
    file: &'a File,
    names: &Names<'a>,
    grammar: &Grammar,
    errors: &mut Vec<Diagnostic>,
) -> TokenSet {
    let mut folded = grammar.token_set();
    let mut all_literals = false;
    for item in &file.items {
        let Item::IgnoreCase(lexemes) = item else {
            continue;
        };
        all_literals |= lexemes.is_empty();
        for lexeme in lexemes {
            if errors.len() >= MAX_ERRORS {
                return folded;
            }
            match names.token(grammar, lexeme).map(|id| (id, &grammar.tokens[id].spelling)) {
                Ok((id, Spelling::Literal(_) | Spelling::Pattern)) => _ = folded.insert(id),
                Ok(_) => errors.push(
                    Diagnostic::error("this token has no spelling whose case to ignore")
                        .label(lexeme.span(), "the built-in lexer never makes it"),
                ),
                Err(error) => errors.push(error),
            }
        }
    }
    for (id, token) in grammar.tokens.entries() {
        if all_literals && matches!(token.spelling, Spelling::Literal(_)) {
            folded.insert(id);
        }
    }
    folded
}

/// The exact literals come first, so that `"If"` can stand beside a case-insensitive `"if"`.
fn literals(grammar: &Grammar, folded: &TokenSet, errors: &mut Vec<Diagnostic>) -> Vec<Pattern> {
    let mut patterns = Vec::new();
    let mut spellings = HashMap::default();
    let mut bytes = 0;
    for (id, token) in grammar.tokens.entries() {
        let Spelling::Literal(text) = &token.spelling else {
            continue;
        };
        bytes += text.len();
        if let Err(error) = size::check_literals(text.len(), bytes, token.span) {
            errors.push(error);
            break;
        }
        let mut matcher = Matcher::Exact(text.clone());
        if folded.contains(id) && text.to_lowercase() != text.to_uppercase() {
            matcher = Matcher::Regex(format!("(?i){}", escape(text)));
            if let Some(other) = spellings.insert(text.to_lowercase(), token.span) {
                errors.push(
                    Diagnostic::error("two tokens are the same when case is ignored")
                        .label(token.span, "this one would never match")
                        .label(other, "write it as here"),
                );
            }
        }
        patterns.push(Pattern {
            closer: None,
            follower: None,
            token: Some(id),
            matcher,
            span: token.span,
        });
    }
    patterns.sort_by_key(|pattern| matches!(pattern.matcher, Matcher::Regex(_)));
    patterns
}

/// The pattern that matches just `text`.
fn escape(text: &str) -> String {
    let escaped = regex_syntax::escape(text);
    escaped.replace('\n', r"\n").replace('\r', r"\r").replace('\t', r"\t")
}
