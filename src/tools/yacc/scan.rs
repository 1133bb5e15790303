//! The lexical items of a yacc file.

use super::code::{self, Language};
use super::literal;
use super::syntax::{Mention, Placed, Quoted};
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::id::HashSet;

/// The declarations that only grmtools has.
pub(super) const GRMTOOLS: [&str; 6] =
    ["actiontype", "avoid-insert", "epp", "expect-unused", "grmtools", "parse-generics"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Symbol(Mention),
    /// Without its `%`, and with `-` for `_`.
    Directive(String),
    Number(u32),
    /// `<type>`, or a Rust type in grmtools's dialect.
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

pub(super) struct Scanned {
    /// The last is [`Item::End`].
    pub(super) items: Vec<(Item, Span)>,
    /// Rust for grmtools's dialect, C for the others.
    pub(super) language: Language,
    /// The tokens that need no declaration.
    pub(super) tokens: Vec<Placed>,
}

/// Why there is no next item.
enum Stop {
    Fault(String),
    /// Only grmtools would take this.
    Grmtools,
}

impl<T: Into<String>> From<T> for Stop {
    fn from(message: T) -> Self {
        Self::Fault(message.into())
    }
}

/// Reads the file as Bison would, and starts again at the first sign of grmtools's dialect.
pub(super) fn scan(text: &str) -> Result<Scanned, Diagnostic> {
    let (mut items, mut language) = (Vec::new(), Language::C);
    let (mut start, mut in_rules) = (0, false);
    while start < text.len() {
        let rest = &text[start..];
        let own = (language == Language::Rust).then(|| in_grmtools(rest, items.last(), in_rules));
        let next = own.flatten().map_or_else(|| next_item(rest, language, in_rules), Ok);
        let (mut item, mut length) = match next {
            Ok(found) => found,
            Err(Stop::Grmtools) => {
                (items, language, start, in_rules) = (Vec::new(), Language::Rust, 0, false);
                continue;
            }
            Err(Stop::Fault(message)) => {
                let end = start + rest.chars().next().map_or(0, char::len_utf8);
                return Err(Diagnostic::error(message).label(Span { start, end }, ""));
            }
        };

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
    let tokens = if language == Language::Rust { unquote_names(&mut items) } else { Vec::new() };
    Ok(Scanned { items, language, tokens })
}

/// The item at the start of `text`, if grmtools reads it otherwise than Bison does.
fn in_grmtools(
    text: &str,
    previous: Option<&(Item, Span)>,
    in_rules: bool,
) -> Option<(Option<Item>, usize)> {
    let line = || &text[..text.find(['\n', '\r']).unwrap_or(text.len())];
    let takes_type = matches!(previous, Some((Item::Directive(name), _))
        if ["actiontype", "parse-generics", "parse-param"].contains(&name.as_str()));
    let (item, length) = match text.as_bytes() {
        _ if takes_type => (Item::Tag, line().len()),
        [b'-', b'>', ..] if in_rules => {
            // A rule's type ends at the first `:` that is not half of a `::`.
            let mut at = text.find(':')?;
            while text[at..].starts_with("::") {
                at += 2 + text[at + 2..].find(':')?;
            }
            (Item::Tag, at)
        }
        // Both quotes mean the same, and only the string of `%epp` has escapes.
        &[quote @ (b'"' | b'\''), ..] => {
            let is_escaped = !in_rules && matches!(previous, Some((Item::Symbol(_), _)));
            let escaped = code::quoted(text.as_bytes()).ok().filter(|_| is_escaped);
            let plain = || Some(line().bytes().skip(2).position(|byte| byte == quote)? + 3);
            let length = escaped.or_else(plain)?;
            let written = text[1..length - 1].to_owned();
            let text = literal::text(&written).unwrap_or_else(|| written.clone());
            (Item::Symbol(Mention::String(Quoted { written, text })), length)
        }
        _ => return None,
    };
    Some((Some(item), length))
}

/// To grmtools `INT` and `"INT"` are one token, so a quoted name becomes a bare one, unless a
/// rule or yacc has that name. Returns the tokens that quotes alone declare.
fn unquote_names(items: &mut [(Item, Span)]) -> Vec<Placed> {
    let heads = items.windows(2).filter_map(|pair| match pair {
        [(Item::Symbol(Mention::Name(name)), _), (Item::Colon | Item::Tag, _)] => {
            Some(name.clone())
        }
        _ => None,
    });
    let mut taken: HashSet<_> = heads.collect();
    taken.extend(["error", "YYerror", "YYEOF"].map(String::from));

    let mut tokens = Vec::new();
    for index in 0..items.len() {
        let is_display = index >= 2 && items[index - 2].0 == Item::Directive("epp".into());
        if let (Item::Symbol(mention), span) = &mut items[index]
            && let Mention::String(Quoted { text, .. }) = mention
            && is_name(text)
            && !is_display
            && !taken.contains(text)
        {
            *mention = Mention::Name(text.clone());
            tokens.push((mention.clone(), *span));
        }
    }
    tokens
}

/// The item at the start of `text`, unless that is white space or a comment, and its length.
fn next_item(
    text: &str,
    language: Language,
    in_rules: bool,
) -> Result<(Option<Item>, usize), Stop> {
    let bytes = text.as_bytes();
    let unclosed = |what: &str| format!("this {what} is never closed");
    let braces = |at: usize| language.braces(&bytes[at..]).ok_or_else(|| unclosed("`{`"));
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
            let (name, length) = (name.replace('_', "-"), 1 + name.len());
            if language == Language::C && GRMTOOLS.contains(&name.as_str()) {
                return Err(Stop::Grmtools);
            }
            (Item::Directive(name), length)
        }
        [b'"' | b'\'', ..] => quoted(text, language)?,
        [b'_', b'(', b'"', ..] => match quoted(&text[2..], language)? {
            (item, length) if text[2 + length..].starts_with(')') => (item, length + 3),
            _ => return Err(unclosed("`_(`").into()),
        },
        [b'0'..=b'9', ..] => {
            let digits = word(text);
            let value = match digits.get(..2) {
                Some("0x" | "0X") => u32::from_str_radix(&digits[2..], 16),
                _ => digits.parse(),
            };
            (Item::Number(value.unwrap_or(u32::MAX)), digits.len())
        }
        [b'a'..=b'z' | b'A'..=b'Z' | b'_' | b'.', ..] => {
            let name = word(text);
            (Item::Symbol(Mention::Name(name.to_owned())), name.len())
        }
        [b'-', b'>', ..] if in_rules && language == Language::C => return Err(Stop::Grmtools),
        [b'-', b'>', ..] if in_rules => return Err("a `:` must follow this rule's type".into()),
        [b'-', b'>', ..] => {
            return Err("yacc writes `:` here; a `.qg` grammar needs no import".into());
        }
        _ => {
            let character = text.chars().next().unwrap_or_default();
            return Err(format!("{character:?} has no meaning here in a yacc file").into());
        }
    };
    Ok((Some(item), length))
}

fn word(text: &str) -> &str {
    let is_inside = |next: char| next.is_ascii_alphanumeric() || matches!(next, '_' | '.' | '-');
    &text[..text.find(|next| !is_inside(next)).unwrap_or(text.len())]
}

fn is_name(text: &str) -> bool {
    word(text) == text
        && text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
}

fn quoted(text: &str, language: Language) -> Result<(Item, usize), Stop> {
    let length =
        code::quoted(text.as_bytes()).map_err(|_| "this literal is not closed on its line")?;
    let written = text[1..length - 1].to_owned();
    let value = literal::text(&written).ok_or("this literal has a malformed escape")?;
    let mention = match value.parse() {
        _ if text.starts_with('"') => Mention::String(Quoted { written, text: value }),
        Ok(character) => Mention::Character(character),
        Err(_) if language == Language::C && !value.is_empty() => return Err(Stop::Grmtools),
        Err(_) => return Err("a character literal holds one character".into()),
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
