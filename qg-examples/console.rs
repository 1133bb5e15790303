//! The input and output of an example program.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Read, Write};
use std::process::{ExitCode, exit};

/// The file that the first argument names, or standard input, as a `String` or as bytes.
pub fn read<T: TryFrom<Vec<u8>, Error: Display>>() -> T {
    let name = std::env::args_os().nth(1).unwrap_or_else(|| "-".into());
    let mut bytes = Vec::new();
    let outcome = match name == "-" {
        true => io::stdin().read_to_end(&mut bytes).map(|_| bytes),
        false => std::fs::read(&name),
    };
    let bytes = outcome.map_err(|error| error.to_string());
    let input = bytes.and_then(|bytes| T::try_from(bytes).map_err(|error| error.to_string()));
    input.unwrap_or_else(|problem| {
        eprintln!("error: {}: {problem}", name.display());
        exit(2)
    })
}

/// Prints a line of output, unless its reader has left.
pub fn print(line: impl Display) {
    let mut output = BufWriter::new(io::stdout().lock());
    match writeln!(output, "{line}").and_then(|()| output.flush()) {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => exit(0),
        Err(error) => {
            eprintln!("error: {error}");
            exit(2)
        }
    }
}

/// Reports what was wrong with the input, if anything.
pub fn finish(outcome: Result<(), impl Display>) -> ExitCode {
    let Err(error) = outcome else {
        return ExitCode::SUCCESS;
    };
    eprintln!("error: {error}");
    ExitCode::FAILURE
}
