//! `qg test`: runs a grammar's examples, and finds the terms that none of them uses.

mod file;

use std::cmp::Reverse;
use std::collections::BTreeMap;

pub(crate) use file::{Example, SHAPE, read};

use super::diff::diff;
use super::lines::line_end;
use super::runner::{Parse, Row, Runner};
use crate::compile::Compiled;
use crate::grammar::{Grammar, RuleKind, Term, TermId};
use crate::support::diagnostic::{Diagnostic, Tracker};
use crate::support::id::HashSet;
use file::{Section, SectionKind, sections_text};

/// Where a list of actions goes on in the next line.
const WIDTH: usize = 100;

/// An example that does not give what the file expects.
pub(crate) struct Mismatch<'a> {
    pub(crate) example: &'a Example,
    actual: Vec<Section>,
}

pub(crate) struct Results<'a> {
    pub(crate) mismatches: Vec<Mismatch<'a>>,
    /// A warning for each term that no example uses.
    pub(crate) unused: Vec<Diagnostic>,
}

/// Why the examples cannot be run.
pub(crate) enum Fault {
    InGrammar(Diagnostic),
    InExamples(Diagnostic),
}

pub(crate) fn run<'a>(compiled: &Compiled, examples: &'a [Example]) -> Result<Results<'a>, Fault> {
    let grammar = compiled.grammar();
    let [of_text, of_tokens] = [false, true].map(|is_tokens| Runner::new(compiled, is_tokens));

    let (mut mismatches, mut used) = (Vec::new(), HashSet::default());
    for example in examples {
        let runner = if example.is_tokens { &of_tokens } else { &of_text };
        let runner = runner.as_ref().map_err(|error| Fault::InGrammar(error.clone()))?;
        if !runner.takes_bytes() && str::from_utf8(&example.input).is_err() {
            let error = Diagnostic::error("this input is not UTF-8").label(example.heading, "");
            return Err(Fault::InExamples(error.note("only a grammar with `%bytes` reads such")));
        }

        let parse =
            runner.parse(start(grammar, example).map_err(Fault::InExamples)?, &example.input);
        used.extend(parse.terms.iter().copied());

        let (expected, actual) = (&example.expected, sections(grammar, example, &parse));
        if expected.len() != actual.len()
            || expected.iter().zip(&actual).any(|(a, b)| !a.agrees_with(b))
        {
            mismatches.push(Mismatch { example, actual });
        }
    }
    Ok(Results { mismatches, unused: unused(grammar, &used) })
}

fn start(grammar: &Grammar, example: &Example) -> Result<usize, Diagnostic> {
    let Some(name) = &example.start else { return Ok(0) };
    let names: Vec<_> = grammar.starts.iter().map(|&it| grammar.rules[it].name.as_str()).collect();
    names.iter().position(|start| start == name).ok_or_else(|| {
        Diagnostic::error(format!("`{name}` is not a start rule"))
            .label(example.heading, "")
            .note(format!("the grammar starts at: {}", names.join(", ")))
    })
}

/// The sections that an example asks for, and one for errors exactly if there are any.
fn sections(grammar: &Grammar, example: &Example, parse: &Parse) -> Vec<Section> {
    let mut kinds: Vec<_> = example.expected.iter().map(|section| section.kind).collect();
    if parse.errors.is_empty() {
        kinds.retain(|&kind| kind != SectionKind::Error);
    } else if !kinds.contains(&SectionKind::Error) {
        kinds.push(SectionKind::Error);
    }
    if kinds.is_empty() {
        kinds.push(if grammar.actions.is_empty() {
            SectionKind::Tree
        } else {
            SectionKind::Actions
        });
    }

    let row = |row: &Row| {
        format!("{}{} {}", "  ".repeat(row.depth), row.name, row.text.as_deref().unwrap_or(""))
    };
    let error = |error: &Diagnostic| {
        let mut tracker = Tracker::default();
        tracker.advance(&example.input[..error.labels.first().map_or(0, |(span, _)| span.start)]);
        let message = error.message.replace('\n', "\n  ");
        format!("{}:{}: {message}", tracker.place().line, tracker.place().column)
    };
    let section = |kind| {
        let lines: Vec<_> = match kind {
            SectionKind::Actions => {
                wrapped(parse.actions.iter().map(|&it| &*grammar.actions[it].name))
            }
            SectionKind::Tree => parse.tree.iter().map(row).collect(),
            SectionKind::Error => parse.errors.iter().map(error).collect(),
        };
        Section { kind, text: Vec::from_iter(lines.iter().map(|line| line.trim_end())).join("\n") }
    };
    kinds.into_iter().map(section).collect()
}

fn wrapped<'a>(words: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut() {
            Some(line) if line.len() + 1 + word.len() <= WIDTH => line.extend([" ", word]),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

impl Mismatch<'_> {
    /// From what the file expects to what the parser gave.
    pub(crate) fn diff(&self) -> String {
        let text = |sections| format!("{}\n", sections_text(sections)).trim_start().to_owned();
        diff(&text(&self.example.expected), &text(&self.actual))
    }
}

/// The file with the actual results in the place of the wrong ones. Nothing else changes.
pub(crate) fn updated(text: &str, mismatches: &[Mismatch]) -> String {
    let (mut new, mut done) = (String::new(), 0);
    for Mismatch { example, actual } in mismatches {
        new += &text[done..example.expected_span.start];
        new += &sections_text(actual).replace('\n', line_end(text));
        done = example.expected_span.end;
    }
    new + &text[done..]
}

/// The compiler copies a term for each instance of its rule, and may multiply its groups out. The
/// copies keep the term's place, so a written term is used if any term with its place is.
fn unused(grammar: &Grammar, used: &HashSet<TermId>) -> Vec<Diagnostic> {
    // The terms of `x?` or `x*` share one place, which counts as used once it has held an `x`.
    let is_repetition =
        |term: &Term| matches!(grammar.rules[term.rule].kind, RuleKind::Optional | RuleKind::Star);
    let counts = |term: &Term| match grammar.rules[term.rule].kind {
        RuleKind::Error => false,
        _ => !(is_repetition(term) && term.body.is_empty()),
    };

    // In the order of the text, and a term before those within it.
    let mut places: BTreeMap<_, (TermId, bool)> = BTreeMap::new();
    for (id, term) in grammar.terms.entries().filter(|(_, term)| counts(term)) {
        let place = (term.span.start, Reverse(term.span.end));
        places.entry(place).or_insert((id, false)).1 |= used.contains(&id);
    }
    places.retain(|_, (_, is_used)| !*is_used);

    let (mut warnings, mut told) = (Vec::new(), 0);
    for (id, _) in places.into_values() {
        let span = grammar.terms[id].span;
        // What lies within an unused term is unused too, and needs no word of its own.
        if span.start < told {
            continue;
        }
        told = span.end;
        let (term, rule) = (&grammar.terms[id], &grammar.rules[grammar.terms[id].rule]);
        let message = match is_repetition(term) && span == rule.span {
            true => format!("no example has anything for `{}`", rule.written),
            false => format!("no example uses `{}`", grammar.term_text(id)),
        };
        warnings.push(Diagnostic::warning(message).label(span, ""));
    }
    warnings
}
