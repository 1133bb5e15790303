//! Turns the literals and patterns of one token or skip into matchers that stand by themselves:
//! parts are pasted in, and the flags for `%ignorecase` and `%bytes` are in the text.

use std::ops::Range;

use regex_syntax::ast::Ast;

use super::budget::Budget;
use super::check::{self, Mode};
use super::parts::{Masked, Parts, walk};
use super::tree::{escape, parse, place, range};
use crate::front::syntax::{self, Recipe, Text};
use crate::grammar::{Closer, CloserPiece, Follower, Matcher, Pattern, TokenId, literal_bytes};
use crate::support::diagnostic::{Diagnostic, Span};

pub(super) struct Builder<'a> {
    pub(super) parts: Parts<'a>,
    pub(super) budget: Budget,
}

impl<'a> Builder<'a> {
    pub(super) fn pattern(
        &mut self,
        token: Option<TokenId>,
        recipe: &'a Recipe,
        mode: Mode,
    ) -> Result<Pattern, Diagnostic> {
        let span = recipe.opener.text().span;
        let (matcher, closer) = match &recipe.closer {
            Some(syntax::Closer::Nested(closer)) => {
                let opener = self.exact(recipe.opener.text(), mode)?;
                (Matcher::Exact(opener), Some(Closer::Nested(self.exact(closer, mode)?)))
            }
            Some(syntax::Closer::Until(closer)) => {
                let opener = self.matcher(&recipe.opener, mode, STALLS)?;
                let pieces = self.closer(closer, (&opener, span), mode)?;
                (opener, Some(Closer::Until(pieces)))
            }
            None => (self.matcher(&recipe.opener, mode, STALLS)?, None),
        };
        let follower = match &recipe.follower {
            Some(syntax::Follower { matcher, is_wanted }) => {
                let mode = Mode { ignores_case: false, ..mode };
                let matcher = self.matcher(matcher, mode, "every text begins with that")?;
                Some(Follower { matcher, is_wanted: *is_wanted })
            }
            None => None,
        };
        Ok(Pattern { token, matcher, closer, follower, span })
    }

    /// Checks the definition of a part, which may match the empty string.
    pub(super) fn check_part(&mut self, source: &'a Text, mode: Mode) -> Result<(), Diagnostic> {
        let masked = Masked::new(source, false)?;
        self.budget.spend_text("pattern", source.text.len(), source.span)?;
        check::written(source, &masked.text, &masked.tree, mode, &mut self.budget)?;
        let text = self.parts.expand(source, &masked.tree, 0..source.text.len())?;
        self.budget.spend_expanded(text.len(), source.span)
    }

    /// `if_empty` says what is wrong with a match of the empty string here.
    fn matcher(
        &mut self,
        written: &'a syntax::Matcher,
        mode: Mode,
        if_empty: &str,
    ) -> Result<Matcher, Diagnostic> {
        let source = match written {
            syntax::Matcher::Pattern(source) => source,
            syntax::Matcher::Literal(text) => {
                self.budget.spend_text("literal", text.text.len(), text.span)?;
                return Ok(literal(&text.text, mode));
            }
        };
        let masked = Masked::new(source, false)?;
        self.budget.spend_text("pattern", source.text.len(), source.span)?;
        let mut hir = check::written(source, &masked.text, &masked.tree, mode, &mut self.budget)?;
        let text = self.parts.expand(source, &masked.tree, 0..source.text.len())?;
        if text != source.text {
            hir = self.check_expanded(&text, source.span, mode)?;
        }
        check::matches_text(&hir, source.span, if_empty)?;
        Ok(regex(&text, mode))
    }

    /// What is wrong only once the parts are pasted in has no better place than the whole pattern.
    fn check_expanded(
        &mut self,
        text: &str,
        span: Span,
        mode: Mode,
    ) -> Result<regex_syntax::hir::Hir, Diagnostic> {
        self.budget.spend_expanded(text.len(), span)?;
        let source = Text { text: text.to_owned(), span };
        let checked = match parse(text) {
            Ok(tree) => check::written(&source, text, &tree, mode, &mut self.budget),
            Err(error) => Err(super::tree::invalid(&source, error.kind(), error.span())),
        };
        checked.map_err(|error| Diagnostic {
            labels: vec![(span, "once its parts are put in".to_owned())],
            ..error
        })
    }

    /// Cuts the closer of `%until` at each `\1`.
    fn closer(
        &mut self,
        written: &'a syntax::Matcher,
        opener: (&Matcher, Span),
        mode: Mode,
    ) -> Result<Vec<CloserPiece>, Diagnostic> {
        let whole = |this: &mut Self| {
            let matcher = this.matcher(written, mode, "it would close the token at once")?;
            Ok(vec![CloserPiece::Match(matcher)])
        };
        let syntax::Matcher::Pattern(source) = written else {
            return whole(self);
        };
        let masked = Masked::new(source, true)?;
        let row = match &masked.tree {
            Ast::Concat(concat) => concat.asts.as_slice(),
            tree => std::slice::from_ref(tree),
        };
        check_groups(source, row, opener)?;
        if !row.iter().any(|tree| group_number(source, tree).is_some()) {
            return whole(self);
        }
        self.budget.spend_text("pattern", source.text.len(), source.span)?;
        check::written(source, &masked.text, &masked.tree, mode, &mut self.budget)?;

        // A flag such as `(?i)` lasts to the end of the closer, so later pieces repeat it.
        let (mut pieces, mut flags) = (Vec::new(), String::new());
        for run in
            row.chunk_by(|a, b| group_number(source, a).or(group_number(source, b)).is_none())
        {
            if let Some(number) = group_number(source, &run[0]) {
                pieces.push(CloserPiece::Group(number));
                continue;
            }
            let within: Range<_> = run[0].span().start.offset..run[run.len() - 1].span().end.offset;
            if !run.iter().all(|tree| matches!(tree, Ast::Flags(_))) {
                let text = flags.clone() + &self.parts.expand(source, &masked.tree, within)?;
                check::matches_something(
                    &self.check_expanded(&text, source.span, mode)?,
                    source.span,
                )?;
                pieces.push(CloserPiece::Match(regex(&text, mode)));
            }
            let set = run.iter().filter(|tree| matches!(tree, Ast::Flags(_)));
            flags.extend(set.map(|tree| &source.text[range(tree.span())]));
        }
        Ok(pieces)
    }

    /// A literal of `%nested`, which is searched for as it stands.
    fn exact(&mut self, text: &Text, mode: Mode) -> Result<String, Diagnostic> {
        self.budget.spend_text("literal", text.text.len(), text.span)?;
        match literal(&text.text, mode) {
            Matcher::Exact(exact) => Ok(exact),
            Matcher::Regex(_) if mode.ignores_case => {
                Err(Diagnostic::error("`%nested` cannot ignore case")
                    .label(text.span, "this is matched exactly")
                    .note("take the token out of `%ignorecase`"))
            }
            Matcher::Regex(_) => {
                Err(Diagnostic::error("the literals of `%nested` must be UTF-8")
                    .label(text.span, ""))
            }
        }
    }
}

const STALLS: &str = "the lexer would never move on";

/// The matcher of a literal.
pub(super) fn literal(text: &str, mode: Mode) -> Matcher {
    let has_case = match mode.is_bytes {
        true => text.contains(|character: char| character.is_ascii_alphabetic()),
        false => text.to_lowercase() != text.to_uppercase(),
    };
    let mode = Mode { ignores_case: mode.ignores_case && has_case, ..mode };
    match String::from_utf8(literal_bytes(text, mode.is_bytes)) {
        Ok(exact) if !mode.ignores_case => Matcher::Exact(exact),
        _ => regex(&escape(text, mode.is_bytes), mode),
    }
}

pub(super) fn regex(text: &str, mode: Mode) -> Matcher {
    let flags = match (mode.ignores_case, mode.is_bytes) {
        (false, false) => "",
        (true, false) => "(?i)",
        (false, true) => "(?-u)",
        (true, true) => "(?i-u)",
    };
    Matcher::Regex(format!("{flags}{}", check::defuse(text)))
}

/// The number of a masked `\1`.
fn group_number(source: &Text, tree: &Ast) -> Option<usize> {
    let Ast::Literal(literal) = tree else { return None };
    source.text[range(&literal.span)].strip_prefix('\\')?.parse().ok()
}

/// Each `\1` must stand in the closer's own `row`, and name a group that the opener has.
fn check_groups(source: &Text, row: &[Ast], opener: (&Matcher, Span)) -> Result<(), Diagnostic> {
    for tree in row {
        let mut uses = Vec::new();
        walk(tree, &mut |inner| uses.extend(group_number(source, inner).map(|it| (it, inner))));
        let Some(&(number, inner)) = uses.first() else { continue };
        let span = place(source, inner.span());
        if inner.span() != tree.span() {
            return Err(Diagnostic::error(format!(
                "`\\{number}` cannot stand in a group, a choice or a repetition"
            ))
            .label(span, "")
            .note("write it in a row with the rest, as in `/(a|b)\\1c/`"));
        }
        let count = opener.0.hir().properties().explicit_captures_len();
        if !(1..=count).contains(&number) {
            let has = match count {
                0 => "this has no group".to_owned(),
                1 => "this has one group, `\\1`".to_owned(),
                _ => format!("this has {count} groups, `\\1` to `\\{count}`"),
            };
            return Err(Diagnostic::error(format!("the opener has no group {number}"))
                .label(span, "")
                .label(opener.1, has));
        }
    }
    Ok(())
}
