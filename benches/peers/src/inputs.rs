//! The `qg` program, and the sentences that it generates.

use crate::paths::{beside_program, checkout, read, scratch, write};
use shared::common::output_of;
use shared::common::sentences::{Form, Shape, count_names};
use shared::common::workload::Workload;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// The program that `QG` names, or else a release build of the checkout.
pub fn qg() -> &'static Path {
    static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
        std::env::var_os("QG").map(PathBuf::from).unwrap_or_else(|| {
            eprintln!("building qg");
            let target = beside_program("checkout");
            let mut cargo = Command::new(env!("CARGO"));
            cargo.args(["build", "--release", "--target-dir"]).arg(&target);
            output_of(cargo.current_dir(checkout(".")));
            target.join("release/qg")
        })
    });
    &PROGRAM
}

pub struct Inputs {
    pub sentences: Vec<String>,
    pub tokens: usize,
}

/// Drops the sentences of earlier runs.
pub fn forget() {
    let _ = std::fs::remove_dir_all(scratch("sentences"));
}

/// Sentences are kept between runs, so that a partial run need not build `qg`.
fn sentences(grammar: &str, form: Form, shape: Shape, total: usize) -> Vec<String> {
    let mut hasher = DefaultHasher::new();
    (grammar, form as u8, shape, total).hash(&mut hasher);
    let folder = scratch("sentences");
    let path = folder.join(format!("{:016x}", hasher.finish()));
    if !path.exists() {
        std::fs::create_dir_all(&folder).expect("a writable target folder");
        let (file, draft) = (path.with_extension("qg"), path.with_extension("draft"));
        write(&file, grammar);
        write(&draft, &shape.generate(qg(), &file, form, total).join("\n"));
        std::fs::rename(draft, &path).expect("a writable target folder");
    }
    read(&path).split('\n').map(str::to_owned).collect()
}

impl Inputs {
    /// Token names for any grammar.
    pub fn names(grammar: &str, shape: Shape, total: usize) -> Self {
        let sentences = sentences(grammar, Form::TokenNames, shape, total);
        let tokens = count_names(&sentences);
        Self { sentences, tokens }
    }

    pub fn new(workload: Workload, form: Form, shape: Shape, total: usize) -> Self {
        if form == Form::TokenNames {
            return Self::names(workload.flat_text(), shape, total);
        }
        // A sentence must stay on one line, so Lua's strings go without escaped line ends.
        let grammar = workload.flat_text().replace(r"|\r\n?|\n\r?", "");
        let sentences = sentences(&grammar, form, shape, total);
        let count = |text: &String| rivals::spans(workload, text).len();
        let tokens = sentences.iter().map(count).sum();
        Self { sentences, tokens }
    }
}
