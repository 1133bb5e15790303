//! Completion: the directives, or the names that make sense at the cursor.

use lsp_types::{CompletionItem, CompletionItemKind, CompletionTextEdit, TextEdit};

use super::directives::description;
use super::document::{Document, PATTERN_CALL, Space};
use super::scope::Scope;
use crate::editor::outline::{CELLS, LEVELS, Role, Sort};
use crate::front::syntax::{DIRECTIVES, Kind};
use crate::support::diagnostic::Span;

/// What may stand at a place.
enum Wanted {
    Directives,
    Keywords(&'static [&'static str]),
    /// With `is_bare`, actions go without their `@`.
    Symbols {
        sorts: &'static [Sort],
        is_bare: bool,
    },
}

pub(super) fn complete(scope: &Scope, document: &Document, at: usize) -> Vec<CompletionItem> {
    let Some((start, wanted)) = wanted(document, at) else { return Vec::new() };
    let range = document.lines.range(Span { start, end: at });
    let item = |label: &str, kind, detail: &str| CompletionItem {
        label: label.to_owned(),
        kind: Some(kind),
        detail: Some(detail.to_owned()),
        text_edit: Some(CompletionTextEdit::Edit(TextEdit::new(range, label.to_owned()))),
        ..CompletionItem::default()
    };

    let keyword = CompletionItemKind::KEYWORD;
    let (sorts, is_bare) = match wanted {
        Wanted::Directives => {
            return DIRECTIVES.map(|it| item(it, keyword, description(it).unwrap_or(""))).into();
        }
        Wanted::Keywords(words) => {
            return words.iter().map(|word| item(word, keyword, "keyword")).collect();
        }
        Wanted::Symbols { sorts, is_bare } => (sorts, is_bare),
    };

    let rule = document.outline.item_at(at).map(|item| item.words.start);
    let has_mark = document.text()[start..at].starts_with('@');
    let mut items = Vec::new();
    for ((file, mention), sort) in scope.symbols().filter(|(_, sort)| sorts.contains(sort)) {
        // The half-typed word must not offer itself.
        let is_typed = file.path == document.path && (start..=at).contains(&mention.span.end);
        let label = match mention.space {
            _ if is_typed && scope.mentions(scope.symbol(mention)).len() == 1 => continue,
            Space::Parameter(owner) if Some(owner) != rule => continue,
            Space::Literal => file.slice(mention.word).to_owned(),
            Space::Action if has_mark || !(is_bare || scope.is_declared_action(&mention.name)) => {
                format!("@{}", mention.name)
            }
            _ => mention.name.clone(),
        };
        let kind = match sort {
            Sort::Rule => CompletionItemKind::FUNCTION,
            Sort::Token => CompletionItemKind::CONSTANT,
            Sort::Action => CompletionItemKind::EVENT,
            Sort::Level => CompletionItemKind::OPERATOR,
            Sort::Pattern | Sort::Parameter => CompletionItemKind::VARIABLE,
        };
        items.push(item(&label, kind, sort.noun()));
    }
    items
}

/// Where the word at the cursor starts, and what it may become. `None` in a comment or a quote.
fn wanted(document: &Document, at: usize) -> Option<(usize, Wanted)> {
    let outline = &document.outline;
    let symbols = |sorts| Wanted::Symbols { sorts, is_bare: false };
    let before = document.text()[..at].trim_end_matches(unicode_ident::is_xid_continue);
    let start = before.len();
    if before.ends_with(PATTERN_CALL) {
        return Some((start, symbols(&[Sort::Pattern])));
    }

    let next = outline.words.partition_point(|word| word.span.start < at);
    let is_in_comment = outline.comments_before(document.text(), next).iter().any(|comment| {
        let is_open = document.text()[comment.start..].starts_with("//");
        comment.start < at && at < comment.end + usize::from(is_open)
    });
    let typed = at.checked_sub(1).and_then(|last| document.word_at(last));
    let is_in_quotes = typed.is_some_and(|word| {
        matches!(outline.kind(word), Kind::Literal | Kind::Pattern | Kind::Invalid)
    });
    if is_in_comment || is_in_quotes {
        return None;
    }

    match before.chars().next_back() {
        Some('%') => return Some((start - 1, Wanted::Directives)),
        Some('@') => return Some((start - 1, symbols(&[Sort::Action]))),
        _ => {}
    }

    let previous = outline.words.partition_point(|word| word.span.end <= start).checked_sub(1)?;
    let follows_directive = outline.kind(previous) == Kind::Directive;
    let directive = document.directive_at(outline.words[previous].span.start);
    let wanted = match directive {
        _ if outline.kind(previous) == Kind::Prec => symbols(&[Sort::Token, Sort::Level]),
        None => symbols(&[Sort::Rule, Sort::Token, Sort::Action, Sort::Parameter]),
        Some("%default") => Wanted::Keywords(&["shift", "fork"]),
        Some("%start" | "%tight") => symbols(&[Sort::Rule]),
        Some("%prefer" | "%resume") => Wanted::Symbols { sorts: &[Sort::Action], is_bare: true },
        Some(cell) if CELLS.contains(&cell) && follows_directive => {
            Wanted::Symbols { sorts: &[Sort::Action], is_bare: true }
        }
        Some(cell) if CELLS.contains(&cell) && outline.roles[previous] == Role::ActionUse => {
            Wanted::Keywords(&["on"])
        }
        Some(level) if LEVELS.contains(&level) => symbols(&[Sort::Token]),
        Some("%contextual" | "%silent" | "%ignorecase") => symbols(&[Sort::Token]),
        Some(_) => symbols(&[Sort::Rule, Sort::Token]),
    };
    Some((start, wanted))
}
