//! The generated JSON parser and `qg run`, against serde_json.

mod common {
    pub mod damage;
    pub mod program;
}
#[path = "../qg-examples/json/value.rs"]
mod value;

use std::process::Command;

use common::damage::damage;
use common::program::{feed, qg};
use serde_json::Value;
use value::Error;
use value::parser::{self, ErrorKind, Failure};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// What `qg run --lines` prints for `text`, from the generated parser.
fn trace(text: &str) -> String {
    let mut actions = Vec::new();
    match parser::parse_str(text, |action| actions.push(action.to_string())) {
        Ok(()) => actions.join(" "),
        Err(error) => format!("error {}", error.index()),
    }
}

/// serde_json's verdict on the syntax alone. What a `Value` cannot hold is made harmless first.
fn is_json(text: &str) -> bool {
    let mut plain = text.replace(r"\ud", r"\u0").replace(r"\uD", r"\u0");
    while let Err(error) = plain.parse::<Value>() {
        if !error.to_string().starts_with("number out of range") {
            return false;
        }
        // The error lies in that number or just after it.
        let is_digit = |at: &usize| plain.as_bytes().get(*at).is_some_and(u8::is_ascii_digit);
        let last = (0..error.column()).rev().find(is_digit).unwrap();
        let start = (0..=last).rev().take_while(is_digit).last().unwrap();
        let end = (last..).find(|at| !is_digit(at)).unwrap();
        assert_ne!(&plain[start..end], "0", "{text}");
        plain.replace_range(start..end, "0");
    }
    true
}

/// Holds all the parsers to one verdict on each line. Returns how many lines are valid.
fn compare(documents: &[String]) -> usize {
    let input = documents.join("\n") + "\n";
    let lines = qg(ROOT, "run qg-examples/json.qg --lines", input).success();
    assert_eq!(lines.lines().count(), documents.len());
    let mut valid = 0;
    for (text, line) in documents.iter().zip(lines.lines()) {
        assert_eq!(trace(text), line, "{text}");
        let is_valid = is_json(text);
        assert_eq!(!line.starts_with("error"), is_valid, "{text}");
        let expected = serde_json::from_str::<Value>(text).ok();
        assert_eq!(value::parse(text).ok(), expected, "{text}");
        valid += usize::from(is_valid);
    }
    valid
}

fn generated() -> Vec<String> {
    let mut documents = Vec::new();
    for options in ["--cover", "--size 5 --count 300", "--size 60 --count 300"] {
        let arguments = format!("generate qg-examples/json.qg --seed 1 {options}");
        let sentences = qg(ROOT, &arguments, "").success();
        documents.extend(sentences.lines().map(String::from));
    }
    documents
}

#[test]
fn agrees_on_generated_documents() {
    let documents = generated();
    assert_eq!(compare(&documents), documents.len());
    let values = documents.iter().filter(|text| value::parse(text).is_ok());
    assert!(values.count() > documents.len() / 2);
}

#[test]
fn agrees_on_damaged_documents() {
    let spares = r#"{ } [ ] , : " \ \u \ud800 - + . e 0 1 null tru é ' /"#.split(' ');
    let spares: Vec<_> = spares.chain([" ", "\t", "\u{c}", "\u{1}"]).collect();
    let mut random = fastrand::Rng::with_seed(2);
    let mut documents = Vec::new();
    for text in generated() {
        let characters: Vec<_> = text.split_inclusive(|_| true).collect();
        documents.extend((0..8).map(|_| damage(&characters, &spares, &mut random)));
    }
    let (valid, all) = (compare(&documents), documents.len());
    assert!((all / 20..all * 19 / 20).contains(&valid), "{valid}/{all}");
}

#[test]
fn agrees_on_the_corners_of_strings_and_numbers() {
    let valid = r#"0 -0 -0.0 1E+2 1e-400 1e400 0.1 2.2250738585072011e-308
        18446744073709551615 18446744073709551616 -9223372036854775808 -9223372036854775809
        "" "\"\\\/\b\f\n\r\t" "\u0000\u00e9\uFFFF" "\ud83d\ude00" "é😀" "\\ud800"
        "\ud83d" "\ude00\ud83d" "\ud83d\u0041" "\ud83déééé" {"a":1,"\u0061":2}"#;
    let invalid = r#"01 1. .5 +1 1e - NaN "\x" "\u12" "a [1,] {"a":1,} {1:2} [][] truefalse"#;
    let words = |text: &str| Vec::from_iter(text.split_whitespace().map(String::from));
    assert_eq!(compare(&words(valid)), words(valid).len());
    assert_eq!(compare(&words(invalid)), 0);
}

#[test]
fn what_a_value_cannot_hold_is_an_error_with_its_place() {
    let action = |error| Err(Failure::Action(error));
    let surrogate = action(Error::LoneSurrogate(4..10));
    assert_eq!(value::parse(r#"{"\n\ud800": 1}"#), surrogate);
    let range = action(Error::NumberOutOfRange(1..6));
    assert_eq!(value::parse("[1e999]"), range);

    let nested = |depth| r#"[0,{"a":0,"b":"#.repeat(depth) + "0" + &"}]".repeat(depth);
    // This is as deep as serde_json goes.
    let deepest = format!("[{}]", nested(63));
    assert_eq!(value::parse(&deepest), Ok(deepest.parse().unwrap()));
    let Err(Failure::Syntax(error)) = value::parse(&nested(10_000)) else {
        panic!("the depth has no limit");
    };
    assert_eq!(error.kind(), ErrorKind::TooDeep);
}

#[test]
fn parses_the_output_of_cargo_metadata() {
    let cargo = |arguments: &str| {
        let mut command = Command::new(env!("CARGO"));
        feed(command.current_dir(ROOT).args(arguments.split(' ')), b"").success()
    };
    // The packages of other platforms may not be at hand.
    let version = cargo("-vV");
    let host = version.lines().find_map(|line| line.strip_prefix("host: "));
    let options = format!("--offline --filter-platform {}", host.unwrap());
    let text = cargo(&format!("metadata --format-version 1 {options}"));
    assert!(text.len() > 10_000);
    let expected: Value = text.parse().unwrap();
    for text in [text, format!("{expected:#}")] {
        assert!(value::parse(&text).unwrap() == expected);
        let run = qg(ROOT, "run qg-examples/json.qg", &text).success();
        assert!(run.trim_end() == trace(&text));
    }
}
