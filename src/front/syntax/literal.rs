//! Decodes a quoted literal.

use crate::grammar::escape;
use crate::support::diagnostic::{Diagnostic, Span};

/// `quoted` is the text at `span`, with its quotes. Under `%bytes` the result has one character
/// for each byte.
pub(crate) fn decode(quoted: &str, span: Span, is_bytes: bool) -> Result<String, Diagnostic> {
    let mut rest = &quoted[1..quoted.len() - 1];
    if rest.is_empty() {
        return Err(Diagnostic::error("a literal cannot be empty")
            .label(span, "this would match no text")
            .note("for the empty word write `ε` or `%empty`"));
    }
    let mut text = String::new();
    while let Some((plain, after)) = rest.split_once('\\') {
        text += &spell(plain, is_bytes);
        let length = if let Some(byte) = escape::decode_byte(after).filter(|_| is_bytes) {
            text.push(byte.into());
            3
        } else if let Some((character, length)) = escape::decode(after) {
            text += &spell(character.encode_utf8(&mut [0; 4]), is_bytes);
            length
        } else {
            return Err(no_escape(after, span.end - after.len() - 2));
        };
        rest = &after[length..];
    }
    Ok(text + &spell(rest, is_bytes))
}

/// `text` as a literal holds it: under `%bytes`, as its UTF-8 bytes.
pub(super) fn spell(text: &str, is_bytes: bool) -> String {
    if is_bytes { text.bytes().map(char::from).collect() } else { text.to_owned() }
}

/// The error for the backslash at `start`, which `after` follows.
fn no_escape(after: &str, start: usize) -> Diagnostic {
    let end = start + 1 + after.chars().next().map_or(0, char::len_utf8);
    let error = Diagnostic::error("this is not an escape")
        .label(Span { start, end }, "")
        .note(r#"the escapes are \n \r \t \0 \\ \' \", \x00 to \x7f, and \u{3b1}"#);
    match escape::decode_byte(after) {
        Some(_) => error.note(r"under `%bytes` a literal may also hold \x80 to \xff"),
        None => error,
    }
}
