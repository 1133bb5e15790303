//! The `qg` program, a file per subcommand.

mod build;
mod check;
mod completions;
mod explain;
mod files;
mod fmt;
mod generate;
mod graph;
mod import;
mod lsp;
mod playground;
mod report;
mod run;
mod start;
mod test;

use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::support::diagnostic::{self, Diagnostic};

/// A parser generator that turns grammar equations into one goto-style Rust function.
#[derive(Parser)]
#[command(name = "qg", version, after_help = EXIT_STATUS)]
struct Program {
    #[command(subcommand)]
    command: Command,
}

const EXIT_STATUS: &str = "Exit status: 0 success; 1 the input is not in the language, or an example fails; \
     2 bad grammar, usage or I/O.";

#[derive(Subcommand)]
enum Command {
    /// Write the Rust parser for a grammar
    Build(build::Arguments),
    /// Parse an input without rustc, and print its actions
    Run(run::Arguments),
    /// Report a grammar's errors, conflicts and warnings
    Check(check::Arguments),
    /// Print the stages between a grammar and its machine
    Explain(explain::Arguments),
    /// Write the machine as a Graphviz graph
    Graph(graph::Arguments),
    /// Write an HTML page of diagrams, stages, precedence and states
    Report(report::Arguments),
    /// Convert a yacc or Bison grammar
    Import(import::Arguments),
    /// Print sentences of a grammar
    Generate(generate::Arguments),
    /// Lay grammars out in place
    Fmt(fmt::Arguments),
    /// Run the examples that are kept beside a grammar
    Test(test::Arguments),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp(lsp::Arguments),
    /// Serve a page on which to try a grammar, and print its URL
    Playground(playground::Arguments),
    /// Print the completion script for a shell
    Completions(completions::Arguments),
}

/// Why a subcommand stops.
enum Failure {
    /// The input is not in the language, or an example fails, as has been reported.
    Rejected,
    /// A bad grammar, usage or file, as has been reported.
    Reported,
    /// Standard output took no more.
    Output(io::Error),
}

type Outcome<T = ()> = Result<T, Failure>;

/// Standard output, buffered.
type Output = BufWriter<io::StdoutLock<'static>>;

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

pub fn main() -> ExitCode {
    let program = Program::parse();
    let mut output = BufWriter::with_capacity(64 << 10, io::stdout().lock());
    let outcome = match program.command {
        Command::Build(arguments) => arguments.execute(&mut output),
        Command::Run(arguments) => arguments.execute(&mut output),
        Command::Check(arguments) => arguments.execute(&mut output),
        Command::Explain(arguments) => arguments.execute(&mut output),
        Command::Graph(arguments) => arguments.execute(&mut output),
        Command::Report(arguments) => arguments.execute(&mut output),
        Command::Import(arguments) => arguments.execute(&mut output),
        Command::Generate(arguments) => arguments.execute(&mut output),
        Command::Fmt(arguments) => arguments.execute(&mut output),
        Command::Test(arguments) => arguments.execute(&mut output),
        Command::Lsp(arguments) => arguments.execute(&mut output),
        Command::Playground(arguments) => arguments.execute(&mut output),
        Command::Completions(arguments) => arguments.execute(&mut output),
    };
    let flushed = output.flush().map_err(Failure::Output);
    ExitCode::from(match outcome.and(flushed) {
        Ok(()) => 0,
        Err(Failure::Output(error)) if error.kind() == io::ErrorKind::BrokenPipe => 0,
        Err(Failure::Rejected) => 1,
        Err(Failure::Reported) => 2,
        Err(Failure::Output(error)) => {
            fail(Diagnostic::error(format!("cannot write the output: {error}")));
            2
        }
    })
}

/// Writes to standard error. Unlike `eprint!`, it does not panic if that is closed.
fn tell(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

/// Reports an error that has no place in a file.
fn fail(diagnostic: Diagnostic) -> Failure {
    tell(&diagnostic::render(&[diagnostic], "", ""));
    Failure::Reported
}
