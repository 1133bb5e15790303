//! The benchmark of docs/benchmarks.md.

pub mod builds;
pub mod chart;
pub mod inputs;
pub mod markdown;
pub mod options;
pub mod recovery;
pub mod report;
pub mod scale;
pub mod speed;
#[path = "../../common/timing.rs"]
mod timing;
pub mod yacc;

use shared::{Entry, common};
use std::path::{Path, PathBuf};

/// Every parser, qg's first.
pub fn entries() -> Vec<Entry> {
    let mut entries = ours::entries();
    entries.extend(rivals::entries());
    entries
}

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

/// Runs `work` with a stack that recursive descent, and dropping a deep tree, cannot overflow.
pub fn with_deep_stack(work: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(1 << 30).spawn(work);
    if let Err(panic) = thread.expect("a thread").join() {
        std::panic::resume_unwind(panic);
    }
}
