//! `qg import` on the examples that Bison ships, against Bison's own tables for them.

mod common {
    pub mod bison;
    pub mod program;
    pub mod tools;
}

use std::fs;
use std::path::{Path, PathBuf};

use common::bison::{Bison, line};
use common::program::qg;
use common::tools::{has_program, is_present};
use tempfile::TempDir;

/// Where Debian's package puts them.
const EXAMPLES: &str = "/usr/share/doc/bison/examples";

fn yacc_files(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| yacc_files(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|end| end == "y" || end == "yy") => {
            vec![path.into()]
        }
        Err(_) => Vec::new(),
    }
}

fn assert_parses_as_bison(file: &Path) {
    let folder = TempDir::new().unwrap();
    // Another kind of table has another number of conflicts, and no header is written.
    let yacc = fs::read_to_string(file)
        .unwrap()
        .replace("\n%expect", "\n// ")
        .replace("\n%define api.header", "\n// ");
    fs::write(folder.path().join("for-bison.y"), yacc).unwrap();
    let bison = Bison::new(folder.path(), Path::new("for-bison.y")).unwrap();
    fs::copy(file, folder.path().join("grammar.y")).unwrap();
    qg(&folder, "import grammar.y -o grammar.qg", "").success();

    let mut inputs = bison.inputs(&mut fastrand::Rng::with_seed(1), 400);
    if bison.rules[1..].iter().any(|rule| rule.body.iter().any(|symbol| symbol == bison.end())) {
        // Where a rule reads the end of the input, the imported grammar wants a token for it.
        let reads_end =
            |&rule: &usize| bison.rules[rule].body.iter().any(|symbol| symbol == bison.end());
        inputs.retain(|input| bison.parse(input).is_ok_and(|trace| !trace.iter().any(reads_end)));
    }
    let found = qg(&folder, "run grammar.qg --tokens --lines", inputs.join("\n") + "\n").success();
    let expected: Vec<_> = inputs.iter().map(|input| line(bison.parse(input))).collect();
    assert_eq!(found.lines().count(), inputs.len());
    for ((input, found), expected) in inputs.iter().zip(found.lines()).zip(&expected) {
        assert_eq!(found, expected, "{}: {input}", file.display());
    }
    assert!(expected.iter().any(|line| line.starts_with('r')), "{}", file.display());

    if !bison.has_conflicts {
        let grammar = fs::read_to_string(folder.path().join("grammar.qg")).unwrap();
        fs::write(folder.path().join("strict.qg"), grammar.replace("%default shift", "")).unwrap();
        qg(&folder, "check strict.qg", "").success();
    }
}

#[test]
fn bisons_examples_parse_as_in_bison() {
    let files = yacc_files(Path::new(EXAMPLES));
    if has_program("bison") && is_present(!files.is_empty(), EXAMPLES) {
        files.iter().for_each(|file| assert_parses_as_bison(file));
    }
}

#[test]
fn awkward_symbols_and_precedence_parse_as_in_bison() {
    if !has_program("bison") {
        return;
    }
    let grammars = [
        "%token a.b a-b a_b r1 ON \"on\"\n%%\nr2: a.b | a-b | a_b r1 r2 | \"on\" x.y; x.y: | \"loose\"",
        "%token a\n%%\ns: | s a | s 'a' '\\n' | s '\\'' '\"' '\\\\' '\\t'",
        "%left '+' \"**\"\n%token POWER \"**\"\n%%\ne: e '+' e | e POWER e | 'x'",
        "%token END 0 \"finish\"\n%nterm never\n%start s\n%%\nu: 'u' {} 'v'; s: never | 'a' {} {} 'b' {}",
        "%left '+'\n%token NONE\n%%\ne: e '+' e %prec NONE | 'x'",
        "%left '+' '*'\n%no-default-prec\n%%\ne: e '+' e | e '*' e %prec '*' | 'x'",
        "%left '+'\n%nonassoc error\n%%\ne: e '+' e | e '+' error | '-' e %prec error | 'x'",
        "%right '-'\n%left '!'\n%%\ne: e '-' e | '-' e %prec '!' | 'x'",
        "%%\ns: a 'x' | {} 'x' 'y' | b 'x'; b: ; a: ;",
    ];
    let folder = TempDir::new().unwrap();
    for (index, grammar) in grammars.iter().enumerate() {
        let file = folder.path().join(format!("{index}.y"));
        fs::write(&file, grammar).unwrap();
        assert_parses_as_bison(&file);
    }
}

#[test]
fn several_starts_shift_the_rule_numbers_as_in_bison() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("g.y"), "%start s t\n%%\ns: t t; t: 'x'").unwrap();
    qg(&folder, "import g.y -o g.qg", "").success();
    assert_eq!(qg(&folder, "run g.qg", "x x").success(), "r3 r3 r2\n");
    assert_eq!(qg(&folder, "run g.qg --start t", "x").success(), "r3\n");
}

#[test]
fn what_is_dropped_is_reported_even_from_a_latin_1_file() {
    let folder = TempDir::new().unwrap();
    fs::write(
        folder.path().join("g.y"),
        b"/* caf\xe9 */\r\n%union { int i; }\r\n%%\r\ns: 'x' { f(); }",
    )
    .unwrap();
    let outcome = qg(&folder, "import g.y", "");
    for part in ["Latin-1", "`%union`", "the code of actions"] {
        assert!(outcome.stderr.contains(part), "{}", outcome.stderr);
    }
    assert!(outcome.success().ends_with("%default shift\n\ns -> \"x\" @r1\n"));
}
