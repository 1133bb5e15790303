//! `qg import --lexer`: from a flex file to the tokens of an imported grammar.
//!
//! Each rule of the initial start condition becomes a lexeme: a pattern, and the token that its
//! action returns. The lexemes are put in an order that gives flex's tokens, and written. No rule
//! is dropped or changed without a warning.

mod action;
mod automaton;
mod condition;
mod file;
mod pattern;
mod piece;
mod print;
mod priority;
mod regex;
mod report;
mod rules;
#[cfg(test)]
mod tests;

use crate::support::diagnostic::{Diagnostic, Span};
use crate::tools::yacc::lexicon::{Entry, Lexicon, Literal, Vocabulary};
use file::{File, INITIAL};
use print::Printer;
use priority::Ranked;
use regex::{Bytes, Regex};
use report::Report;
use rules::{Clause, Lexeme, Outcome};

/// The tokens unless there is an error, and what the user should know.
pub(crate) fn import(text: &str, vocabulary: &Vocabulary) -> (Option<Lexicon>, Vec<Diagnostic>) {
    let mut report = Report::new(text);
    let read = file::parse(text)
        .and_then(|file| Ok((rules::read(text, &file, vocabulary, &mut report)?, file)));
    let (lexer, file) = match read {
        Ok(read) => read,
        Err(error) => return (None, vec![error]),
    };
    warn_of_options(&file, &mut report);

    let (mut ranked, taken) = priority::rank(lexer.lexemes, &mut report);
    let unmatched = Bytes::ALL.without(taken);
    if !unmatched.is_empty() && file.option(&["default"]) != Some(false) {
        ranked.extend(default_rule(unmatched, lexer.has_gaps, &mut report));
    }
    let lexicon = Lexicon { ends: lexer.ends, ..write(&ranked, &report) };
    (Some(lexicon), report.finish(&file.code))
}

fn warn_of_options(file: &File, report: &mut Report) {
    for (option, span) in &file.options {
        if ["lex-compat", "posix-compat", "posix"].contains(option) {
            let effect = "`{name}` and `ab{3}` are read as flex reads them by default";
            report.warn(Diagnostic::warning(format!("dropped `{option}`")).label(*span, effect));
        }
    }
}

/// Flex copies what no rule matches to its output, and goes on. Where rules are left out, to do
/// the same would hide their text.
fn default_rule(unmatched: Bytes, has_gaps: bool, report: &mut Report) -> Option<Ranked> {
    let fate = if has_gaps { "is now a syntax error" } else { "is skipped by the last `%skip`" };
    let message = format!("text that no rule matches {fate}");
    report.warn(Diagnostic::warning(message).note("flex prints such text, and goes on"));

    // A part of a character cannot be skipped by itself, and a longer match wins anyway.
    let is_beyond_ascii = !unmatched.and(Bytes::NON_ASCII).is_empty();
    let bytes = if is_beyond_ascii { unmatched.or(Bytes::NON_ASCII) } else { unmatched };
    let (regex, span) = (Regex::set(bytes), Span::default());
    (!has_gaps).then(|| Ranked::new(Lexeme { regex, clause: None, outcome: Outcome::Skip, span }))
}

fn write(ranked: &[Ranked], report: &Report) -> Lexicon {
    let is_bytes = ranked.iter().any(|it| it.lexeme.needs_bytes());
    let (mut printer, mut lexicon) = (Printer::new(is_bytes), Lexicon::default());
    for (index, Ranked { lexeme, .. }) in ranked.iter().enumerate() {
        if let (Outcome::Token(token), Regex::Text { bytes, ignores_case }) =
            (lexeme.outcome, &lexeme.regex)
            && (bytes.is_ascii() || !is_bytes)
            && priority::can_be_literal(ranked, index)
        {
            let text = String::from_utf8_lossy(bytes).into_owned();
            lexicon.literals.insert(token, Literal { text, ignores_case: *ignores_case });
            continue;
        }
        if lexeme.outcome == Outcome::Invalid && is_refused_anyway(ranked, index) {
            continue;
        }

        let mut text = printer.pattern(&lexeme.regex);
        if let Some(clause) = &lexeme.clause {
            let (keyword, regex) = match clause {
                Clause::Before(regex) => ("%before", regex),
                Clause::NotBefore(regex) => ("%not_before", regex),
                Clause::Until(regex) => ("%until", regex),
            };
            text += &format!(" {keyword} {}", printer.literal_or_pattern(regex));
        }
        let line = report.line(lexeme.span.start);
        lexicon.entries.extend(match lexeme.outcome {
            Outcome::Token(token) => vec![Entry::Token(token, text)],
            Outcome::Skip => vec![Entry::Skip(text)],
            Outcome::Invalid => vec![Entry::Refused("INVALID".to_owned(), text)],
            Outcome::Unknown => vec![
                Entry::Comment(format!("Line {line} needs C: {}", report.quote(lexeme.span))),
                Entry::Refused(format!("LINE_{line}"), text),
            ],
        });
    }

    if ranked.iter().all(|it| it.lexeme.outcome != Outcome::Skip) {
        lexicon.entries.push(Entry::Skip("ε".to_owned()));
    }
    lexicon.entries.extend(report.left_out.iter().map(|&rule| {
        Entry::Comment(format!(
            "Line {} is left out: {}",
            report.line(rule.start),
            report.quote(rule)
        ))
    }));
    Lexicon { head: printer.finish(), ..lexicon }
}

/// A single byte that no later lexeme matches is an error without a token of its own.
fn is_refused_anyway(ranked: &[Ranked], index: usize) -> bool {
    let own = &ranked[index];
    let is_single = matches!(own.lexeme.regex.resolved(), Regex::Set(_))
        || matches!(&own.lexeme.regex, Regex::Text { bytes, .. } if bytes.len() == 1);
    let mut later = ranked[index + 1..].iter().filter(|it| it.lexeme.outcome != Outcome::Invalid);
    is_single && !later.any(|later| own.overlaps(later))
}
