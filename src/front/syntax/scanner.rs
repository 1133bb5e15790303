//! Cuts a grammar's text into words.
//!
//! Whatever can be long is matched by its first character and finished in a callback, and nothing
//! is skipped, because logos recurses on both in a debug build.

use logos::{Lexer, Logos};

use crate::support::diagnostic::Span;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    #[regex(r"[ \t\r\n\x0b\x0c]")]
    Space,
    #[token("//", |lexer| take_while(lexer, |c| !is_line_end(c)))]
    #[token("/*", block_comment)]
    Comment,
    #[regex("[A-Za-z_]", rest_of_name)]
    Name,
    #[regex("[0-9]", rest_of_name)]
    Number,
    #[token("@", rest_of_name)]
    Action,
    #[token("%", rest_of_name)]
    Directive,
    #[token("\"", |lexer| literal(lexer, '"'))]
    #[token("'", |lexer| literal(lexer, '\''))]
    Literal,
    #[token("/", pattern)]
    Pattern,
    #[token("->")]
    #[token("→")]
    Arrow,
    #[token("=")]
    Equals,
    #[token("|")]
    Bar,
    #[token("+")]
    Plus,
    #[token("*")]
    Star,
    #[token("?")]
    Question,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("$")]
    Dollar,
    #[token(";")]
    #[token(".")]
    Stop,
    #[token("%%")]
    #[token("%{")]
    Yacc,
    #[regex(r"[^\x00-\x7f]", priority = 0)]
    NonAscii,
    /// `ε` or `%empty`.
    Empty,
    Prec,
    /// `%until`, `%nested`, `%before`, `%not_before` or `%except`: it continues a directive.
    Clause,
    /// A stray character, or a comment, literal or pattern that is never closed.
    Invalid,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    pub(crate) kind: Kind,
    pub(crate) span: Span,
}

/// The names, literals and signs of a file. It bounds the memory of the tree.
pub(super) const MAX_WORDS: usize = 500_000;

/// The words of `text` without space and comments. The last is [`Kind::End`].
/// It stops one word past the limit.
pub(crate) fn scan(text: &str) -> Vec<Word> {
    let mut lexer = Kind::lexer(text);
    let mut words: Vec<Word> = Vec::new();
    while words.len() <= MAX_WORDS
        && let Some(kind) = lexer.next()
    {
        let kind = match kind {
            Ok(Kind::NonAscii) => non_ascii(&mut lexer),
            Ok(kind) => kind,
            Err(()) => Kind::Invalid,
        };
        let kind = match (kind, lexer.slice()) {
            (Kind::Space | Kind::Comment, _) => continue,
            (_, "ε" | "ϵ" | "%empty") => Kind::Empty,
            (_, "%prec") => Kind::Prec,
            (_, "%until" | "%nested" | "%before" | "%not_before" | "%except") => Kind::Clause,
            _ => kind,
        };
        let std::ops::Range { start, end } = lexer.span();
        let span = Span { start, end };
        words.push(Word { kind, span });
    }
    let end = words.last().map_or(0, |word| word.span.end);
    words.push(Word { kind: Kind::End, span: Span { start: end, end } });
    words
}

pub(super) fn starts_name(character: char) -> bool {
    character == '_' || unicode_ident::is_xid_start(character)
}

fn non_ascii(lexer: &mut Lexer<Kind>) -> Kind {
    let character = lexer.slice();
    if character.starts_with(|c: char| c.is_whitespace() || c == '\u{feff}') {
        Kind::Space
    } else if character.starts_with(starts_name) {
        rest_of_name(lexer);
        Kind::Name
    } else {
        Kind::Invalid
    }
}

fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r')
}

fn take_while(lexer: &mut Lexer<Kind>, mut keep: impl FnMut(char) -> bool) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(|c| !keep(c)).unwrap_or(rest.len()));
}

fn rest_of_name(lexer: &mut Lexer<Kind>) {
    take_while(lexer, unicode_ident::is_xid_continue);
}

fn block_comment(lexer: &mut Lexer<Kind>) -> bool {
    let rest = lexer.remainder();
    let close = rest.find("*/");
    lexer.bump(close.map_or(rest.len(), |at| at + 2));
    close.is_some()
}

/// Takes text up to the first unescaped character that `closes` it, within the line.
fn delimited(lexer: &mut Lexer<Kind>, mut closes: impl FnMut(char, bool) -> bool) -> bool {
    let (mut escaped, mut closed) = (false, false);
    take_while(lexer, |character| {
        if closed || is_line_end(character) {
            return false;
        }
        closed = closes(character, escaped);
        escaped = !escaped && character == '\\';
        true
    });
    closed
}

fn literal(lexer: &mut Lexer<Kind>, quote: char) -> bool {
    delimited(lexer, |character, escaped| character == quote && !escaped)
}

/// A slash inside a class does not end the pattern. Classes nest, and a `]` that comes first in
/// one stands for itself.
fn pattern(lexer: &mut Lexer<Kind>) -> bool {
    #[derive(Clone, Copy)]
    enum After {
        Bracket,
        Negation,
        Other,
    }
    let (mut classes, mut after) = (0_usize, After::Other);
    delimited(lexer, |character, escaped| {
        match (character, std::mem::replace(&mut after, After::Other)) {
            _ if escaped => {}
            ('/', _) => return classes == 0,
            ('[', _) => (classes, after) = (classes + 1, After::Bracket),
            ('^', After::Bracket) => after = After::Negation,
            (']', After::Other) => classes = classes.saturating_sub(1),
            _ => {}
        }
        false
    })
}
