//! Edits that the server offers: the lines that settle a conflict, and the layout of `qg fmt`.

use lsp_types::{CodeAction, CodeActionKind, Diagnostic, Range, TextEdit, WorkspaceEdit};

use super::document::Document;
use crate::editor::format::format;
use crate::editor::lines::line_end;
use crate::editor::outline::{CELLS, LEVELS};
use crate::support::diagnostic::Span;

/// An action for each line offered by the diagnostics that share a line with `range`.
pub(super) fn fixes(
    document: &Document,
    range: Range,
    diagnostics: &[Diagnostic],
) -> Vec<CodeAction> {
    let is_near = |it: &&Diagnostic| {
        it.range.start.line <= range.end.line && range.start.line <= it.range.end.line
    };

    let mut actions = Vec::new();
    for diagnostic in diagnostics.iter().filter(is_near) {
        let data = diagnostic.data.clone().unwrap_or_default();
        let fixes: Vec<[String; 2]> = serde_json::from_value(data).unwrap_or_default();
        for (index, [line, effect]) in fixes.iter().enumerate() {
            let changes = [(document.uri.clone(), vec![insertion(document, line)])];
            actions.push(CodeAction {
                title: format!("Add `{}`: {effect}", line.replace('\n', " ")),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![diagnostic.clone()]),
                edit: Some(WorkspaceEdit::new(changes.into())),
                is_preferred: Some(index == 0),
                ..CodeAction::default()
            });
        }
    }
    actions
}

/// Adds directives under the file's last level or cell, or else at its end. A new level must be the
/// tightest, so it also goes after every `%include`.
fn insertion(document: &Document, directive: &str) -> TextEdit {
    let (text, lines, outline) = (document.text(), &document.lines, &document.outline);
    let last = outline.items.iter().rfind(|item| {
        let name = document.slice(item.words.start);
        CELLS.contains(&name) || LEVELS.contains(&name) || name == "%include"
    });
    let after_last = last.map(|item| outline.span(item).end).and_then(|end| {
        let line = lines.line(lines.position(end).line);
        let rest = text[end..line.end].trim_start();
        (rest.is_empty() || rest.starts_with("//")).then_some(line.end)
    });

    let line_end = line_end(text);
    let directive = directive.replace('\n', line_end);
    let (at, added) = match after_last {
        Some(at) => (at, format!("{line_end}{directive}")),
        None => (text.len(), format!("{line_end}{directive}{line_end}")),
    };
    TextEdit::new(lines.range(Span { start: at, end: at }), added)
}

/// `None` for a text with a syntax error.
pub(super) fn formatting(document: &Document) -> Option<Vec<TextEdit>> {
    // Some editors send the byte order mark as part of the text.
    let old = document.text().trim_start_matches('\u{feff}');
    let new = format(old).ok()?;
    if new == old {
        return Some(Vec::new());
    }

    // Leaving the unchanged lines at both ends alone keeps the editor's marks in them.
    let is_same = |(old, new): &(&str, &str)| old == new;
    let lines = |text| str::split_inclusive(text, '\n');
    let start: usize = lines(old).zip(lines(&new)).take_while(is_same).map(|it| it.0.len()).sum();
    let from_end = lines(&old[start..]).rev().zip(lines(&new[start..]).rev());
    let kept: usize = from_end.take_while(is_same).map(|it| it.0.len()).sum();

    let mark = document.text().len() - old.len();
    let range = document.lines.range(Span { start: mark + start, end: mark + old.len() - kept });
    Some(vec![TextEdit::new(range, new[start..new.len() - kept].to_owned())])
}
