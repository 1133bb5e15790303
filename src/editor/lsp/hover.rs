//! Hover: a symbol's declaration and comment, and the facts that the analysis found.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind};

use super::directives::description;
use super::document::{Document, Space};
use super::facts::{Facts, block};
use super::scope::{Scope, Site};
use crate::editor::outline::Sort;
use crate::support::diagnostic::Span;

pub(super) fn hover<'a>(
    scope: &Scope<'a>,
    document: &'a Document,
    at: usize,
    facts: Option<&Facts>,
) -> Option<Hover> {
    let answer = |span: Span, value: String| Hover {
        contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
        range: Some(document.lines.range(span)),
    };
    let Some(mention) = document.mention_at(at) else {
        let word = document.word_at(at)?;
        let text = description(document.slice(word))?;
        return Some(answer(document.outline.words[word].span, text.to_owned()));
    };

    let symbol @ (space, name) = scope.symbol(mention);
    let (sort, site) = (scope.sort(symbol)?, scope.definition(symbol)?);
    let shown = match space {
        Space::Literal => document.slice(mention.word).to_owned(),
        Space::Action => format!("@{name}"),
        _ => name.to_owned(),
    };

    let mut paragraphs = vec![block(&format!("{} {shown}", sort.noun()))];
    if site.1.defines.is_some() && sort != Sort::Parameter {
        if sort != Sort::Rule {
            paragraphs[0] = block(&declaration(site));
        }
        paragraphs.extend(comment(site));
    }
    if matches!(sort, Sort::Rule | Sort::Action) {
        paragraphs.extend(facts.and_then(|facts| facts.get(&shown)).cloned());
    }
    Some(answer(mention.span, paragraphs.join("\n\n")))
}

/// The line that declares a symbol.
fn declaration((document, mention): Site) -> String {
    let line = document.lines.line(document.lines.position(mention.span.start).line);
    document.text()[line.start..line.end].trim().to_owned()
}

/// The `//` lines right above a definition.
fn comment((document, mention): Site) -> Option<String> {
    let above = (0..document.lines.position(mention.span.start).line).rev().map_while(|line| {
        let line = document.lines.line(line);
        document.text()[line.start..line.end].trim().strip_prefix("//")
    });
    let mut lines: Vec<_> = above.map(|line| line.trim_start_matches('/').trim()).collect();
    lines.reverse();
    (!lines.is_empty()).then(|| lines.join("\n"))
}
