use super::*;

#[test]
fn a_rule_ends_at_the_next_head_or_directive_or_stop() {
    let expected = ["S -> a T", "T -> b", "T ->"];
    for text in [
        "%tokens a b S = a T T = b + 1",
        "%tokens a\nb; S -> a\nT. T -> b | %empty;",
        "S → a T %tokens a b T → b T → ε",
        "\u{feff}%tokens\ta b // x\rS -> a /* | */ T\r\nT\u{a0}-> b |",
    ] {
        assert_eq!(terms(&grammar(text)), expected, "{text}");
    }
}

#[test]
fn no_word_is_reserved_and_names_are_unicode() {
    let text =
        "%tokens on shift größe %actions left\n error -> on shift größe left %shift left on on";
    assert_eq!(terms(&grammar(text)), ["error -> on shift größe @left"]);
}

#[test]
fn literals_take_rusts_escapes() {
    let grammar = grammar(r#"s -> '\x41\u{3b1}\'\"\0\t\\' "'" '"'"#);
    let spellings: Vec<_> = grammar.tokens.iter().map(|t| t.spelling.clone()).collect();
    assert_eq!(spellings, ["Aα'\"\0\t\\", "'", "\""].map(|t| Spelling::Literal(t.into())));
    for bad in [r"\q", r"\x80", r"\x+1", r"\u{d800}", r"\u{}", r"\é", r"\xé"] {
        refuses(&format!("s -> 'a{bad}'"), &["not an escape"]);
    }
}

#[test]
fn only_a_rule_with_parameters_takes_arguments() {
    assert_eq!(terms(&grammar("%tokens a b S = a(b b)")), ["S -> a b b"]);
    refuses("s -> f ('a') f(x) -> x", &["`f` takes 1 argument", "touching"]);
    refuses("s -> f('a', 'b') f(x) -> x", &["it is given 2"]);
    refuses("s -> t('a', 'b') t -> 'c'", &["defined with parameters"]);
}

#[test]
fn common_slips_are_told_with_their_fix() {
    refuses("s -> “a”", &["typographic quote", "[“]", "straight"]);
    refuses("s -> \"a”", &["typographic quote"]);
    refuses("%tokens a b S = a | b", &["`|` in an equation", "`->`"]);
    refuses("%token A\n%%\ns : A { f('}'); } ;", &["yacc file", "qg import"]);
    refuses("%{\n#include <x.h>\n%}", &["yacc file"]);
    refuses("s : 'a' ;", &["`name -> …`"]);
    refuses("s ::= 'a'", &["`name -> …`"]);
    refuses("%tokens a S = a +", &["the empty word is `1`"]);
    refuses("bit -> 0 | 1", &["in quotes"]);
    refuses("s -> /a/", &["%token NAME"]);
    refuses("s -> ['a']", &["`( … )?`"]);
    refuses("s -> ('a' t -> 'b'", &["expected `)`", "[(] to close this"]);
    refuses("s -> 'a' /* b", &["comment is never closed"]);
    refuses("%token A /a/i s -> A", &["(?i)"]);
    refuses("%tokns a", &["did you mean `%tokens`"]);
    refuses("s -> ''", &["cannot be empty"]);
    refuses("s -> 'a' @ b", &["after `@`"]);
    refuses("// nothing", &["no rule"]);
}

#[test]
fn each_broken_rule_gets_one_error() {
    let text = "a -> ) ) b -> 'x' c -> 'y\n%left\nd -> 'z'";
    let places: Vec<_> = (read(text).1.iter())
        .map(|error| &text[error.labels[0].0.start..error.labels[0].0.end])
        .collect();
    assert_eq!(places, [")", "'", "d"]);
}
