//! Follows docs/tutorial.md: its own code blocks make a crate outside the checkout. Also
//! holds a dialogue with the calculator example.

mod common {
    pub mod cargo;
    pub mod program;
}
#[path = "../qg-examples/calculator/evaluate.rs"]
mod evaluate;
#[path = "../qg-examples/calculator/repl.rs"]
mod repl;

use std::fs;
use std::path::Path;

use common::cargo::{ROOT, cargo, succeed};
use common::program::{Outcome, feed, qg};
use tempfile::TempDir;

const TUTORIAL: &str = include_str!("../docs/tutorial.md");

/// Where the tutorial starts again, with `Actions`.
const SECOND_PART: &str = "## Skip the tree";

/// The info string and the text of each fenced block.
fn blocks(part: &str) -> impl Iterator<Item = (&str, &str)> {
    let blocks = part.split("```").skip(1).step_by(2);
    blocks.map(|block| block.split_once('\n').unwrap())
}

/// Writes the files of a part, and holds the program to the part's transcript.
fn follow(folder: &TempDir, part: &str) {
    for (info, text) in blocks(part) {
        if let Some((_, name)) = info.split_once(" file=") {
            let text = text.replace("\"../quantum-grammar\"", &format!("{ROOT:?}"));
            fs::write(folder.path().join(name), text).unwrap();
        }
    }

    let (_, transcript) = blocks(part).find(|&(info, _)| info == "console").unwrap();
    let runs: Vec<_> = transcript.split("$ cargo run -q -- \"").skip(1).collect();
    assert_eq!(runs.len(), transcript.matches("$ ").count());
    for run in runs {
        let (text, expected) = run.split_once("\"\n").unwrap();
        let outcome = calculate(folder, text);
        assert_eq!(outcome.stdout + &outcome.stderr, expected);
    }
}

fn calculate(folder: &TempDir, text: &str) -> Outcome {
    succeed(&mut cargo(folder, "build --offline"));
    // Run directly, so that nothing of Cargo's is mixed into the output.
    let program = common::cargo::target().join("debug/calc");
    feed(std::process::Command::new(program).arg(text), b"")
}

/// One test, because each step edits the crate of the one before.
#[test]
fn the_tutorial_works_as_written() {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("src")).unwrap();
    // The versions that built this test are at hand without a network.
    fs::copy(Path::new(ROOT).join("Cargo.lock"), folder.path().join("Cargo.lock")).unwrap();

    let (first, second) = TUTORIAL.split_once(SECOND_PART).unwrap();
    follow(&folder, first);
    let rust = blocks(first).filter(|(info, _)| info.starts_with("rust"));
    let lines = rust.flat_map(|(_, text)| text.lines()).filter(|line| !line.is_empty()).count();
    assert!(lines < 25 && first.contains(&format!("{lines} lines of Rust")), "{lines}");

    let tree = succeed(&mut cargo(&folder, "tree --offline --prefix none"));
    let depends_on = |name| tree.lines().any(|line| line.starts_with(name));
    assert!(depends_on("quantum-grammar "), "{tree}");
    assert!(!depends_on("clap"), "{tree}");

    let path = folder.path().join("src/calc.qg");
    let grammar = fs::read_to_string(&path).unwrap();
    assert_eq!(calculate(&folder, "1 + 2 * 3").success(), "7\n");
    let (sums, products) = ("%left \"+\" \"-\"\n", "%left \"*\" \"/\"\n");
    let swapped = grammar.replace(&[sums, products].concat(), &[products, sums].concat());
    fs::write(&path, swapped).unwrap();
    assert_eq!(calculate(&folder, "1 + 2 * 3").success(), "9\n");

    fs::write(&path, grammar.replace("digits:NUMBER", "digits:NUMBR")).unwrap();
    let diagnostic = qg(&folder, "check src/calc.qg", "").stderr;
    assert!(diagnostic.contains("`NUMBR`"), "{diagnostic}");
    assert!(diagnostic.contains("`NUMBER`"), "{diagnostic}");
    let build = feed(&mut cargo(&folder, "build --offline"), b"");
    assert_eq!(build.status, Some(101));
    // Cargo indents what a build script prints.
    let unindented = |text: &str| text.lines().map(str::trim).collect::<Vec<_>>().join("\n");
    let shown = unindented(&build.stderr);
    assert!(shown.contains(unindented(&diagnostic).trim()), "{shown}");
    assert!(!shown.contains("panicked"), "{shown}");

    fs::write(&path, grammar).unwrap();
    follow(&folder, second);
}

fn converse(input: &str) -> String {
    let mut output = Vec::new();
    repl::converse(input.as_bytes(), &mut output).unwrap();
    String::from_utf8(output).unwrap()
}

#[test]
fn an_unfinished_entry_goes_on_and_a_wrong_one_does_not() {
    assert_eq!(converse("1; (2 +\n3)\n* 4;\n"), "> . . 1\n20\n> \n");
    assert!(converse("1 + * \n2;\n").starts_with("> error: 1:5: "));
    assert!(converse("1 + * \n2;\n").ends_with("\n> 2\n> \n"));
    assert!(converse("1 +\n").starts_with("> . \nerror: 1:4: "));
}

#[test]
fn a_question_gives_the_tokens_that_can_follow() {
    assert_eq!(converse("2 *?\n(3\t\n);\n"), "> NUMBER  -  (\n. +  -  *  /  ^  )\n. 6\n> \n");
}
