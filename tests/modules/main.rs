//! Generated modules under rustc, clippy and rustfmt, with the programs beside this file.

#[path = "../common"]
mod common {
    pub mod program;
    pub mod random_grammar;
    pub mod tools;
}

use std::fs;
use std::path::Path;
use std::process::Command;

use common::program::{feed, qg};
use common::random_grammar::random_grammar;
use common::tools::has_program;
use fastrand::Rng;
use quantum_grammar::{Builder, Part};
use tempfile::TempDir;

fn tool(folder: &Path, command: &str) -> String {
    let mut words = command.split(' ');
    let mut command = Command::new(words.next().unwrap());
    let outcome = feed(command.args(words).current_dir(folder), b"");
    // rustfmt tells of differences on stdout.
    eprint!("{}", outcome.stdout);
    outcome.success()
}

fn generate(folder: &Path, name: &str, grammar: &str) {
    let module = quantum_grammar::compile(grammar).unwrap().to_rust_without_lexer();
    fs::write(folder.join(format!("{name}.rs")), module).unwrap();
}

/// Lints and runs `main`, whose modules are in `folder`.
fn check(folder: &Path, modules: &[String], main: &str) {
    let declarations: String = modules.iter().map(|name| format!("mod {name};\n")).collect();
    fs::write(folder.join("main.rs"), declarations + main).unwrap();
    let compiler = if has_program("clippy-driver") { "clippy-driver" } else { "rustc" };
    tool(folder, &format!("{compiler} --edition=2024 -D warnings main.rs -o main"));
    tool(folder, folder.join("main").to_str().unwrap());
    if has_program("rustfmt") {
        let files: Vec<_> = modules.iter().map(|name| format!("{name}.rs")).collect();
        tool(folder, &format!("rustfmt --edition=2024 --check {}", files.join(" ")));
    }
}

#[test]
fn random_modules_are_clean_and_expect_exactly_what_can_come() {
    let folder = TempDir::new().unwrap();
    let mut modules = Vec::new();
    let mut saves_frames = false;
    for seed in 0.. {
        let yacc = random_grammar(&mut Rng::with_seed(seed));
        let grammar = qg(&folder, "import -", yacc).stdout;
        let Ok(parser) = quantum_grammar::compile(&grammar) else {
            continue;
        };
        // The rare machine that overwrites frames before it meets an error must be among them.
        let module = parser.to_rust_without_lexer();
        let is_rare = module.contains("m.push_saving(");
        if modules.len() < 12 || is_rare {
            saves_frames |= is_rare;
            fs::write(folder.path().join(format!("parser_{seed}.rs")), module).unwrap();
            modules.push(format!("parser_{seed}"));
        }
        if modules.len() == 18 {
            break;
        }
    }
    assert!(saves_frames);
    for (name, grammar) in [
        ("two_ahead", "%tokens a b\nfile -> rule*\nrule -> a b a* @rule"),
        (
            "three_ahead",
            "%tokens a b c d e f\nS -> a A c d e | a B c d f | b A c d f | b B c d e\nA -> a @p\nB -> a @q",
        ),
        (
            "empty_chain",
            "%tokens a b c d e\nS -> a S X | b\nX -> Y c | Y\nY -> Z Z @y\nZ -> @z | d X e\n%default shift",
        ),
    ] {
        generate(folder.path(), name, grammar);
        modules.push(name.to_owned());
    }
    let calls: String = modules.iter().map(|name| format!("check!({name});")).collect();
    check(
        folder.path(),
        &modules,
        &format!("{}fn main() {{ {calls} }}", include_str!("expected.rs.in")),
    );
}

#[test]
fn typed_values_reach_their_actions() {
    let folder = TempDir::new().unwrap();
    generate(folder.path(), "parser", include_str!("values.qg"));
    check(folder.path(), &["parser".to_owned()], include_str!("values.rs.in"));
}

#[test]
fn a_machine_too_large_for_one_function_gives_the_same_values_from_its_pieces() {
    let folder = TempDir::new().unwrap();
    let padding = format!("statement -> {}@broken", "'type' ".repeat(3_100));
    let grammar = include_str!("values.qg").to_owned() + &padding;
    generate(folder.path(), "parser", &grammar);
    let module = fs::read_to_string(folder.path().join("parser.rs")).unwrap();
    assert!(module.contains("mod pieces {"));
    check(folder.path(), &["parser".to_owned()], include_str!("values.rs.in"));
}

#[test]
fn awkward_names_and_texts_stay_names_and_texts() {
    let folder = TempDir::new().unwrap();
    generate(folder.path(), "parser", include_str!("awkward.qg"));
    generate(folder.path(), "no_tokens", "S -> @only");
    generate(folder.path(), "no_actions", "S -> 'a'");
    let long: Vec<_> = (0..300).map(|index| format!("('a{index}' @x | 'b{index}'+)")).collect();
    generate(folder.path(), "long", &format!("S -> {}", long.join(" ")));
    let keywords: Vec<_> =
        (0..1_200).map(|index| format!("'k{index}' S 'e{index}' @a{index}")).collect();
    generate(folder.path(), "large", &format!("S -> 'x' | {}", keywords.join(" | ")));
    let modules = ["parser", "no_tokens", "no_actions", "long", "large"].map(str::to_owned);
    check(folder.path(), &modules, include_str!("awkward.rs.in"));
}

#[test]
fn a_module_works_without_std_in_each_edition_and_through_include() {
    let folder = TempDir::new().unwrap();
    generate(folder.path(), "parser", include_str!("values.qg"));
    let library =
        "#![no_std]\n#![forbid(unsafe_code)]\npub mod parser { include!(\"parser.rs\"); }\n";
    fs::write(folder.path().join("lib.rs"), library).unwrap();
    for edition in ["2015", "2021", "2024"] {
        tool(
            folder.path(),
            &format!(
                "rustc --edition={edition} --crate-type=lib --emit=metadata -D warnings lib.rs"
            ),
        );
    }
}

#[test]
fn errors_recovery_and_prefixes_follow_every_form_of_token() {
    let folder = TempDir::new().unwrap();
    let grammars = [
        (
            "settings",
            "%contextual REST\n%token KEY /[a-z]+/\n%token REST /[^\\n]+/\n%skip \" \"\nfile -> (KEY \"=\" REST (\"\\n\" | $) @set)*",
        ),
        (
            "blocks",
            "%indent NEWLINE INDENT DEDENT %except \"(\" \")\"\n%token ID /[a-z]+/\nfile -> stmt+\nstmt -> expr NEWLINE @line | ID \":\" NEWLINE INDENT stmt+ DEDENT @block\nexpr -> ID | ID \"(\" expr \")\" @call",
        ),
        (
            "open_ended",
            "s -> \"(\" s (\")\" | $) @close | \"x\" | \"!\" forever\nforever -> $ forever | \"y\"",
        ),
        (
            "resuming",
            "%token ID /[a-z]+/\n%resume bad\nfile -> (ID \"=\" ID \";\" @set | error \";\" @bad)*",
        ),
        (
            "named",
            "%token ID /[a-z]+/\n%token NUMBER /[0-9]+/\n%name e \"an expression\"\n%name ID \"a name\"\n%left \"a+\" \"b+\" \"c+\" \"d+\" \"e+\" \"f+\"\ns -> ID \"=\" e \";\"\ne -> e \"a+\" e | e \"b+\" e | e \"c+\" e | e \"d+\" e | e \"e+\" e | e \"f+\" e | \"(\" e \")\" | ID | NUMBER",
        ),
        ("binary", "%bytes\n%token BYTE /[\\x80-\\xff]/\ns -> \"[\" (BYTE @byte)* \"]\""),
    ];
    let mut modules = Vec::new();
    let mut add = |name: &str, grammar, part| {
        let parser = quantum_grammar::compile(grammar).unwrap();
        let module = Builder::new().with([part]).generate(&parser).unwrap();
        fs::write(folder.path().join(format!("{name}.rs")), &module).unwrap();
        modules.push(name.to_owned());
        module
    };
    grammars.into_iter().for_each(|(name, grammar)| _ = add(name, grammar, Part::Recovery));

    // Without tables, a module must still know which inputs are incomplete.
    let list = "%token NUMBER /[0-9]+(\\.[0-9]+)?/\n%skip /\\s+/\n%skip /<[^>]*>/\ns -> \"[\" (NUMBER @item | \"nil\" @item | \".\")* \"]\" \"end\"";
    assert!(!add("brief", list, Part::Actions).contains("static TABLES"));
    assert!(add("whole", list, Part::Recovery).contains("static TABLES"));
    check(folder.path(), &modules, include_str!("forms.rs.in"));
}
