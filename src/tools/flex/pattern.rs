//! Reads flex's dialect of regular expressions.

use std::rc::Rc;

use super::piece::{Flags, Read, byte, class, eat, read_flags, repetition, skip_comments, until};
use super::regex::{Bytes, Definition, Regex};
use crate::support::id::{HashMap, IndexMap};

/// How deep a pattern may nest, definitions included.
const MAX_HEIGHT: usize = 64;
/// The greatest [`Regex::size`] of one pattern, and of all of them together.
const MAX_SIZE: usize = 50_000;
const MAX_TOTAL_SIZE: usize = 500_000;

/// A rule's pattern: `^head/trailing`, where `$` is the trailing context `\n`.
pub(super) struct Pattern {
    pub(super) is_anchored: bool,
    pub(super) head: Regex,
    pub(super) trailing: Option<Regex>,
}

/// Reads the patterns of one file. A definition is read when it is first used, as flex does.
pub(super) struct Reader<'a> {
    definitions: &'a IndexMap<&'a str, &'a str>,
    read: HashMap<(&'a str, Flags), Rc<Definition>>,
    defaults: Flags,
    depth: usize,
    total_size: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(definitions: &'a IndexMap<&'a str, &'a str>, ignores_case: bool) -> Self {
        let defaults = Flags { ignores_case, ..Flags::default() };
        Self { definitions, read: HashMap::default(), defaults, depth: 0, total_size: 0 }
    }

    pub(super) fn pattern(&mut self, text: &str) -> Read<Pattern> {
        let text = self.with_anchors(text);
        let rest = &mut text.as_bytes();
        self.depth = 0;

        let is_anchored = eat(rest, b"^");
        let head = self.choice(rest, self.defaults)?;
        let trailing = match eat(rest, b"/") {
            true => Some(self.choice(rest, self.defaults)?),
            false => eat(rest, b"$").then(|| Regex::text(b"\n", false)),
        };
        match rest.first() {
            None => {}
            Some(b')') => return Err("this pattern has a `)` too many".into()),
            Some(_) => return Err("a pattern has at most one trailing context".into()),
        }

        // Without its empty match, a pattern may grow to the square of its size.
        if head.matches_empty() && head.size() > MAX_SIZE.isqrt() * 4 {
            return Err("this pattern is too large for one that can match no text".into());
        }
        self.total_size += head.size() + trailing.as_ref().map_or(0, Regex::size);
        if self.total_size > MAX_TOTAL_SIZE {
            return Err("the patterns up to this one are too large".into());
        }
        Ok(Pattern { is_anchored, head, trailing })
    }

    /// A definition that begins with `^` or ends with `$` is put in as text, without parentheses.
    fn with_anchors(&self, text: &str) -> String {
        let mut text = text.to_owned();
        if let Some((name, rest)) = text.strip_prefix('{').and_then(|text| text.split_once('}'))
            && let Some(body) = self.definitions.get(name).filter(|body| body.starts_with('^'))
        {
            text = format!("{body}{rest}");
        }
        if let Some((rest, name)) = text.strip_suffix('}').and_then(|text| text.rsplit_once('{'))
            && let Some(body) = self.definitions.get(name).filter(|body| body.ends_with('$'))
        {
            text = format!("{rest}{body}");
        }
        text
    }

    fn choice(&mut self, rest: &mut &[u8], flags: Flags) -> Read<Regex> {
        self.depth += 1;
        if self.depth > MAX_HEIGHT {
            return Err("this pattern nests too deep, or a definition uses itself".into());
        }
        let mut choices = vec![self.sequence(rest, flags)?];
        while eat(rest, b"|") {
            choices.push(self.sequence(rest, flags)?);
        }
        self.depth -= 1;
        within_limits(Regex::choice(choices))
    }

    fn sequence(&mut self, rest: &mut &[u8], flags: Flags) -> Read<Regex> {
        let mut parts: Vec<Regex> = Vec::new();
        loop {
            skip_comments(rest, flags);
            match rest {
                [] | [b'|' | b')' | b'/', ..] => break,
                [b'$'] if self.depth == 1 => break,
                _ => {}
            }
            let part = match repetition(rest)? {
                Some((least, most)) => {
                    parts.pop().ok_or("there is nothing here to repeat")?.repeat(least, most)
                }
                None => self.atom(rest, flags)?,
            };
            parts.push(within_limits(part)?);
        }
        if parts.is_empty() {
            return Err("a part of this pattern is empty".into());
        }
        Ok(Regex::sequence(parts))
    }

    fn atom(&mut self, rest: &mut &[u8], mut flags: Flags) -> Read<Regex> {
        if eat(rest, b"(") {
            if eat(rest, b"?") {
                flags = read_flags(rest, flags)?;
            }
            let inside = self.choice(rest, flags)?;
            return eat(rest, b")").then_some(inside).ok_or("expected `)` in this pattern".into());
        }
        if eat(rest, b"\"") {
            let mut bytes = Vec::new();
            while !eat(rest, b"\"") {
                bytes.push(byte(rest).ok_or("a `\"` in this pattern is never closed")?);
            }
            return Ok(Regex::text(&bytes, flags.ignores_case));
        }
        if eat(rest, b"{") {
            let name = until(rest, b"}").ok_or("a `{` in this pattern is never closed")?;
            return self.named(&String::from_utf8_lossy(name), flags);
        }
        if eat(rest, b".") {
            let excluded = Bytes::of((!flags.dot_is_all).then_some(b'\n'));
            return Ok(Regex::Set(Bytes::ALL.without(excluded)));
        }
        if rest.starts_with(b"[") {
            let mut bytes = class(rest, flags)?;
            loop {
                bytes = match () {
                    () if eat(rest, b"{-}") => bytes.without(class(rest, flags)?),
                    () if eat(rest, b"{+}") => bytes.or(class(rest, flags)?),
                    () => return Ok(Regex::set(bytes)),
                };
            }
        }
        let byte = byte(rest).ok_or("this pattern ends in a backslash")?;
        Ok(Regex::text(&[byte], flags.ignores_case))
    }

    fn named(&mut self, name: &str, flags: Flags) -> Read<Regex> {
        let unknown = || format!("`{{{name}}}` is not defined");
        let (&name, text) = self.definitions.get_key_value(name).ok_or_else(unknown)?;
        if let Some(definition) = self.read.get(&(name, flags)) {
            return Ok(Regex::Named(definition.clone()));
        }
        let rest = &mut text.as_bytes();
        let body = self.choice(rest, flags)?;
        if !rest.is_empty() {
            return Err(format!("the definition of `{name}` has a stray `/` or `)`"));
        }
        let (size, height) = (body.size(), body.height());
        let definition = Rc::new(Definition { name: name.to_owned(), body, size, height });
        self.read.insert((name, flags), definition.clone());
        Ok(Regex::Named(definition))
    }
}

/// The length of the pattern that starts `text`: up to white space that nothing encloses.
pub(super) fn length(text: &str) -> usize {
    let (rest, mut flags, mut outer) = (&mut text.as_bytes(), Flags::default(), Vec::new());
    loop {
        skip_comments(rest, flags);
        match rest.first() {
            None | Some(b' ' | b'\t' | b'\r' | b'\n') => return text.len() - rest.len(),
            Some(b'[') => _ = class(rest, flags),
            _ if eat(rest, b"\"") => while !eat(rest, b"\"") && byte(rest).is_some() {},
            _ if eat(rest, b"(") => {
                outer.push(flags);
                if eat(rest, b"?") {
                    flags = read_flags(rest, flags).unwrap_or(flags);
                }
            }
            _ if eat(rest, b")") => flags = outer.pop().unwrap_or(flags),
            _ => _ = byte(rest),
        }
    }
}

fn within_limits(regex: Regex) -> Read<Regex> {
    let fits = regex.height() <= MAX_HEIGHT && regex.size() <= MAX_SIZE;
    fits.then_some(regex).ok_or("this pattern is too large".into())
}
