//! The lexical items of a yacc file.

use super::code;
use super::syntax::Mention;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::tools::input::escape::unescape;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Symbol(Mention),
    /// Without its `%`, and with `-` for `_`.
    Directive(String),
    Number {
        is_zero: bool,
    },
    /// `<type>`
    Tag,
    /// `[name]`
    Reference,
    /// `{ … }`
    Code,
    /// `%?{ … }`
    Predicate,
    /// `%{ … %}`
    Prologue,
    /// The first `%%`.
    Separator,
    /// Whatever follows the second `%%`.
    Epilogue,
    Colon,
    Bar,
    Semicolon,
    Equals,
    End,
}

/// The last item is [`Item::End`].
pub(super) fn scan(text: &str) -> Result<Vec<(Item, Span)>, Diagnostic> {
    let mut items = Vec::new();
    let (mut start, mut in_rules) = (0, false);
    while start < text.len() {
        let (mut item, mut length) = next_item(&text[start..]).map_err(|message| {
            Diagnostic::error(message).label(Span { start, end: start + 1 }, "")
        })?;
        if item == Some(Item::Separator) && std::mem::replace(&mut in_rules, true) {
            item = (!text[start + length..].trim().is_empty()).then_some(Item::Epilogue);
            length = text.len() - start;
        }
        let end = start + length;
        items.extend(item.map(|item| (item, Span { start, end })));
        start = end;
    }
    let end = text.trim_end().len();
    items.push((Item::End, Span { start: end, end }));
    Ok(items)
}

/// The item at the start of `text`, unless that is white space or a comment, and its length.
fn next_item(text: &str) -> Result<(Option<Item>, usize), String> {
    let bytes = text.as_bytes();
    let unclosed = |what: &str| format!("this {what} is never closed");
    let braces = |at: usize| code::braces(&bytes[at..]).ok_or_else(|| unclosed("`{`"));
    let line = || text.find(['\n', '\r']).unwrap_or(text.len());
    let (item, length) = match bytes {
        // Bison reads a stray comma as white space.
        [b' ' | b'\t'..=b'\r' | b',', ..] => return Ok((None, 1)),
        [b'/', b'/', ..] | [b'#', b'l', b'i', b'n', b'e', ..] => return Ok((None, line())),
        [b'/', b'*', ..] => {
            return Ok((None, code::comment(bytes).ok_or_else(|| unclosed("comment"))?));
        }
        [b':', ..] => (Item::Colon, 1),
        [b'|', ..] => (Item::Bar, 1),
        [b';', ..] => (Item::Semicolon, 1),
        [b'=', ..] => (Item::Equals, 1),
        [b'{', ..] => (Item::Code, braces(0)?),
        [b'<', ..] => (Item::Tag, tag(bytes).ok_or_else(|| unclosed("`<`"))?),
        [b'[', ..] => (Item::Reference, text.find(']').ok_or_else(|| unclosed("`[`"))? + 1),
        [b'%', b'%', ..] => (Item::Separator, 2),
        [b'%', b'{', ..] => {
            (Item::Prologue, code::prologue(bytes).ok_or_else(|| unclosed("`%{`"))?)
        }
        [b'%', b'?', ..] if text[2..].trim_start().starts_with('{') => {
            let at = text.len() - text[2..].trim_start().len();
            (Item::Predicate, at + braces(at)?)
        }
        [b'%', b'a'..=b'z' | b'A'..=b'Z', ..] => {
            let name = word(&text[1..]);
            (Item::Directive(name.replace('_', "-")), 1 + name.len())
        }
        [b'"' | b'\'', ..] => literal(text)?,
        [b'_', b'(', b'"', ..] => match literal(&text[2..])? {
            (item, length) if text[2 + length..].starts_with(')') => (item, length + 3),
            _ => return Err(unclosed("`_(`")),
        },
        [b'0'..=b'9', ..] => {
            let digits = word(text);
            let is_zero = digits.trim_matches(['0', 'x', 'X']).is_empty();
            (Item::Number { is_zero }, digits.len())
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.', ..] => {
            let name = word(text);
            (Item::Symbol(Mention::Name(name.to_owned())), name.len())
        }
        [b'-', b'>', ..] => {
            return Err("yacc writes `:` here; a `.qg` grammar needs no import".into());
        }
        _ => {
            let character = text.chars().next().unwrap_or_default();
            return Err(format!("{character:?} has no meaning here in a yacc file"));
        }
    };
    Ok((Some(item), length))
}

fn word(text: &str) -> &str {
    let is_inside = |next: char| next.is_ascii_alphanumeric() || matches!(next, '_' | '.' | '-');
    &text[..text.find(|next| !is_inside(next)).unwrap_or(text.len())]
}

fn literal(text: &str) -> Result<(Item, usize), String> {
    let length =
        code::quoted(text.as_bytes()).map_err(|_| "this literal is not closed on its line")?;
    let inside = unescape(&text[1..length - 1]).ok_or("this literal has a malformed escape")?;
    let mention = if text.starts_with('"') {
        Mention::String(inside)
    } else {
        Mention::Character(inside.parse().map_err(|_| "a character literal holds one character")?)
    };
    Ok((Item::Symbol(mention), length))
}

/// Tags nest, as in `<std::vector<int>>`, and may hold `->`.
fn tag(text: &[u8]) -> Option<usize> {
    let mut depth = 0;
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'<' => depth += 1,
            b'>' if text[at - 1] == b'-' => {}
            b'>' if depth == 1 => return Some(at + 1),
            b'>' => depth -= 1,
            _ => {}
        }
    }
    None
}
