//! Prints a Lua program with its indentation and spacing made regular, and its comments kept.

#[path = "../console.rs"]
mod console;
mod layout;

fn main() -> std::process::ExitCode {
    let text: String = console::read();
    let outcome = layout::format(&text);
    console::finish(outcome.map(|text| console::print(text.trim_end_matches('\n'))))
}
