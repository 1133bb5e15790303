//! `qg run --all` and `--count`

use std::io::Write;

use super::input::Reader;
use crate::cli::{Outcome, Output, fail, tell};
use crate::support::diagnostic::{Diagnostic, render};
use crate::tools::forest::{Count, Failure, Forest, Parser};

const DEFAULT_LIMIT: usize = 10_000;
/// Endless parses grow longer and longer, so a few show all that there is to see.
const DEFAULT_LIMIT_IF_INFINITE: usize = 100;

pub(super) fn count(reader: &Reader, parser: &Parser, output: &mut Output) -> Outcome {
    reader.parse_tokens(output, |tokens, output| {
        let forest = forest(parser.parse(tokens))?;
        match &forest {
            Ok(forest) => writeln!(output, "{}{}", reader.label, forest.count())?,
            Err(_) if reader.by_lines => {}
            Err(_) => writeln!(output, "{}0", reader.label)?,
        }
        Ok(forest.map(drop))
    })
}

pub(super) fn list(
    reader: &Reader,
    parser: &Parser,
    limit: Option<usize>,
    output: &mut Output,
) -> Outcome {
    let separator = if reader.by_lines { " | ".to_owned() } else { format!("\n{}", reader.label) };
    reader.parse_tokens(output, |tokens, output| {
        let forest = match forest(parser.parse(tokens))? {
            Ok(forest) => forest,
            Err(index) => return Ok(Err(index)),
        };
        let count = forest.count();
        let limit = limit.unwrap_or(match count {
            Count::Finite(_) => DEFAULT_LIMIT,
            Count::Infinite => DEFAULT_LIMIT_IF_INFINITE,
        });
        let mut traces = forest.traces();
        for (index, trace) in traces.by_ref().take(limit).enumerate() {
            let separator = if index == 0 { &reader.label } else { &separator };
            write!(output, "{separator}{}", reader.trace(&trace))?;
        }
        writeln!(output)?;
        if traces.next().is_some() {
            output.flush()?;
            let warning = Diagnostic::warning(format!(
                "stopped after {limit} parses; their number is {count}"
            ));
            tell(&render(&[warning.note("`--limit` sets how many are listed")], "", ""));
        }
        Ok(Ok(()))
    })
}

/// Parts a refusal, which ends the run, from a syntax error.
fn forest(parsed: Result<Forest, Failure>) -> Outcome<Result<Forest, usize>> {
    match parsed {
        Ok(forest) => Ok(Ok(forest)),
        Err(Failure::Syntax(index)) => Ok(Err(index)),
        Err(Failure::Refused(error)) => Err(fail(error)),
    }
}
