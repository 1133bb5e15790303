//! What generating and compiling a parser cost.

use crate::cost::{Cost, rustc};
use crate::inputs::qg;
use crate::markdown::{bytes, table};
use crate::options::{Options, YACC};
use crate::paths::{beside_program, read, scratch, write};
use crate::yacc::Yacc;
use shared::common::description::{Description, Symbol};
use shared::common::workload::Workload;
use shared::common::{bison, output_of};
use std::path::{Path, PathBuf};
use std::process::Command;

#[derive(Default)]
struct Builds {
    rows: Vec<Vec<String>>,
}

pub fn run(options: &Options, yacc: Option<&Yacc>) -> String {
    let mut builds = Builds::default();
    if options.wants(Workload::Lua.name()) {
        builds.lua();
    }
    if let Some(yacc) = yacc.filter(|_| options.wants(YACC)) {
        builds.yacc(yacc);
    }
    let header = ["Grammar", "Step", "Seconds", "Peak memory", "Lines"];
    let costs = table(&header, 2, &builds.rows);
    format!("### Builds\n\n{costs}")
}

impl Builds {
    fn row(&mut self, grammar: &str, step: &str, cost: Cost, code: &Path) {
        let lines = read(code).lines().count().to_string();
        let seconds = format!("{:.3}", cost.seconds);
        self.rows.push(vec![grammar.into(), step.into(), seconds, bytes(cost.peak), lines]);
    }

    fn generators(&mut self, name: &str, ours: &Path, theirs: &Path) {
        let (rust, c) = (scratch("generated.rs"), scratch("generated.c"));
        let mut command = Command::new(qg());
        command.arg("build").arg(ours).arg("-o").arg(&rust);
        self.row(name, "`qg build`", Cost::of(command), &rust);
        let mut command = Command::new("bison");
        command.args(["-Flr.type=ielr", "-o"]).args([&c, theirs]);
        self.row(name, "`bison -Dlr.type=ielr`", Cost::of(command), &c);
    }

    fn lua(&mut self) {
        let (flat, yacc) = (scratch("lua.qg"), scratch("lua.y"));
        write(&flat, Workload::Lua.flat_text());
        write(&yacc, &bison::grammar(&Workload::Lua.description()));
        self.generators("lua", &flat, &yacc);

        let layered = scratch("lua_layered.qg");
        write(&layered, &qg_grammar(&Workload::Lua.layered()));
        self.qg_library("lua, layered", &layered);
        let folder = Path::new(rivals::GENERATED).join("lua");
        let parser = folder.join("trace_table.rs");
        let mut command = library(&format!(
            "include!({:?});\n#[path = {parser:?}] mod parser;\n\
             pub fn run(tokens: &[Token], sink: &mut Vec<Action>) -> bool {{\n\
             parser::StartParser::new().parse(sink, tokens.iter().copied()).is_ok() }}",
            folder.join("plain.rs"),
        ));
        command.arg(format!("--extern=lalrpop_util={}", lalrpop_util().display()));
        self.row("lua, layered", "rustc: LALRPOP's table", Cost::of(command), &parser);
    }

    fn qg_library(&mut self, name: &str, grammar: &Path) {
        let parser = scratch("generated.rs");
        let text = output_of(
            Command::new(qg()).args(["build", "--no-lexer", "--with=actions"]).arg(grammar),
        );
        write(&parser, &text);
        let command = library(&format!(
            "#[path = {parser:?}] mod parser;\npub use parser::{{Action, Token}};\n\
             pub fn run(tokens: &[Token], sink: &mut Vec<Action>) -> bool {{\n\
             parser::parse(tokens.iter().copied(), |action| sink.push(action)).is_ok() }}"
        ));
        self.row(name, "rustc: qg", Cost::of(command), &parser);
    }

    fn yacc(&mut self, yacc: &Yacc) {
        let name = &yacc.name;
        self.generators(name, &scratch("yacc.qg"), &yacc.path);
        self.row(name, "rustc: qg", yacc.cost, &scratch("yacc_parser.rs"));
    }
}

/// The command that compiles a library. Its text calls the parser, which is generic.
fn library(text: &str) -> Command {
    write(&scratch("library.rs"), text);
    let mut command = rustc(&scratch("library.rs"), &scratch("library.rlib"));
    command.arg("--crate-type=lib");
    command
}

/// The newest build of LALRPOP's run-time crate.
fn lalrpop_util() -> PathBuf {
    let files = std::fs::read_dir(beside_program("deps")).expect("Cargo's folder of libraries");
    let libraries = files.flatten().filter(|file| {
        let name = file.file_name().display().to_string();
        name.starts_with("liblalrpop_util-") && name.ends_with(".rlib")
    });
    let newest = libraries.max_by_key(|file| file.metadata().and_then(|data| data.modified()).ok());
    newest.expect("a build of lalrpop-util").path()
}

/// A description without precedence, as a `.qg` file.
fn qg_grammar(description: &Description) -> String {
    let mut text = format!("%start {}\n", description.start);
    for token in description.tokens.iter().filter(|token| token.pattern.is_some()) {
        text += &format!("%token {}\n", token.written);
    }
    for term in &description.terms {
        text += &format!("{} ->", term.rule);
        for symbol in &term.body {
            text.push(' ');
            text += match symbol {
                Symbol::Token(number) => &description.tokens[*number].written,
                Symbol::Rule(rule) => rule,
            };
        }
        text.extend(term.action.map(|number| format!(" @{}", description.actions[number])));
        text.push('\n');
    }
    text
}
