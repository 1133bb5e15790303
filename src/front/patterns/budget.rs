//! Bounds the work that patterns make: for this reader, for `qg run`, and for logos in rustc.

use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem};

use super::tree::{children, flags};
use crate::front::syntax::Text;
use crate::grammar::limits::exceeded;
use crate::support::diagnostic::{Diagnostic, Span};

/// The bytes of one pattern or literal.
const MAX_LENGTH: usize = 10_000;
/// The bytes of all patterns, and those of all literals.
const MAX_TOTAL: usize = 100_000;
/// The bytes of one pattern with its parts put in, and those of all such patterns.
pub(super) const MAX_EXPANDED: usize = 100_000;
const MAX_TOTAL_EXPANDED: usize = 1_000_000;
/// Classes such as `\w`, each of which is a table of ranges.
const MAX_WIDE_CLASSES: usize = 1_000;
/// Ignoring case visits each character of a class, so it counts as this many.
const FOLDING_WEIGHT: usize = 25;

#[derive(Default)]
pub(super) struct Budget {
    bytes: usize,
    expanded: usize,
    classes: usize,
}

impl Budget {
    pub(super) fn is_spent(&self) -> bool {
        self.bytes > MAX_TOTAL
            || self.expanded > MAX_TOTAL_EXPANDED
            || self.classes > MAX_WIDE_CLASSES
    }

    /// Books a pattern or a literal of `length` bytes.
    pub(super) fn spend_text(
        &mut self,
        thing: &str,
        length: usize,
        span: Span,
    ) -> Result<(), Diagnostic> {
        self.bytes += length;
        check_length(thing, length, span)?;
        if self.bytes > MAX_TOTAL {
            return Err(exceeded(MAX_TOTAL, &format!("bytes of {thing}s"), span));
        }
        Ok(())
    }

    pub(super) fn spend_expanded(&mut self, length: usize, span: Span) -> Result<(), Diagnostic> {
        self.expanded += length;
        if self.expanded > MAX_TOTAL_EXPANDED {
            return Err(exceeded(MAX_TOTAL_EXPANDED, "bytes of patterns with their parts", span));
        }
        Ok(())
    }

    pub(super) fn spend_classes(
        &mut self,
        pattern: &Text,
        tree: &Ast,
        ignores_case: bool,
    ) -> Result<(), Diagnostic> {
        let folds = ignores_case || sets_folding(tree);
        self.classes += wide_classes(tree) * if folds { FOLDING_WEIGHT } else { 1 };
        if self.classes <= MAX_WIDE_CLASSES {
            return Ok(());
        }
        Err(exceeded(MAX_WIDE_CLASSES, "Unicode classes in its patterns", pattern.span)
            .note(format!("where case is ignored each counts as {FOLDING_WEIGHT}")))
    }
}

pub(super) fn check_length(thing: &str, length: usize, span: Span) -> Result<(), Diagnostic> {
    if length > MAX_LENGTH {
        let message = format!("this {thing} is longer than {MAX_LENGTH} bytes");
        return Err(Diagnostic::error(message).label(span, ""));
    }
    Ok(())
}

fn sets_folding(tree: &Ast) -> bool {
    flags(tree).and_then(|flags| flags.flag_state(ast::Flag::CaseInsensitive)) == Some(true)
        || children(tree).iter().any(sets_folding)
}

fn wide_classes(tree: &Ast) -> usize {
    match tree {
        Ast::ClassUnicode(_) | Ast::ClassPerl(_) => 1,
        Ast::ClassBracketed(class) => wide_in_set(&class.kind),
        _ => children(tree).iter().map(wide_classes).sum(),
    }
}

fn wide_in_set(set: &ClassSet) -> usize {
    match set {
        ClassSet::Item(item) => wide_in_item(item),
        ClassSet::BinaryOp(operation) => wide_in_set(&operation.lhs) + wide_in_set(&operation.rhs),
    }
}

fn wide_in_item(item: &ClassSetItem) -> usize {
    match item {
        ClassSetItem::Unicode(_) | ClassSetItem::Perl(_) => 1,
        ClassSetItem::Ascii(class) => usize::from(class.negated),
        ClassSetItem::Range(range) => {
            usize::from(range.end.c as u32 - range.start.c as u32 > 0x800)
        }
        ClassSetItem::Bracketed(class) => usize::from(class.negated) + wide_in_set(&class.kind),
        ClassSetItem::Union(union) => union.items.iter().map(wide_in_item).sum(),
        ClassSetItem::Empty(_) | ClassSetItem::Literal(_) => 0,
    }
}
