//! Outside programs and files that tests need.

use std::io::Write;
use std::process::Command;

pub fn has_program(name: &str) -> bool {
    is_present(Command::new(name).arg("--version").output().is_ok(), name)
}

/// Returns `present`. What is missing skips the test with a notice, and fails it in CI.
pub fn is_present(present: bool, what: &str) -> bool {
    if !present {
        assert!(std::env::var_os("CI").is_none(), "this test needs {what}");
        // The test harness would capture `eprintln!`.
        let mut stderr = std::io::stderr();
        writeln!(stderr, "skipped: this test needs {what}").unwrap();
    }
    present
}
