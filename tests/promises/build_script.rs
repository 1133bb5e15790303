//! Builds: when Cargo runs a build script again, and which files are written and kept.

use std::fs;

use crate::common::cargo::cargo;
use crate::common::program::{feed, qg};
use crate::project::Project;

/// It builds each path that the file `paths` lists, and counts its runs.
const SCRIPT: &str = r#"
fn main() -> Result<(), quantum_grammar::Error> {
    println!("cargo:rerun-if-changed=paths");
    std::fs::write("runs", std::fs::read_to_string("runs").unwrap_or_default() + "|").unwrap();
    let builder = quantum_grammar::Builder::new().with([quantum_grammar::Part::Actions]);
    std::fs::read_to_string("paths").unwrap().lines().try_for_each(|path| builder.build(path))
}"#;

/// It lists the modules, and parses `1` with one of them.
const PROGRAM: &str = r#"
mod main { include!(concat!(env!("OUT_DIR"), "/main.rs")); }

fn main() {
    let entries = std::fs::read_dir(env!("OUT_DIR")).unwrap();
    let mut names: Vec<_> = entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.retain(|name| name.ends_with(".rs"));
    names.sort();
    print!("{} {}", names.join(" "), main::parse_str("1", drop).is_ok());
}"#;

/// One test, because each step changes the crate of the one before.
#[test]
fn a_build_script_follows_its_grammars() {
    let project = Project::new("watcher", SCRIPT);
    let path = |name| project.0.path().join(name);
    let runs = || fs::read_to_string(path("runs")).unwrap().len();
    let failure = || {
        let outcome = feed(&mut cargo(&project.0, "build --offline"), b"");
        assert!(outcome.status != Some(0) && !outcome.stderr.contains("panicked"), "{outcome:?}");
        outcome.stderr
    };
    project.write("src/main.rs", PROGRAM);
    project.write("paths", ".");
    project.write("main.qg", "%include 'part.qg' s -> item");
    project.write("part.qg", "%include '.shared/tokens.qg' item -> N s?");
    project.write(".shared/tokens.qg", "%token N /1/");
    project.write("other.qg", "s -> 'x'");
    project.write("target/CACHEDIR.TAG", "");
    assert_eq!(project.run(), "main.rs other.rs true");

    // What a build leaves in the crate's folder is no change.
    project.write("target/debug/output", "");
    project.run();
    assert_eq!(runs(), 1);

    project.write(".shared/tokens.qg", "%token N /2/");
    assert_eq!(project.run(), "main.rs other.rs false");
    fs::remove_file(path("other.qg")).unwrap();
    assert_eq!(project.run(), "main.rs false");

    project.write("b/main.qg", "s -> 'x'");
    project.write("paths", "main.qg\nb/main.qg");
    let told = failure();
    assert!(told.contains("b/main.qg: its module main.rs would overwrite that of"), "{told}");

    // Files that include only each other are not passed over as parts of a third.
    project.write("paths", ".");
    project.write(".shared/tokens.qg", "%include '../main.qg'");
    let told = failure();
    assert!(told.contains("error: a cycle: ./main.qg includes itself"), "{told}");
}

#[test]
fn a_build_never_overwrites_an_included_file() {
    let folder = tempfile::TempDir::new().unwrap();
    let part = folder.path().join("part.qg");
    fs::write(folder.path().join("main.qg"), "%include 'part.qg' s -> item").unwrap();
    fs::write(&part, "item -> 'x'").unwrap();
    qg(&folder, "build main.qg -o main.rs", "").success();
    let outcome = qg(&folder, "build main.qg -o part.qg", "");
    assert!(outcome.stderr.contains("would overwrite the input part.qg"), "{outcome:?}");
    assert_eq!(fs::read_to_string(part).unwrap(), "item -> 'x'");
}
