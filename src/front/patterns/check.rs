//! Refuses the patterns that a longest match would not read as they are written.

use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::budget::Budget;
use super::tree::{children, flags, invalid, place};
use crate::front::syntax::Text;
use crate::support::diagnostic::{Diagnostic, Span};

/// The flags that directives set for a literal or a pattern.
#[derive(Clone, Copy)]
pub(super) struct Mode {
    pub(super) ignores_case: bool,
    pub(super) is_bytes: bool,
}

/// Checks the `tree` of `text`, which is `source` or its masked form.
pub(super) fn written(
    source: &Text,
    text: &str,
    tree: &Ast,
    mode: Mode,
    budget: &mut Budget,
) -> Result<Hir, Diagnostic> {
    if let Some((span, message, fix)) = unsupported(tree) {
        return Err(Diagnostic::error(message).label(place(source, span), "").note(fix));
    }
    budget.spend_classes(source, tree, mode.ignores_case)?;
    let mut translator = TranslatorBuilder::new()
        .case_insensitive(mode.ignores_case)
        .unicode(!mode.is_bytes)
        .utf8(!mode.is_bytes)
        .build();
    translator.translate(text, tree).map_err(|error| {
        let diagnostic = invalid(source, error.kind(), error.span());
        match error.kind() {
            regex_syntax::hir::ErrorKind::UnicodeNotAllowed if mode.is_bytes => diagnostic
                .note("under `%bytes` a class holds bytes; `(?u:…)` matches characters as UTF-8"),
            _ => diagnostic,
        }
    })
}

/// A pattern must match some text, and not the empty one. `if_empty` says why not.
pub(super) fn matches_text(hir: &Hir, span: Span, if_empty: &str) -> Result<(), Diagnostic> {
    if can_be_empty(hir) {
        return Err(Diagnostic::error("this pattern matches the empty string")
            .label(span, if_empty)
            .note("make it take at least one character, as with `+` for `*`"));
    }
    matches_something(hir, span)
}

pub(super) fn matches_something(hir: &Hir, span: Span) -> Result<(), Diagnostic> {
    if !can_match(hir) {
        return Err(
            Diagnostic::error("this pattern matches nothing").label(span, "a class in it is empty")
        );
    }
    Ok(())
}

const LONGEST: &str = "say what the repeated part cannot hold, as in `\"[^\"]*\"`, \
                       or name the closer, as in `\"/*\" %until \"*/\"`";

fn unsupported(tree: &Ast) -> Option<(&ast::Span, &'static str, &'static str)> {
    let swaps = flags(tree).and_then(|flags| flags.flag_state(ast::Flag::SwapGreed));
    match tree {
        Ast::Assertion(assertion) => Some((
            &assertion.span,
            "a pattern cannot hold an anchor or a word boundary",
            "remove it: a token starts where the last one ended and takes the longest match; \
             `%not_before` tests what follows it; `\\^` and `\\$` are the characters themselves",
        )),
        Ast::Repetition(repetition) if !repetition.greedy => Some((
            &repetition.op.span,
            "a lazy repetition would not stop early, as the lexer takes the longest match",
            LONGEST,
        )),
        _ if swaps == Some(true) => Some((
            tree.span(),
            "the flag `U` makes repetitions lazy, but the lexer takes the longest match",
            LONGEST,
        )),
        _ => children(tree).iter().find_map(unsupported),
    }
}

/// logos replaces `(?&name)` wherever it stands, even in a class; an escape hides it.
pub(super) fn defuse(text: &str) -> String {
    let mut pieces = text.split("(?&");
    let mut defused = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        defused.push_str(if piece.starts_with('&') { "(?&" } else { r"(?\&" });
        defused.push_str(piece);
    }
    defused
}

// `Properties::minimum_len` gives up on a pattern with an empty class anywhere in it.
fn can_be_empty(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => true,
        HirKind::Literal(_) | HirKind::Class(_) => false,
        HirKind::Repetition(repetition) => repetition.min == 0 || can_be_empty(&repetition.sub),
        HirKind::Capture(capture) => can_be_empty(&capture.sub),
        HirKind::Concat(parts) => parts.iter().all(can_be_empty),
        HirKind::Alternation(parts) => parts.iter().any(can_be_empty),
    }
}

fn can_match(hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) | HirKind::Literal(_) => true,
        HirKind::Class(class) => !class.is_empty(),
        HirKind::Repetition(repetition) => repetition.min == 0 || can_match(&repetition.sub),
        HirKind::Capture(capture) => can_match(&capture.sub),
        HirKind::Concat(parts) => parts.iter().all(can_match),
        HirKind::Alternation(parts) => parts.iter().any(can_match),
    }
}

pub(super) fn can_start_with_space(hir: &Hir) -> bool {
    // No character above the ideographic space is white space.
    let has_space = |start: char, end: char| (start..=end.min('\u{3000}')).any(char::is_whitespace);
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => false,
        HirKind::Literal(text) => String::from_utf8_lossy(&text.0).starts_with(char::is_whitespace),
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().any(|r| has_space(r.start(), r.end()))
        }
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().any(|r| has_space(r.start().into(), r.end().into()))
        }
        HirKind::Repetition(repetition) => can_start_with_space(&repetition.sub),
        HirKind::Capture(capture) => can_start_with_space(&capture.sub),
        HirKind::Concat(parts) => {
            let solid = parts.iter().position(|part| !can_be_empty(part));
            parts.iter().take(solid.map_or(usize::MAX, |at| at + 1)).any(can_start_with_space)
        }
        HirKind::Alternation(parts) => parts.iter().any(can_start_with_space),
    }
}
