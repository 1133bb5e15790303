//! Where the benchmark finds and keeps its files.

use std::path::{Path, PathBuf};

/// A path in the checkout.
pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// A path beside this program, in the target folder.
pub fn beside_program(path: &str) -> PathBuf {
    let program = std::env::current_exe().expect("a path to this program");
    program.with_file_name(path)
}

/// A path for a file that the benchmark makes.
pub fn scratch(name: &str) -> PathBuf {
    let folder = beside_program("scratch");
    std::fs::create_dir_all(&folder).expect("a writable target folder");
    folder.join(name)
}

pub fn write(path: &Path, text: &str) {
    std::fs::write(path, text).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
}

pub fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}
