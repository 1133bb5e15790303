//! Lets a grammar that knows only `\n` read files with CRLF or CR line ends.
//!
//! The pattern's text is edited in place, so that it stays readable in the generated lexer.

use std::ops::Range;

use regex_syntax::ast::{self, Ast, ClassSet, ClassSetItem, RepetitionKind, RepetitionRange};
use regex_syntax::hir::translate::Translator;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::tree::{children, escape, flags, range};
use crate::grammar::{Closer, CloserPiece, Matcher, Pattern};

/// Whether a pattern is a fixed text with a `\r` in it.
pub(super) fn spells_return(hir: &Hir) -> bool {
    matches!(hir.kind(), HirKind::Literal(text) if text.0.contains(&b'\r'))
}

/// Makes `\n` match every line end, and what excludes `\n` exclude `\r`.
pub(super) fn widen(pattern: &mut Pattern) {
    match &mut pattern.closer {
        None => widen_matcher(&mut pattern.matcher, false),
        Some(Closer::Until(pieces)) => {
            let has_groups = pieces.iter().any(|piece| matches!(piece, CloserPiece::Group(_)));
            widen_matcher(&mut pattern.matcher, has_groups);
            for piece in pieces {
                if let CloserPiece::Match(matcher) = piece {
                    widen_matcher(matcher, false);
                }
            }
        }
        Some(Closer::Nested(_)) => {}
    }
    if let Some(follower) = &mut pattern.follower {
        widen_matcher(&mut follower.matcher, false);
    }
}

/// With `keeps_groups`, no group is copied, so that each keeps its number.
fn widen_matcher(matcher: &mut Matcher, keeps_groups: bool) {
    let widened = match matcher {
        Matcher::Exact(text) if text.contains('\n') => rewrite(&escape(text, false), false),
        Matcher::Exact(_) => None,
        Matcher::Regex(text) => rewrite(text, keeps_groups),
    };
    if let Some(text) = widened {
        *matcher = Matcher::Regex(text);
    }
}

/// A place that treats `\n` specially.
enum Site {
    /// `\n` itself.
    Newline,
    /// A class with `\n` but not `\r`.
    Class,
    /// A place that is rewritten the same way whatever the line end.
    Fixed(String),
}

struct Survey<'a> {
    text: &'a str,
    sites: Vec<(Range<usize>, Site)>,
    /// How many line ends the pattern counts out.
    counted: usize,
    mentions_return: bool,
}

/// How the tree in hand is repeated.
#[derive(Clone, Copy, Default)]
struct Repeated {
    /// It stands right under `*` or `+`.
    freely: bool,
    /// Something around it must match at least twice.
    counted: bool,
}

fn rewrite(text: &str, keeps_groups: bool) -> Option<String> {
    let parse = |text: &str| ast::parse::Parser::new().parse(text).ok();
    let mut survey = Survey { text, sites: Vec::new(), counted: 0, mentions_return: false };
    survey.visit(&parse(text)?, &mut false, Repeated::default());
    if survey.mentions_return || survey.sites.is_empty() {
        return None;
    }
    // Were each `\n` to take any line end, `\n\n` would match one CRLF.
    if survey.counted > 1 && !keeps_groups {
        let versions = [r"\n", r"(?:\r\n)", r"\r"].map(|end| survey.version(end, end));
        let whole = format!("(?:{})", versions.join(")|(?:"));
        if parse(&whole).is_some() {
            return Some(whole);
        }
    }
    Some(survey.version(r"(?:\r\n?|\n)", r"\r\n?"))
}

impl Survey<'_> {
    /// The text with `newline` for each `\n`, and `extra` as an alternative to each class.
    fn version(&self, newline: &str, extra: &str) -> String {
        let (mut version, mut done) = (String::new(), 0);
        for (range, site) in &self.sites {
            version += &self.text[done..range.start];
            match site {
                Site::Newline => version += newline,
                Site::Class => version += &format!("(?:{}|{extra})", &self.text[range.clone()]),
                Site::Fixed(text) => version += text,
            }
            done = range.end;
        }
        version + &self.text[done..]
    }

    /// `dot_all` is the flag `s`, which lasts to the end of the group that it is set in.
    fn visit(&mut self, tree: &Ast, dot_all: &mut bool, repeated: Repeated) {
        let outer = *dot_all;
        let set = flags(tree).and_then(|flags| flags.flag_state(ast::Flag::DotMatchesNewLine));
        *dot_all = set.unwrap_or(outer);
        let mut inner = Repeated { freely: false, ..repeated };
        let site = match tree {
            Ast::Literal(literal) => {
                self.mentions_return |= literal.c == '\r';
                (literal.c == '\n').then_some(Site::Newline)
            }
            Ast::Dot(_) if !*dot_all => Some(Site::Fixed(r"[^\r\n]".to_owned())),
            Ast::ClassBracketed(class) => self.class(tree, class, repeated),
            Ast::Repetition(repetition) => {
                use RepetitionRange::{AtLeast, Bounded, Exactly};
                match repetition.op.kind {
                    RepetitionKind::ZeroOrMore | RepetitionKind::OneOrMore => inner.freely = true,
                    RepetitionKind::ZeroOrOne => {}
                    RepetitionKind::Range(Exactly(least) | AtLeast(least) | Bounded(least, _)) => {
                        inner.counted |= least > 1;
                    }
                }
                None
            }
            _ => None,
        };
        if let Some(site) = site {
            if !matches!(site, Site::Fixed(_)) {
                self.counted += 1 + usize::from(repeated.counted);
            }
            self.sites.push((range(tree.span()), site));
        }
        for child in children(tree) {
            self.visit(child, dot_all, inner);
        }
        if matches!(tree, Ast::Group(_)) {
            *dot_all = outer;
        }
    }

    fn class(
        &mut self,
        tree: &Ast,
        class: &ast::ClassBracketed,
        repeated: Repeated,
    ) -> Option<Site> {
        self.mentions_return |= set_mentions_return(&class.kind);
        let hir = Translator::new().translate(self.text, tree).ok()?;
        let has_newline = holds(&hir, '\n');
        if has_newline == holds(&hir, '\r') {
            return None;
        }
        if has_newline && !repeated.freely {
            return Some(Site::Class);
        }
        let items = match &class.kind {
            ClassSet::Item(ClassSetItem::Union(union)) => union.items.as_slice(),
            ClassSet::Item(item) => std::slice::from_ref(item),
            ClassSet::BinaryOp(_) => &[],
        };
        let whole = range(&class.span);
        let newline = items.iter().find(|i| matches!(i, ClassSetItem::Literal(l) if l.c == '\n'));
        Some(Site::Fixed(match newline.map(|item| item.span().start.offset) {
            Some(at) => format!(r"{}\r{}", &self.text[whole.start..at], &self.text[at..whole.end]),
            None if has_newline => format!(r"[{}\r]", &self.text[whole]),
            None => format!(r"[{}--\r]", &self.text[whole]),
        }))
    }
}

/// Whether a translated class holds a character. A class of one is a literal.
fn holds(class: &Hir, character: char) -> bool {
    match class.kind() {
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&character))
        }
        HirKind::Literal(text) => *text.0 == [character as u8],
        _ => false,
    }
}

fn set_mentions_return(set: &ClassSet) -> bool {
    match set {
        ClassSet::Item(item) => item_mentions_return(item),
        ClassSet::BinaryOp(both) => {
            set_mentions_return(&both.lhs) || set_mentions_return(&both.rhs)
        }
    }
}

fn item_mentions_return(item: &ClassSetItem) -> bool {
    match item {
        ClassSetItem::Literal(literal) => literal.c == '\r',
        ClassSetItem::Range(range) => range.start.c == '\r' || range.end.c == '\r',
        ClassSetItem::Bracketed(class) => set_mentions_return(&class.kind),
        ClassSetItem::Union(union) => union.items.iter().any(item_mentions_return),
        _ => false,
    }
}
