//! Lossless trees, typed trees and the spans of values, in generated modules under rustc.

#[path = "../common"]
mod common {
    pub mod damage;
    pub mod program;
    pub mod tools;
}
#[path = "../../qg-examples/format/layout.rs"]
mod layout;

use std::fs;
use std::process::Command;

use common::damage::damage;
use common::program::{feed, qg};
use common::tools::has_program;
use layout::parser::{self as lua, Kind};
use quantum_grammar::{Builder, Part};
use tempfile::TempDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Lints and runs `program` beside a module for each grammar, and `NAME.txt` with texts for it.
fn run(grammars: &[(&str, &str)], program: &str) {
    let folder = TempDir::new().unwrap();
    let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
    let mut main = String::new();
    for (name, grammar) in grammars {
        let parser = quantum_grammar::compile(grammar).unwrap_or_else(|error| panic!("{error}"));
        let builder = Builder::new().with([Part::Tree, Part::Ast, Part::Values]);
        write(&format!("{name}.rs"), &builder.generate(&parser).unwrap());
        main += &format!("mod {name};\n");

        if program.contains(&format!("\"{name}.txt\"")) {
            write("grammar.qg", grammar);
            let options = "generate grammar.qg --seed 1 --size 20 --count 60";
            write(&format!("{name}.txt"), &damaged(&qg(&folder, options, "").success()));
        }
    }
    write("main.rs", &(main + program));

    let tool = |name: &str, arguments: &str| {
        let mut command = Command::new(name);
        let outcome = feed(command.args(arguments.split_whitespace()).current_dir(&folder), b"");
        eprint!("{}", outcome.stdout);
        outcome.success();
    };
    let compiler = if has_program("clippy-driver") { "clippy-driver" } else { "rustc" };
    tool(compiler, "--edition=2024 -D warnings main.rs -o main");
    tool(folder.path().join("main").to_str().unwrap(), "");
    if has_program("rustfmt") {
        let files: Vec<_> = grammars.iter().map(|(name, _)| format!("{name}.rs")).collect();
        tool("rustfmt", &format!("--edition=2024 --check {}", files.join(" ")));
    }
}

/// Each line, and damaged copies of it.
fn damaged(sentences: &str) -> String {
    let mut random = fastrand::Rng::with_seed(1);
    let mut texts = Vec::new();
    for line in sentences.lines().filter(|line| !line.is_empty()) {
        texts.push(line.to_owned());
        for _ in 0..4 {
            let words: Vec<_> = texts[texts.len() - 1].split_inclusive(' ').collect();
            if !words.is_empty() {
                texts.push(damage(&words, &["? ", "/* c */ ", "/**//*d*/"], &mut random));
            }
        }
    }
    texts.join("\n")
}

#[test]
fn lossless_trees_hold_together_and_find_their_labels() {
    let script = include_str!("script.qg");
    let repaired = script.replace("| error \";\" @broken", "");
    let grammars = [
        ("script", script),
        ("repaired", &repaired),
        ("bare", include_str!("bare.qg")),
        ("lines", include_str!("lines.qg")),
        ("binary", include_str!("binary.qg")),
    ];
    run(&grammars, include_str!("lossless.rs.in"));
}

#[test]
fn typed_trees_follow_their_grammars() {
    let grammars = [
        ("script", include_str!("script.qg")),
        ("bare", include_str!("bare.qg")),
        ("names", include_str!("names.qg")),
        ("lines", include_str!("lines.qg")),
        ("binary", include_str!("binary.qg")),
        ("lists", include_str!("lists.qg")),
        ("calculator", include_str!("../../qg-examples/calculator.qg")),
        ("only_text", "%token A /a+/\ns -> \"(\" word:A \")\""),
        ("returns_list", "%token A /a+/\ns -> all:items @all\nitems -> A+ | \"none\" @none"),
    ];
    run(&grammars, include_str!("typed.rs.in"));
}

/// The tokens and comments of a Lua program.
fn words(text: &str) -> Vec<&str> {
    let tree = lua::tree(text).unwrap().with_comments();
    let is_word = |kind| matches!(kind, Kind::Token(_) | Kind::Comment);
    tree.leaves().filter(|leaf| is_word(leaf.kind())).map(|leaf| leaf.text()).collect()
}

#[test]
fn the_formatter_indents_by_the_tree_and_keeps_comments() {
    let text = "-- head\nlocal t<const> ={1,- -2,[ [[k]] ]=f( a )[1];\n\n\n\ng=function(x,...)\n\
        if x<-1 then--low\nreturn#x..\ny\n--[[ never ]]\nelse::top::o:m'' end\nend,\n}";
    let expected = "\
-- head
local t <const> = { 1, - -2, [ [[k]] ] = f(a)[1];

  g = function(x, ...)
    if x < -1 then --low
      return #x ..
        y
      --[[ never ]]
    else ::top:: o:m '' end
  end,
}
";
    assert_eq!(layout::format(text).unwrap(), expected);
}

#[test]
fn the_formatter_changes_only_white_space_and_only_once() {
    let programs = qg(ROOT, "generate qg-examples/lua.qg --seed 1 --size 60 --count 200", "");
    let programs = programs.success();
    // The generator writes a program on each line, unless a string holds a line end.
    let programs = programs.lines().filter(|line| lua::tree(line).is_ok());
    let mut random = fastrand::Rng::with_seed(1);
    let mut count = 0;
    for program in programs.chain([include_str!("../../qg-examples/lua.txt")]) {
        let gaps = [" ", " ", "  ", "\n", "\r\n\r\n\r\n", " -- note\n", " --[[a\nb]] "];
        let spaced = |word| [word, gaps[random.usize(..gaps.len())]];
        let tokens = words(program).into_iter().filter(|word| !word.starts_with("--"));
        let text: String = tokens.flat_map(spaced).collect();

        let formatted = layout::format(&text).unwrap();
        assert_eq!(words(&formatted), words(&text), "{text}");
        assert_eq!(layout::format(&formatted).unwrap(), formatted, "{text}");
        count += 1;
    }
    assert!(count > 100, "{count}");
}
