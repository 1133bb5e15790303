//! Bison's parser for a description.

use super::description::{Description, Symbol};
use super::output_of;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Declarations and rules in yacc's notation. `code` writes what follows a term with an action.
pub fn yacc_rules(description: &Description, code: impl Fn(usize) -> String) -> String {
    let names = |tokens: &[usize]| tokens.iter().map(|n| format!(" T{n}")).collect::<String>();
    let all: Vec<_> = (0..description.tokens.len()).collect();
    let mut text = format!("%start rule_{}\n%token{}\n", description.start, names(&all));
    for (directive, tokens) in &description.levels {
        text += &format!("{directive}{}\n", names(tokens));
    }
    text += "%%\n";
    for term in &description.terms {
        text += &format!("rule_{}:", term.rule);
        for symbol in &term.body {
            text += &match symbol {
                Symbol::Token(token) => names(&[*token]),
                Symbol::Rule(rule) => format!(" rule_{rule}"),
            };
        }
        text.extend(term.precedence.map(|token| format!(" %prec T{token}")));
        text.extend(term.action.map(&code));
        text += ";\n";
    }
    text
}

/// The whole of Bison's input.
pub fn grammar(description: &Description) -> String {
    let integer = |count| if count < 250 { "uint8_t" } else { "uint16_t" };
    let names: Vec<_> = description.actions.iter().map(|name| format!("{name:?}")).collect();
    format!(
        "%code top {{\n#include <stdint.h>\ntypedef {} token;\ntypedef {} action;\n\
         #define ACTION_NAMES {}\n}}\n{}{}%%\n{}",
        integer(description.tokens.len()),
        integer(description.actions.len()),
        names.join(", "),
        include_str!("bison_settings.y"),
        yacc_rules(description, |action| format!(" {{ EMIT({action}); }}")),
        include_str!("bison_main.c"),
    )
}

/// Writes `program` with the extensions `y` and `c`, and gives the path of the latter.
pub fn generate(description: &Description, program: &Path) -> PathBuf {
    let (input, output) = (program.with_extension("y"), program.with_extension("c"));
    std::fs::write(&input, grammar(description)).expect("a writable target folder");
    output_of(Command::new("bison").arg("-o").arg(&output).arg(&input));
    output
}

/// Builds a program for [`super::child::spawn`].
pub fn build(description: &Description, program: &Path) {
    let source = generate(description, program);
    output_of(Command::new("cc").args(["-O2", "-o"]).arg(program).arg(source));
}
