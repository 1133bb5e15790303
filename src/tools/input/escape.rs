//! Backslash escapes, C's and Rust's, so that a literal reads as either kind of grammar wrote it.

use crate::grammar::escape::decode;

/// The text between a literal's quotes with its escapes read, or `None` if one is malformed.
pub(crate) fn unescape(mut rest: &str) -> Option<String> {
    let mut text = String::new();
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (character, after) = read_escape(escape)?;
        text += plain;
        text.push(character);
        rest = after;
    }
    Some(text + rest)
}

fn read_escape(escape: &str) -> Option<(char, &str)> {
    let first = escape.chars().next()?;
    let rest = &escape[first.len_utf8()..];
    let character = match first {
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0c',
        'v' => '\x0b',
        '?' => first,
        '0'..='7' => return read_code(escape, 8, 3),
        'x' => return read_code(rest, 16, 2),
        'u' if !rest.starts_with('{') => return read_code(rest, 16, 4),
        'U' => return read_code(rest, 16, 8),
        _ => return decode(escape).map(|(character, length)| (character, &escape[length..])),
    };
    Some((character, rest))
}

fn read_code(text: &str, radix: u32, most: usize) -> Option<(char, &str)> {
    let length = text.chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
    let (digits, rest) = text.split_at(length);
    Some((char::from_u32(u32::from_str_radix(digits, radix).ok()?)?, rest))
}
