use super::*;
use crate::grammar::values::{Piece, Type, Value};

const TOKENS: &str = "%token N /[0-9]+/ ";

fn text(grammar: &Grammar, of: &Type) -> String {
    match of {
        Type::Text => "Text".to_owned(),
        Type::User(id) => {
            let rule = grammar.values.as_ref().unwrap().user_types[*id];
            grammar.rules[rule].name.clone()
        }
        Type::Option(inner) => format!("Option<{}>", text(grammar, inner)),
        Type::Vec(inner) => format!("Vec<{}>", text(grammar, inner)),
        Type::Tuple(members) => {
            let texts: Vec<_> = members.iter().map(|member| text(grammar, member)).collect();
            format!("({})", texts.join(", "))
        }
    }
}

fn methods(source: &str) -> Vec<String> {
    let grammar = grammar(source);
    let methods = grammar.values.as_ref().unwrap().methods.iter().map(|method| {
        let borrow = if method.borrows { "&" } else { "" };
        let parameters: Vec<_> = (method.parameters.iter())
            .map(|(label, given)| format!("{label}: {borrow}{}", text(&grammar, given)))
            .collect();
        let result = method.result.as_ref().map(|r| format!(" -> {}", text(&grammar, r)));
        format!("{}({}){}", method.name, parameters.join(", "), result.unwrap_or_default())
    });
    methods.collect()
}

/// The type of `expression`, beside `rules` and a valued rule `e`.
#[track_caller]
fn type_of(expression: &str, rules: &str) -> String {
    let all = methods(&format!("{TOKENS} s -> x:{expression} @top e -> N @e {rules}"));
    let top = all.iter().find_map(|method| method.strip_prefix("top(x: "));
    top.unwrap().strip_suffix(") -> s").unwrap().to_owned()
}

#[test]
fn a_grammar_without_labels_has_no_values() {
    assert!(grammar(EXAMPLES[2]).values.is_none());
}

#[test]
fn passing_on_makes_rules_one_type() {
    let all = methods(EXAMPLES[0]);
    assert_eq!(all[2], "mul(left: expr, right: expr) -> expr");
    assert_eq!(all[4], "number(digits: Text) -> expr");
}

#[test]
fn an_unvalued_rule_returns_nothing_and_needs_no_group() {
    assert_eq!(methods(EXAMPLES[1])[0], "print(value: expr)");
    assert!(grammar(EXAMPLES[1]).rules.iter().all(|rule| rule.kind != RuleKind::Group));
}

#[test]
fn postfixes_and_groups_give_containers() {
    assert_eq!(type_of("e?", ""), "Option<e>");
    assert_eq!(type_of("(',' e)+", ""), "Vec<e>");
    assert_eq!(type_of("(N ':' N)*", ""), "Vec<(Text, Text)>");
    assert_eq!(type_of("(N e*)", ""), "(Text, Vec<e>)");
    assert_eq!(type_of("(a:e b:e*)", ""), "(e, Vec<e>)");
    assert_eq!(type_of("(e (',' e)*)?", ""), "Option<Vec<e>>");
    assert_eq!(type_of("('+' | '-')", ""), "Text");
    assert_eq!(type_of("(n:N @make)*", ""), "Vec<s_make>");
    assert_eq!(type_of("o", "o -> | e"), "Option<e>");
    assert_eq!(type_of("o", "o -> e sign sign -> '+' | '-'"), "e");
}

#[test]
fn lists_need_no_action() {
    for list in [
        "l(i) -> i (',' i)*",
        "l(i) -> i | l(i) ',' i",
        "l(i) -> i | i ',' l(i)",
        "l(i) -> | l(i) i",
        "l(i) -> '[' ']' | '[' m(i) ']' m(i) -> i | m(i) ',' i",
        "l(i) -> m(i) ',' i  m(i) -> i | l(i)",
    ] {
        assert_eq!(type_of("l(e)", list), "Vec<e>", "{list}");
        assert_eq!(type_of("l(N ':' e)", list), "Vec<(Text, e)>", "{list}");
        assert_eq!(type_of("l(e+)", list), "Vec<Vec<e>>", "{list}");
    }
    assert_eq!(type_of("l", "l -> e? ';' e*"), "Vec<e>");
    assert_eq!(type_of("l", "l -> | l e | l f f -> 'f' @f"), "Vec<e>");
    assert_eq!(methods(EXAMPLES[3])[0], "object(members: Vec<member>) -> value");
}

#[test]
fn a_left_recursive_list_grows_in_place() {
    let grammar = grammar(&format!("{TOKENS} s -> x:(N ',')* @top"));
    let grows = Value::List(vec![Piece::Many(Value::Input(0)), Piece::One(Value::Input(1))]);
    assert_eq!(grammar.terms.last().unwrap().plan.passes, Some(grows));
}

#[test]
fn earlier_actions_borrow_and_labels_may_come_in_any_order() {
    assert_eq!(
        methods(&format!("{TOKENS} s -> a:N @open (b:N? ';') @done | '!' b:N? a:N @done")),
        ["open(a: &Text)", "done(a: Text, b: Option<Text>) -> s"]
    );
}

#[test]
fn instances_that_differ_get_a_method_each() {
    let all = methods(&format!("{TOKENS} s -> a:w(N) b:w(N?) @top w(x) -> @in v:x @wrap"));
    assert_eq!(
        all[1..],
        ["in()", "wrap_w_N(v: Text) -> w_N", "wrap_w_N_option(v: Option<Text>) -> w_N_option"]
    );
}

#[test]
fn mismatches_are_told_on_the_grammar() {
    let refuses = |rules: &str, parts| refuses(&format!("{TOKENS} {rules}"), parts);
    refuses("s -> n:N @n | '(' ')'", &["['(' ')']", "no value"]);
    refuses("s -> x:t @s t -> 'a' 'b'", &["no value", "[t] its value is labelled here"]);
    refuses("s -> l:s '+' r:s | N @n", &["several values"]);
    refuses("s -> x:t @s t -> a b a -> N @a b -> N @b", &["several values", "[b] `B`"]);
    refuses("s -> a:N (',' b:N)? @s", &["nothing receives the label `b`"]);
    refuses("s -> a:N a:N @s", &["stands twice"]);
    refuses("s -> a:@x", &["no value to label"]);
    refuses("s -> a:error @s", &["no value to label"]);
    refuses("s -> a:error* @s", &["`error` has no value"]);
    refuses("s -> a:N @f | b:N @f", &["two signatures", "f(a: Text) -> S", "f(b: Text) -> S"]);
    refuses("s -> '[' s* ']' | n:N @n", &["would contain itself"]);
    refuses("s -> x:t @s t -> '[' all:t* ']'", &["would contain itself"]);
    refuses("s -> N | '-' x:s @neg", &["would have to return token text"]);
    refuses("s -> x:(N | e) @s e -> N @e", &["different types"]);
    refuses("e -> e '+' t | t  t -> '(' e ')' | n:N @n", &["[e '+' t] this makes a list"]);
}

#[test]
fn a_start_rule_that_drops_values_gets_a_warning() {
    let warnings = |start: &str| {
        let text = format!("{TOKENS} {start} item -> key:N '=' @pair items -> item+");
        let told = read(&text).1.into_iter().filter(|it| it.message.contains("dropped"));
        told.map(|warning| super::told(&text, &warning)).collect::<Vec<_>>()
    };
    for (start, place) in [("item? (N item?)*", "[item?]"), ("'[' items ']' N", "[items]")] {
        let told = warnings(&format!("s -> {start}"));
        assert!(
            told.len() == 1 && told[0].contains(place) && told[0].contains("`item`"),
            "{told:?}"
        );
    }
    for quiet in ["all:item*", "item* @done", "item", "(n:N @print)*"] {
        assert_eq!(warnings(&format!("s -> {quiet}")), [""; 0], "{quiet}");
    }
}
