//! `%pattern name /…/` and `(?&name)`: named parts, pasted into the patterns that use them.
//!
//! The regex parser knows neither `(?&name)` nor the `\1` of a closer. To find them, it is given a
//! *masked* text of the same length, with `(?:name)` and `\a` in their places. So the real syntax
//! decides what is a use and what stands in a class or behind a backslash, and spans stay right.

use std::ops::Range;

use regex_syntax::ast::{self, Ast, GroupKind};

use super::budget::{MAX_EXPANDED, check_length};
use super::tree::{MAX_PATTERN_NESTING, children, escape, invalid, parse, place, range};
use crate::front::syntax::{File, Item, Matcher, Text};
use crate::support::diagnostic::{Diagnostic, MAX_ERRORS};
use crate::support::id::{HashMap, HashSet, IndexMap};
use crate::support::suggest::closest;

/// The named parts of a grammar.
pub(super) struct Parts<'a> {
    definitions: IndexMap<&'a str, (&'a Text, &'a Matcher)>,
    is_bytes: bool,
    /// The text that stands for each part that has been used.
    expanded: HashMap<&'a str, Result<String, Diagnostic>>,
    /// The parts being expanded, the outermost first.
    chain: Vec<&'a str>,
    used: HashSet<&'a str>,
}

/// A pattern in which uses of parts and of groups are masked.
pub(super) struct Masked {
    pub(super) text: String,
    pub(super) tree: Ast,
}

impl Masked {
    /// `\1` is masked only in a closer.
    pub(super) fn new(source: &Text, is_closer: bool) -> Result<Self, Diagnostic> {
        check_length("pattern", source.text.len(), source.span)?;
        let mask = |parts: &[usize], groups: &[usize]| {
            let mut text = source.text.clone();
            parts.iter().for_each(|&at| text.replace_range(at..at + 3, "(?:"));
            groups.iter().for_each(|&at| text.replace_range(at..at + 2, r"\a"));
            let tree = parse(&text).map_err(|error| invalid(source, error.kind(), error.span()))?;
            Ok(Self { text, tree })
        };
        let mut parts: Vec<_> = source.text.match_indices("(?&").map(|(at, _)| at).collect();
        let mut groups = if is_closer { escaped_digits(&source.text) } else { Vec::new() };
        let all = mask(&parts, &groups)?;
        if parts.is_empty() && groups.is_empty() {
            return Ok(all);
        }

        // Mask again, and only what turned out to be a group or a character of its own.
        let mut starts = HashSet::default();
        walk(&all.tree, &mut |tree| {
            if matches!(tree, Ast::Group(_) | Ast::Literal(_)) {
                starts.insert(tree.span().start.offset);
            }
        });
        parts.retain(|at| starts.contains(at));
        groups.retain(|at| starts.contains(at));
        mask(&parts, &groups)
    }
}

/// Where `\0` to `\9` stand.
fn escaped_digits(text: &str) -> Vec<usize> {
    let (mut found, mut escaped) = (Vec::new(), false);
    for (at, byte) in text.bytes().enumerate() {
        if escaped && byte.is_ascii_digit() {
            found.push(at - 1);
        }
        escaped = !escaped && byte == b'\\';
    }
    found
}

pub(super) fn walk<'t>(tree: &'t Ast, visit: &mut impl FnMut(&'t Ast)) {
    visit(tree);
    children(tree).iter().for_each(|child| walk(child, visit));
}

impl<'a> Parts<'a> {
    pub(super) fn new(file: &'a File, is_bytes: bool, errors: &mut Vec<Diagnostic>) -> Self {
        let mut definitions: IndexMap<&str, (&Text, &Matcher)> = IndexMap::default();
        for item in &file.items {
            let Item::Pattern(name, matcher) = item else { continue };
            let (first, _) = *definitions.entry(&name.text).or_insert((name, matcher));
            if first.span != name.span && errors.len() < MAX_ERRORS {
                errors.push(
                    Diagnostic::error(format!("the pattern `{}` is declared twice", name.text))
                        .label(name.span, "")
                        .label(first.span, "it is also declared here"),
                );
            }
        }
        let (expanded, used) = Default::default();
        Self { definitions, is_bytes, expanded, chain: Vec::new(), used }
    }

    /// The definitions that are patterns.
    pub(super) fn sources(&self) -> Vec<&'a Text> {
        let patterns = self.definitions.values().filter_map(|&(_, matcher)| match matcher {
            Matcher::Pattern(source) => Some(source),
            Matcher::Literal(_) => None,
        });
        patterns.collect()
    }

    pub(super) fn unused(&self) -> impl Iterator<Item = Diagnostic> {
        let unused = self.definitions.iter().filter(|(name, _)| !self.used.contains(*name));
        unused.map(|(name, (written, _))| {
            Diagnostic::warning(format!("the pattern `{name}` is never used"))
                .label(written.span, format!("no pattern holds `(?&{name})`"))
        })
    }

    /// The text of `tree`, which lies in `source`, with each part in the place of its use.
    /// Within a part groups do not capture, so that `\1` counts only those that the opener shows.
    pub(super) fn expand(
        &mut self,
        source: &'a Text,
        tree: &Ast,
        within: Range<usize>,
    ) -> Result<String, Diagnostic> {
        let mut groups = Vec::new();
        walk(tree, &mut |tree| {
            if let Ast::Group(group) = tree {
                groups.push(group);
            }
        });

        let (mut text, mut done) = (String::new(), within.start);
        for group in groups {
            let whole = range(&group.span);
            if whole.start < done || whole.end > within.end {
                continue;
            }
            let (replaced, replacement) = if source.text[whole.clone()].starts_with("(?&") {
                (whole, self.part(source, &group.span)?)
            } else if let Some(end) = capture_opener(group).filter(|_| !self.chain.is_empty()) {
                (whole.start..end, "(?:".to_owned())
            } else {
                continue;
            };
            text += &source.text[done..replaced.start];
            text += &replacement;
            done = replaced.end;
            if text.len() > MAX_EXPANDED {
                let message = format!("with its parts, this is longer than {MAX_EXPANDED} bytes");
                return Err(Diagnostic::error(message).label(source.span, ""));
            }
        }
        Ok(text + &source.text[done..within.end])
    }

    /// The text for the `(?&name)` at `span` of `source`.
    fn part(&mut self, source: &'a Text, span: &ast::Span) -> Result<String, Diagnostic> {
        let name = &source.text[span.start.offset + 3..span.end.offset - 1];
        let at = |error: Diagnostic| error.label(place(source, span), "");
        let Some(&(_, matcher)) = self.definitions.get(name) else {
            let error = at(Diagnostic::error(format!("there is no pattern `{name}`")));
            return Err(error.note(match closest(name, self.definitions.keys().copied()) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("declare it as `%pattern {name} /…/`"),
            }));
        };
        self.used.insert(name);
        if let Some(known) = self.expanded.get(name) {
            return known.clone();
        }
        if let Some(first) = self.chain.iter().position(|&open| open == name) {
            let chain = self.chain[first..].join("` holds `");
            return Err(at(Diagnostic::error(format!("the pattern `{name}` holds itself")))
                .note(format!("the chain: `{chain}` holds `{name}`"))
                .note("a pattern cannot nest; use a rule, or `%nested`"));
        }
        if self.chain.len() >= MAX_PATTERN_NESTING as usize {
            let message = format!("named patterns nest more than {MAX_PATTERN_NESTING} deep");
            return Err(at(Diagnostic::error(message)));
        }

        self.chain.push(name);
        let inside = match matcher {
            Matcher::Literal(literal) => Ok(escape(&literal.text, self.is_bytes)),
            Matcher::Pattern(inner) => Masked::new(inner, false)
                .and_then(|masked| self.expand(inner, &masked.tree, 0..inner.text.len())),
        };
        self.chain.pop();
        let text = inside.map(|inside| format!("(?:{inside})"));
        self.expanded.insert(name, text.clone());
        text
    }
}

/// Where the `(` or `(?<name>` of a capturing group ends.
fn capture_opener(group: &ast::Group) -> Option<usize> {
    match &group.kind {
        GroupKind::CaptureIndex(_) => Some(group.span.start.offset + 1),
        GroupKind::CaptureName { name, .. } => Some(name.span.end.offset + 1),
        GroupKind::NonCapturing(_) => None,
    }
}
