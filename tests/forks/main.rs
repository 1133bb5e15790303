//! Forks, in `qg run` and in generated modules. tests/differential holds them to Bison.

#[path = "../common"]
mod common {
    pub mod program;
}

mod random;
mod reference;

use std::fs;
use std::process::Command;

use common::program::{Outcome, feed, qg};
use tempfile::TempDir;

fn run(grammar: &str, arguments: &str, input: &str) -> Outcome {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("g.qg"), grammar).unwrap();
    qg(&folder, arguments, input)
}

fn actions(grammar: &str, input: &str) -> String {
    run(grammar, "run g.qg", input).success().trim_end().to_owned()
}

fn error(grammar: &str, input: &str) -> String {
    let outcome = run(grammar, "run g.qg", input);
    assert_eq!(outcome.status, Some(1), "{}", outcome.stderr);
    outcome.stderr
}

const ARROWS: &str = r#"
%token ID /[a-z]+/
%default fork
file   -> (expr ";" @statement)*
expr   -> ID @name
        | ID "=" expr @assign
        | "(" expr ("," expr)* ")" @tuple
        | "(" param ("," param)* ")" "=>" expr @arrow
param  -> ID @param | ID "=" expr @default
"#;

/// `>>` is one token for a shift, and two for a type.
const GENERICS: &str = r#"
%token ID /[a-z]+/
%contextual ">>"
%default fork
%left "<" ">"
%left ">>"
stmt -> type ID ";" @declare | expr ";" @evaluate
type -> path @plain | path "<" type ">" @generic
expr -> path @value | expr "<" expr @less | expr ">" expr @more | expr ">>" expr @shift
path -> part | path "." part
part -> ID
"#;

const SUMS: &str = "%token ID /[a-z]+/\n%default fork\ne -> e \"+\" e @add | ID @var\n";

#[test]
fn only_the_surviving_path_acts() {
    assert_eq!(actions(ARROWS, "(a, b, c);"), "name name name tuple statement");
    assert_eq!(actions(ARROWS, "(a, b, c) => d;"), "param param param name arrow statement");
    assert_eq!(actions(ARROWS, "(a = (b) => c);"), "param name arrow assign tuple statement");
}

#[test]
fn a_long_fork_takes_linear_work() {
    let names = vec!["a"; 200_000].join(",");
    let output = run(ARROWS, "run g.qg --max-work 1000", &format!("({names}) => b;")).success();
    assert_eq!(output.matches("param").count(), 200_000);
}

#[test]
fn nested_forks_take_linear_work() {
    let depth = 50_000;
    let input = format!("{}b{};", "(a = ".repeat(depth), ") => c".repeat(depth));
    let output = run(ARROWS, "run g.qg --max-work 1000", &input).success();
    assert_eq!(output.matches("default").count(), depth);
}

#[test]
fn the_limit_on_work_ends_a_hostile_input() {
    let grammar = "%default fork\ns -> e \"!\" | \"a\"+ \"?\" @plain\ne -> e e | e e e | \"a\"\n";
    assert_eq!(actions(grammar, &("a".repeat(60) + "?")), "plain");
    let message = error(grammar, &("a".repeat(100_000) + "?"));
    assert!(message.contains("passes the limit on work"), "{message}");
}

#[test]
fn an_ambiguity_shows_both_readings() {
    let message = error(SUMS, "a + b + c");
    assert!(message.contains("ambiguous"), "{message}");
    for reading in [r#"`e[e[e "+" e @add] "+" e @add]`"#, r#"`e[e "+" e[e "+" e @add] @add]`"#] {
        assert!(message.contains(reading), "{message}");
    }
    assert!(error(SUMS, "a + b + c +").contains("found the end of the input"));
    // Both readings end in one action, so listing it decides nothing.
    assert!(error(&format!("{SUMS}%prefer add\n"), "a + b + c").contains("ambiguous"));
}

#[test]
fn prefer_keeps_the_listed_reading() {
    let prefer = |action| actions(&format!("{GENERICS}%prefer {action}\n"), "a < b > c;");
    assert_eq!(prefer("declare"), "plain generic declare");
    assert_eq!(prefer("evaluate declare"), "value value less value more evaluate");
}

#[test]
fn paths_scan_with_their_own_tokens() {
    assert_eq!(
        actions(GENERICS, "a<b<c.d>> e . f;"),
        "value value less value value shift less evaluate"
    );
    assert_eq!(actions(GENERICS, "a<b<c<d.e>>> f;"), "plain generic generic generic declare");
}

#[test]
fn an_error_lies_at_the_furthest_token_and_expects_what_any_path_does() {
    let message = error(ARROWS, "(a, b, c, d) e;");
    assert!(
        message.contains(":1:14") && message.contains("`=>`") && message.contains("`;`"),
        "{message}"
    );
}

#[test]
fn recovery_goes_on_after_an_error_within_a_fork() {
    let message = error(ARROWS, "(a, b c, d) => e;\n(f, g);\n(h, , i);\n");
    let places: Vec<_> =
        message.lines().filter_map(|line| line.split_once("<stdin>:")).map(|it| it.1).collect();
    assert_eq!(places, ["1:7", "3:5"], "{message}");
}

#[test]
fn forks_work_with_the_end_token_and_the_error_token() {
    let grammar = r#"
        %token ID /[a-z]+/
        %default fork
        file -> stmt*
        stmt -> x+ "!" ";" @xs | y+ "?" (";" | $) @ys | x+ $ @last | error ";" @bad
        x -> ID @x
        y -> ID @y
    "#;
    assert_eq!(actions(grammar, "a b c d! ; a b c d?"), "x x x x xs y y y y ys");
    assert_eq!(actions(grammar, "a b c d"), "x x x x last");
    assert_eq!(run(grammar, "run g.qg", "a b c d; e?").stdout, "bad y ys\n");
}

#[test]
fn explain_graph_and_report_show_fork_cells() {
    let shown = |arguments| run(SUMS, arguments, "").success();
    assert!(shown("explain g.qg --stage precedence").contains("by %default fork"));
    assert!(shown("explain g.qg --stage machine").contains("(fork)"));
    assert!(shown("graph g.qg").contains("(fork)"));
    assert!(shown("report g.qg").contains("class=\"fork\""));
}

const VALUES: &str = r#"
%token ID /[a-z]+/
%default fork
expr   -> text:ID @name
        | "(" items:expr+ ")" @tuple
        | "(" params:param+ ")" "=>" body:expr @arrow
param  -> text:ID @param
"#;

#[test]
fn a_module_builds_values_and_trees_through_forks() {
    let folder = TempDir::new().unwrap();
    for (name, grammar) in [("arrows", ARROWS), ("generics", GENERICS), ("values", VALUES)] {
        let module =
            run(grammar, "build g.qg --with actions,values,tree,recovery,push", "").success();
        fs::write(folder.path().join(format!("{name}.rs")), module).unwrap();
    }
    fs::write(folder.path().join("main.rs"), include_str!("client.rs.in")).unwrap();
    let arguments = ["--edition=2021", "-Dwarnings", "main.rs", "-o", "client"];
    feed(Command::new("rustc").args(arguments).current_dir(&folder), b"").success();

    let input = "(a, b = (c)) => (d, e);";
    let tree = feed(&mut Command::new(folder.path().join("client")), input.as_bytes()).success();
    assert_eq!(tree.trim_end(), run(ARROWS, "run g.qg --tree", input).success().trim_end());
}
