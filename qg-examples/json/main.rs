//! Reads a JSON document into a `serde_json::Value`, and prints that.

#[path = "../console.rs"]
mod console;
mod value;

fn main() -> std::process::ExitCode {
    let text: String = console::read();
    let outcome = value::parse(&text);
    console::finish(outcome.map(|value| console::print(format_args!("{value:#}"))))
}
