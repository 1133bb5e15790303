//! The example programs, and the calculator's values.

mod common {
    pub mod program;
}
#[path = "../qg-examples/calculator/evaluate.rs"]
mod evaluate;

use std::process::Command;

use common::program::{Outcome, feed, qg};
use evaluate::parser::{ErrorKind, Failure};
use evaluate::{DivisionByZero, evaluate};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn calculate(text: &str) -> (Vec<f64>, Result<(), Failure<DivisionByZero>>) {
    let mut values = Vec::new();
    let outcome = evaluate(text, |value| values.push(value));
    (values, outcome)
}

#[test]
fn the_calculator_follows_precedence() {
    for (text, value) in [
        ("1 + 2 * 3;", 7.0),
        ("(1 + 2) * 3;", 9.0),
        ("10 - 4 - 3;", 3.0),
        ("64 / 8 / 2;", 4.0),
        ("2 ^ 3 ^ 2;", 512.0),
        ("-2 ^ 2;", -4.0),
        ("2 ^ -1 * 4;", 2.0),
        ("-1 + --0.25;", -0.75),
    ] {
        assert_eq!(calculate(text), (vec![value], Ok(())), "{text}");
    }
    assert_eq!(calculate(""), (vec![], Ok(())));
}

#[test]
fn division_by_zero_has_the_span_of_the_division() {
    for (text, division) in [
        ("7; 1 + 6 / (2 - 2) ; 8;", "6 / (2 - 2)"),
        ("7;\n(1) * 2/0 + 1/0;", "(1) * 2/0"),
        ("7; -1 / -0;", "-1 / -0"),
        ("7; 3 * 0 ^ -1;", "0 ^ -1"),
    ] {
        let start = text.find(division).unwrap();
        let span = start..start + division.len();
        let failure = Failure::Action(DivisionByZero { span });
        assert_eq!(calculate(text), (vec![7.0], Err(failure)), "{text}");
    }
}

#[test]
fn a_syntax_error_has_its_place() {
    for (text, kind, span, place) in [
        ("1;\n2 + * 3;", ErrorKind::UnexpectedToken, 7..8, (2, 5)),
        ("1 + é;", ErrorKind::InvalidText, 4..6, (1, 5)),
        ("(1 + 2 ", ErrorKind::UnexpectedEnd, 6..6, (1, 7)),
    ] {
        let (_, Err(Failure::Syntax(error))) = calculate(text) else {
            panic!("{text} has no syntax error");
        };
        assert_eq!((error.kind(), error.span()), (kind, Some(span)), "{text}");
        assert_eq!(error.line().zip(error.column()), Some(place), "{text}");
    }
}

#[test]
fn the_calculator_takes_deep_nesting() {
    let text = format!("{}1{};", "-(".repeat(100_001), ")".repeat(100_001));
    assert_eq!(calculate(&text), (vec![-1.0], Ok(())));
}

fn example(name: &str, file: &str, input: &str) -> Outcome {
    let mut cargo = Command::new(env!("CARGO"));
    let arguments = ["run", "--quiet", "--example", name, "--", file];
    feed(cargo.current_dir(ROOT).args(arguments), input.as_bytes())
}

#[test]
fn each_program_runs_on_its_sample() {
    let sample = |name| example(name, &format!("qg-examples/{name}.txt"), "").success();
    let trace = "y9 y9 y6 y9 y6 y4 y9 y7 y3 y5 y9 y3 y5 y0\n";
    let run = "run qg-examples/hopkins.qg qg-examples/hopkins.txt";
    assert_eq!(sample("hopkins"), trace);
    assert_eq!(qg(ROOT, run, "").success(), trace);
    assert_eq!(sample("calculator"), "7\n8\n");
    let json = include_str!("../qg-examples/json.txt");
    let json: serde_json::Value = json.parse().unwrap();
    assert_eq!(sample("json"), format!("{json:#}\n"));
    assert!(sample("lua").contains(r#""even\t\xe2\x9c\x93""#));
}

#[test]
fn each_program_reports_bad_input() {
    for (name, file, input, status, message) in [
        ("hopkins", "-", "w x x", 1, "error: 1:5: "),
        ("calculator", "-", "1/0;", 1, "by zero at bytes 0..3"),
        ("json", "-", "[1,\n]", 1, "error: 2:1: "),
        ("lua", "-", "x = 1\r\ny = = 2", 1, "error: line 2: "),
        ("lua", "missing.lua", "", 2, "error: missing.lua: "),
    ] {
        let outcome = example(name, file, input);
        assert_eq!(outcome.status, Some(status), "{outcome:?}");
        assert!(outcome.stderr.contains(message), "{outcome:?}");
    }
}

#[test]
fn no_checked_in_module_is_stale() {
    let mut update = Command::new("bash");
    update.current_dir(ROOT).args(["generated/update.sh", env!("CARGO_BIN_EXE_qg"), "--check"]);
    let outcome = feed(&mut update, b"");
    assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""));
}

#[rustfmt::skip]
#[path = "../generated/hopkins.rs"]
mod hopkins;
#[rustfmt::skip]
#[path = "../generated/hopkins_actions.rs"]
mod hopkins_actions;

#[test]
fn hopkins_module_of_actions_alone_is_short_and_agrees_with_the_whole_one() {
    assert!(include_str!("../generated/hopkins_actions.rs").lines().count() <= 500);

    let random = &mut fastrand::Rng::with_seed(4);
    let sample = include_str!("../qg-examples/hopkins.txt");
    for _ in 0..2_000 {
        let mut words: Vec<_> = sample.split_whitespace().collect();
        for _ in 0..random.usize(..3) {
            let at = random.usize(..words.len());
            words[at] = random.choice(["", "x", "c", "é", "\r\n", "m", "?"]).unwrap();
        }
        let text = words[..words.len() - random.usize(..2)].join(" ");

        let (mut short, mut whole) = (String::new(), String::new());
        let brief = hopkins_actions::parse_str(&text, |action| short += &action.to_string());
        let full = hopkins::parse_str(&text, |action| whole += &action.to_string());
        let place = |text: String| text.split(' ').next().map(str::to_owned);
        assert_eq!(
            brief.err().map(|it| (
                it.index(),
                it.span(),
                it.is_incomplete(),
                place(it.to_string())
            )),
            full.err().map(|it| (it.index(), it.span(), it.is_incomplete(), place(it.to_string()))),
            "{text}"
        );
        assert_eq!(short, whole, "{text}");
    }
}
