//! Where embedded code ends, and which words it holds.
//!
//! Like Bison, this reads C, C++, D and Java by the rules of C, in which a backslash before a line
//! end joins two lines anywhere, even between the `/` and `*` of a comment.

/// The language of a file's actions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    C,
    Rust,
}

impl Language {
    /// The length of a comment, a literal or one byte; `None` at the end or in an open comment.
    pub(crate) fn step(self, text: &[u8]) -> Option<usize> {
        match self {
            Self::C => step_in_c(text),
            Self::Rust => step_in_rust(text),
        }
    }

    /// The length of `{ … }` at the start of `text`.
    pub(crate) fn braces(self, text: &[u8]) -> Option<usize> {
        let (mut at, mut depth) = (1, 0_isize);
        loop {
            let rest = &text[at..];
            let digraph = |signs| pair(rest, signs).filter(|_| self == Self::C);
            let (length, change) = match rest {
                [b'}', ..] if depth <= 0 => return Some(at + 1),
                [b'{', ..] => (1, 1),
                [b'}', ..] => (1, -1),
                _ => match (digraph(b"<%"), digraph(b"%>"), digraph(b"<<")) {
                    (Some(length), ..) => (length, 1),
                    (_, Some(length), _) => (length, -1),
                    (.., Some(length)) => (length, 0),
                    _ => (self.step(rest)?, 0),
                },
            };
            at += length;
            depth += change;
        }
    }
}

/// The length of `%{ … %}` at the start of `text`.
pub(crate) fn prologue(text: &[u8]) -> Option<usize> {
    let mut at = 2;
    while !text[at..].starts_with(b"%}") {
        at += step_in_c(&text[at..])?;
    }
    Some(at + 2)
}

/// The length of the `/* … */` at the start of `text`, outside code, where lines are not joined.
pub(crate) fn comment(text: &[u8]) -> Option<usize> {
    Some(text[2..].windows(2).position(|pair| pair == b"*/")? + 4)
}

/// The length of the literal at the start of `text`, or else of the rest of its line.
pub(super) fn quoted(text: &[u8]) -> Result<usize, usize> {
    let mut at = 1;
    loop {
        at += splices(&text[at..]);
        at += match text[at..] {
            [] | [b'\n' | b'\r', ..] => return Err(at),
            [b'\\', _, ..] => (2 + splices(&text[at + 1..])).min(text.len() - at),
            [byte, ..] if byte == text[0] => return Ok(at + 1),
            _ => 1,
        };
    }
}

/// The names, numbers, literals and single signs of C code, without its comments.
pub(crate) fn words(code: &str) -> Vec<&str> {
    let (bytes, mut at, mut words) = (code.as_bytes(), 0, Vec::new());
    let is_in_name = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_' || **byte > 0x7f;
    while let Some(step) = step_in_c(&bytes[at..]) {
        let rest = &bytes[at..];
        let length = rest.iter().take_while(is_in_name).count().max(step);
        let is_comment = rest[0] == b'/' && step > 1;
        if !is_comment && !rest[0].is_ascii_whitespace() && rest[0] != b'\\' {
            words.extend(code.get(at..at + length));
        }
        at += length;
    }
    words
}

/// The length of the backslashes with their line ends that start `text`.
fn splices(text: &[u8]) -> usize {
    let mut at = 0;
    while text.get(at) == Some(&b'\\') {
        let blanks = text[at + 1..].iter().take_while(|byte| b" \t\x0b\x0c".contains(byte)).count();
        at += match text[at + 1 + blanks..] {
            [b'\r', b'\n', ..] => blanks + 3,
            [b'\n' | b'\r', ..] => blanks + 2,
            _ => break,
        };
    }
    at
}

/// The length of these two signs at the start of `text`, if they stand there.
fn pair(text: &[u8], [first, second]: &[u8; 2]) -> Option<usize> {
    let at = 1 + splices(text.strip_prefix(&[*first])?);
    (text.get(at) == Some(second)).then_some(at + 1)
}

fn step_in_c(text: &[u8]) -> Option<usize> {
    if let Some(inside) = pair(text, b"/*") {
        return (inside..text.len()).find_map(|at| Some(at + pair(&text[at..], b"*/")?));
    }
    if let Some(mut at) = pair(text, b"//") {
        loop {
            at += splices(&text[at..]);
            match text.get(at) {
                None | Some(b'\n' | b'\r') => return Some(at),
                Some(_) => at += 1,
            }
        }
    }
    match text.first()? {
        b'"' | b'\'' => Some(quoted(text).unwrap_or_else(|line| line)),
        _ => Some(1),
    }
}

/// In Rust a `'` may begin a lifetime, strings span lines or are raw, and comments nest.
fn step_in_rust(text: &[u8]) -> Option<usize> {
    match text {
        [] => None,
        [b'/', b'/', ..] => Some(text.iter().take_while(|&&byte| byte != b'\n').count()),
        [b'/', b'*', ..] => {
            let (mut at, mut depth) = (2, 1);
            while depth > 0 {
                (at, depth) = match text.get(at..at + 2)? {
                    b"/*" => (at + 2, depth + 1),
                    b"*/" => (at + 2, depth - 1),
                    _ => (at + 1, depth),
                };
            }
            Some(at)
        }
        [b'"', ..] => {
            let mut at = 1;
            while *text.get(at)? != b'"' {
                at += 1 + usize::from(text[at] == b'\\');
            }
            Some(at + 1)
        }
        [b'r', rest @ ..] => {
            let hashes = rest.iter().take_while(|&&byte| byte == b'#').count();
            let Some(inside) = rest[hashes..].strip_prefix(b"\"") else { return Some(1) };
            let closer = [b"\"", &rest[..hashes]].concat();
            let length = inside.windows(closer.len()).position(|window| window == closer)?;
            Some(1 + length + 2 * closer.len())
        }
        [b'\'', b'\\' | 0x80.., ..] | [b'\'', _, b'\'', ..] => Some(quoted(text).unwrap_or(1)),
        _ => Some(1),
    }
}
