//! Writes a flex pattern in the notation of a `.qg` grammar.
//!
//! Flex matches bytes. Where every pattern treats all bytes beyond ASCII alike, or spells whole
//! characters with them, the grammar can match text: `[^"]` then takes a character for a byte.

use std::rc::Rc;

use super::regex::{Bytes, Definition, Regex};
use crate::grammar::escape::quote_bytes;
use crate::support::id::HashSet;

/// How tightly the place of a pattern binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    Choice,
    Sequence,
    Repeated,
}

pub(super) struct Printer {
    is_bytes: bool,
    /// The definitions that have a `%pattern` line, with their names there.
    named: Vec<(Rc<Definition>, String)>,
    names: HashSet<String>,
    lines: String,
}

/// Whether the pattern tells apart the bytes within a character.
pub(super) fn needs_bytes(regex: &Regex) -> bool {
    match regex {
        Regex::Text { bytes, .. } => str::from_utf8(bytes).is_err(),
        Regex::Set(bytes) => {
            ![Bytes::default(), Bytes::NON_ASCII].contains(&bytes.and(Bytes::NON_ASCII))
        }
        _ => regex.parts().iter().any(needs_bytes),
    }
}

impl Printer {
    pub(super) fn new(is_bytes: bool) -> Self {
        let lines = if is_bytes { "%bytes\n" } else { "" }.to_owned();
        Self { is_bytes, named: Vec::new(), names: HashSet::default(), lines }
    }

    /// `%bytes` if it is needed, and a `%pattern` for each definition that was used.
    pub(super) fn finish(self) -> String {
        self.lines
    }

    /// The pattern between slashes.
    pub(super) fn pattern(&mut self, regex: &Regex) -> String {
        format!("/{}/", self.write(regex, Place::Choice))
    }

    /// A literal for a fixed text, else a pattern.
    pub(super) fn literal_or_pattern(&mut self, regex: &Regex) -> String {
        match regex {
            Regex::Text { bytes, ignores_case: false } if bytes.is_ascii() => quote_bytes(bytes),
            _ => self.pattern(regex),
        }
    }

    fn write(&mut self, regex: &Regex, place: Place) -> String {
        let (text, loosest) = match regex {
            Regex::Text { bytes, ignores_case } => {
                let characters: Vec<char> = match str::from_utf8(bytes) {
                    Ok(text) if !self.is_bytes => text.chars().collect(),
                    _ => bytes.iter().copied().map(char::from).collect(),
                };
                let text: String = characters.iter().map(|&it| self.escape(it, false)).collect();
                match characters.len() {
                    0 => ("(?:)".to_owned(), Place::Repeated),
                    _ if *ignores_case => (format!("(?i:{text})"), Place::Repeated),
                    1 => (text, Place::Repeated),
                    _ => (text, Place::Sequence),
                }
            }
            Regex::Set(bytes) => (self.class(*bytes), Place::Repeated),
            Regex::Sequence(parts) => (
                parts.iter().map(|part| self.write(part, Place::Sequence)).collect(),
                Place::Sequence,
            ),
            Regex::Choice(choices) => {
                let choices = choices.iter().map(|choice| self.write(choice, Place::Choice));
                (Vec::from_iter(choices).join("|"), Place::Choice)
            }
            Regex::Repeat(part, least, most) => {
                let count = match (least, most) {
                    (0, None) => "*".to_owned(),
                    (1, None) => "+".to_owned(),
                    (0, Some(1)) => "?".to_owned(),
                    (_, None) => format!("{{{least},}}"),
                    (_, Some(most)) if most == least => format!("{{{least}}}"),
                    (_, Some(most)) => format!("{{{least},{most}}}"),
                };
                (self.write(part, Place::Repeated) + &count, Place::Sequence)
            }
            Regex::Named(definition) => (format!("(?&{})", self.name(definition)), Place::Repeated),
        };
        if place > loosest { format!("({text})") } else { text }
    }

    /// A definition that is used both with and without a flag has two names.
    fn name(&mut self, definition: &Rc<Definition>) -> String {
        if let Some((_, name)) = self.named.iter().find(|(it, _)| Rc::ptr_eq(it, definition)) {
            return name.clone();
        }
        let mut name = definition.name.replace('-', "_");
        while !self.names.insert(name.clone()) {
            name.push('_');
        }
        let body = self.pattern(&definition.body);
        self.lines += &format!("%pattern {name} {body}\n");
        self.named.push((definition.clone(), name.clone()));
        name
    }

    fn class(&self, bytes: Bytes) -> String {
        // Of the ASCII bytes that are in the set and those that are not, it lists the fewer.
        let is_wide = bytes.and(Bytes::NON_ASCII) == Bytes::NON_ASCII;
        let (inside, outside) = (bytes.without(Bytes::NON_ASCII), Bytes::ALL.without(bytes));
        let (opening, listed) = match is_wide {
            true if outside.is_empty() => return "(?s:.)".to_owned(),
            true if outside == Bytes::of(*b"\n") => return ".".to_owned(),
            true if outside.iter().count() < 64 => ("[^", outside),
            true => ("[[:^ascii:]", inside),
            false => ("[", bytes),
        };

        let (mut text, listed) = (opening.to_owned(), Vec::from_iter(listed.iter()));
        for run in listed.chunk_by(|low, high| high - low == 1) {
            let escape = |byte: &u8| self.escape(char::from(*byte), true);
            text += &match run {
                [low, _, .., high] => format!("{}-{}", escape(low), escape(high)),
                _ => run.iter().map(escape).collect(),
            };
        }
        text + "]"
    }

    fn escape(&self, character: char, in_class: bool) -> String {
        let special = if in_class { r"\/[]^-&~" } else { r"\/[]^$.|?*+(){}" };
        match character {
            '\t' | '\n' | '\r' => character.escape_default().to_string(),
            _ if special.contains(character) => format!("\\{character}"),
            ' '..='~' => character.to_string(),
            _ if character.is_ascii() || self.is_bytes => {
                format!("\\x{:02x}", u32::from(character))
            }
            _ if character.is_alphanumeric() => character.to_string(),
            _ => character.escape_unicode().to_string(),
        }
    }
}
