//! Tests of the reader, from text to grammar.

mod cells;
mod checks;
mod forms;
mod include;
mod limits;
mod lowering;
mod patterns;
mod properties;
mod syntax;
mod unfolding;
mod values;

use super::*;
use crate::grammar::*;
use crate::support::diagnostic::Diagnostic;

const EXAMPLES: [&str; 6] = [
    include_str!("../../../qg-examples/arithmetic.qg"),
    include_str!("../../../qg-examples/calculator.qg"),
    include_str!("../../../qg-examples/hopkins.qg"),
    include_str!("../../../qg-examples/json.qg"),
    include_str!("../../../qg-examples/lua.qg"),
    include_str!("../../../qg-examples/qg.qg"),
];

#[track_caller]
fn grammar(text: &str) -> Grammar {
    let (grammar, diagnostics) = read(text);
    grammar.unwrap_or_else(|| panic!("{text}\n{diagnostics:#?}"))
}

/// Each term with its actions, in order.
fn terms(grammar: &Grammar) -> Vec<String> {
    let texts = grammar.terms.iter().map(|term| {
        let body = grammar.symbols_text(term.body.iter().copied());
        format!("{} -> {body}", grammar.rules[term.rule].written)
    });
    texts.map(|text| text.trim_end().to_owned()).collect()
}

/// The message, the text at each label, and the notes.
fn told(text: &str, diagnostic: &Diagnostic) -> String {
    let labels = diagnostic.labels.iter();
    let labels = labels.map(|(span, label)| format!("[{}] {label}", &text[span.start..span.end]));
    let lines = [diagnostic.message.clone()].into_iter().chain(labels);
    lines.chain(diagnostic.notes.clone()).collect::<Vec<_>>().join("\n")
}

/// Asserts that `text` has exactly one error, and that it says all of `parts`.
#[track_caller]
fn refuses(text: &str, parts: &[&str]) {
    let (grammar, diagnostics) = read(text);
    let errors: Vec<_> =
        diagnostics.iter().filter(|d| d.is_error()).map(|d| told(text, d)).collect();
    let shown: String = format!("{errors:#?}").chars().take(2000).collect();
    assert!(grammar.is_none() && errors.len() == 1, "{parts:?}: {shown}");
    for part in parts {
        assert!(errors[0].contains(part), "no {part:?} in {shown}");
    }
}

#[test]
fn the_examples_read_without_a_diagnostic() {
    for text in EXAMPLES {
        let (grammar, diagnostics) = read(text);
        assert_eq!(diagnostics, []);
        assert_eq!(check_deterministic(&grammar.unwrap()), []);
    }
}

#[test]
fn the_grammars_in_the_reference_read_without_a_diagnostic() {
    let blocks = include_str!("../../../docs/language.md").split("```qg").skip(1);
    let texts: Vec<_> = blocks.map(|block| block.split_once("```").unwrap().0).collect();
    assert!(!texts.is_empty());
    for text in texts {
        assert_eq!(read(text).1, [], "{text}");
    }
}
