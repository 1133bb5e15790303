//! The reader of `--tokens`: each word is a token's name, or a literal with or without quotes.

use super::buffer::Buffer;
use super::escape::unescape;
use crate::grammar::{Grammar, Spelling, TokenId};
use crate::support::diagnostic::Span;
use crate::support::id::IndexMap;

/// The longest way to write one byte of a literal.
const LONGEST_ESCAPE: usize = r"\u{00000a}".len();

pub(crate) struct Words {
    /// Names, and the literals that no name hides.
    bare: IndexMap<String, TokenId>,
    literals: IndexMap<String, TokenId>,
    /// No literal is longer in quotes.
    longest_quoted: usize,
}

impl Words {
    pub(crate) fn new(grammar: &Grammar) -> Self {
        let mut literals = IndexMap::default();
        let mut names = Vec::new();
        for (id, token) in grammar.tokens.entries() {
            match &token.spelling {
                Spelling::Error | Spelling::End => continue,
                Spelling::Literal(text) => _ = literals.insert(text.clone(), id),
                Spelling::Pattern | Spelling::External | Spelling::Hook | Spelling::Layout => {}
            }
            names.extend(token.name.clone().map(|name| (name, id)));
        }
        let mut bare = literals.clone();
        bare.extend(names);
        let longest = literals.keys().map(String::len).max().unwrap_or(0);
        Self { bare, literals, longest_quoted: longest * LONGEST_ESCAPE + 2 }
    }

    /// The plainest word that reads as `token`.
    pub(crate) fn word(&self, grammar: &Grammar, token: TokenId) -> String {
        match (&grammar.tokens[token].name, &grammar.tokens[token].spelling) {
            (None, Spelling::Literal(text)) => {
                let is_plain =
                    !text.contains(|part: char| part.is_whitespace() || part.is_control());
                let is_own = self.bare.get(text) == Some(&token);
                let escaped = || format!("{text:?}").replace(' ', r"\x20");
                if is_plain && is_own { text.clone() } else { escaped() }
            }
            _ => grammar.token_text(token),
        }
    }

    /// The word after `from` and the token that it names, if any; `None` at the end.
    pub(super) fn scan(&self, buffer: &mut Buffer, from: usize) -> Option<(Option<TokenId>, Span)> {
        let mut start = from;
        while let Some(space) = Some(buffer.character(start)?).filter(|it| it.is_whitespace()) {
            start += space.len_utf8();
        }
        let mut end = start;
        while let Some(next) = buffer.character(end).filter(|next| !next.is_whitespace()) {
            end += next.len_utf8();
        }
        let word = buffer.text(Span { start, end });
        let bare = word.and_then(|word| Some((*self.bare.get(word)?, end)));
        let (token, quoted_end) = bare.or_else(|| self.quoted(buffer, start)).unzip();
        Some((token, Span { start, end: quoted_end.unwrap_or(end) }))
    }

    /// A literal in quotes, which may hold spaces. It is tried with its escapes read and then as
    /// it stands, so that `'\n'`, `'\''` and `'''` all work.
    fn quoted(&self, buffer: &mut Buffer, start: usize) -> Option<(TokenId, usize)> {
        let quote = buffer.character(start).filter(|first| matches!(first, '"' | '\''))?;
        let mut end = start + 1;
        while end - start < self.longest_quoted {
            let next = buffer.character(end).filter(|next| !matches!(next, '\n' | '\r'))?;
            end += next.len_utf8();
            if next == quote && buffer.character(end).is_none_or(char::is_whitespace) {
                let inside = buffer.text(Span { start: start + 1, end: end - 1 })?;
                let escaped = unescape(inside).and_then(|text| self.literals.get(&text));
                if let Some(&token) = escaped.or_else(|| self.literals.get(inside)) {
                    return Some((token, end));
                }
            }
        }
        None
    }

    pub(super) fn nearest(&self, word: &str) -> Option<&str> {
        let word = word.trim_matches(['"', '\'']).to_lowercase();
        let similar = self.bare.keys().filter(|known| known.len().abs_diff(word.len()) <= 4);
        let distance = |known: &str| strsim::osa_distance(&word, &known.to_lowercase());
        let (distance, known) = similar.map(|known| (distance(known), known)).min()?;
        (distance <= word.chars().count() / 3).then_some(known)
    }
}
