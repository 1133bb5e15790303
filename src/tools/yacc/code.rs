//! Where embedded code ends. Like Bison, this reads C, C++, D and Java by the rules of C.

/// The length of `{ … }` at the start of `text`.
pub(super) fn braces(text: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (1, 0_isize);
    loop {
        at += match text[at..] {
            [] => return None,
            [b'}', ..] if depth <= 0 => return Some(at + 1),
            [b'{', ..] | [b'<', b'%', ..] => {
                depth += 1;
                1
            }
            [b'}', ..] | [b'%', b'>', ..] => {
                depth -= 1;
                1
            }
            [b'<', b'<', ..] => 2,
            _ => step(&text[at..])?,
        };
    }
}

/// The length of `%{ … %}` at the start of `text`.
pub(super) fn prologue(text: &[u8]) -> Option<usize> {
    let mut at = 2;
    while !text[at..].starts_with(b"%}") {
        at += step(&text[at..])?;
    }
    Some(at + 2)
}

/// The length of the `/* … */` at the start of `text`.
pub(super) fn comment(text: &[u8]) -> Option<usize> {
    Some(text[2..].windows(2).position(|pair| pair == b"*/")? + 4)
}

/// The length of the literal at the start of `text`, or else of the rest of its line.
pub(super) fn quoted(text: &[u8]) -> Result<usize, usize> {
    let mut at = 1;
    loop {
        at += match text[at..] {
            [] | [b'\n' | b'\r', ..] => return Err(at),
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', _, ..] => 2,
            [byte, ..] if byte == text[0] => return Ok(at + 1),
            _ => 1,
        };
    }
}

/// The length of a comment, a literal or one byte.
fn step(text: &[u8]) -> Option<usize> {
    match text {
        [] => None,
        [b'/', b'*', ..] => comment(text),
        [b'/', b'/', ..] => Some(line_comment(text)),
        [b'"' | b'\'', ..] => Some(quoted(text).unwrap_or_else(|line| line)),
        _ => Some(1),
    }
}

/// A backslash carries the comment on to the next line.
fn line_comment(text: &[u8]) -> usize {
    let mut at = 2;
    loop {
        at += match text[at..] {
            [] | [b'\n' | b'\r', ..] => return at,
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', b'\n' | b'\r', ..] => 2,
            _ => 1,
        };
    }
}
