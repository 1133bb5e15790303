//! The escapes of a quoted literal, which are Rust's: how they are read and how they are written.

/// The character that the text after a backslash stands for, and how many bytes say so.
/// `\x` goes up to `7f`.
pub(crate) fn decode(text: &str) -> Option<(char, usize)> {
    let character = match text.chars().next()? {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        '0' => '\0',
        own @ ('\\' | '\'' | '"') => own,
        'x' => return decode_byte(text).filter(u8::is_ascii).map(|byte| (byte.into(), 3)),
        'u' => {
            let (digits, _) = text.strip_prefix("u{")?.split_once('}')?;
            return Some((char::from_u32(hexadecimal(digits)?)?, digits.len() + 3));
        }
        _ => return None,
    };
    Some((character, 1))
}

/// The byte that `x00` to `xff` after a backslash stands for.
pub(crate) fn decode_byte(text: &str) -> Option<u8> {
    u8::try_from(hexadecimal(text.strip_prefix('x')?.get(..2)?)?).ok()
}

fn hexadecimal(digits: &str) -> Option<u32> {
    if digits.len() > 6 || digits.starts_with('+') {
        return None;
    }
    u32::from_str_radix(digits, 16).ok()
}

/// The literal that stands for `text`.
pub(crate) fn quote(text: &str) -> String {
    format!("{text:?}")
}

/// The literal that stands for `bytes` under `%bytes`.
pub(crate) fn quote_bytes(bytes: &[u8]) -> String {
    let escaped = bytes.iter().map(|&byte| match byte {
        b'\'' => "'".to_owned(),
        _ => byte.escape_ascii().to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_written_is_read_back() {
        for character in ['\0', '\t', '\n', '\r', '"', '\\', '\x7f', '\u{200b}'] {
            let quoted = quote(&character.to_string());
            assert_eq!(decode(&quoted[2..]), Some((character, quoted.len() - 3)), "{quoted}");
        }
        assert_eq!(quote_bytes(b"\x89P'\"\n"), r#""\x89P'\"\n""#);
        assert_eq!((decode_byte("x89"), decode("x89")), (Some(0x89), None));
    }
}
