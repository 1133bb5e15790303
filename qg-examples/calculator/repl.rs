//! A dialogue, a line at a time. An unfinished entry goes on in the next line, and a line that ends
//! in a tab or `?` asks what can come next.

use std::io::{self, BufRead, Write};

use crate::evaluate::evaluate;
use crate::evaluate::parser::{self, Parser};

pub fn converse(input: impl BufRead, output: &mut impl Write) -> io::Result<()> {
    let mut entry = String::new();
    prompt(&entry, output)?;
    for line in input.lines() {
        let line = line?;
        if let Some(start) = line.strip_suffix(['\t', '?']) {
            entry += start;
            writeln!(output, "{}", completions(&entry))?;
        } else {
            entry += &line;
        }
        entry.push('\n');

        if !parser::parse_str(&entry, |_| ()).is_err_and(|error| error.is_incomplete()) {
            answer(&std::mem::take(&mut entry), output)?;
        }
        prompt(&entry, output)?;
    }
    writeln!(output)?;
    answer(&entry, output)
}

fn prompt(entry: &str, output: &mut impl Write) -> io::Result<()> {
    output.write_all(if entry.is_empty() { b"> " } else { b". " })?;
    output.flush()
}

fn answer(entry: &str, output: &mut impl Write) -> io::Result<()> {
    let mut values = Vec::new();
    let outcome = evaluate(entry, |value| values.push(value));
    values.iter().try_for_each(|value| writeln!(output, "{value}"))?;
    outcome.or_else(|failure| writeln!(output, "error: {failure}"))
}

/// The tokens that can follow `entry`.
fn completions(entry: &str) -> String {
    let mut parser = Parser::new().push();
    let tokens = match parser.feed(entry, |_| ()) {
        Ok(()) => parser.expected().tokens,
        Err(_) => Vec::new(),
    };
    let names: Vec<_> = tokens.iter().map(|token| token.to_string().replace('"', "")).collect();
    if names.is_empty() { "nothing can follow".to_owned() } else { names.join("  ") }
}
