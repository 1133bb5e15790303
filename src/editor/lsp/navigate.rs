//! Definitions, references, symbols and renaming.

use std::collections::HashMap;

use lsp_types::{
    DocumentHighlight, DocumentSymbol, Location, Range, SymbolInformation, SymbolKind, TextEdit,
    WorkspaceEdit,
};

use super::document::{Document, Mention, Space};
use super::scope::Scope;
use super::workspace::{Files, Workspace};
use crate::editor::outline::{Outline, Sort};
use crate::front::syntax::Kind;
use crate::support::diagnostic::Span;

/// The files of every grammar that a file is part of.
pub(super) fn files_around(workspace: &mut Workspace, document: &Document) -> Files {
    workspace.grammars_of(document).into_iter().flatten().collect()
}

/// Those, and the other grammars that share a file in which the name stands.
fn files_that_share(workspace: &mut Workspace, document: &Document, mention: &Mention) -> Files {
    let mut files = files_around(workspace, document);
    let mut next = 0;
    while let Some((_, file)) = files.get_index(next) {
        let is_it = |other: &Mention| {
            other.name == mention.name && !matches!(other.space, Space::Parameter(_))
        };
        if file.mentions.iter().any(is_it) {
            files.extend(files_around(workspace, &file.clone()));
        }
        next += 1;
    }
    files
}

pub(super) fn definition(
    workspace: &mut Workspace,
    document: &Document,
    at: usize,
) -> Vec<Location> {
    let holds = |span: &Span| (span.start..=span.end).contains(&at);
    if let Some((_, path)) = document.includes.iter().find(|(span, _)| holds(span)) {
        return Vec::from_iter(
            workspace.file(path).map(|(_, file)| file.location(Span::default())),
        );
    }
    let Some(mention) = document.mention_at(at) else { return Vec::new() };

    let files = files_around(workspace, document);
    let scope = Scope::new(&files, document);
    let sites = scope.mentions(scope.symbol(mention)).into_iter();
    sites
        .filter(|(_, it)| scope.is_definition(it))
        .map(|(file, it)| file.location(it.span))
        .collect()
}

pub(super) fn references(
    workspace: &mut Workspace,
    document: &Document,
    at: usize,
    with_definitions: bool,
) -> Vec<Location> {
    let Some(mention) = document.mention_at(at) else { return Vec::new() };
    let files = files_that_share(workspace, document, mention);
    let scope = Scope::new(&files, document);

    let mut sites = scope.mentions(scope.symbol(mention));
    sites.retain(|(_, it)| with_definitions || it.defines.is_none() || !scope.is_definition(it));
    sites.into_iter().map(|(file, it)| file.location(it.span)).collect()
}

pub(super) fn highlights(scope: &Scope, document: &Document, at: usize) -> Vec<DocumentHighlight> {
    let Some(mention) = document.mention_at(at) else { return Vec::new() };
    let sites = scope.mentions(scope.symbol(mention)).into_iter();
    let ranges = sites.filter(|(file, _)| file.path == document.path);
    ranges
        .map(|(file, it)| DocumentHighlight { range: file.lines.range(it.span), kind: None })
        .collect()
}

/// The name under the cursor, if it is one that can be changed.
pub(super) fn renamable(document: &Document, at: usize) -> Option<&Mention> {
    document.mention_at(at).filter(|mention| mention.space != Space::Literal)
}

/// `Err` tells the user why not.
pub(super) fn rename(
    workspace: &mut Workspace,
    document: &Document,
    at: usize,
    new_name: &str,
) -> Result<WorkspaceEdit, String> {
    let mention = renamable(document, at).ok_or("there is no name here to rename")?;
    let files = files_that_share(workspace, document, mention);
    let scope = Scope::new(&files, document);
    let symbol @ (space, old_name) = scope.symbol(mention);

    let new_name =
        new_name.strip_prefix('@').filter(|_| space == Space::Action).unwrap_or(new_name);
    let words = Outline::new(new_name).words;
    let whole = Span { start: 0, end: new_name.len() };
    if !matches!(words[..], [word] if word.kind == Kind::Name && word.span == whole) {
        return Err(format!("`{new_name}` is not a name"));
    }
    if scope.sort(symbol).is_none() {
        return Err(format!("the grammar does not define `{old_name}`"));
    }
    if new_name != old_name && is_taken(&scope, document, mention, new_name) {
        return Err(format!("the name `{new_name}` is taken"));
    }

    #[allow(clippy::mutable_key_type, reason = "lsp-types asks for this map")]
    let mut changes: HashMap<_, Vec<_>> = HashMap::new();
    for (file, site) in scope.mentions(symbol) {
        let text = match site.space {
            Space::Literal => format!("\"{new_name}\""),
            _ => new_name.to_owned(),
        };
        let edit = TextEdit::new(file.lines.range(site.span), text);
        changes.entry(file.uri.clone()).or_default().push(edit);
    }
    Ok(WorkspaceEdit::new(changes))
}

/// Whether the new name would make this symbol one with another, or hide one.
fn is_taken<'a>(scope: &Scope<'a>, document: &Document, mention: &'a Mention, name: &str) -> bool {
    let symbol = scope.symbol(mention);
    let exists = |space| scope.definition((space, name)).is_some();
    let rule_start = |file: &Document, it: &Mention| {
        file.outline.item_at(it.span.start).map(|item| item.words.start)
    };

    if let Space::Parameter(rule) = symbol.0 {
        let is_visible = |it: &&Mention| it.space == symbol.0 || it.space == Space::Bare;
        let mut rivals = document.mentions.iter().filter(|it| it.name == name).filter(is_visible);
        return rivals.any(|it| rule_start(document, it) == Some(rule));
    }

    let sites = scope.mentions(symbol);
    let is_bare = symbol.0 == Space::Bare || scope.is_declared_action(symbol.1);
    let is_hidden_by_parameter = sites.iter().any(|&(file, site)| {
        let rule = rule_start(file, site).filter(|_| site.space == Space::Bare);
        rule.is_some_and(|rule| {
            file.mentions.iter().any(|it| it.space == Space::Parameter(rule) && it.name == name)
        })
    });
    let is_spelling = sites.iter().any(|(file, site)| {
        site.defines.is_some() && file.directive_at(site.span.start) == Some("%tokens")
    });
    let is_error_token = name == "error" && !scope.mentions((Space::Bare, name)).is_empty();

    exists(symbol.0)
        || is_hidden_by_parameter
        || (is_spelling && exists(Space::Literal))
        || (is_bare && (exists(Space::Bare) || scope.is_declared_action(name) || is_error_token))
}

/// What a file defines, in order.
pub(super) fn symbols<'a>(scope: &Scope<'a>, document: &'a Document) -> Vec<DocumentSymbol> {
    let symbol = |mention: &'a Mention| {
        let sort = mention.defines.filter(|_| mention.space != Space::Literal)?;
        let kind = match sort {
            Sort::Rule => SymbolKind::FUNCTION,
            Sort::Token => SymbolKind::CONSTANT,
            Sort::Action => SymbolKind::EVENT,
            Sort::Level if scope.is_definition(mention) => SymbolKind::OPERATOR,
            Sort::Pattern => SymbolKind::VARIABLE,
            Sort::Level | Sort::Parameter => return None,
        };
        let selection_range = document.lines.range(mention.span);
        let item = document.outline.item_at(mention.span.start).filter(|_| sort == Sort::Rule);
        let range: Range =
            item.map_or(selection_range, |item| document.lines.range(document.outline.span(item)));

        #[allow(deprecated, reason = "lsp-types has no other way to fill the field")]
        Some(DocumentSymbol {
            name: mention.name.clone(),
            detail: Some(sort.noun().to_owned()),
            kind,
            tags: None,
            deprecated: None,
            range,
            selection_range,
            children: None,
        })
    };
    document.mentions.iter().filter_map(symbol).collect()
}

/// The older form of [`symbols`], which also serves for a whole workspace.
pub(super) fn flat_symbols<'a>(
    scope: &Scope<'a>,
    document: &'a Document,
) -> Vec<SymbolInformation> {
    #[allow(deprecated, reason = "lsp-types has no other way to fill the field")]
    let flat = |symbol: DocumentSymbol| SymbolInformation {
        name: symbol.name,
        kind: symbol.kind,
        tags: None,
        deprecated: None,
        location: Location::new(document.uri.clone(), symbol.range),
        container_name: None,
    };
    symbols(scope, document).into_iter().map(flat).collect()
}
