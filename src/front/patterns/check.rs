//! Refuses the patterns that logos would refuse, or would not match as they read.

use regex_syntax::ast::{self, Ast};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::size::{Budget, MAX_PATTERN_NESTING};
use crate::front::syntax::Text;
use crate::support::diagnostic::{Diagnostic, Span};

pub(super) fn check(
    source: &Text,
    ignores_case: bool,
    budget: &mut Budget,
) -> Result<Hir, Diagnostic> {
    let text = &source.text;
    let place = |span: &ast::Span| Span {
        start: source.span.start + 1 + span.start.offset,
        end: source.span.start + 1 + span.end.offset,
    };
    budget.spend_text(source)?;
    let mut parser = ast::parse::ParserBuilder::new().nest_limit(MAX_PATTERN_NESTING).build();
    let tree = parser.parse(text).map_err(|error| {
        let diagnostic = Diagnostic::error(format!("this pattern is not valid: {}", error.kind()));
        let diagnostic = diagnostic.label(place(error.span()), "");
        match error.kind() {
            ast::ErrorKind::FlagUnrecognized if text.contains("(?&") => {
                diagnostic.note("there are no subpatterns such as `(?&name)`; write it out")
            }
            _ => diagnostic,
        }
    })?;
    if let Some((span, message, fix)) = unsupported(&tree) {
        return Err(Diagnostic::error(message).label(place(span), "").note(fix));
    }
    budget.spend_classes(source, &tree, ignores_case)?;
    let mut translator = TranslatorBuilder::new().case_insensitive(ignores_case).build();
    let hir = translator.translate(text, &tree).map_err(|error| {
        Diagnostic::error(format!("this pattern is not valid: {}", error.kind()))
            .label(place(error.span()), "")
    })?;
    if can_be_empty(&hir) {
        return Err(Diagnostic::error("this pattern matches the empty string")
            .label(source.span, "the lexer would never move on")
            .note("make it take at least one character, as with `+` for `*`"));
    }
    if !can_match(&hir) {
        return Err(Diagnostic::error("this pattern matches nothing")
            .label(source.span, "a class in it is empty"));
    }
    Ok(hir)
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

const LONGEST: &str = "say what the repeated part cannot hold, as in `\"[^\"]*\"`, \
                       or `\\/\\*([^*]|\\*+[^*\\/])*\\*+\\/` for a comment";

fn unsupported(tree: &Ast) -> Option<(&ast::Span, &'static str, &'static str)> {
    let swaps = flags(tree).and_then(|flags| flags.flag_state(ast::Flag::SwapGreed));
    match tree {
        Ast::Assertion(assertion) => Some((
            &assertion.span,
            "a pattern cannot hold an anchor or a word boundary",
            "remove it: a token starts where the last one ended and takes the longest match; \
             `\\^` and `\\$` are the characters themselves",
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
