//! Prints the value of each expression that ends in `;`.

#[path = "../console.rs"]
mod console;
mod evaluate;

fn main() -> std::process::ExitCode {
    let text: String = console::read();
    console::finish(evaluate::evaluate(&text, console::print))
}
