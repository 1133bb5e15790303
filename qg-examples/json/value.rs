//! Actions that build a `serde_json::Value`.

#[rustfmt::skip]
#[path = "../../generated/json.rs"]
pub mod parser;

use std::fmt;

use parser::{Failure, Parser, Span};
use serde_json::Value;

/// The parser needs no limit, but a `Value` is printed and dropped by recursion.
const MAX_FRAMES: usize = 512;

pub fn parse(text: &str) -> Result<Value, Failure<Error>> {
    let parser = Parser::new().max_depth(MAX_FRAMES);
    parser.build_str(text, &mut Builder)
}

/// What JSON's syntax allows and a `Value` cannot hold.
#[derive(Debug, PartialEq, Eq)]
pub enum Error {
    LoneSurrogate(Span),
    NumberOutOfRange(Span),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LoneSurrogate(span) => write!(f, "half a surrogate pair at bytes {span:?}"),
            Self::NumberOutOfRange(span) => write!(f, "number out of range at bytes {span:?}"),
        }
    }
}

struct Builder;

impl parser::Actions<&str> for Builder {
    type Error = Error;
    type Value = Value;
    type Member = (String, Value);

    fn object(&mut self, members: Vec<(String, Value)>, _: Span) -> Result<Value, Error> {
        Ok(Value::Object(members.into_iter().collect()))
    }

    fn member(&mut self, key: &str, value: Value, span: Span) -> Result<(String, Value), Error> {
        Ok((unquote(key, span.start)?, value))
    }

    fn array(&mut self, elements: Vec<Value>, _: Span) -> Result<Value, Error> {
        Ok(Value::Array(elements))
    }

    fn string(&mut self, text: &str, span: Span) -> Result<Value, Error> {
        unquote(text, span.start).map(Value::String)
    }

    fn number(&mut self, text: &str, span: Span) -> Result<Value, Error> {
        // `Number` rounds in its own way, which is not always that of `f64`'s `FromStr`.
        let number = text.parse().map_err(|_| Error::NumberOutOfRange(span))?;
        Ok(Value::Number(number))
    }

    fn true_(&mut self, _: Span) -> Result<Value, Error> {
        Ok(Value::Bool(true))
    }

    fn false_(&mut self, _: Span) -> Result<Value, Error> {
        Ok(Value::Bool(false))
    }

    fn null(&mut self, _: Span) -> Result<Value, Error> {
        Ok(Value::Null)
    }
}

/// The content of the STRING at `offset`. The lexer has checked the form of each escape.
#[inline]
fn unquote(quoted: &str, offset: usize) -> Result<String, Error> {
    let content = &quoted[1..quoted.len() - 1];
    // A fold has no early exit, which lets the compiler test many bytes at once.
    match content.bytes().fold(false, |found, byte| found | (byte == b'\\')) {
        true => unescape(quoted, offset),
        false => Ok(content.to_owned()),
    }
}

fn unescape(quoted: &str, offset: usize) -> Result<String, Error> {
    let mut rest = &quoted[1..quoted.len() - 1];
    let mut content = String::with_capacity(rest.len());
    while let Some(at) = rest.find('\\') {
        content.push_str(&rest[..at]);
        rest = &rest[at..];
        let (character, length) = match rest.as_bytes()[1] {
            b'b' => ('\u{8}', 2),
            b'f' => ('\u{c}', 2),
            b'n' => ('\n', 2),
            b'r' => ('\r', 2),
            b't' => ('\t', 2),
            b'u' => unicode_escape(rest).ok_or_else(|| {
                let start = offset + quoted.len() - 1 - rest.len();
                Error::LoneSurrogate(start..start + UNIT_LENGTH)
            })?,
            itself => (char::from(itself), 2),
        };
        content.push(character);
        rest = &rest[length..];
    }
    content.push_str(rest);
    Ok(content)
}

const UNIT_LENGTH: usize = r"\u0000".len();

/// The character of the one or two `\u` escapes that start `text`, and their length.
fn unicode_escape(text: &str) -> Option<(char, usize)> {
    let units = (0..2).map_while(|index| {
        let escape = text.get(index * UNIT_LENGTH..(index + 1) * UNIT_LENGTH)?;
        u16::from_str_radix(escape.strip_prefix(r"\u")?, 16).ok()
    });
    let character = char::decode_utf16(units).next()?.ok()?;
    Some((character, character.len_utf16() * UNIT_LENGTH))
}
