//! What `cargo bench` and the crate in `benches/peers` have in common.

pub mod bison;
pub mod child;
pub mod contestant;
pub mod description;
pub mod sentences;
pub mod workload;

use std::process::Command;

/// Runs a program to its end and gives its output. A benchmark cannot go on without it.
pub fn output_of(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?} failed:\n{complaint}");
    String::from_utf8(output.stdout).expect("output in UTF-8")
}
