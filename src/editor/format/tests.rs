use super::format;

/// Checks the layout of `text`, and that it is final.
#[track_caller]
fn assert_layout(text: &str, expected: &str) {
    assert_eq!(format(text).unwrap(), expected);
    assert_eq!(format(expected).unwrap(), expected);
}

#[test]
fn a_long_rule_gets_a_line_for_each_term() {
    let name = "a".repeat(50);
    assert_layout(
        &format!("e->e x@{name}|e y@b|x  term->x@a|y@b"),
        &format!("e    -> e x @{name}\n      | e y @b\n      | x\nterm -> x @a | y @b\n"),
    );
}

#[test]
fn a_choice_of_single_words_fills_its_lines() {
    let word = "w".repeat(40);
    assert_layout(
        &format!("s->{word}|{word}|{word}|x"),
        &format!("s -> {word} | {word}\n   | {word} | x\n"),
    );
}

#[test]
fn a_plus_is_a_postfix_in_a_production_and_a_separator_in_an_equation() {
    assert_layout("a->x +( y|) ? ;\n\n\nb=x *+1 .", "a -> x+ (y |)?;\n\nb = x* + 1.\n");
}

#[test]
fn a_parenthesis_keeps_touching_a_name_that_may_take_arguments() {
    assert_layout("s -> far( a,b ) far (a) s(a)", "s -> far(a, b) far (a) s (a)\n");
}

#[test]
fn comments_keep_their_places() {
    assert_layout(
        "// head\n\n\ns->/* none */|a // one  \n// two\n|b\n  // tail",
        "// head\n\ns -> /* none */\n   | a             // one\n   // two\n   | b\n// tail\n",
    );
}

#[test]
fn a_long_term_breaks_outside_its_groups() {
    let (long, group) = ("x".repeat(80), "(aaaaaaaa | bbbbbbbb)*");
    assert_layout(&format!("s -> {long} {group}"), &format!("s -> {long}\n       {group}\n"));
}

#[test]
fn the_first_line_end_is_used_throughout() {
    assert_layout("/* a\r\n b\n*/ s->x", "/* a\r\n b\r\n*/\r\ns -> x\r\n");
    assert_layout(" \n", "");
}
