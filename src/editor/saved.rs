//! A file that is rewritten in the encoding in which it was saved.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::support::diagnostic::Diagnostic;
use crate::support::files::{self, Encoding, ReadError};

pub(crate) struct Saved {
    /// Without a byte order mark.
    pub(crate) text: String,
    encoding: Encoding,
}

impl Saved {
    pub(crate) fn open(path: &Path) -> Result<Self, ReadError> {
        Self::read(File::open(path)?)
    }

    pub(crate) fn read(mut reader: impl Read) -> Result<Self, ReadError> {
        // The encoding shows in the first bytes.
        let mut start = Vec::new();
        reader.by_ref().take(4096).read_to_end(&mut start)?;
        let text = files::read_all(start.as_slice().chain(reader))?;
        Ok(Self { text, encoding: Encoding::of(&start) })
    }

    pub(crate) fn encode(&self, text: &str) -> Vec<u8> {
        self.encoding.encode(text)
    }

    /// Makes `text` the content of `path`. A failure leaves the old file whole.
    pub(crate) fn replace(&self, path: &Path, text: &str) -> Result<(), Diagnostic> {
        files::write_atomically(path, self.encode(text), &[])
            .map_err(|error| Diagnostic::error(format!("cannot write {}: {error}", path.display())))
    }
}
