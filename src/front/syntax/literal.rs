//! Decodes a quoted literal. The escapes are Rust's.

use crate::support::diagnostic::{Diagnostic, Span};

/// `quoted` is the text at `span`, with its quotes.
pub(super) fn decode(quoted: &str, span: Span) -> Result<String, Diagnostic> {
    let mut rest = &quoted[1..quoted.len() - 1];
    if rest.is_empty() {
        return Err(Diagnostic::error("a literal cannot be empty")
            .label(span, "this would match no text")
            .note("for the empty word write `ε` or `%empty`"));
    }
    let mut text = String::new();
    while let Some((plain, after)) = rest.split_once('\\') {
        text.push_str(plain);
        let Some((character, length)) = escape(after) else {
            let start = span.end - after.len() - 2;
            let end = start + 1 + after.chars().next().map_or(0, char::len_utf8);
            return Err(Diagnostic::error("this is not an escape")
                .label(Span { start, end }, "")
                .note(r#"the escapes are \n \r \t \0 \\ \' \", \x00 to \x7f, and \u{3b1}"#));
        };
        text.push(character);
        rest = &after[length..];
    }
    Ok(text + rest)
}

/// The character that the text after a backslash stands for, and how many bytes say so.
fn escape(text: &str) -> Option<(char, usize)> {
    let character = match text.chars().next()? {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        '0' => '\0',
        own @ ('\\' | '\'' | '"') => own,
        'x' => return Some((hexadecimal(text.get(1..3)?).filter(char::is_ascii)?, 3)),
        'u' => {
            let (digits, _) = text.strip_prefix("u{")?.split_once('}')?;
            return Some((hexadecimal(digits)?, digits.len() + 3));
        }
        _ => return None,
    };
    Some((character, 1))
}

fn hexadecimal(digits: &str) -> Option<char> {
    if digits.len() > 6 || digits.starts_with('+') {
        return None;
    }
    char::from_u32(u32::from_str_radix(digits, 16).ok()?)
}
