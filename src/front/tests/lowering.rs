use super::*;
use crate::support::id::{HashSet, Id};

#[test]
fn repetitions_are_left_recursive_and_hold_their_groups() {
    let lowered = |body: &str| terms(&grammar(&format!("%tokens a b s -> {body}")));
    assert_eq!(lowered("(a (b))*"), ["s -> (a b)*", "(a b)* ->", "(a b)* -> (a b)* a b"]);
    assert_eq!(
        lowered("(a | b)+")[1..],
        ["(a | b)+ -> a", "(a | b)+ -> b", "(a | b)+ -> (a | b)+ a", "(a | b)+ -> (a | b)+ b"]
    );
    assert_eq!(lowered("a (b @x a) (b)?"), ["s -> a b @x a b?", "b? ->", "b? -> b"]);
}

#[test]
fn equal_helpers_are_shared() {
    let grammar = grammar("%tokens a b c s -> a* b | ('a')* c");
    assert_eq!(terms(&grammar), ["s -> a* b", "a* ->", "a* -> a* a", "s -> a* c"]);
}

#[test]
fn a_term_with_zero_is_dropped() {
    let (grammar, diagnostics) = read("%tokens a b S = a 0 + b (0 + a) + a 0* + b (a 0)");
    assert_eq!(diagnostics, []);
    assert_eq!(terms(&grammar.unwrap()), ["S -> b a", "S -> a"]);
}

#[test]
fn instances_are_memoised_and_take_any_argument() {
    let grammar = grammar(
        "%tokens a b s -> list(a, ',') list(a, \",\") list(a b, @x) list_a_comma
         list(item, sep) -> item | list(item, sep) sep item  list_a_comma -> b",
    );
    let named = grammar.rules.iter().filter(|rule| rule.kind == RuleKind::Named);
    let names: Vec<_> = named.map(|rule| rule.name.as_str()).collect();
    assert_eq!(names, ["s", "list_a_comma", "list_a_comma_1", "list_a_b_x"]);
    assert!(terms(&grammar).contains(&"list((a b), @x) -> list((a b), @x) @x a b".to_owned()));
}

#[test]
fn rule_names_are_unique() {
    let grammar =
        grammar("%tokens a s_2 s -> a* a+ s_1 error s_2 s_1 -> a? recovery recovery -> a");
    let names: HashSet<_> = grammar.rules.iter().map(|rule| rule.name.as_str()).collect();
    assert_eq!(names.len(), grammar.rules.len());
    assert!(!names.contains("s_2"));
}

#[test]
fn a_literal_and_its_name_are_one_token_and_error_comes_last() {
    let grammar = grammar("s -> error '+' PLUS a 'a' X | error %token PLUS '+' X %tokens a");
    let tokens: Vec<_> = grammar.tokens.ids().map(|t| grammar.token_text(t)).collect();
    assert_eq!(tokens, ["PLUS", "a", "X", "error"]);
    let holders = grammar.rules.iter().filter(|rule| rule.kind == RuleKind::Error);
    assert_eq!(holders.count(), 1);
}

#[test]
fn a_term_has_the_level_of_prec_or_its_last_token() {
    let grammar = grammar(
        "%left '+' %right NEG error %left '*'
         e -> e '+' e | e '+' e 'x' | %prec NEG '+' e | '*' error | op('*') | 'x' %prec 'x'
         op(o) -> e o 'x' %prec o",
    );
    let own = grammar.terms.iter().filter(|t| grammar.rules[t.rule].kind == RuleKind::Named);
    let levels: Vec<_> = own.map(|term| term.level.map(Id::index)).collect();
    assert_eq!(levels, [Some(0), None, Some(1), Some(1), None, None, Some(2)]);
}

#[test]
fn the_start_is_the_first_rule_without_parameters_unless_named() {
    let starts = |text| {
        let grammar = grammar(text);
        grammar.starts.iter().map(|&s| grammar.rules[s].name.clone()).collect::<Vec<_>>()
    };
    assert_eq!(starts("f(x) -> x a -> f(b) b -> 'b'"), ["a"]);
    assert_eq!(starts("%start b a %start b a -> 'a' b -> 'b'"), ["b", "a"]);
    refuses("%start f f(x) -> x", &["cannot be a start rule"]);
}
