//! Test threads have 2 MB of stack, so these also show that nothing recurses on the input's size.

use super::*;

fn numbered(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn nesting_is_limited() {
    let nested =
        |depth, close: &str| format!("s -> {}'a'{}", "('b' | ".repeat(depth), close.repeat(depth));
    let deepest = grammar(&format!("%left 'a' {}", nested(64, ")")));
    assert_eq!(deepest.terms.len(), 65);
    refuses(&nested(65, ")"), &["nest more than 64"]);
    refuses(&nested(40, ")?"), &["nest more than 64"]);
    refuses(&format!("s -> {}", "(".repeat(200_000)), &["nest more than 64"]);
    refuses(&format!("s -> 'a'{}", "?".repeat(200_000)), &["nest more than 64"]);
}

#[test]
fn size_is_limited() {
    refuses(&format!("{} ->", "a".repeat(1_001)), &["longer than 1000"]);
    refuses(&" ".repeat(5 << 20), &["larger than 4 MiB"]);
    refuses(&format!("s -> {}", "|".repeat(200_000)), &["100000 terms"]);
    refuses(&format!("%tokens a s -> {}", "a ".repeat(500_000)), &["500000 names"]);
    refuses(&format!("s -> {}", numbered(10_001, |n| format!("'{n}' "))), &["10000 tokens"]);
    refuses(&numbered(50_001, |n| format!("r{n} -> ")), &["50000 rules"]);
}

#[test]
fn expansion_is_limited() {
    refuses("s -> f('a') f(x) -> x | f(x?)", &["nest too deep", "never ends"]);
    refuses("s -> f('a') f(x) -> x | f(x x)", &["written out", "never ends"]);
    refuses("s -> f('a') f(x) -> x | f(x?) | f(x+)", &["10000 instances"]);
    let uses = numbered(101, |n| format!("f('{n}') "));
    refuses(&format!("s -> {uses} f(x) -> {}", "x ".repeat(10_000)), &["1000000 symbols"]);
    let doubling = numbered(40, |n| format!("r{n} -> (r{0} r{0}) ", n + 1));
    refuses(&format!("s -> x:r0 @s {doubling} r40 -> 'a' @a"), &["more than 64 parts"]);
    let borrowing = numbered(1000, |n| format!("l{n}:'a' @a{n} "));
    refuses(&format!("s -> {borrowing}"), &["100000 arguments"]);
}

#[test]
fn patterns_are_limited() {
    let refuses = |pattern: &str, part| refuses(&format!("%token A /{pattern}/ s -> A"), &[part]);
    refuses(&"a".repeat(10_001), "longer than");
    refuses(&format!("{}a{}", "(".repeat(200), ")".repeat(200)), "nested");
    refuses(&format!("(?i){}", r"[\s\S]".repeat(100)), "Unicode classes");
    refuses("((a{999}){999}){999}", "too large");
    refuses("[ab]*a[ab]{30}", "too large");
    refuses(r"(\w?){150}x", "too large");
}

#[test]
fn a_long_chain_of_rules_is_read() {
    let count = 40_000;
    let chain = numbered(count, |n| format!("r{n} -> r{} ", n + 1));
    let grammar = grammar(&format!("{chain} r{count} -> r0 | x:'a' @a"));
    assert_eq!(grammar.values.as_ref().unwrap().user_types.len(), 1);
    assert_eq!(check_deterministic(&grammar).len(), 1);
    let (_, warnings) = read(&format!("s -> 'a' {chain} r{count} -> r0"));
    assert_eq!(warnings.len(), crate::support::diagnostic::MAX_ERRORS);
}

#[test]
fn a_lexer_far_larger_than_that_of_sql_is_read() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut keyword = |_| format!("'{}' ", (0..9).map(|_| random.lowercase()).collect::<String>());
    let keywords: String = (0..1_500).map(&mut keyword).collect();
    let text = format!(r"%ignorecase %token NAME /[\p{{L}}_]\w*/ s -> NAME {keywords}");
    assert_eq!(grammar(&text).patterns.len(), 1_502);
}
