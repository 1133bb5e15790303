//! The files that the server knows, and which of them make one grammar.
//!
//! A file that another includes is a fragment, and means nothing alone. So it is always read as
//! part of its *roots*: the files that lead to it by `%include`, and that nothing includes.

use std::collections::{BTreeMap, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use lsp_types::{DidChangeTextDocumentParams, TextDocumentItem, Uri};

use super::document::Document;
use crate::editor::lines::Lines;
use crate::editor::paths;
use crate::support::files;
use crate::support::id::{IndexMap, IndexSet};

/// How many entries of folders one search for grammars looks at.
const MAX_SEARCHED: usize = 20_000;

/// Files by their [`paths::identity`].
pub(super) type Files = IndexMap<PathBuf, Rc<Document>>;

#[derive(Default)]
pub(super) struct Workspace {
    pub(super) folders: Vec<PathBuf>,
    open: Files,
    /// The files that were read from the disk, each with the time and size that it had then.
    saved: BTreeMap<PathBuf, (Stamp, Option<Rc<Document>>)>,
    /// The files on the disk that hold an `%include`.
    includers: BTreeMap<PathBuf, PathBuf>,
}

type Stamp = (Option<SystemTime>, u64);

impl Workspace {
    pub(super) fn open(&mut self, item: TextDocumentItem) {
        let path = paths::from_uri(&item.uri);
        let document = Document::new(item.uri, path, Some(item.version), Lines::new(item.text));
        self.open.insert(paths::identity(&document.path), Rc::new(document));
    }

    pub(super) fn change(&mut self, change: DidChangeTextDocumentParams) {
        let uri = change.text_document.uri;
        let Some(old) = self.open.values_mut().find(|document| document.uri == uri) else {
            return;
        };

        let mut edited = None;
        for edit in change.content_changes {
            let lines = edited.as_ref().unwrap_or(&old.lines);
            let text = match edit.range.map(|range| lines.span(range)) {
                Some(span) => {
                    [&lines.text()[..span.start], &edit.text, &lines.text()[span.end..]].concat()
                }
                None => edit.text,
            };
            edited = Some(Lines::new(text));
        }

        if let Some(lines) = edited {
            let version = Some(change.text_document.version);
            *old = Rc::new(Document::new(uri, old.path.clone(), version, lines));
        }
    }

    pub(super) fn close(&mut self, uri: &Uri) {
        self.open.retain(|_, document| document.uri != *uri);
    }

    pub(super) fn document(&mut self, uri: &Uri) -> Option<Rc<Document>> {
        self.file(&paths::from_uri(uri)).map(|(_, document)| document)
    }

    /// The editor's text of a file if it is open, and else the disk's.
    pub(super) fn file(&mut self, path: &Path) -> Option<(PathBuf, Rc<Document>)> {
        let identity = paths::identity(path);
        if let Some(document) = self.open.get(&identity) {
            return Some((identity, document.clone()));
        }

        // Reading a pipe or a device might never end.
        let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
        let stamp = (metadata.modified().ok(), metadata.len());
        if self.saved.get(&identity).is_none_or(|(old, _)| *old != stamp) {
            let is_tidy = paths::identity(&paths::tidy(path)) == identity;
            let path = if is_tidy { paths::tidy(path) } else { identity.clone() };
            let found = files::read_text(&path).ok().zip(paths::to_uri(&path));
            let document =
                found.map(|(text, uri)| Document::new(uri, path, None, Lines::new(text)));
            self.saved.insert(identity.clone(), (stamp, document.map(Rc::new)));
        }
        let document = self.saved.get(&identity)?.1.clone()?;
        Some((identity, document))
    }

    /// A file, and then all that it includes.
    pub(super) fn grammar(&mut self, root: &Path) -> Files {
        let mut files = Files::from_iter(self.file(root));
        let mut next = 0;
        while let Some((_, document)) = files.get_index(next) {
            for (_, path) in &document.clone().includes {
                files.extend(self.file(path));
            }
            next += 1;
        }
        files
    }

    /// The grammars that a file is part of. Each starts with its root.
    pub(super) fn grammars_of(&mut self, document: &Document) -> Vec<Files> {
        let own = paths::identity(&document.path);
        let open = self.open.values().filter(|document| !document.includes.is_empty());
        let candidates: IndexSet<_> = (open.map(|document| &document.path))
            .chain(self.includers.values())
            .chain([&document.path])
            .cloned()
            .collect();

        let mut grammars: Vec<Files> = Vec::new();
        for candidate in candidates {
            let files = self.grammar(&candidate);
            let holds = |outer: &Files, inner: &Files| {
                inner.first().is_some_and(|(root, _)| outer.contains_key(root))
            };
            if files.contains_key(&own) && !grammars.iter().any(|other| holds(other, &files)) {
                grammars.retain(|other| !holds(&files, other));
                grammars.push(files);
            }
        }
        grammars
    }

    /// The grammars of all open files, by the identities of their roots.
    pub(super) fn open_grammars(&mut self) -> IndexMap<PathBuf, Files> {
        let open: Vec<_> = self.open.values().cloned().collect();
        let grammars = open.iter().flat_map(|document| self.grammars_of(document));
        grammars.filter_map(|files| Some((files.first()?.0.clone(), files))).collect()
    }

    /// Looks for files that may include the open ones: beside them, one folder up, and anywhere
    /// in the editor's folders, the nearest first.
    pub(super) fn search(&mut self) {
        let near =
            self.open.values().flat_map(|document| document.path.ancestors().skip(1).take(2));
        let mut folders: VecDeque<_> = (near.map(|folder| (folder.to_owned(), false)))
            .chain(self.folders.iter().map(|folder| (folder.clone(), true)))
            .collect();

        self.includers.clear();
        let (mut budget, mut seen) = (MAX_SEARCHED, IndexSet::default());
        while let Some((folder, descends)) = folders.pop_front() {
            if !seen.insert((folder.clone(), descends)) {
                continue;
            }
            for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(budget) {
                budget -= 1;
                let path = entry.path();
                if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    folders.extend((descends && !is_passed_over(&path)).then_some((path, true)));
                } else if has_include(&path) {
                    self.includers.insert(paths::identity(&path), path);
                }
            }
        }
    }
}

/// Hidden folders, and those that tools fill.
fn is_passed_over(folder: &Path) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with('.') || name == "node_modules" || folder.join("CACHEDIR.TAG").exists()
}

fn has_include(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "qg")
        && path.is_file()
        && files::read_text(path).is_ok_and(|text| text.contains("%include"))
}
