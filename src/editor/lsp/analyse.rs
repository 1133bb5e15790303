//! The worker's side of an analysis.
//!
//! The task lists a grammar's files, the root first, as `{ path, uri, text }`. Each stage
//! replies as soon as it can, with `{ diagnostics, stage }` or `{ facts, is_partial }`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, Location, Uri};
use serde_json::{Value, json};

use super::facts::{Facts, facts};
use crate::compile::{self, Compiled, shadows};
use crate::editor::lines::Lines;
use crate::editor::paths;
use crate::front::{self, Disk, Loader};
use crate::grammar::{Grammar, RuleKind};
use crate::support::diagnostic::{Diagnostic, Sources, Span};
use crate::support::id::IndexMap;

/// How often the lines with errors are left out, in search of a grammar to tell facts about.
const MAX_SALVAGES: usize = 4;

struct File {
    path: PathBuf,
    uri: Uri,
    lines: Lines,
}

/// The texts that the server holds, by the identities of their files.
struct Buffers(IndexMap<PathBuf, File>);

struct Reading {
    sources: Sources,
    grammar: Option<Grammar>,
    diagnostics: Vec<Diagnostic>,
}

/// How far a worker has come. The diagnostics of a stage hold those of the stages before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// The grammar is read and has no errors.
    Read,
    /// All errors are known. Most of the time goes on what follows, which can only add warnings.
    Checked,
    Done,
}

pub(crate) fn analyse(task: &Value, reply: &mut dyn FnMut(Value)) {
    let buffers = Buffers::new(task);
    let Some((_, root)) = buffers.0.first() else { return };
    let Reading { sources, grammar, mut diagnostics } = buffers.read(root, root.lines.text());
    let report = |diagnostics: &[Diagnostic], stage: Stage| {
        let by_file = buffers.by_file(root, &sources, diagnostics);
        json!({ "diagnostics": by_file, "stage": stage as u8 })
    };

    let Some(grammar) = grammar else {
        reply(report(&diagnostics, Stage::Done));
        let facts = buffers.salvage(root, &sources, &diagnostics);
        return reply(json!({ "facts": facts.unwrap_or_default(), "is_partial": true }));
    };
    reply(report(&diagnostics, Stage::Read));
    let facts = buffers.facts(root, root.lines.text(), &grammar);
    reply(json!({ "facts": facts, "is_partial": false }));

    let (analysis, conflicts) = compile::analyse(grammar);
    diagnostics.extend(conflicts);
    reply(report(&diagnostics, Stage::Checked));

    diagnostics.extend(analysis.and_then(Compiled::new).iter().flat_map(shadows::warnings));
    reply(report(&diagnostics, Stage::Done));
}

impl Loader for Buffers {
    fn text(&self, path: &Path) -> Result<String, String> {
        match self.0.get(&paths::identity(path)) {
            Some(file) => Ok(file.lines.text().to_owned()),
            // The server could not read it, and this says why.
            None => Disk.text(path),
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        paths::identity(path)
    }
}

impl Buffers {
    fn new(task: &Value) -> Self {
        let file = |file: &Value| {
            let path = PathBuf::from(file["path"].as_str()?);
            let uri = file["uri"].as_str()?.parse().ok()?;
            let lines = Lines::new(file["text"].as_str()?.to_owned());
            Some((paths::identity(&path), File { path, uri, lines }))
        };
        Self(task.as_array().into_iter().flatten().filter_map(file).collect())
    }

    /// Reads the grammar, with `text` in the place of the root's.
    fn read(&self, root: &File, text: &str) -> Reading {
        let name = root.path.display().to_string();
        let (sources, mut diagnostics) = front::gather(&name, Some(&root.path), text, self);
        let mut grammar = None;
        if !diagnostics.iter().any(Diagnostic::is_error) {
            let (read, more) = front::read_sources(&sources);
            grammar = read;
            diagnostics.extend(more);
        }
        Reading { sources, grammar, diagnostics }
    }

    /// A rule that nothing uses yet has no terms in `grammar`, so it is read again as a start rule.
    fn facts(&self, root: &File, text: &str, grammar: &Grammar) -> Facts {
        let unused = grammar.rules.iter().filter(|rule| {
            rule.kind == RuleKind::Named && rule.terms.is_empty() && rule.written == rule.name
        });
        let unused: Vec<_> = unused.map(|rule| rule.name.as_str()).collect();

        let mut all = Facts::new();
        if !unused.is_empty() {
            let text = format!("{text}\n%start {}", unused.join(" "));
            all.extend(self.read(root, &text).grammar.iter().flat_map(facts));
        }
        all.extend(facts(grammar));
        all
    }

    /// The facts of a half-typed grammar: those that hold without the root's faulty lines.
    fn salvage(&self, root: &File, sources: &Sources, diagnostics: &[Diagnostic]) -> Option<Facts> {
        let mut text = self.without_errors(root, root.lines.text(), sources, diagnostics)?;
        for _ in 0..MAX_SALVAGES {
            let Reading { sources, grammar, diagnostics } = self.read(root, &text);
            match grammar {
                Some(grammar) => return Some(self.facts(root, &text, &grammar)),
                None => text = self.without_errors(root, &text, &sources, &diagnostics)?,
            }
        }
        None
    }

    /// Overwrites with spaces each line where an error begins. `None` if that changes nothing.
    fn without_errors(
        &self,
        root: &File,
        text: &str,
        sources: &Sources,
        diagnostics: &[Diagnostic],
    ) -> Option<String> {
        let mut blanked = text.to_owned();
        for diagnostic in diagnostics.iter().filter(|diagnostic| diagnostic.is_error()) {
            // An open parenthesis is found at the next rule, and labelled where it stands.
            let places =
                diagnostic.labels.iter().map(|(span, _)| self.locate(root, sources, *span));
            let starts =
                places.filter(|(file, _)| file.path == root.path).map(|(_, span)| span.start);
            if let Some(start) = starts.min() {
                let line = root.lines.line(root.lines.position(start).line);
                blanked.replace_range(line.start..line.end, &" ".repeat(line.end - line.start));
            }
        }
        (blanked != text).then_some(blanked)
    }

    fn locate<'a>(&'a self, root: &'a File, sources: &Sources, span: Span) -> (&'a File, Span) {
        let (source, span) = sources.locate(span);
        let file = source.path.as_ref().and_then(|path| self.0.get(&paths::identity(path)));
        file.map_or((root, Span::default()), |file| (file, span))
    }

    /// The diagnostics in the protocol's form, by the URIs of their files.
    fn by_file(
        &self,
        root: &File,
        sources: &Sources,
        diagnostics: &[Diagnostic],
    ) -> BTreeMap<String, Vec<lsp_types::Diagnostic>> {
        let location = |span: Span| {
            let (file, span) = self.locate(root, sources, span);
            Location::new(file.uri.clone(), file.lines.range(span))
        };

        let mut by_file: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for diagnostic in diagnostics {
            let (span, label) = diagnostic.labels.first().cloned().unwrap_or_default();
            let Location { uri, range } = location(span);
            let lines = [&diagnostic.message, &label].into_iter().chain(&diagnostic.notes);
            let lines: Vec<_> = lines.filter(|line| !line.is_empty()).map(String::as_str).collect();

            let related = diagnostic.labels.iter().skip(1).map(|(span, label)| {
                DiagnosticRelatedInformation { location: location(*span), message: label.clone() }
            });
            let related: Vec<_> = related.collect();
            let fixes: Vec<_> =
                diagnostic.fixes.iter().map(|fix| [&fix.line, &fix.effect]).collect();

            by_file.entry(uri.as_str().to_owned()).or_default().push(lsp_types::Diagnostic {
                range,
                severity: Some(match diagnostic.is_error() {
                    true => DiagnosticSeverity::ERROR,
                    false => DiagnosticSeverity::WARNING,
                }),
                source: Some("qg".to_owned()),
                message: lines.join("\n"),
                related_information: (!related.is_empty()).then_some(related),
                data: (!fixes.is_empty()).then(|| json!(fixes)),
                ..lsp_types::Diagnostic::default()
            });
        }
        by_file
    }
}
