//! What the text of a NUMBER or a STRING stands for.

use std::ops::Range;

use serde_json::Number;

/// No more digits than this always fit an `i64`.
const MAX_SHORT_NUMBER: usize = 18;

/// `None` if it is beyond `f64`.
#[inline]
pub fn number(text: &str) -> Option<Number> {
    short_number(text).or_else(|| text.parse().ok())
}

/// A NUMBER that has no exponent and whose digits fit 63 bits. It needs no checks, since the lexer
/// has made them. It rounds as `Number` does, which is not always as `f64`'s `FromStr` does.
#[inline]
fn short_number(text: &str) -> Option<Number> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let sign = if unsigned.len() < text.len() { -1 } else { 1 };
    if unsigned.len() > MAX_SHORT_NUMBER {
        return None;
    }

    let (mut digits, mut places) = (0, 0);
    for (at, byte) in unsigned.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => digits = digits * 10 + i64::from(byte - b'0'),
            b'.' => places = unsigned.len() - at - 1,
            _ => return None,
        }
    }
    match places {
        // `-0` is a float.
        0 => (digits != 0).then(|| Number::from(sign * digits)),
        _ => Number::from_f64(sign as f64 * digits as f64 / 10_i64.pow(places as u32) as f64),
    }
}

/// The content of the STRING at `offset`. The lexer has checked the form of each escape, so the
/// only error is half a surrogate pair, whose place it gives.
#[inline]
pub fn unquote(quoted: &str, offset: usize) -> Result<String, Range<usize>> {
    let content = &quoted[1..quoted.len() - 1];
    // A fold has no early exit, which lets the compiler test many bytes at once.
    match content.bytes().fold(false, |found, byte| found | (byte == b'\\')) {
        true => unescape(quoted, offset),
        false => Ok(content.to_owned()),
    }
}

fn unescape(quoted: &str, offset: usize) -> Result<String, Range<usize>> {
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
                start..start + UNIT_LENGTH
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
