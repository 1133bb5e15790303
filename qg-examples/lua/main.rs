//! Prints the syntax tree of a Lua 5.4 file, with a line for each of its statements.

#[path = "../console.rs"]
mod console;
mod syntax;

fn main() -> std::process::ExitCode {
    let source: Vec<u8> = console::read();
    let outcome = match syntax::parse(&source) {
        Ok(block) => {
            for statement in block.statements {
                console::print(format_args!("{statement:?}"));
            }
            if let Some(values) = block.returns {
                console::print(format_args!("Return({values:?})"));
            }
            Ok(())
        }
        Err(error) => {
            let line = syntax::line(&source, error.span.start);
            Err(format!("line {line}: {}", error.message))
        }
    };
    console::finish(outcome)
}
