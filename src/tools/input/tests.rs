use std::io::{self, Read};

use logos::Logos;

use super::*;
use crate::grammar::{Spelling, Token};
use crate::runtime::Source;
use crate::support::diagnostic::Span;
use crate::support::id::Id;

/// Gives a few bytes for each read, so that lexemes are split.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..3])
    }
}

#[derive(Logos, Clone, Copy)]
#[logos(skip r"[ \n]+")]
enum Peer {
    #[token("if", priority = 9)]
    If,
    #[token("...", priority = 8)]
    Dots,
    #[token("→", priority = 7)]
    Arrow,
    #[regex("[fi]+", priority = 6)]
    Name,
    #[regex("[fé]+", priority = 5)]
    Accented,
    #[regex(r"1+(\.1+)?", priority = 4)]
    Number,
    #[regex("'[^'\n]*'", priority = 3)]
    Text,
}

fn scanner() -> Scanner {
    let grammar = r#"%token IF "if" %token DOTS "..." %token ARROW "→"
        %token NAME /[fi]+/ %token ACCENTED /[fé]+/ %token NUMBER /1+(\.1+)?/ %token TEXT /'[^'\n]*'/
        %skip /[ \n]+/
        s -> IF DOTS ARROW NAME ACCENTED NUMBER TEXT"#;
    Scanner::patterns(&crate::front::read(grammar).0.unwrap()).unwrap()
}

#[test]
fn lexemes_and_invalid_spans_are_those_of_logos() {
    let scanner = scanner();
    let alphabet: Vec<char> = "if..1'é→←è \n?".chars().collect();
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..5000 {
        let length = random.usize(..14);
        let text: String = (0..length).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
        let expected = Peer::lexer(&text).spanned();
        let expected = expected.map(|(token, span)| (token.ok().map(|token| token as usize), span));
        let found = Lexer::of_stream(&scanner, Trickle(text.as_bytes()))
            .map(|Lexeme { token, span }| (token.map(Id::index), span.start..span.end));
        assert_eq!(found.collect::<Vec<_>>(), expected.collect::<Vec<_>>(), "{text:?}");
    }
}

#[test]
fn a_stream_keeps_recent_lines_and_lets_old_ones_go() {
    let scanner = scanner();
    let text = "é if → 11\n".repeat(300_000);
    let mut lexer = Lexer::of_stream(&scanner, text.as_bytes());
    lexer.nth(4 * 299_000 - 2);
    lexer.release(lexer.before());
    let last = lexer.next().unwrap();

    let shown = lexer.render(Diagnostic::error("bad").label(last.span, ""), "input");
    assert!(shown.contains("input:299000:8\n") && shown.contains("| é if → 11\n"), "{shown}");
    assert!(lexer.held() < 1 << 20);
}

#[test]
fn a_word_is_a_name_then_a_literal() {
    let literal = |text: &str| (None, Spelling::Literal(text.into()));
    let tokens = [
        literal("a"),
        (Some("a"), Spelling::External),
        literal("\n"),
        literal("'"),
        literal("x y"),
        literal("\\"),
        (Some("NUMBER"), Spelling::Pattern),
    ];
    let tokens = tokens.map(|(name, spelling)| Token {
        display: None,
        is_contextual: false,
        name: name.map(Into::into),
        spelling,
        level: None,
        span: Span::default(),
    });
    let scanner =
        Scanner::words(&Grammar { tokens: tokens.into_iter().collect(), ..Grammar::default() });
    let text = r#"'a' "a" a '\n' '\012' ' '\'' ''' "x y" \ '\\' NUMBER 'NUMBER' "x"#;
    let lexer = Lexer::of_stream(&scanner, Trickle(text.as_bytes()));
    let found: Vec<_> = lexer.map(|lexeme| lexeme.token.map_or(9, Id::index)).collect();
    assert_eq!(found, [0, 0, 1, 2, 2, 3, 3, 3, 4, 5, 5, 6, 9, 9]);
    let advice =
        |word: &str| Lexer::of_text(&scanner, word).advice(Span { start: 0, end: word.len() });
    assert_eq!((advice("numbr").unwrap().as_str(), advice("z")), ("did you mean `NUMBER`?", None));
}

#[test]
fn lines_end_in_any_way() {
    for padding in ["", "x", "xx"] {
        let text = format!("{padding}a\r\n\r\nb\rc\n\n\rd");
        let mut lines = Lines::new(Chunks::new(Trickle(text.as_bytes()), false));
        let mut found = String::new();
        while let Some(line) = lines.next_line().unwrap() {
            found += &format!("{}|", line.escape_ascii());
        }
        assert_eq!(found, format!("{padding}a||b|c|||d|"));
    }
}
