//! The value of a C literal, as Bison and flex read it: an escape is one byte.

/// The bytes between a literal's quotes, or `None` if an escape is malformed.
pub(crate) fn bytes(inside: &str) -> Option<Vec<u8>> {
    let (mut rest, mut bytes) = (inside, Vec::new());
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let (code, length) = match *escape.as_bytes().first()? {
            b'0'..=b'7' => number(escape, 0, 8, 3)?,
            b'x' => number(escape, 1, 16, usize::MAX)?,
            b'u' if escape[1..].starts_with('{') => {
                let (code, length) = number(escape, 2, 16, 6)?;
                escape[length..].starts_with('}').then_some((code, length + 1))?
            }
            b'u' => number(escape, 1, 16, 4)?,
            b'U' => number(escape, 1, 16, 8)?,
            itself @ (b'\\' | b'\'' | b'"' | b'?') => (itself.into(), 1),
            letter => (control(letter)?.into(), 1),
        };
        match escape.starts_with(['u', 'U']) {
            true => bytes.extend(char::from_u32(code)?.encode_utf8(&mut [0; 4]).bytes()),
            false => bytes.push(code.try_into().ok()?),
        }
        rest = &escape[length..];
    }
    bytes.extend(rest.bytes());
    Some(bytes)
}

/// The text of a literal. Bytes that are not UTF-8 are taken as Latin-1.
pub(super) fn text(inside: &str) -> Option<String> {
    let latin1 = |bytes: &[u8]| bytes.iter().copied().map(char::from).collect::<String>();
    let chunk = |chunk: std::str::Utf8Chunk| chunk.valid().to_owned() + &latin1(chunk.invalid());
    Some(bytes(inside)?.utf8_chunks().map(chunk).collect())
}

/// The byte for `\n`, `\t` and their like.
pub(crate) fn control(letter: u8) -> Option<u8> {
    let index = b"abtnvfr".iter().position(|&known| known == letter)?;
    Some(7 + index as u8)
}

/// The value of up to `most` digits at `start`, and where they end.
fn number(text: &str, start: usize, radix: u32, most: usize) -> Option<(u32, usize)> {
    let digits = text[start..].chars().take(most).take_while(|digit| digit.is_digit(radix));
    let end = start + digits.count();
    Some((u32::from_str_radix(&text[start..end], radix).ok()?, end))
}
