//! Messages about a place in a text.

mod place;
mod render;
mod sources;

pub(crate) use place::{Place, Tracker};
pub(crate) use render::render;
#[cfg(feature = "cli")]
pub(crate) use render::{SHOWN_WIDTH, Window, printable};
pub(crate) use sources::{SourceFile, Sources};

/// How many errors one run reports.
pub(crate) const MAX_ERRORS: usize = 50;

/// A range of bytes in a decoded source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) start: usize,
    pub(crate) end: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Severity {
    Warning,
    Error,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) message: String,
    /// The first label is the place of the diagnostic.
    pub(crate) labels: Vec<(Span, String)>,
    pub(crate) notes: Vec<String>,
    /// The lines that the notes offer, for an editor to insert.
    pub(crate) fixes: Vec<Fix>,
}

/// A directive that may be added to a grammar, on a line of its own at its end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fix {
    pub(crate) line: String,
    /// What it does, and any sentences that it loses.
    pub(crate) effect: String,
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            labels: Vec::new(),
            notes: Vec::new(),
            fixes: Vec::new(),
        }
    }

    pub(crate) fn warning(message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message) }
    }

    pub(crate) fn label(mut self, span: Span, text: impl Into<String>) -> Self {
        self.labels.push((span, text.into()));
        self
    }

    pub(crate) fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
