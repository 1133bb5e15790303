//! `qg import --lexer`, against flex with Bison.

use std::fs;
use std::path::Path;

use fastrand::Rng;

use crate::EXAMPLES;
use crate::common::tools::is_present;
use crate::compiled::{LEXER_PROLOGUE, PROLOGUE, Pair, has_tools};

/// Takes any tokens, so that its reductions tell which they were.
const TOKENS: &str = "%token A B C D\n%%\ns: %empty | s A | s B | s C | s D | s '+' | s '.' ;";

fn lexer(flex: &str) -> Pair {
    Pair::new(&format!("{PROLOGUE}{TOKENS}"), &format!("{LEXER_PROLOGUE}{flex}\n"))
}

/// Tries texts made of `pieces`, and returns how many were accepted.
fn try_texts(pair: &Pair, pieces: &[&str], count: usize, random: &mut Rng) -> usize {
    let mut text = || {
        let length = random.usize(1..12);
        String::from_iter((0..length).map(|_| pieces[random.usize(..pieces.len())]))
    };
    (0..count).filter(|_| pair.agree(&text())).count()
}

#[test]
fn bisons_lexcalc_parses_as_with_flex() {
    let read = |name| fs::read_to_string(Path::new(EXAMPLES).join("c/lexcalc").join(name));
    if !has_tools() || !is_present(read("scan.l").is_ok(), EXAMPLES) {
        return;
    }
    let pair = Pair::new(&read("parse.y").unwrap(), &read("scan.l").unwrap());
    for text in ["", "1+2*3\n", " (10 -\t4)/2\n7\n"] {
        assert!(pair.agree(text));
    }
    for text in ["1+2", "1 2\n", "1 ? + 2\n", "\n", "(1\n"] {
        assert!(!pair.agree(text));
    }
}

#[test]
fn common_idioms_give_the_tokens_that_flex_gives() {
    if !has_tools() {
        return;
    }
    let cases: [(&str, &[&str]); 5] = [
        (
            "%option caseless\nD [0-9]\n%%\nif |\n\"&&\" return A;\nelse return D;\n\
             [a-z]({D}|[[:alpha:]])* return B;\n{D}+ { return C; }\nplus! return '+';\n\
             [ \\n]* ;\n. return yytext[0];",
            &["if", "IF", "Else", "x", "1", " ", "\n", "+", ".", "&&", "plus!", "?"],
        ),
        (
            "%%\n[0-9]+\".\"[0-9]* return B;\n[0-9]+/\"..\" return A;\n[0-9]+ return C;\n\
             \"..\" return D;\n[.+] return *yytext;",
            &["1", "23", ".", "..", " "],
        ),
        (
            "%%\nif return A;\n[a-z]+/[ ]*\"+\" return B;\n[a-z]+$ return D;\n[a-z]+ return C;\n\
             \"+\" return '+';\n[ \\n] ;",
            &["if", "x", "+", " ", "\n"],
        ),
        (
            "%x IN\n%%\n\"/*\" BEGIN(IN);\n<IN>{\n[^*]* ;\n\"*\"+[^*/]* ;\n\
             \"*\"+\"/\" BEGIN(INITIAL);\n<<EOF>> return '?';\n}\n\"*\" return A;\n\"/\" return B;",
            &["/*", "*/", "*/", "*", "/", "x", "\n"],
        ),
        (
            "%x IN\n%%\n\\\" BEGIN IN;\n<IN>\\\" { BEGIN 0; return A; }\n<IN>\\\\. ;\n<IN>. ;\n\
             <IN>\\n { return '?'; }\n<IN><<EOF>> return '?';\nx return B;",
            &["\"", "\"", "\\\"", "\\\\", "\\", "x", "\n"],
        ),
    ];
    let mut random = Rng::with_seed(1);
    for (flex, pieces) in cases {
        let accepted = try_texts(&lexer(flex), pieces, 40, &mut random);
        assert!(accepted >= 10, "{accepted}\n{flex}");
    }
}

fn random_pattern(depth: usize, random: &mut Rng) -> String {
    let atoms = ["a", "b", "\"ab\"", "\\+", "[ab]", "[^a]", ".", "\\n", "{N}", "(?i:A)", "\".\""];
    let kind = if depth == 0 { 0 } else { random.usize(..6) };
    let mut inner = || random_pattern(depth - 1, random);
    match kind {
        0 | 1 => atoms[random.usize(..atoms.len())].to_owned(),
        2 | 3 => inner() + &inner(),
        4 => format!("({}|{})", inner(), inner()),
        _ => format!("({}){}", inner(), ["*", "+", "?", "{2}", "{1,2}"][random.usize(..5)]),
    }
}

#[test]
fn random_lexers_give_the_tokens_that_flex_gives() {
    if !has_tools() {
        return;
    }
    let actions = ["return A;", "return B;", "return C;", ";", "return '+';", "return *yytext;"];
    let lexers = std::env::var("QG_GRAMMARS").map_or(8, |count| count.parse().unwrap());
    let (mut random, mut accepted) = (Rng::with_seed(2), 0);
    for _ in 0..lexers {
        let mut flex = "N b|\\.a\n%%\n".to_owned();
        for _ in 0..random.usize(2..8) {
            // Flex loops on a rule that matches nothing, so each ends in a part that reads.
            let pattern = random_pattern(random.usize(..3), &mut random);
            let last = random_pattern(0, &mut random);
            flex += &format!("{pattern}{last} {}\n", actions[random.usize(..actions.len())]);
        }
        accepted += try_texts(&lexer(&flex), &["a", "b", "A", "+", ".", "\n"], 15, &mut random);
    }
    assert!(accepted > 4 * lexers, "{accepted}");
}
