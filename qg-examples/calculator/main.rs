//! Prints the value of each expression that ends in `;`: those of the file that the argument names,
//! or else those that are typed.

#[path = "../console.rs"]
mod console;
mod evaluate;
mod repl;

use std::io::{stdin, stdout};

fn main() -> std::process::ExitCode {
    if std::env::args_os().len() == 1 {
        return console::finish(repl::converse(stdin().lock(), &mut stdout()));
    }
    let text: String = console::read();
    console::finish(evaluate::evaluate(&text, console::print))
}
