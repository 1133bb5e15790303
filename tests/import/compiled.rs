//! A parser that flex, Bison and a C compiler have built, beside the import of the same two files.

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::common::program::{feed, qg};
use crate::common::tools::has_program;

/// Declarations for a grammar that has no code of its own.
pub const PROLOGUE: &str = r#"%{
#include <stdio.h>
int yylex(void);
static void yyerror(const char *message) { fprintf(stderr, "REPORT %s\n", message); }
%}
%code { int main(void) { yydebug = 1; return yyparse(); } }
"#;

/// The same for a lexer.
pub const LEXER_PROLOGUE: &str = "%option noyywrap\n%{\n#include \"parse.h\"\n%}\n";

pub struct Pair {
    folder: TempDir,
}

pub fn has_tools() -> bool {
    ["bison", "flex", "cc"].into_iter().all(has_program)
}

impl Pair {
    pub fn new(yacc: &str, flex: &str) -> Self {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("parse.y"), yacc).unwrap();
        fs::write(folder.path().join("scan.l"), flex).unwrap();
        for command in
            ["bison -t -d -o parse.c parse.y", "flex -o scan.c scan.l", "cc -w parse.c scan.c"]
        {
            let words: Vec<_> = command.split(' ').collect();
            feed(Command::new(words[0]).args(&words[1..]).current_dir(&folder), b"").success();
        }
        qg(&folder, "import parse.y --lexer scan.l -o g.qg", "").success();
        Self { folder }
    }

    /// What the C parser logs, and whether it exits well.
    pub fn log(&self, input: &str) -> (String, bool) {
        let mut command = Command::new(self.folder.path().join("a.out"));
        let outcome = feed(command.env("YYDEBUG", "1"), input.as_bytes());
        (outcome.stderr, outcome.status == Some(0))
    }

    pub fn run(&self, input: &str) -> crate::common::program::Outcome {
        qg(&self.folder, "run g.qg", input)
    }

    /// Checks that both refuse `input`, or reduce by the same rules. Returns whether they accept.
    #[track_caller]
    pub fn agree(&self, input: &str) -> bool {
        let (log, is_accepted) = self.log(input);
        let rules = log.lines().filter_map(|line| line.strip_prefix("Reducing stack by rule "));
        let trace = rules.map(|rest| format!("r{}", rest.split(' ').next().unwrap()));
        let expected = is_accepted.then(|| Vec::from_iter(trace).join(" ") + "\n");

        let outcome = self.run(input);
        let read = |name| fs::read_to_string(self.folder.path().join(name)).unwrap();
        assert!(matches!(outcome.status, Some(0 | 1)), "{}\n{}", outcome.stderr, read("g.qg"));
        let found = (outcome.status == Some(0)).then_some(outcome.stdout);
        assert_eq!(found, expected, "{input:?}\n{}\n{}", read("scan.l"), read("g.qg"));
        is_accepted
    }
}
