//! A lexer for files as Lua loads them: in any encoding, and perhaps with a `#!` line.
//!
//! The parser takes any iterator of tokens, each with a payload and a span.

use super::Error;
use super::literal::{self, is_space, run};
use super::parser::{Span, Token};

type Lexeme<'a> = (Token, &'a [u8], Span);

pub struct Lexer<'a> {
    source: &'a [u8],
    at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(source: &'a [u8]) -> Self {
        let text = source.strip_prefix(b"\xef\xbb\xbf").unwrap_or(source);
        let mut at = source.len() - text.len();
        if text.starts_with(b"#") {
            at += run(text, |&byte| byte != b'\n');
        }
        Self { source, at }
    }

    fn rest(&self) -> &'a [u8] {
        &self.source[self.at..]
    }

    fn error(&self, message: &str, offset: usize) -> Error {
        let start = self.at + offset;
        Error { message: message.to_owned(), span: start..start + 1 }
    }

    fn token(&mut self) -> Result<Option<Lexeme<'a>>, Error> {
        self.skip()?;
        let rest = self.rest();
        let (token, length) = match rest {
            [] => return Ok(None),
            [b'A'..=b'Z' | b'a'..=b'z' | b'_', ..] => {
                let length = run(rest, continues_name);
                // A word in capitals would be taken for the name of a token, such as `NUMBER`.
                let keyword = spelt(&rest[..length]).filter(|_| rest[0].is_ascii_lowercase());
                (keyword.unwrap_or(Token::Name), length)
            }
            [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => (Token::Number, self.number()?),
            [b'"' | b'\'', ..] => match literal::short_string(rest, drop) {
                Ok(length) => (Token::String, length),
                Err((message, offset)) => return Err(self.error(message, offset)),
            },
            _ => match self.long_bracket()? {
                Some(length) => (Token::LongString, length),
                None => self.sign()?,
            },
        };
        let span = self.at..self.at + length;
        self.at = span.end;
        Ok(Some((token, &rest[..length], span)))
    }

    /// Passes white space and comments.
    fn skip(&mut self) -> Result<(), Error> {
        loop {
            self.at += run(self.rest(), is_space);
            if !self.rest().starts_with(b"--") {
                return Ok(());
            }
            self.at += 2;
            self.at += match self.long_bracket()? {
                Some(length) => length,
                None => run(self.rest(), |byte| !matches!(byte, b'\r' | b'\n')),
            };
        }
    }

    /// The length of `[==[ … ]==]`, if one starts here.
    fn long_bracket(&self) -> Result<Option<usize>, Error> {
        let rest = self.rest();
        // The length of the bracket at `at`, if it is made of this `square`.
        let bracket = |at: usize, square: u8| {
            let inside = rest[at..].strip_prefix(&[square])?;
            let level = run(inside, |&byte| byte == b'=');
            (inside.get(level) == Some(&square)).then_some(level + 2)
        };
        let Some(length) = bracket(0, b'[') else {
            return Ok(None);
        };
        match (length..rest.len()).find(|&at| bracket(at, b']') == Some(length)) {
            Some(close) => Ok(Some(close + length)),
            None => Err(self.error("this long bracket is never closed", 0)),
        }
    }

    /// As in Lua, a numeral takes all that touches it: `1..2` and `3x` are errors.
    fn number(&self) -> Result<usize, Error> {
        let rest = self.rest();
        let exponent = match rest {
            [b'0', b'x' | b'X', ..] => b'p',
            _ => b'e',
        };
        let goes_on = |pair: &&[u8]| match pair[1] {
            b'+' | b'-' => pair[0].eq_ignore_ascii_case(&exponent),
            next => next == b'.' || continues_name(&next),
        };
        let length = 1 + rest.windows(2).take_while(goes_on).count();
        match literal::number(&rest[..length]) {
            Some(_) => Ok(length),
            None => Err(self.error("this number is malformed", 0)),
        }
    }

    /// The longest operator or punctuation mark.
    fn sign(&self) -> Result<(Token, usize), Error> {
        let of_length = |length| Some((spelt(self.rest().get(..length)?)?, length));
        let longest = (1..="...".len()).rev().find_map(of_length);
        longest.ok_or_else(|| self.error("no token starts with this character", 0))
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Result<Lexeme<'a>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let token = self.token();
        if token.is_err() {
            self.at = self.source.len();
        }
        token.transpose()
    }
}

fn continues_name(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

/// The grammar's literal with this text.
fn spelt(text: &[u8]) -> Option<Token> {
    str::from_utf8(text).ok()?.parse().ok()
}
