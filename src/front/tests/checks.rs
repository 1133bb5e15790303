use super::*;

fn warnings(text: &str) -> Vec<String> {
    let (grammar, diagnostics) = read(text);
    assert!(grammar.is_some(), "{diagnostics:#?}");
    diagnostics.iter().map(|warning| told(text, warning)).collect()
}

fn recursion(text: &str) -> Vec<String> {
    let errors = check_deterministic(&grammar(text));
    errors.iter().map(|error| told(text, error)).collect()
}

#[test]
fn names_must_mean_one_thing() {
    refuses("expr -> exrp '+' | 'x'", &["`exrp` is not defined", "did you mean `expr`"]);
    refuses("%token NUMBER /1/ s -> number", &["did you mean `NUMBER`"]);
    refuses("s -> f('a') f(item) -> itme", &["did you mean `item`"]);
    refuses("s -> 'a' unused(x) -> y", &["`y` is not defined"]);
    refuses("%left NEG s -> NEG", &["is a precedence level"]);
    refuses("%left NEG s -> 'a' %prec NGE", &["did you mean `NEG`"]);
    refuses("%tokens s s -> 'a'", &["both a token and a rule"]);
    refuses("%token A 'a' B 'a' s -> A", &["two names"]);
    refuses("%token A /a/ A /b/ s -> A", &["declared twice"]);
    refuses("%left 'a' %right 'a' s -> 'a'", &["two precedence levels"]);
    refuses("%start t s -> 'a'", &["`t` is not defined"]);
    refuses("s -> f('a') f(x) -> x f(x, y) -> y", &["number of parameters"]);
}

#[test]
fn useless_rules_are_told_with_their_chain_and_removed() {
    let text = "s -> 'x' | a d  a -> 'y' b  b -> a  c -> e  d -> 'z'  e -> 'w'";
    assert_eq!(terms(&grammar(text)), ["s -> \"x\""]);
    let told = warnings(text);
    assert_eq!(told.len(), 5);
    assert!(told[0].contains("`a` needs `b` needs `a`"));
    assert!(told[2].contains("`c` is unreachable"));
    assert!(told[3].contains("[a d] this is dropped: `a` is unproductive"));
    assert!(told[4].contains("`e` is used by `c`"));
    refuses("s -> 'a' s", &["start rule `s` is unproductive"]);
}

#[test]
fn unused_tokens_and_templates_warn() {
    let told = warnings("%tokens a b c %left c s -> a %prec c f(x) -> x");
    assert_eq!(told.len(), 2);
    assert!(told[0].contains("`b` is never used"));
    assert!(told[1].contains("`f` is unreachable"));
}

#[test]
fn cycles_show_their_chain() {
    let told = recursion("a -> b | 'x'  b -> n c @y  c -> a  n -> | 'n'");
    assert_eq!(told.len(), 1);
    assert!(told[0].contains("`a` can be just `b` can be just `c` can be just `a`"));
    let told = recursion("s -> ('a'?)* 'b'");
    assert!(told[0].contains("`\"a\"?*` repeats something that can be empty"));
}

#[test]
fn hidden_left_recursion_shows_its_prefix() {
    let told = recursion("a -> b 'x' | 'y'  b -> 'n'? a 'z'");
    assert_eq!(told.len(), 1);
    assert!(told[0].contains("behind `\"n\"?`"));
    assert!(told[0].contains("`b` can start with `a` can start with `b`"));
    assert!(recursion("a -> @p a 'x' | 'y'")[0].contains("move it after `a`"));
    assert_eq!(recursion("a -> b 'x' | 'n'? 'y' a  b -> a 'z' |"), [""; 0]);
}
