//! What generating and compiling a parser cost.

use crate::inputs::qg;
use crate::markdown::{Bound, Targets, bytes, table};
use crate::options::{Options, YACC};
use crate::yacc::Yacc;
use crate::{beside_program, checkout, read, scratch, write};
use shared::common::description::{Description, Symbol};
use shared::common::workload::Workload;
use shared::common::{bison, output_of};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

#[derive(Clone, Copy)]
pub struct Cost {
    seconds: f64,
    /// Resident bytes.
    peak: u64,
}

#[derive(Clone, Copy)]
pub enum Profile {
    Debug,
    Release,
}

impl Cost {
    /// The fastest of up to five runs, as many as start within two seconds.
    pub fn of(command: Command) -> Self {
        eprintln!("timing {command:?}");
        // A child of this process would count this process's memory as its own.
        let mut timed = Command::new("time");
        timed.args(["-f", "%M", "-o"]).arg(scratch("peak"));
        timed.arg(command.get_program()).args(command.get_args());
        let first = Instant::now();
        let runs = (0..5).take_while(|_| first.elapsed().as_secs() < 2).map(|_| {
            let start = Instant::now();
            output_of(&mut timed);
            start.elapsed().as_secs_f64()
        });
        let seconds = runs.fold(f64::INFINITY, f64::min);
        let kibibytes: u64 = read(&scratch("peak")).trim().parse().expect("GNU time's figure");
        let peak = kibibytes * 1024;
        Self { seconds, peak }
    }

    fn gigabytes(self) -> Option<f64> {
        Some(self.peak as f64 / 1e9)
    }
}

/// rustc with the settings of Cargo's default profile.
pub fn rustc(profile: Profile, source: &Path, output: &Path) -> Command {
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2024", "--cap-lints=allow", "-o"]).args([output, source]);
    rustc.arg(match profile {
        Profile::Debug => "-Cdebuginfo=2",
        Profile::Release => "-Copt-level=3",
    });
    rustc
}

#[derive(Default)]
struct Builds {
    rows: Vec<Vec<String>>,
    targets: Targets,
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
    format!("### Builds\n\n{}{costs}{}", builds.targets.table(), sizes())
}

impl Builds {
    fn row(&mut self, grammar: &str, step: &str, cost: Cost, code: &Path) -> Cost {
        let lines = read(code).lines().count().to_string();
        let seconds = format!("{:.3}", cost.seconds);
        self.rows.push(vec![grammar.into(), step.into(), seconds, bytes(cost.peak), lines]);
        cost
    }

    fn generators(&mut self, name: &str, ours: &Path, theirs: &Path) {
        let (rust, c) = (scratch("generated.rs"), scratch("generated.c"));
        let mut command = Command::new(qg());
        command.arg("build").arg(ours).arg("-o").arg(&rust);
        let ours = self.row(name, "`qg build`", Cost::of(command), &rust);
        let mut command = Command::new("bison");
        command.args(["-Flr.type=ielr", "-o"]).args([&c, theirs]);
        let theirs = self.row(name, "`bison -Dlr.type=ielr`", Cost::of(command), &c);
        let what = format!("{name}: `qg build`'s time ÷ Bison's");
        self.targets.add(&what, Bound::AtMost(1.0), Some(ours.seconds / theirs.seconds));
        let what = format!("{name}: `qg build`'s memory in GB");
        self.targets.add(&what, Bound::AtMost(1.0), ours.gigabytes());
    }

    fn lua(&mut self) {
        let (flat, yacc) = (scratch("lua.qg"), scratch("lua.y"));
        write(&flat, &Workload::Lua.flat_text());
        write(&yacc, &bison::grammar(&Workload::Lua.description()));
        self.generators("lua", &flat, &yacc);

        let layered = scratch("lua_layered.qg");
        write(&layered, &qg_grammar(&Workload::Lua.layered()));
        let ours = self.qg_library("lua, layered", &layered);
        let folder = Path::new(rivals::GENERATED).join("lua");
        let parser = folder.join("trace_table.rs");
        let mut command = library(&format!(
            "include!({:?});\n#[path = {parser:?}] mod parser;\n\
             pub fn run(tokens: &[Token], sink: &mut Vec<Action>) -> bool {{\n\
             parser::StartParser::new().parse(sink, tokens.iter().copied()).is_ok() }}",
            folder.join("plain.rs"),
        ));
        command.arg(format!("--extern=lalrpop_util={}", lalrpop_util().display()));
        let cost =
            self.row("lua, layered", "rustc, release: LALRPOP's table", Cost::of(command), &parser);
        let theirs = [cost.seconds, read(&parser).lines().count() as f64];
        for (index, what) in ["rustc's time", "lines"].into_iter().enumerate() {
            let what = format!("lua, layered: {what} for qg ÷ for LALRPOP's table");
            self.targets.add(&what, Bound::AtMost(1.0), Some(ours[index] / theirs[index]));
        }
        self.qg_library("`qg-examples/lua.qg`", &checkout("qg-examples/lua.qg"));
    }

    /// The seconds that rustc takes over a grammar's parser, and its lines.
    fn qg_library(&mut self, name: &str, grammar: &Path) -> [f64; 2] {
        let parser = scratch("generated.rs");
        let text = output_of(Command::new(qg()).args(["build", "--no-lexer"]).arg(grammar));
        write(&parser, &text);
        let command = library(&format!(
            "#[path = {parser:?}] mod parser;\npub use parser::{{Action, Token}};\n\
             pub fn run(tokens: &[Token], sink: &mut Vec<Action>) -> bool {{\n\
             parser::parse(tokens.iter().copied(), |action| sink.push(action)).is_ok() }}"
        ));
        let cost = self.row(name, "rustc, release: qg", Cost::of(command), &parser);
        [cost.seconds, text.lines().count() as f64]
    }

    fn yacc(&mut self, yacc: &Yacc) {
        let name = &yacc.name;
        self.generators(name, &scratch("yacc.qg"), &yacc.path);
        for (profile, word) in [(Profile::Debug, "debug"), (Profile::Release, "release")] {
            let step = format!("rustc, {word}: qg");
            let cost = self.row(name, &step, yacc.compile(profile), &scratch("yacc_parser.rs"));
            let what = format!("{name}: rustc's seconds, {word}");
            self.targets.add(&what, Bound::AtMost(120.0), Some(cost.seconds));
            let what = format!("{name}: rustc's memory in GB, {word}");
            self.targets.add(&what, Bound::AtMost(4.0), cost.gigabytes());
        }
    }
}

/// The command that compiles a library. Its text calls the parser, which is generic.
fn library(text: &str) -> Command {
    write(&scratch("library.rs"), text);
    let mut command = rustc(Profile::Release, &scratch("library.rs"), &scratch("library.rlib"));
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

fn sizes() -> String {
    let files = std::fs::read_dir(checkout("qg-examples")).expect("the examples");
    let mut grammars: Vec<_> = files.flatten().map(|file| file.path()).collect();
    grammars.retain(|path| path.extension().is_some_and(|extension| extension == "qg"));
    grammars.sort();
    let row = |path: &PathBuf| {
        let code = output_of(Command::new(qg()).arg("build").arg(path));
        let name = path.file_name().unwrap_or_default().display().to_string();
        vec![name, code.lines().count().to_string(), bytes(code.len() as u64)]
    };
    let rows: Vec<_> = grammars.iter().map(row).collect();
    let table = table(&["Example", "Lines", "Size"], 1, &rows);
    format!("Each example's whole generated module:\n\n{table}")
}
