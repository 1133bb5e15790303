//! yacc's `error` token, against a parser that Bison makes of the same file.

mod common {
    pub mod program;
    pub mod tools;
}

use std::fs;
use std::process::Command;

use common::program::{feed, qg};
use common::tools::has_program;
use fastrand::Rng;
use tempfile::TempDir;

const YACC: &str = r#"
%{
#include <stdio.h>
#define RULE printf("r%d ", yyn - 1);
static int yylex(void) { int c; while ((c = getchar()) == ' ') {} return c == EOF ? 0 : c; }
static void yyerror(const char *message) { fputs("error\n", stderr); }
%}
%left '+'
%%
list : %empty { RULE } | list item { RULE } ;
item : expr ';' { RULE } | error ';' { RULE } | '{' list '}' { RULE } ;
expr : 'n' { RULE } | expr '+' expr { RULE } | '(' expr ')' 'n' { RULE } | '(' error ')' { RULE } ;
%%
int main(void) { yyparse(); }
"#;

#[test]
fn recovery_gives_bisons_actions_and_errors() {
    if !has_program("bison") || !has_program("cc") {
        return;
    }
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("g.y"), YACC).unwrap();
    let run = |program: &str, arguments: &[&str], input: &str| {
        feed(Command::new(program).args(arguments).current_dir(&folder), input.as_bytes())
    };
    run("bison", &["g.y", "-o", "g.c"], "").success();
    run("cc", &["g.c", "-o", "g"], "").success();
    qg(&folder, "import g.y -o g.qg", "").success();
    let random = &mut Rng::with_seed(3);
    let mut recoveries = 0;
    for _ in 0..150 {
        let mut words: Vec<_> = "n + ( n + n ) n ; { n ; ( n ) n + n ; } n ;".split(' ').collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..words.len());
            words[at] = random.choice(["", "n", "+", "(", ")", ";", "{", "}", "?"]).unwrap();
        }
        // Deep enough, at times, for recovery to unwind past the stack's window.
        let blocks = random.choice([0, 0, 70, 150]).unwrap();
        let sums = random.choice([0, 0, 150]).unwrap();
        let (open, close) = ("{ ".repeat(blocks), " }".repeat(blocks));
        let input = format!("{open}{}{}{close}", "n + ( ".repeat(sums), words.join(" "));
        let (theirs, ours) = (
            run(folder.path().join("g").to_str().unwrap(), &[], &input),
            qg(&folder, "run g.qg", &input),
        );
        assert_eq!(ours.stdout.trim_end(), theirs.stdout.trim_end(), "{input}");
        assert_eq!(
            ours.stderr.matches("<stdin>:").count(),
            theirs.stderr.lines().count(),
            "{input}"
        );
        recoveries += usize::from(ours.stdout.contains("r4") || ours.stdout.contains("r9"));
    }
    assert!(recoveries > 100);
}
