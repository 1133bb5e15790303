//! The directives for the scanner, for messages and for forks.

use super::*;
use crate::grammar::values::Type;

fn regex(text: &str) -> Matcher {
    Matcher::Regex(text.to_owned())
}

/// The first pattern of `%token A …`.
fn pattern(declaration: &str) -> Pattern {
    grammar(&format!("%token A {declaration} s -> A")).patterns.remove(0)
}

/// The rules with terms that are tight.
fn tight(grammar: &Grammar) -> Vec<&str> {
    let rules = grammar.rules.iter().filter(|rule| rule.is_tight && !rule.terms.is_empty());
    rules.map(|rule| rule.written.as_str()).collect()
}

fn unfold_all(grammar: Grammar) -> Grammar {
    unfold(&grammar, &grammar.rules.ids().collect::<Vec<_>>()).unwrap_or(grammar)
}

#[test]
fn a_closer_is_cut_at_each_group() {
    use CloserPiece::{Group, Match};
    let pieces = |declaration| match pattern(declaration).closer {
        Some(Closer::Until(pieces)) => pieces,
        other => panic!("{other:?}"),
    };
    assert_eq!(pieces(r#"/r(#*)"/ %until /"\1/"#), [Match(regex("\"")), Group(1)]);
    assert_eq!(pieces(r"/(a)(b)/ %until /\2\1/"), [Group(2), Group(1)]);
    assert_eq!(pieces(r"/(a)/ %until /(?i)\1x/"), [Group(1), Match(regex("(?i)x"))]);
    assert_eq!(pieces(r"/(a)/ %until /\\1/"), [Match(regex(r"\\1"))]);
    assert_eq!(pieces(r"'<' %until '\\1'"), [Match(Matcher::Exact(r"\1".to_owned()))]);
    assert_eq!(pieces(r"'#' %until '\n'"), [Match(regex(r"(?:\r\n?|\n)"))]);
}

#[test]
fn groups_of_an_opener_keep_their_numbers() {
    let groups = |text| pattern(text).matcher.hir().properties().explicit_captures_len();
    assert_eq!(groups(r"/(a)\n\n/ %until /\1/"), 1);
    assert_eq!(groups(r"/(?&p)(b)(?&p)/ %until /\1/ %pattern p /(x)(?<y>y)/"), 1);
}

#[test]
fn misused_clauses_are_errors() {
    for (declaration, parts) in [
        (r"/(a)/ %until /x\2/", [r"[\2]", "one group"]),
        (r"'a' %until /\1/", [r"[\1]", "no group"]),
        (r"/(a)/ %until /\0/", [r"[\0]", "no group 0"]),
        (r"/(a)/ %until /x|\1/", [r"[\1]", "a choice"]),
        (r"/(a)/ %until /[\1]/", [r"[\1]", "not in a class"]),
        (r"/(a)\1/", [r"[\1]", "closer"]),
        (r"/(a)/ %before /\1/", [r"[\1]", "closer"]),
        ("'a' %until /b*/", ["[/b*/]", "empty string"]),
        ("'a' %not_before /b?/", ["[/b?/]", "empty string"]),
        ("/a/ %nested 'b'", ["[/a/]", "two literals"]),
        ("'a' %nested 'a'", ["['a']", "`%until`"]),
        ("'a' %until 'b' %nested 'c'", ["[%nested]", "takes one"]),
        ("%until 'b'", ["[%until]", "follows the literal"]),
        ("'a' | 'b'", ["[A]", "no pattern to add to"]),
    ] {
        refuses(&format!("%token A {declaration} s -> A"), &parts);
    }
}

#[test]
fn a_literal_with_a_follower_is_a_token_of_its_own_and_goes_first() {
    let grammar = grammar("%token N /-?1/ s -> '-' NEG N %token NEG '-' %before /1/");
    let order = grammar.patterns.iter().filter_map(|pattern| pattern.token);
    let order: Vec<_> = order.map(|token| grammar.token_text(token)).collect();
    assert_eq!(order, ["NEG", "\"-\"", "N"]);
    assert_eq!(
        grammar.patterns[0].follower,
        Some(Follower { matcher: regex("1"), is_wanted: true })
    );
}

#[test]
fn a_token_may_have_several_patterns() {
    let grammar = grammar("%token A /a/ | '<' %until '>' B /b/ %token A | /c/ s -> A B");
    let order = grammar.patterns.iter().filter_map(|pattern| pattern.token);
    assert_eq!(order.map(|token| grammar.token_text(token)).collect::<String>(), "AABA");
}

#[test]
fn named_parts_are_pasted_where_the_regex_syntax_has_a_group() {
    let parts = "%pattern d /[0-9]/ dot '.' n /(?&d)+/";
    let expanded = pattern(&format!("/(?&n)(?&dot)?[(?&d)]\\(?&d\\)/ {parts}")).matcher;
    assert_eq!(expanded, regex(r"(?:(?:[0-9])+)(?:\.)?[(?\&d)]\(?\&d\)"));
    refuses("%pattern digit /1/ %token A /a(?&digt)/ s -> A", &["[(?&digt)]", "mean `digit`"]);
    refuses("%pattern a /x(?&b)/ b /(?&a)/ s -> 'x'", &["`b` holds `a` holds `b`"]);
    refuses("%pattern a /x/ a /y/ s -> 'x'", &["declared twice"]);
    refuses("%pattern a /x*/ %token A /(?&a)/ s -> A", &["empty string"]);
    assert!(read("%pattern a /x/ s -> 'x'").1[0].message.contains("never used"));

    let doubling: String = (0..40).map(|n| format!("p{n} /(?&p{0})(?&p{0})/ ", n + 1)).collect();
    let (grammar, errors) = read(&format!("%pattern {doubling} p40 /a/ s -> 'x'"));
    assert!(grammar.is_none() && errors[0].message.contains("longer than"));
}

#[test]
fn under_bytes_literals_and_patterns_match_bytes() {
    let grammar = grammar(r"%token B /[\x80-\xff]./ s -> '\x89P\n' 'é' B %bytes");
    let tokens: Vec<_> = grammar.tokens.ids().map(|token| grammar.token_text(token)).collect();
    assert_eq!(tokens, ["B", r#""\x89P\n""#, r#""\xc3\xa9""#]);
    let hirs: Vec<_> = grammar.patterns.iter().map(|pattern| pattern.matcher.hir()).collect();
    let literal = |bytes: &[u8]| regex_syntax::hir::Hir::literal(bytes);
    assert_eq!(hirs[..2], [literal("é".as_bytes()), literal(b"\x89P\n")]);
    assert_eq!(hirs[2].properties().maximum_len(), Some(2));
    refuses(r"%bytes %token A /\pL/ s -> A", &["(?u:"]);
    refuses(r"s -> '\x89'", &["%bytes"]);
}

#[test]
fn a_skip_may_be_a_literal_or_nothing() {
    let nested = grammar("%skip '/*' %nested '*/' s -> 'a'").patterns.remove(1);
    assert_eq!(nested.closer, Some(Closer::Nested("*/".to_owned())));
    assert_eq!(grammar("%skip ε s -> 'a'").patterns.len(), 1);
    refuses("%skip ε %skip ' ' s -> 'a'", &["nothing and something"]);
}

#[test]
fn tightness_is_that_of_the_rule_where_a_group_is_written() {
    let text = "%tokens a b c %tight t s -> a* t (a b)? t -> a* (a b)? c? f(a c) f(x) -> x b";
    assert_eq!(tight(&grammar(text)), ["t", "a*", "(a b)?", "(a c)"]);
    let unfolded = unfold_all(grammar(text));
    assert!(terms(&unfolded).contains(&"f((a c)) -> (a c) b".to_owned()));
    assert_eq!(unfolded.rules.iter().filter(|rule| rule.written == "a+").count(), 2);

    let template = unfold_all(grammar("%tokens a b %tight f s -> f(a b) f(x) -> x? b"));
    assert_eq!(tight(&template), ["f((a b))"]);
    assert!(terms(&template).contains(&"f((a b)) -> (a b)? b".to_owned()));
    refuses("%tokens a %tight a s -> a", &["`a` is a token, not a rule"]);
}

#[test]
fn a_preferred_action_stays_at_the_end_of_its_term() {
    let unfolded = |body| {
        terms(&unfold_all(grammar(&format!("%tokens a b %default fork %prefer x s -> {body}"))))
    };
    assert_eq!(unfolded("b (a @x | a @y)"), ["s -> b a @x", "s -> b a @y"]);
    assert_eq!(unfolded("(a @x | a @y) b")[0], "s -> (a @x | a @y) b");
    refuses("%default fork %prefer x x s -> 'a' @x", &["preferred twice"]);
    refuses("%default fork %default shift s -> 'a'", &["one `%default`"]);
    assert!(read("%prefer x s -> 'a' @x").1[0].message.contains("without a fork"));
}

#[test]
fn indent_declares_three_tokens() {
    let rules = "s -> '(' ')' N I D";
    let grammar = grammar(&format!("%indent N I D %except '(' ')' {rules}"));
    let indent = grammar.indent.as_ref().unwrap();
    assert_eq!(grammar.tokens[indent.dedent].spelling, Spelling::Layout);
    assert_eq!(grammar.token_text(indent.pairs[0].1), "\")\"");
    for (directive, part) in [
        ("N I", "three names"),
        ("N I D %except '(' ')' '['", "['['] nothing closes"),
        ("N I D %except '(' '('", "both open and close"),
        ("N I D %except OPEN ')'", "`OPEN` is not defined"),
        ("N I D %except N ')'", "no text"),
        ("N I D %indent N I D", "one `%indent`"),
    ] {
        refuses(&format!("%indent {directive} {rules}"), &[part]);
    }
}

#[test]
fn marks_reach_tokens_and_every_instance() {
    let grammar = grammar(
        "%token A /a/ %external H %contextual A '+' %name A 'an a' f 'a list' %resume x %eager
         s -> f(A) f(H) '+' '-' @x f(x) -> x",
    );
    let contextual: Vec<_> = grammar.tokens.iter().map(|token| token.is_contextual).collect();
    assert_eq!(contextual, [true, false, true, false]);
    let displays: Vec<_> = grammar.rules.iter().map(|rule| rule.display.as_deref()).collect();
    assert_eq!(displays, [None, Some("a list"), Some("a list")]);
    assert_eq!(grammar.tokens.first().unwrap().display.as_deref(), Some("an a"));
    assert!(grammar.resuming.len() == 1 && grammar.is_eager);
    refuses("%name s 'a' s 'b' s -> 'x'", &["two names"]);
    refuses("%name t 'a' s -> 'x'", &["a token or a rule"]);
    refuses("%token A %contextual A s -> A", &["no text"]);
}

#[test]
fn a_silent_token_bears_a_value_only_under_a_label() {
    let given = |body| {
        let text = format!("%token N /1/ NL /;/ %silent NL s -> x:({body}) @top");
        grammar(&text).values.unwrap().methods.first().unwrap().parameters[0].1.clone()
    };
    assert_eq!(given("N NL+"), Type::Text);
    assert_eq!(given("a:N b:NL"), Type::Tuple(vec![Type::Text, Type::Text]));
}

#[test]
fn the_end_in_a_term_is_a_token_before_error() {
    let grammar = grammar("%left $ s -> error ('a' | $) @x 'b' %shift x on $");
    let tokens: Vec<_> = grammar.tokens.ids().map(|token| grammar.token_text(token)).collect();
    assert_eq!(tokens, ["\"a\"", "\"b\"", "$", "error"]);
    assert!(grammar.tokens[grammar.end_token().unwrap()].level.is_some());
    assert_eq!(grammar.cells.len(), 2);
    refuses("s -> x:$ @s", &["no value to label"]);
}

#[test]
fn the_new_words_are_free_as_names() {
    let text = "%tokens fork until %actions prefer tight -> fork until prefer";
    assert_eq!(terms(&grammar(text)), ["tight -> fork until @prefer"]);
}
