//! One version of one file, with the names that it mentions.

use std::path::{Path, PathBuf};

use lsp_types::{Location, Uri};

use crate::editor::lines::Lines;
use crate::editor::outline::{Outline, Role, Sort};
use crate::front::syntax::{self, Kind};
use crate::support::diagnostic::Span;

/// What starts a use of a `%pattern` within a pattern.
pub(super) const PATTERN_CALL: &str = "(?&";

pub(super) struct Document {
    pub(super) uri: Uri,
    pub(super) path: PathBuf,
    /// The editor's version of an open file.
    pub(super) version: Option<i32>,
    pub(super) lines: Lines,
    pub(super) outline: Outline,
    /// In the order of the text.
    pub(super) mentions: Vec<Mention>,
    /// The place of each file name after `%include`, and the path that it gives.
    pub(super) includes: Vec<(Span, PathBuf)>,
}

pub(super) struct Mention {
    pub(super) space: Space,
    /// Without an `@`, or a literal's quotes and escapes.
    pub(super) name: String,
    /// Without an `@`, and with a literal's quotes.
    pub(super) span: Span,
    pub(super) word: usize,
    pub(super) defines: Option<Sort>,
}

/// Two mentions of one name mean the same thing only within one space.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Space {
    /// Rules, tokens and levels.
    Bare,
    Action,
    Literal,
    Pattern,
    /// The parameters of the rule that starts at this word.
    Parameter(usize),
}

impl Document {
    pub(super) fn new(uri: Uri, path: PathBuf, version: Option<i32>, lines: Lines) -> Self {
        let (text, outline) = (lines.text(), Outline::new(lines.text()));
        let folder = path.parent().unwrap_or(Path::new(""));
        let (mut mentions, mut includes) = (Vec::new(), Vec::new());

        for item in &outline.items {
            for word in item.words.clone() {
                let (slice, span) = (outline.slice(text, word), outline.words[word].span);
                let literal = || syntax::decode(slice, span, false).ok();
                let role = outline.roles[word];
                let defines = if let Role::Defines(sort) = role { Some(sort) } else { None };
                let mut add = |space, name: &str, span, defines| {
                    mentions.push(Mention { space, name: name.to_owned(), span, word, defines });
                };

                match (outline.kind(word), role) {
                    (Kind::Pattern, _) => {
                        for call in pattern_calls(slice, span.start) {
                            add(Space::Pattern, &text[call.start..call.end], call, None);
                        }
                    }
                    (_, Role::Path) => includes.extend(literal().map(|it| (span, folder.join(it)))),
                    (_, Role::Plain | Role::Keyword | Role::Label) => {}
                    (Kind::Literal, _) => {
                        add(Space::Literal, literal().as_deref().unwrap_or(slice), span, defines);
                    }
                    (Kind::Action, _) if slice == "@" => {}
                    (Kind::Action, _) => {
                        let span = Span { start: span.start + 1, ..span };
                        add(Space::Action, &slice[1..], span, defines);
                    }
                    (_, Role::ActionUse | Role::Defines(Sort::Action)) => {
                        add(Space::Action, slice, span, defines);
                    }
                    (_, Role::ParameterUse | Role::Defines(Sort::Parameter)) => {
                        add(Space::Parameter(item.words.start), slice, span, defines);
                    }
                    (_, Role::Defines(Sort::Pattern)) => add(Space::Pattern, slice, span, defines),
                    _ => add(Space::Bare, slice, span, defines),
                }
            }
        }
        Self { uri, path, version, lines, outline, mentions, includes }
    }

    pub(super) fn text(&self) -> &str {
        self.lines.text()
    }

    pub(super) fn slice(&self, word: usize) -> &str {
        self.outline.slice(self.text(), word)
    }

    pub(super) fn location(&self, span: Span) -> Location {
        Location::new(self.uri.clone(), self.lines.range(span))
    }

    /// The mention under a cursor, which may also stand right after it or on its `@`.
    pub(super) fn mention_at(&self, offset: usize) -> Option<&Mention> {
        let start = |mention: &Mention| {
            mention.span.start - usize::from(self.outline.kind(mention.word) == Kind::Action)
        };
        let after = self.mentions.partition_point(|mention| start(mention) <= offset);
        self.mentions[..after].last().filter(|mention| offset <= mention.span.end)
    }

    /// The index of the word that holds this byte.
    pub(super) fn word_at(&self, offset: usize) -> Option<usize> {
        let word = self.outline.words.partition_point(|word| word.span.end <= offset);
        self.outline.words.get(word).filter(|word| word.span.start <= offset).map(|_| word)
    }

    /// The name of the directive that holds this place, or follows it last. `None` in a rule.
    pub(super) fn directive_at(&self, offset: usize) -> Option<&str> {
        let item = self.outline.item_at(offset).filter(|item| item.arrow.is_none())?;
        Some(self.slice(item.words.start))
    }
}

/// The places of the names in each `(?&name)` of a pattern that starts at `offset`.
fn pattern_calls(pattern: &str, offset: usize) -> impl Iterator<Item = Span> {
    pattern.match_indices(PATTERN_CALL).filter_map(move |(at, _)| {
        let backslashes = pattern[..at].bytes().rev().take_while(|&byte| byte == b'\\').count();
        let start = at + PATTERN_CALL.len();
        let length = pattern[start..].find(|c| !unicode_ident::is_xid_continue(c))?;
        let span = Span { start: offset + start, end: offset + start + length };
        (backslashes.is_multiple_of(2) && length > 0).then_some(span)
    })
}
