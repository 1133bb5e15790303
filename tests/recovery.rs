//! Syntax errors, recovery, trees and depth, in generated parsers and in `qg run`.

mod common {
    pub mod program;
}
#[rustfmt::skip]
#[path = "../generated/calculator.rs"]
mod calculator;
#[rustfmt::skip]
#[path = "../generated/hopkins.rs"]
mod hopkins;
#[rustfmt::skip]
#[path = "../generated/json.rs"]
mod json;
#[rustfmt::skip]
#[path = "../generated/lua.rs"]
mod lua;

use common::program::qg;
use fastrand::Rng;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn words(actions: &[impl ToString]) -> String {
    actions.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

#[test]
fn an_error_tells_its_place_and_what_is_open() {
    use hopkins::Token::{B, D, P, X};
    let error = hopkins::parse_str("\u{feff}w x\r\n\tx q x z", |_| ()).unwrap_err();
    assert_eq!((error.index(), error.span()), (2, Some(9..10)));
    assert_eq!((error.line(), error.column()), (Some(2), Some(2)));
    assert_eq!((error.found(), error.expected()), (Some(X), &[D, B, P][..]));
    assert!(error.to_string().starts_with("2:2: expected `d` in `w E d S`"), "{error}");
}

#[test]
fn a_very_long_term_is_shown_only_round_the_error() {
    let folder = tempfile::TempDir::new().unwrap();
    let grammar = format!("%tokens a b\nS -> {}", "a ".repeat(200));
    std::fs::write(folder.path().join("g.qg"), grammar).unwrap();
    let message = qg(&folder, "run g.qg", "a ".repeat(100) + "b").stderr;
    let shown = format!("expected `a` in `... {}...`", "a ".repeat(64));
    assert!(message.contains(&shown), "{message}");
}

#[test]
fn terms_that_ended_early_do_not_narrow_what_is_expected() {
    use hopkins::Token::{C, E, I, O, W, X};
    let error = hopkins::parse_str("o i x t w x d x q x z z", |_| ()).unwrap_err();
    assert_eq!(error.expected(), [W, I, E, X, O, C]);
}

#[test]
fn each_kind_of_error_is_told_apart() {
    use hopkins::ErrorKind::*;
    for (text, kind, index) in [
        ("x q z", UnexpectedToken, 2),
        ("x q x", UnexpectedEnd, 3),
        ("x q ? z", InvalidText, 2),
        ("x q x z x", TrailingTokens, 4),
    ] {
        let error = hopkins::parse_str(text, |_| ()).unwrap_err();
        assert_eq!((error.kind(), error.index()), (kind, index), "{text}");
    }
}

#[test]
fn a_missing_token_is_one_error_and_the_actions_are_the_repaired_programs() {
    let mut actions = Vec::new();
    let recovery = hopkins::Parser::new().recover_str("w x x q x z", &mut actions);
    let [error] = &recovery.errors[..] else { panic!("{recovery:?}") };
    assert_eq!(error.repair().unwrap().inserted, [hopkins::Token::D]);
    assert_eq!(words(&actions), "y9 y9 y3 y0");
}

#[test]
fn a_run_of_invalid_text_is_named_once() {
    let recovery = hopkins::Parser::new().recover_str("x q ??? x z", &mut Vec::new());
    let repairs: Vec<_> = recovery.errors.iter().filter_map(|it| it.repair()).collect();
    assert_eq!(repairs.len(), 1);
    assert_eq!(repairs[0].description, "skipped text that is no token");
}

#[test]
fn errors_that_lie_close_together_stay_apart() {
    let recovery = json::Parser::new().recover_str("[1 2, 3 4, {\"a\" 5}]", &mut Vec::new());
    let repairs: Vec<_> =
        recovery.errors.iter().map(|error| &error.repair().unwrap().description).collect();
    assert_eq!(repairs, ["inserted `,`", "inserted `,`", "inserted `:`"]);
}

#[test]
fn recovery_stops_at_its_limit() {
    let text = format!("[{}0]", "1 2, 3, 4, ".repeat(30));
    let all = json::Parser::new().max_errors(30).recover_str(&text, &mut Vec::new());
    assert_eq!((all.errors.len(), all.gave_up), (30, false));
    let some = json::Parser::new().recover_str(&text, &mut Vec::new());
    assert_eq!((some.errors.len(), some.gave_up), (24, true));
    let outcome = qg(ROOT, "run qg-examples/json.qg", &text);
    assert_eq!(outcome.stderr.matches("recovery inserted").count(), 24);
}

#[test]
fn what_no_small_change_mends_is_skipped_to_an_open_bracket() {
    let text = format!("[[1, {{\"a\": {}], 2]", ": ".repeat(5_000));
    let (tree, recovery) = json::Parser::new().recover_tree(&text);
    let [error] = &recovery.errors[..] else { panic!("{recovery:?}") };
    assert_eq!(error.repair().unwrap().skipped, 5_000);
    assert!(!recovery.gave_up);
    assert!(tree.leaves().any(|leaf| leaf.text() == "2" && leaf.kind() == json::Kind::Token(json::Token::Number)));
}

/// Sentences of an example, with some of their words deleted, repeated or replaced.
fn damaged(example: &str, count: usize) -> Vec<String> {
    let random = &mut Rng::with_seed(5);
    let sentences =
        qg(ROOT, &format!("generate qg-examples/{example}.qg --size 60 --count {count}"), "")
            .success();
    let damage = |sentence: &str| {
        let mut words: Vec<_> = sentence.split(' ').collect();
        for _ in 0..random.usize(1..5) {
            let (at, other) = (random.usize(..words.len()), words[random.usize(..words.len())]);
            match random.u8(..8) {
                0 => words[at] = "§",
                1 => words.truncate(at + 1),
                2 | 3 => words[at] = other,
                4 | 5 => words.insert(at, other),
                _ => words[at] = "",
            }
        }
        words.join(" ")
    };
    sentences.lines().map(damage).collect()
}

/// Holds a generated parser's recovery to its own promises, and to `qg run`.
macro_rules! check_recovery {
    ($example:ident) => {{
        let (example, parser) = (stringify!($example), $example::Parser::new());
        for (index, text) in damaged(example, 300).iter().enumerate() {
            let mut actions = Vec::new();
            let recovery = parser.recover_str(text, &mut actions);
            assert!(!recovery.gave_up, "{text}");
            let first = parser.parse_str(text, |_| ()).err();
            let describe = |error: &$example::Error| (error.index(), error.to_string());
            assert_eq!(
                recovery.errors.first().map(describe),
                first.as_ref().map(describe),
                "{text}"
            );

            let (tree, again) = parser.recover_tree(text);
            assert_eq!(again, recovery, "{text}");
            assert_eq!(&tree.leaves().map(|leaf| leaf.text()).collect::<String>(), text);
            let repaired = tree.leaves().filter_map(|leaf| match leaf.kind() {
                $example::Kind::Token(token) | $example::Kind::Inserted(token) => Some(token),
                _ => None,
            });
            let mut expected = Vec::new();
            parser.parse(repaired, |action| expected.push(action)).unwrap();
            assert_eq!(actions, expected, "{text}");

            if index % 25 == 0 {
                let outcome = qg(ROOT, &format!("run qg-examples/{example}.qg"), text);
                assert_eq!(outcome.stdout.trim_end(), words(&actions), "{text}");
                for error in &recovery.errors {
                    let place =
                        format!("<stdin>:{}:{}", error.line().unwrap(), error.column().unwrap());
                    assert!(
                        outcome.stderr.contains(error.message()) && outcome.stderr.contains(&place),
                        "{error}\n{}",
                        outcome.stderr
                    );
                }
                assert_eq!(
                    qg(ROOT, &format!("run qg-examples/{example}.qg --tree"), text).stdout,
                    tree.to_string()
                );
            }
        }
    }};
}

#[test]
fn damaged_inputs_recover_alike_everywhere() {
    check_recovery!(hopkins);
    check_recovery!(calculator);
    check_recovery!(json);
    check_recovery!(lua);
}

#[test]
fn a_tree_has_the_users_rules_and_all_of_the_text() {
    let tree = calculator::tree(" 1+2; ").unwrap();
    let expected = "\
list 0..6
  trivia 0..1 \" \"
  expr 1..4
    expr 1..2
      NUMBER 1..2 \"1\"
    `+` 2..3 \"+\"
    expr 3..4
      NUMBER 3..4 \"2\"
  `;` 4..5 \";\"
  trivia 5..6 \" \"
";
    assert_eq!(tree.to_string(), expected);
}

#[test]
fn a_json_tree_gives_back_the_input() {
    let text = "{\"a\\n\": [1, , true]}\n";
    let outcome = qg(ROOT, "run qg-examples/json.qg --tree --format json", text);
    let root: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    let (mut work, mut leaves) = (vec![&root], String::new());
    while let Some(node) = work.pop() {
        match node["children"].as_array() {
            Some(children) => work.extend(children.iter().rev()),
            None => leaves += node["text"].as_str().unwrap(),
        }
    }
    assert_eq!((outcome.status, leaves.as_str()), (Some(1), text));
}

#[test]
fn a_million_levels_overflow_no_stack() {
    const DEPTH: usize = 1_000_000;
    let text = ["(".repeat(DEPTH), "1".to_owned(), ")".repeat(DEPTH), ";".to_owned()].concat();
    let tree = calculator::tree(&text).unwrap();
    assert_eq!(tree.walk().map(|(depth, _)| depth).max(), Some(DEPTH + 2));
    assert_eq!(tree.to_string().lines().count(), 3 * DEPTH + 4);

    let error = calculator::Parser::new().max_depth(100).parse_str(&text, |_| ()).unwrap_err();
    assert_eq!((error.kind(), error.index()), (calculator::ErrorKind::TooDeep, 99));
    let outcome = qg(ROOT, "run qg-examples/calculator.qg --max-depth 100", &text);
    assert_eq!(outcome.status, Some(1));
    assert!(
        outcome.stderr.contains(error.message()) && outcome.stderr.contains(":1:100"),
        "{}",
        outcome.stderr
    );
}

#[test]
fn an_early_end_closes_every_open_bracket() {
    let recovery = json::Parser::new().recover_str(&"[{\"a\":".repeat(20_000), &mut Vec::new());
    let [error] = &recovery.errors[..] else { panic!("{recovery:?}") };
    assert_eq!(error.repair().unwrap().inserted.len(), 40_001);
}
