//! Prints the actions of a program in Hopkins's grammar.

mod console;
#[rustfmt::skip]
#[path = "../generated/hopkins.rs"]
mod parser;

fn main() -> std::process::ExitCode {
    let text: String = console::read();
    let mut trace = Vec::new();
    let outcome = parser::parse_str(&text, |action| trace.push(action.to_string()));
    console::finish(outcome.map(|()| console::print(trace.join(" "))))
}
