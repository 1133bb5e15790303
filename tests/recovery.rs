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
    assert_eq!(error.to_string(), "2:2: expected `d`, `b` or `p`, found `x`");
    assert_eq!(error.construct(), Some("w E d S"));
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
    assert_eq!(repairs[0].description, "skipped invalid text");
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

/// JSON's tokens, as a lexer of the user's gives them: each with its span, or an error.
fn lexed(text: &str) -> impl Iterator<Item = Result<(json::Token, json::Span), usize>> {
    let tokens = logos::Lexer::<json::Token>::new(text).spanned();
    tokens.map(|(token, span)| token.map(|token| (token, span.clone())).map_err(|()| span.start))
}

#[test]
fn an_error_of_the_users_lexer_ends_recovery_or_is_passed() {
    let text = "[1, ?? 2, 3 4]";
    let (recovery, error) = json::Parser::new().recover_spanned(lexed(text), |_| ());
    assert_eq!((recovery.errors.len(), recovery.gave_up, error), (0, true, Some(4)));

    let mut actions = Vec::new();
    let parser = json::Parser::new().skip_lexer_errors();
    let (recovery, error) = parser.recover_spanned(lexed(text), |action| actions.push(action));
    let errors: Vec<_> = recovery.errors.iter().map(|it| (it.kind(), it.span().unwrap())).collect();
    use json::ErrorKind::*;
    assert_eq!(errors, [(InvalidText, 3..7), (UnexpectedToken, 12..13)]);
    assert_eq!((recovery.gave_up, error), (false, None));

    let mut expected = Vec::new();
    json::parse_str("[1, 2, 3, 4]", |action| expected.push(action)).unwrap();
    assert_eq!(actions, expected);
}

/// Long enough for many checkpoints, and deep enough for the stack's window to slide both ways.
#[test]
fn a_repair_far_into_a_deep_input_gives_the_actions_of_the_repaired_text() {
    let random = &mut Rng::with_seed(9);
    for _ in 0..20 {
        let (mut right, mut wrong, mut missing) = (String::from("["), String::from("["), 0);
        for _ in 0..12 {
            let depth = random.usize(..400);
            let (open, close) = ("[0, ".repeat(depth), "]".repeat(depth));
            let lacks_colon = random.bool();
            missing += usize::from(lacks_colon);
            right += &format!("{open}{{\"a\": 1}}{close}, ");
            wrong += &format!("{open}{{\"a\"{} 1}}{close}, ", if lacks_colon { "" } else { ":" });
        }
        let (right, wrong) = (right + "0]", wrong + "0]");

        let (mut expected, mut from_text, mut from_lexer) = (Vec::new(), Vec::new(), Vec::new());
        json::parse_str(&right, |action| expected.push(action)).unwrap();
        let recovery = json::Parser::new().recover_str(&wrong, &mut from_text);
        let (again, _) =
            json::Parser::new().recover_spanned(lexed(&wrong), |it| from_lexer.push(it));
        assert_eq!((recovery.errors.len(), again.errors.len()), (missing, missing));
        assert!(from_text == expected && from_lexer == expected);

        let starts: Vec<_> = lexed(&wrong).map(|token| token.unwrap().1).collect();
        for error in recovery.errors.iter().chain(&again.errors) {
            assert_eq!(error.span(), Some(starts[error.index()].clone()));
        }
    }
}

/// serde_json tells an early end from other errors, and so is an independent judge.
#[test]
fn an_input_is_incomplete_exactly_when_more_text_could_mend_it() {
    let whole = r#"{"a\n\u00e9": [-1.5e+3, true, null, "é"], "b": {}}"#;
    for (end, _) in whole.char_indices() {
        for tail in ["", "x", "]", "\"", " t", ",", "e", "."] {
            let text = format!("{}{tail}", &whole[..end]);
            // It sees a bad `\u` only once four characters follow.
            if text.rsplit_once("\\u").is_some_and(|(_, rest)| rest.len() < 5 && !tail.is_empty()) {
                continue;
            }
            let theirs =
                serde_json::from_str::<serde_json::Value>(&text).err().map(|it| it.is_eof());
            let ours = json::parse_str(&text, |_| ()).err().map(|it| it.is_incomplete());
            assert_eq!(ours, theirs, "{text}");
        }
    }

    for (text, is_incomplete) in [
        ("x = [==[ a ]]", true),
        ("--[[ a", true),
        ("if a then -- b", true),
        ("x = 'a\n", false),
        ("x = ~", true),
        ("x = a ~", true),
        ("x = = ", false),
    ] {
        let error = lua::parse_str(text, |_| ()).unwrap_err();
        assert_eq!(error.is_incomplete(), is_incomplete, "{text}");
    }
}

#[test]
fn the_longest_prefix_is_a_sentence_and_no_longer_one_is() {
    for text in
        damaged("calculator", 100).iter().chain(&["1; 2 +".to_owned() + &" 3 +".repeat(999)])
    {
        let ends = logos::Lexer::<calculator::Token>::new(text).spanned().map(|(_, span)| span.end);
        let is_sentence = |&end: &usize| calculator::parse_str(&text[..end], |_| ()).is_ok();
        let longest = ends.filter(is_sentence).last().unwrap_or(0);
        assert_eq!(calculator::parse_prefix(text, |_| ()), Ok(longest), "{text}");
    }
    assert_eq!(json::parse_prefix("[1, {}] }} rest", |_| ()), Ok(7));
    assert_eq!(json::parse_prefix("[1, } rest", |_| ()).unwrap_err().span(), Some(4..5));
}
