//! Bison's C parsers, compiled and run.

use std::fs;
use std::process::Command;

use crate::Case;
use crate::common::program::{Outcome, feed};
use crate::common::random_grammar::TOKENS;

/// Goes round `parser.c`, and prints what the driver of the generated parsers does. Within an
/// action, `RULE` is one more than the rule's number.
const DRIVER: &str = r#"
#include <stdio.h>
#include <string.h>
static char line[1 << 16], trace[1 << 20], *end, *unread;
static int position, failure, is_ambiguous, has_details;
#define MIDDLE end += sprintf(end, has_details ? " r%d@%d" : " r%d", RULE - 1, position + 1);
#define LAST MIDDLE
static int yylex(void);
static void yyerror(const char *message);
#include "parser.c"
static void yyerror(const char *message) {
    if (failure >= 0) return;
    /* A state with no moves at all fails without reading the next token. */
    failure = position + (yychar == YYEMPTY);
    is_ambiguous = strstr(message, "ambiguous") != 0;
}
static int yylex(void) {
    char *word = strtok(unread, " \n");
    unread = 0;
    position++;
    if (!word) return 0;
    WORDS
    return YYUNDEF;
}
int main(int count, char **arguments) {
    has_details = count > 1;
    while ((unread = fgets(line, sizeof line, stdin))) {
        end = trace, position = failure = -1;
        yyparse();
        if (failure < 0) puts(trace + 1);
        else printf("error %d%s\n", failure, is_ambiguous ? " Ambiguous" : "");
    }
}
"#;

impl Case {
    /// Replaces `parser.c` by Bison's parser for `yacc`. IELR decides as canonical LR(1) does, and
    /// unlike it reduces without lookahead where it can.
    pub fn generate_c(&self, yacc: &str) {
        fs::write(self.folder.path().join("other.y"), yacc).unwrap();
        let arguments = ["-Flr.type=ielr", "-Wnone", "other.y", "-o", "parser.c"];
        feed(Command::new("bison").args(arguments).current_dir(&self.folder), b"").success();
    }

    /// Runs `parser.c` on the inputs.
    pub fn run_c(&self, has_details: bool) -> Outcome {
        let folder = self.folder.path();
        let is_glr = fs::read_to_string(folder.join("parser.c")).unwrap().contains("yyGLRStack");
        let words = TOKENS.map(|token| format!("if (!strcmp(word, \"{token}\")) return {token};"));
        let driver = DRIVER.replace("RULE", if is_glr { "yyrule" } else { "yyn" });
        fs::write(folder.join("main.c"), driver.replace("WORDS", &words.concat())).unwrap();

        feed(Command::new("cc").args(["main.c", "-o", "parser"]).current_dir(folder), b"")
            .success();
        let mut command = Command::new(folder.join("parser"));
        feed(command.args(has_details.then_some("details")), self.text().as_bytes())
    }
}
