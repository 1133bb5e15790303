use super::*;
use crate::support::id::Id;

fn unfold_all(grammar: &Grammar) -> Option<Grammar> {
    unfold(grammar, &grammar.rules.ids().collect::<Vec<_>>())
}

#[test]
fn helpers_give_way_to_their_terms() {
    let folded = grammar("%tokens a b c s -> a? (b | c) | b* a | b+ c");
    let unfolded = unfold_all(&folded).unwrap();
    assert_eq!(
        terms(&unfolded),
        [
            "s -> a b",
            "s -> a c",
            "s -> b",
            "s -> c",
            "s -> b+ a",
            "s -> a",
            "s -> b+ c",
            "b+ -> b",
            "b+ -> b+ b",
        ]
    );
    assert_eq!(unfolded.rules.len(), folded.rules.len());
    assert!(unfold_all(&unfolded).is_none());
}

#[test]
fn a_group_or_option_lends_its_level() {
    let grammar = grammar(
        "%precedence 't' %precedence 'e' %left '+' %left '*' %left NEG
         s -> s ('+' | '*') s | 'i' 't' s ('e' s)? | ('-' %prec NEG | '!') s | ('+' | '*') 'x'",
    );
    let own = grammar.rules[grammar.starts[0]].terms.iter();
    let levels: Vec<_> = own.map(|&term| grammar.terms[term].level.map(Id::index)).collect();
    assert_eq!(levels[..6], [Some(2), Some(3), Some(1), Some(0), Some(4), None]);
}

#[test]
fn growth_is_bounded_across_calls() {
    let mut grammar = grammar(&format!("s -> {}", "'a'? ".repeat(40)));
    while let Some(unfolded) = unfold_all(&grammar) {
        grammar = unfolded;
    }
    assert_eq!(grammar.rules[grammar.starts[0]].terms.len(), 256);
}

#[test]
fn a_helper_stays_where_its_value_could_not_follow() {
    assert!(unfold_all(&grammar("s -> x:'a'? @peek 'b' @done")).is_none());
    assert!(unfold_all(&grammar("s -> x:('a' @one | 'b' @two) @done")).is_none());
    assert!(unfold_all(&grammar("s -> x:'a' ('a' @one | 'b' @two) @done")).is_some());
    assert!(unfold_all(&grammar("s -> 'a'? 'b' %shift ('a'? ->) on 'a'")).is_none());
}
