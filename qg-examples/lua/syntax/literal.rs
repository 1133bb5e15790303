//! The values of numerals and strings.

use super::ast::Expression;

/// The length of the line end that starts `text`.
pub fn line_end(text: &[u8]) -> Option<usize> {
    match text {
        [b'\r', b'\n', ..] | [b'\n', b'\r', ..] => Some(2),
        [b'\r' | b'\n', ..] => Some(1),
        _ => None,
    }
}

/// How many bytes at the start of `text` pass `test`.
pub fn run(text: &[u8], test: impl Fn(&u8) -> bool) -> usize {
    text.iter().take_while(|byte| test(byte)).count()
}

pub fn is_space(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// The value of `text`, which starts with a digit or a point, if all of it is a numeral.
pub fn number(text: &[u8]) -> Option<Expression> {
    let text = str::from_utf8(text).ok()?;
    if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        return hexadecimal(digits);
    }
    let integer = text.parse().map(Expression::Integer);
    integer.or(text.parse().map(Expression::Float)).ok()
}

fn hexadecimal(text: &str) -> Option<Expression> {
    let (mantissa, exponent) = match text.split_once(['p', 'P']) {
        Some((mantissa, exponent)) => (mantissa, Some(exponent)),
        None => (text, None),
    };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = whole.chars().chain(fraction.chars());
    let digits: Option<Vec<u32>> = digits.map(|digit| digit.to_digit(16)).collect();
    let digits = digits.filter(|digits| !digits.is_empty())?;
    if whole == text {
        // A hexadecimal integer wraps round.
        let append = |value: i64, &digit| (value << 4) | i64::from(digit);
        return Some(Expression::Integer(digits.iter().fold(0, append)));
    }
    let exponent = exponent.unwrap_or("0");
    let magnitude = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    if !magnitude.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let mut exponent = exponent.parse::<f64>().ok()? - 4.0 * fraction.len() as f64;
    let mut value = 0_u64;
    for digit in digits {
        if value >> 60 == 0 {
            value = (value << 4) | u64::from(digit);
        } else {
            // A digit that does not fit can still break a tie in rounding.
            value |= u64::from(digit != 0);
            exponent += 4.0;
        }
    }
    // In two steps, since the power alone may be out of range where the product is not.
    let exponent = exponent.clamp(-2000.0, 2000.0);
    let half = (exponent / 2.0).floor();
    let value = value as f64 * half.exp2() * (exponent - half).exp2();
    Some(Expression::Float(value))
}

/// Reads the quoted string that starts `text`, and hands its bytes to `push`. Gives its length,
/// or what is wrong and at which offset.
pub fn short_string(text: &[u8], mut push: impl FnMut(u8)) -> Result<usize, (&'static str, usize)> {
    let mut at = 1;
    loop {
        match text.get(at) {
            None | Some(b'\r' | b'\n') => return Err(("this string is never closed", 0)),
            Some(&quote) if quote == text[0] => return Ok(at + 1),
            Some(b'\\') => {
                at += escape(&text[at + 1..], &mut push).ok_or(("this is not an escape", at))?;
            }
            Some(&byte) => push(byte),
        }
        at += 1;
    }
}

/// Reads what follows a backslash, and gives its length.
fn escape(text: &[u8], push: &mut impl FnMut(u8)) -> Option<usize> {
    let (byte, length) = match *text.first()? {
        b'a' => (0x07, 1),
        b'b' => (0x08, 1),
        b'f' => (0x0c, 1),
        b'n' => (b'\n', 1),
        b'r' => (b'\r', 1),
        b't' => (b'\t', 1),
        b'v' => (0x0b, 1),
        itself @ (b'\\' | b'"' | b'\'') => (itself, 1),
        b'\r' | b'\n' => (b'\n', line_end(text)?),
        b'x' => (integer(text.get(1..3)?, 16)?.try_into().ok()?, 3),
        b'0'..=b'9' => {
            let length = run(text, u8::is_ascii_digit).min(3);
            (integer(&text[..length], 10)?.try_into().ok()?, length)
        }
        b'z' => return Some(1 + run(&text[1..], is_space)),
        b'u' => {
            let inside = text.strip_prefix(b"u{")?;
            let length = inside.iter().position(|&byte| byte == b'}')?;
            let code = integer(&inside[..length], 16).filter(|&code| code < 1 << 31)?;
            encode(code, push);
            return Some(length + "u{}".len());
        }
        _ => return None,
    };
    push(byte);
    Some(length)
}

fn integer(digits: &[u8], radix: u32) -> Option<u32> {
    let digits = str::from_utf8(digits).ok()?;
    let value = u32::from_str_radix(digits, radix).ok();
    value.filter(|_| !digits.starts_with('+'))
}

/// UTF-8 in its first form, which has surrogates and up to six bytes.
fn encode(code: u32, push: &mut impl FnMut(u8)) {
    if code < 0x80 {
        return push(code as u8);
    }
    let tail = (code.ilog2() - 1) / 5;
    push(!(0x7f >> tail) | (code >> (6 * tail)) as u8);
    for index in (0..tail).rev() {
        push(0x80 | ((code >> (6 * index)) as u8 & 0x3f));
    }
}

/// The value of a whole string in long brackets.
pub fn long_string(text: &[u8]) -> Vec<u8> {
    let bracket = 2 + run(&text[1..], |&byte| byte == b'=');
    let mut rest = &text[bracket..text.len() - bracket];
    rest = &rest[line_end(rest).unwrap_or(0)..];
    let mut value = Vec::with_capacity(rest.len());
    while let Some(&byte) = rest.first() {
        let (byte, length) = line_end(rest).map_or((byte, 1), |length| (b'\n', length));
        value.push(byte);
        rest = &rest[length..];
    }
    value
}
