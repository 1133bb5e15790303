//! `%include`: pastes the files of a grammar into one text.
//!
//! Each file stands where it is first included, so levels and ties keep the order in which a
//! reader meets them. A file that is included again adds nothing, and one that includes itself is
//! an error. Every file must be well formed by itself, so no rule runs on into another file.

use std::path::{Path, PathBuf};

use super::syntax::{self, Include, MAX_BYTES};
use crate::support::diagnostic::{Diagnostic, MAX_ERRORS, SourceFile, Sources, Span};
use crate::support::files;
use crate::support::id::HashSet;

/// How long a chain of includes may be.
const MAX_DEPTH: usize = 64;

/// Where included files come from.
pub(crate) trait Loader {
    /// The text of a file, or why there is none.
    fn text(&self, path: &Path) -> Result<String, String>;

    /// What all the names of one file have in common.
    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }
}

/// Reads included files from the disk.
pub(crate) struct Disk;

impl Loader for Disk {
    fn text(&self, path: &Path) -> Result<String, String> {
        // Opening a pipe or a terminal could wait for ever.
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err("it is not a plain file".to_owned());
        }
        files::read_text(path).map_err(|error| error.to_string())
    }
}

/// Refuses every `%include`, and never looks at the disk.
pub(crate) struct NoFiles;

impl Loader for NoFiles {
    fn text(&self, _: &Path) -> Result<String, String> {
        Err("only a grammar that is read from a file can include another".to_owned())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }
}

/// A grammar's text with all that it includes, and the errors that keep it from being read.
/// Without a `path`, includes start from the current folder.
pub(crate) fn gather(
    name: &str,
    path: Option<&Path>,
    text: &str,
    loader: &dyn Loader,
) -> (Sources, Vec<Diagnostic>) {
    let root =
        SourceFile { name: name.to_owned(), path: path.map(Path::to_owned), text: text.to_owned() };
    if syntax::includes(text).is_empty() {
        return (Sources::single(root), Vec::new());
    }
    let mut gatherer = Gatherer {
        loader,
        sources: Sources::default(),
        chain: Vec::new(),
        seen: HashSet::default(),
        bytes: text.len(),
        errors: Vec::new(),
    };
    gatherer.visit(root, path.map(|path| loader.identity(path)));
    gatherer.finish()
}

struct Gatherer<'a> {
    loader: &'a dyn Loader,
    sources: Sources,
    /// The files being pasted, the outermost first: the index and the identity of each.
    chain: Vec<(usize, Option<PathBuf>)>,
    seen: HashSet<PathBuf>,
    bytes: usize,
    /// Each with the index of the file that its spans lie in.
    errors: Vec<(usize, Diagnostic)>,
}

impl Gatherer<'_> {
    fn visit(&mut self, file: SourceFile, identity: Option<PathBuf>) {
        let (includes, length) = (syntax::includes(&file.text), file.text.len());
        let folder = file.path.as_deref().and_then(Path::parent).map(Path::to_owned);
        let malformed = syntax::check(&file.text);
        let index = self.sources.add(file);
        self.errors.extend(malformed.into_iter().map(|error| (index, error)));
        self.seen.extend(identity.clone());

        self.chain.push((index, identity));
        let mut done = 0;
        for Include { file, span } in includes {
            self.sources.paste(index, Span { start: done, end: span.start });
            self.sources.paste_blank(index, span);
            done = span.end;
            let path = folder.clone().unwrap_or_default().join(&file.text);
            if self.errors.len() < MAX_ERRORS
                && let Err(error) = self.include(path)
            {
                self.errors.push((index, error.label(file.span, "")));
            }
        }
        self.sources.paste(index, Span { start: done, end: length });
        self.chain.pop();
    }

    fn include(&mut self, path: PathBuf) -> Result<(), Diagnostic> {
        let (name, identity) = (path.display().to_string(), Some(self.loader.identity(&path)));
        if let Some(first) = self.chain.iter().position(|(_, open)| *open == identity) {
            let names = self.chain[first..].iter().map(|&(it, _)| &self.sources.files()[it].name);
            let names: Vec<_> = names.chain([&name]).map(String::as_str).collect();
            return Err(Diagnostic::error(format!("a cycle: {} includes itself", names[0]))
                .note(format!("the chain: {}", names.join(" includes "))));
        }
        if identity.as_ref().is_some_and(|identity| self.seen.contains(identity)) {
            return Ok(());
        }
        if self.chain.len() > MAX_DEPTH {
            return Err(Diagnostic::error(format!("includes nest more than {MAX_DEPTH} deep")));
        }

        let refuse = |why: String| Diagnostic::error(format!("cannot include {name}: {why}"));
        let too_large = || refuse(format!("the grammar would pass {} MiB", MAX_BYTES >> 20));
        if self.bytes > MAX_BYTES {
            return Err(too_large());
        }
        let text = self.loader.text(&path).map_err(refuse)?;
        self.bytes += text.len();
        if self.bytes > MAX_BYTES {
            return Err(too_large());
        }
        self.visit(SourceFile { name, path: Some(path), text }, identity);
        Ok(())
    }

    fn finish(self) -> (Sources, Vec<Diagnostic>) {
        let mut errors = Vec::new();
        for (file, mut error) in self.errors.into_iter().take(MAX_ERRORS) {
            for (span, _) in &mut error.labels {
                *span = self.sources.span_in(file, *span);
            }
            errors.push(error);
        }
        errors.sort_by_key(|error| error.labels.first().map(|(span, _)| *span));
        (self.sources, errors)
    }
}
