//! `qg fmt`, `qg test`, `qg lsp` and `qg playground`.

#[path = "../common"]
mod common {
    pub mod program;
    pub mod tools;
}

#[cfg(unix)]
mod browser;
mod client;
mod examples;
mod format;
mod playground;
mod server;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Child;

use tempfile::TempDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn example_grammars() -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(ROOT).join("qg-examples")).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "qg"));
    paths.sort();
    assert!(paths.len() >= 6);
    paths
}

/// A temporary folder that holds these files.
fn folder_of(files: &[(&str, &str)]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// A grammar that is quick to read and whose analysis goes on until it meets the limit on states.
fn slow_grammar() -> String {
    let count = 18;
    let mut grammar =
        format!("s -> {}\n", Vec::from_iter((0..count).map(|i| format!("a{i}"))).join(" | "));
    for i in 0..count {
        let others = (0..count).filter(|&j| j != i).map(|j| format!("\"x{j}\" a{i} | "));
        grammar += &format!("a{i} -> {}\"x{i}\" b{i} | \"y{i}\"\n", String::from_iter(others));
        let all = (0..count).map(|j| format!("\"x{j}\" b{i} | "));
        grammar += &format!("b{i} -> {}\"y{i}\"\n", String::from_iter(all));
    }
    grammar
}

/// How many processes this one has started and not ended. Only Linux tells; elsewhere it is 0.
fn children(process: &Child) -> usize {
    let line = format!("\nPPid:\t{}\n", process.id());
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let statuses = entries.filter_map(|entry| fs::read_to_string(entry.path().join("status")).ok());
    statuses.filter(|status| status.contains(&line)).count()
}
