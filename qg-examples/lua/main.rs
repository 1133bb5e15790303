//! Prints the syntax tree of a Lua 5.4 file.

#[path = "../console.rs"]
mod console;
mod syntax;

fn main() -> std::process::ExitCode {
    let source: Vec<u8> = console::read();
    let outcome = match syntax::parse(&source) {
        Ok(block) => {
            console::print(format_args!("{block:#?}"));
            Ok(())
        }
        Err(error) => {
            let line = syntax::line(&source, error.span.start);
            Err(format!("line {line}: {}", error.message))
        }
    };
    console::finish(outcome)
}
