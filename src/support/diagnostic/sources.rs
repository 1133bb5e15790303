//! One text that is pasted together from several files, and the way back from it to them.
//!
//! Every stage sees a single text and plain spans. Only a message needs to know that, say, the
//! bytes 20 to 90 came from `tokens.qg`.

use std::path::PathBuf;

use super::render::{Window, render_in};
use super::{Diagnostic, Place, Span};

/// A file with its own text.
#[derive(Clone, Debug)]
pub(crate) struct SourceFile {
    /// What messages call it.
    pub(crate) name: String,
    /// `None` for standard input or a string.
    pub(crate) path: Option<PathBuf>,
    pub(crate) text: String,
}

/// A stretch of the whole text that comes from one file. It ends where the next one starts.
#[derive(Clone, Copy, Debug)]
struct Stretch {
    start: usize,
    file: usize,
    /// Where it starts in that file.
    offset: usize,
}

/// A text and the files that it is made of. The first file is the one that includes the others.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    text: String,
    files: Vec<SourceFile>,
    stretches: Vec<Stretch>,
}

impl Sources {
    /// The text of one file, as it is.
    pub(crate) fn single(file: SourceFile) -> Self {
        let mut sources = Self::default();
        let whole = Span { start: 0, end: file.text.len() };
        let file = sources.add(file);
        sources.paste(file, whole);
        sources
    }

    /// Takes in a file, of which nothing is pasted yet, and gives its index.
    pub(crate) fn add(&mut self, file: SourceFile) -> usize {
        self.files.push(file);
        self.files.len() - 1
    }

    /// Appends a piece of a file to the whole text.
    pub(crate) fn paste(&mut self, file: usize, piece: Span) {
        self.start_stretch(file, piece.start);
        self.text += &self.files[file].text[piece.start..piece.end];
    }

    /// Appends a piece of a file as blanks, so that it says nothing but can still be pointed at.
    pub(crate) fn paste_blank(&mut self, file: usize, piece: Span) {
        self.start_stretch(file, piece.start);
        self.text += &" ".repeat(piece.end - piece.start);
    }

    fn start_stretch(&mut self, file: usize, offset: usize) {
        // The line end closes a `//` comment at the very end of a file.
        if !self.stretches.is_empty() {
            self.text.push('\n');
        }
        self.stretches.push(Stretch { start: self.text.len(), file, offset });
    }

    /// The whole text, which spans index.
    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// The index of the file that a span starts in, and the span within that file.
    pub(crate) fn find(&self, span: Span) -> (usize, Span) {
        let after = self.stretches.partition_point(|stretch| stretch.start <= span.start);
        let Stretch { start, file, offset } = self.stretches[after - 1];
        let local = |at: usize| (at.max(start) - start + offset).min(self.files[file].text.len());
        (file, Span { start: local(span.start), end: local(span.end) })
    }

    /// The file that a span starts in, and the span within that file.
    pub(crate) fn locate(&self, span: Span) -> (&SourceFile, Span) {
        let (file, local) = self.find(span);
        (&self.files[file], local)
    }

    /// Where a span of the file with this index lies in the whole text.
    pub(crate) fn span_in(&self, file: usize, local: Span) -> Span {
        let mut own = self.stretches.iter().filter(|stretch| stretch.file == file);
        own.rfind(|stretch| stretch.offset <= local.start).map_or(Span::default(), |stretch| {
            let whole = |at: usize| at - stretch.offset + stretch.start;
            Span { start: whole(local.start), end: whole(local.end) }
        })
    }

    /// Renders diagnostics whose spans lie in the whole text. Each ends in an empty line.
    pub(crate) fn render(&self, diagnostics: &[Diagnostic]) -> String {
        if diagnostics.is_empty() {
            return String::new();
        }
        let windows: Vec<_> =
            self.files.iter().map(|file| Window::new(&file.text, 0, Place::default())).collect();
        let locate = |span| {
            let (file, local) = self.find(span);
            (self.files[file].name.as_str(), &windows[file], local)
        };
        diagnostics.iter().map(|diagnostic| render_in(diagnostic, locate)).collect()
    }
}
