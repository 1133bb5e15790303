//! Finds the grammars under a folder, and what Cargo must watch to see them change.
//!
//! Cargo watches all that lies under a folder, which also shows it a new grammar. But a folder
//! that holds `target` changes with every build, so there its grammars and its other folders are
//! watched one by one.

use std::io;
use std::path::{Path, PathBuf};

/// A file of these marks a folder as Cargo's output.
const MARKS_OF_OUTPUT: [&str; 3] = ["CACHEDIR.TAG", ".rustc_info.json", ".cargo-lock"];

pub(super) struct Folder {
    /// The modules are laid out as the grammars are under this.
    pub(super) base: PathBuf,
    /// Sorted.
    pub(super) grammars: Vec<PathBuf>,
    pub(super) watched: Vec<PathBuf>,
}

impl Folder {
    /// `root` is a folder or one grammar.
    pub(super) fn survey(root: &Path) -> io::Result<Self> {
        if !root.is_dir() {
            let (base, grammars) = (root.parent().unwrap_or(root).into(), vec![root.to_owned()]);
            return Ok(Self { base, watched: grammars.clone(), grammars });
        }
        let mut folder = Self { base: root.to_owned(), grammars: Vec::new(), watched: Vec::new() };
        folder.visit(root)?;
        folder.grammars.sort();
        folder.watched.sort();
        Ok(folder)
    }

    /// Links to folders, hidden entries and Cargo's output are passed over. Returns whether the
    /// folder is watched as a whole.
    fn visit(&mut self, folder: &Path) -> io::Result<bool> {
        let (before, mut is_whole) = (self.watched.len(), true);
        for entry in std::fs::read_dir(folder)? {
            let entry = entry?;
            let (path, is_folder) = (entry.path(), entry.file_type()?.is_dir());
            let is_hidden = entry.file_name().to_string_lossy().starts_with('.');
            if is_output(&path) || is_hidden && is_folder {
                is_whole = false;
            } else if is_folder {
                is_whole &= self.visit(&path)?;
            } else if !is_hidden && path.extension().is_some_and(|extension| extension == "qg") {
                self.watched.push(path.clone());
                self.grammars.push(path);
            }
        }
        if is_whole {
            self.watched.truncate(before);
            self.watched.push(folder.to_owned());
        }
        Ok(is_whole)
    }
}

fn is_output(path: &Path) -> bool {
    MARKS_OF_OUTPUT.iter().any(|mark| path.join(mark).exists())
}
