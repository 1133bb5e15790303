//! The library's one error.

use std::fmt;
use std::path::Path;

/// Why a grammar did not compile, in the words of `qg check`.
///
/// `Debug` prints the same text as `Display`, so a build script can return it from `main`.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(pub(super) String);

impl Error {
    pub(super) fn at(path: &Path, problem: impl fmt::Display) -> Self {
        Self(format!("error: {}: {problem}\n", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.trim_end())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // It follows "Error: " or the like, and a diagnostic needs its own lines.
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
