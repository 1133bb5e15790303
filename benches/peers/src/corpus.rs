//! The real files.

use crate::options::Options;
use crate::paths::checkout;
use shared::runner::Language;

pub struct File {
    pub name: String,
    pub text: String,
}

/// The files of a language that are UTF-8, in the order of their names.
pub fn files(options: &Options, language: Language) -> Vec<File> {
    let root = options.files.clone().unwrap_or_else(|| checkout("benches/peers/files"));
    let folder = root.join(language.name());
    let entries = std::fs::read_dir(&folder).unwrap_or_else(|error| {
        eprintln!(
            "{}: {error}\nRun ./fetch.sh first, or name a folder with --files.",
            folder.display()
        );
        std::process::exit(2)
    });

    let read = |entry: std::fs::DirEntry| {
        let name = entry.path().file_stem()?.display().to_string();
        Some(File { name, text: std::fs::read_to_string(entry.path()).ok()? })
    };
    let mut files: Vec<_> = entries.flatten().filter_map(read).collect();
    files.sort_by(|one, other| one.name.cmp(&other.name));
    files
}
