//! The smallest pieces of a flex pattern: escapes, classes, counts and flags.
//!
//! Each function takes what it reads off the front of `rest`.

use super::regex::Bytes;
use crate::tools::yacc::literal;

/// The error is a message about the whole pattern.
pub(super) type Read<T> = Result<T, String>;

/// The flags of `(?isx:…)`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Flags {
    pub(super) ignores_case: bool,
    pub(super) dot_is_all: bool,
    pub(super) skips_space: bool,
}

pub(super) fn eat(rest: &mut &[u8], prefix: &[u8]) -> bool {
    rest.strip_prefix(prefix).map(|after| *rest = after).is_some()
}

/// Takes the text through `closer`, and gives what stands before it.
pub(super) fn until<'t>(rest: &mut &'t [u8], closer: &[u8]) -> Option<&'t [u8]> {
    let length = rest.windows(closer.len()).position(|window| window == closer)?;
    let inside = &rest[..length];
    *rest = &rest[length + closer.len()..];
    Some(inside)
}

pub(super) fn skip_comments(rest: &mut &[u8], flags: Flags) {
    loop {
        if flags.skips_space {
            *rest = rest.trim_ascii_start();
        }
        let closer: &[u8] = match rest {
            [b'(', b'?', b'#', ..] => b")",
            [b'/', b'*', ..] if flags.skips_space => b"*/",
            _ => return,
        };
        if until(rest, closer).is_none() {
            return;
        }
    }
}

/// Reads `is-x:`.
pub(super) fn read_flags(rest: &mut &[u8], mut flags: Flags) -> Read<Flags> {
    let mut value = true;
    loop {
        match byte(rest) {
            Some(b':') => return Ok(flags),
            Some(b'-') => value = false,
            Some(b'i') => flags.ignores_case = value,
            Some(b's') => flags.dot_is_all = value,
            Some(b'x') => flags.skips_space = value,
            _ => return Err("only `i`, `s`, `x` and `-` may stand between `(?` and `:`".into()),
        }
    }
}

/// Reads `*`, `+`, `?` or `{2,5}` if it comes next, as the least and the greatest count.
pub(super) fn repetition(rest: &mut &[u8]) -> Read<Option<(u32, Option<u32>)>> {
    for (sign, counts) in [(b"*", (0, None)), (b"+", (1, None)), (b"?", (0, Some(1)))] {
        if eat(rest, sign) {
            return Ok(Some(counts));
        }
    }
    if !matches!(rest, [b'{', b'0'..=b'9', ..]) {
        return Ok(None);
    }
    let counts = until(rest, b"}").and_then(|inside| {
        let inside = str::from_utf8(&inside[1..]).ok()?;
        let (least, most) = inside.split_once(',').unwrap_or((inside, inside));
        let most = if most.is_empty() { None } else { Some(most.parse().ok()?) };
        Some((least.parse().ok()?, most))
            .filter(|&(least, _)| most.is_none_or(|most| least <= most))
    });
    counts.map(Some).ok_or("a count in this pattern is malformed".into())
}

/// Reads one byte or escape. A backslash before any other sign stands for that sign.
pub(super) fn byte(rest: &mut &[u8]) -> Option<u8> {
    if matches!(rest, [b'\n', ..]) {
        return None;
    }
    let first = *rest.split_off_first()?;
    if first != b'\\' {
        return Some(first);
    }
    let (skipped, radix, most) = match rest {
        [b'0'..=b'7', ..] => (0, 8, 3),
        [b'x', digit, ..] if digit.is_ascii_hexdigit() => (1, 16, 2),
        [] | [b'\n', ..] => return None,
        _ => return rest.split_off_first().map(|&sign| literal::control(sign).unwrap_or(sign)),
    };
    let digits = rest[skipped..].iter().take(most).map_while(|&it| char::from(it).to_digit(radix));
    let (count, value) = digits.fold((0, 0), |(count, value), it| (count + 1, value * radix + it));
    *rest = &rest[skipped + count..];
    Some(value as u8)
}

/// Reads `[^a-z[:digit:]]`.
pub(super) fn class(rest: &mut &[u8], flags: Flags) -> Read<Bytes> {
    const UNCLOSED: &str = "a `[` in this pattern is never closed";
    if !eat(rest, b"[") {
        return Err("a class must follow `{-}` or `{+}`".into());
    }
    let is_negated = eat(rest, b"^");
    let (mut bytes, mut is_first) = (Bytes::default(), true);
    while std::mem::take(&mut is_first) || !eat(rest, b"]") {
        if let Some(named) = named_class(rest) {
            bytes = bytes.or(named?);
            continue;
        }
        let low = byte(rest).ok_or(UNCLOSED)?;
        let is_range = !rest.starts_with(b"-]") && eat(rest, b"-");
        let high = if is_range { byte(rest).ok_or(UNCLOSED)? } else { low };
        if high < low {
            return Err("a range in this pattern runs backwards".into());
        }
        bytes = bytes.or(Bytes::of(low..=high));
    }
    let bytes = bytes.folded(flags.ignores_case);
    Ok(if is_negated { Bytes::ALL.without(bytes) } else { bytes })
}

/// Reads `[:alpha:]` or `[:^alpha:]`, if one comes next.
fn named_class(rest: &mut &[u8]) -> Option<Read<Bytes>> {
    let after = &mut rest.strip_prefix(b"[:")?;
    let is_negated = eat(after, b"^");
    let name = &after[..after.iter().take_while(|it| it.is_ascii_alphabetic()).count()];
    *rest = after[name.len()..].strip_prefix(b":]")?;
    let test: fn(&u8) -> bool = match &name.to_ascii_lowercase()[..] {
        b"alnum" => u8::is_ascii_alphanumeric,
        b"alpha" => u8::is_ascii_alphabetic,
        b"blank" => |byte| matches!(byte, b' ' | b'\t'),
        b"cntrl" => u8::is_ascii_control,
        b"digit" => u8::is_ascii_digit,
        b"graph" => u8::is_ascii_graphic,
        b"lower" => u8::is_ascii_lowercase,
        b"print" => |byte| matches!(byte, b' '..=b'~'),
        b"punct" => u8::is_ascii_punctuation,
        b"space" => |byte| matches!(byte, b' ' | b'\t'..=b'\r'),
        b"upper" => u8::is_ascii_uppercase,
        b"xdigit" => u8::is_ascii_hexdigit,
        _ => return Some(Err(format!("there is no class `[:{}:]`", name.escape_ascii()))),
    };
    Some(Ok(Bytes::of((0..=u8::MAX).filter(|byte| test(byte) != is_negated))))
}
