//! Every form of token, alike in `qg run`, in a generated module, and fed to it in chunks.

#[path = "../common"]
mod common {
    pub mod program;
}
mod cases;

use std::fs;
use std::process::Command;

use cases::{CASES, Case};
use common::program::{feed, qg};
use tempfile::TempDir;

/// Writes the module `name`, and returns its declaration.
fn generate(folder: &TempDir, name: &str, grammar: &str, parts: &str) -> String {
    qg(folder, &format!("build - --with {parts} -o {name}.rs"), grammar).success();
    format!("mod {name};\n")
}

/// What a program prints.
fn run(folder: &TempDir, main: &str) -> String {
    fs::write(folder.path().join("main.rs"), main).unwrap();
    let mut rustc = Command::new("rustc");
    feed(rustc.current_dir(folder).args(["--edition=2021", "-Dwarnings", "main.rs"]), b"")
        .success();
    feed(Command::new(folder.path().join("main")).current_dir(folder), b"").success()
}

#[track_caller]
fn check(case: &Case, text: &[u8], expected: &str, found: &str) {
    let is_error = expected.contains(": ");
    let agrees = if is_error { found.starts_with(expected) } else { found == expected };
    assert!(agrees, "{} on `{}`:\n{found}\nis not\n{expected}", case.name, text.escape_ascii());
}

#[test]
fn qg_run_scans_every_form() {
    let folder = TempDir::new().unwrap();
    for case in CASES {
        fs::write(folder.path().join("g.qg"), case.grammar).unwrap();
        for &(text, expected) in case.texts {
            let outcome = qg(&folder, "run g.qg", text);
            let after = |mark| outcome.stderr.split_once(mark)?.1.lines().next();
            let error = after("<stdin>:").zip(after("error: "));
            let found =
                error.map_or(outcome.stdout.trim().into(), |(at, what)| format!("{at}: {what}"));
            check(case, text, expected, &found);

            for mode in ["--tree", "--tree --comments --format json", "--steps"] {
                let status = qg(&folder, &format!("run g.qg {mode}"), text).status;
                assert_eq!(status, outcome.status, "{} {mode}", case.name);
            }
        }
    }
}

#[test]
fn modules_scan_every_form_however_the_text_is_split() {
    let folder = TempDir::new().unwrap();
    let (mut main, mut calls) = (include_str!("driver.rs.in").to_owned(), String::new());
    for Case { name, grammar, texts } in CASES {
        main += &generate(&folder, name, grammar, "actions,tree,recovery,push");
        let as_text = if grammar.contains("%bytes") { "Vec::as_slice" } else { "text" };
        calls += &format!("drive!({name}, {as_text});\n");

        fs::create_dir(folder.path().join(name)).unwrap();
        for (index, (text, _)) in texts.iter().enumerate() {
            fs::write(folder.path().join(format!("{name}/{index}")), text).unwrap();
        }
    }

    let printed = run(&folder, &format!("{main}fn main() {{\n{calls}}}"));
    let mut lines = printed.lines();
    for case in CASES {
        for (text, expected) in case.texts {
            check(case, text, expected, lines.next().unwrap());
        }
    }
}

#[test]
fn a_parser_can_be_fed_cloned_and_asked() {
    let folder = TempDir::new().unwrap();
    let grammar = |name| CASES.iter().find(|case| case.name == name).unwrap().grammar;
    let modules = [
        ("list", grammar("plain")),
        ("lookahead", grammar("lookahead")),
        ("hooked", "%external COUNT BODY\ns -> (COUNT \":\" BODY @item)*"),
    ];
    let modules = modules.map(|(name, grammar)| generate(&folder, name, grammar, "push"));
    run(&folder, &(modules.concat() + include_str!("feeding.rs.in")));
}
