//! `qg import` on the examples that Bison ships, against Bison's own tables for them.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::EXAMPLES;
use crate::common::bison::{Bison, line};
use crate::common::program::qg;
use crate::common::tools::{has_program, is_present};
use crate::compiled::{LEXER_PROLOGUE, PROLOGUE, Pair, has_tools};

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
        .replace("\n%define api.header", "\n// ")
        .replace("\n%glr-parser", "\n// ");
    fs::write(folder.path().join("grammar.y"), yacc).unwrap();
    let bison = Bison::new(folder.path(), Path::new("grammar.y")).unwrap();
    qg(&folder, "import grammar.y -o grammar.qg", "").success();

    let inputs = bison.inputs(&mut fastrand::Rng::with_seed(1), 400);
    let found = qg(&folder, "run grammar.qg --tokens --lines", inputs.join("\n") + "\n").success();
    let expected: Vec<_> = inputs.iter().map(|input| line(bison.parse(input))).collect();
    assert_eq!(found.lines().count(), inputs.len());
    for ((input, found), expected) in inputs.iter().zip(found.lines()).zip(&expected) {
        assert_eq!(found, expected, "{}: {input}", file.display());
    }
    assert!(expected.iter().any(|line| line.starts_with('r')), "{}", file.display());

    let grammar = fs::read_to_string(folder.path().join("grammar.qg")).unwrap();
    assert_eq!(grammar.contains("%default shift"), bison.has_conflicts, "{}", file.display());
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
        "%token END 0\n%%\ns: l | s l; l: 'x' ';' | 'x' 'y' END | 'z' END END",
        "%%\ns: '\\x041' '\\102' { /\\\n* } */ }",
        "%%\ns: a 'x' | {} 'x' 'y' | b 'x'; b: ; a: ;",
    ];
    let folder = TempDir::new().unwrap();
    for (index, grammar) in grammars.iter().enumerate() {
        let file = folder.path().join(format!("{index}.y"));
        fs::write(&file, grammar).unwrap();
        assert_parses_as_bison(&file);
    }
}

/// A grammar whose tokens are its characters.
fn over_characters(yacc: &str) -> Pair {
    let flex = format!("{LEXER_PROLOGUE}%%\n[ \\n] ;\n. return *yytext;\n");
    Pair::new(&format!("{PROLOGUE}{yacc}"), &flex)
}

#[test]
fn a_glr_grammar_keeps_its_language_and_its_preferences() {
    if !has_tools() {
        return;
    }
    let pair = over_characters(
        r#"%glr-parser
        %%
        s: '{' p '}' ':' | '{' f '}' | 'k' low %dprec 1 { fputs("KEPT r3\n", stderr); }
         | 'k' high %dprec 2 { fputs("KEPT r4\n", stderr); } | 'm' low | 'm' high ;
        p: %empty | 'i'; f: %empty | 'i' '='; low: 'x'; high: 'x';"#,
    );
    for text in ["{ }", "{ } :", "{ i } :", "{ i = }", "{ i }", "{ i = } :", "k x", "m x"] {
        assert_eq!(pair.run(text).status == Some(0), pair.log(text).1, "{text}");
    }
    assert!(pair.log("k x").0.contains("KEPT r4"));
    assert_eq!(pair.run("k x").success(), "r12 r4\n");
}

#[test]
fn yyerrok_reports_the_errors_that_bison_reports() {
    if !has_tools() {
        return;
    }
    for (action, reports) in [("{ yyerrok; }", 3), ("", 1)] {
        let pair =
            over_characters(&format!("%%\ns: %empty | s 'a' 'b' ';' | s error ';' {action};"));
        let text = "a ; b ; b ; a b ;";
        assert_eq!(pair.log(text).0.matches("REPORT").count(), reports);
        assert_eq!(pair.run(text).stderr.matches("error: ").count(), reports);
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
    assert!(outcome.success().ends_with("%start s\n\ns -> \"x\" @r1\n"));
}
