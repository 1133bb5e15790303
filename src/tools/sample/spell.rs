//! Tokens as text that the grammar's lexer reads back.

use fastrand::Rng;
use regex_syntax::hir::{Class, Hir, HirKind};

use super::{below, pick};
use crate::grammar::{Grammar, Matcher, Spelling, TokenId};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::IdVec;

/// How many samples of a pattern are tried for one token.
const TRIES: usize = 200;

/// Spells sentences. The same seed gives the same texts.
pub(crate) struct Speller<'a, Lex> {
    grammar: &'a Grammar,
    patterns: IdVec<TokenId, Vec<Hir>>,
    /// Skipped texts to put between tokens, best first. The last is empty.
    separators: Vec<String>,
    random: Rng,
    lex: Lex,
}

impl<'a, Lex: FnMut(&str) -> Option<Vec<TokenId>>> Speller<'a, Lex> {
    /// `lex` gives the tokens of a text, or `None` if some of it matches nothing.
    pub(crate) fn new(grammar: &'a Grammar, seed: u64, mut lex: Lex) -> Self {
        let mut random = Rng::with_seed(seed);
        let mut patterns = IdVec::filled(Vec::new(), grammar.tokens.len());
        let mut separators = Vec::from([" ", "\t", "\n"].map(String::from));
        for pattern in &grammar.patterns {
            let hir = match &pattern.matcher {
                Matcher::Exact(text) => Some(Hir::literal(text.as_bytes())),
                Matcher::Regex(regex) => regex_syntax::parse(regex).ok(),
            };
            match (pattern.token, hir) {
                (Some(token), Some(hir)) => patterns[token].push(hir),
                (None, Some(hir)) => {
                    separators.extend((0..4).map(|_| sample(&hir, 0, &mut random)))
                }
                (_, None) => {}
            }
        }
        separators.retain(|text| lex(text).is_some_and(|tokens| tokens.is_empty()));
        separators.push(String::new());
        Self { grammar, patterns, separators, random, lex }
    }

    /// Fails on a token that no text spells, or none that stays apart from the token before it.
    pub(crate) fn spell(&mut self, tokens: &[TokenId]) -> Result<String, Diagnostic> {
        let mut text = String::new();
        let mut previous = 0;
        for index in 0..tokens.len() {
            previous =
                self.append(&mut text, previous, &tokens[index.saturating_sub(1)..=index])?;
        }
        // A match can reach across more than two tokens, as `...` does across three `.`.
        if (self.lex)(&text).as_deref() != Some(tokens) {
            let message = "cannot spell the sentence: its tokens run together";
            return Err(Diagnostic::error(message).note(HINT));
        }
        Ok(text)
    }

    /// Spells the last of `pair`, whose first begins at `previous`. Returns where it begins.
    fn append(
        &mut self,
        text: &mut String,
        previous: usize,
        pair: &[TokenId],
    ) -> Result<usize, Diagnostic> {
        let (id, length) = (pair[pair.len() - 1], text.len());
        let token = &self.grammar.tokens[id];
        for attempt in 0..TRIES {
            let word = match (&token.spelling, &self.patterns[id][..]) {
                (Spelling::Literal(word), _) if attempt == 0 => word.clone(),
                (_, []) => break,
                (_, patterns) => {
                    let pattern = &patterns[below(&mut self.random, patterns.len())];
                    sample(pattern, attempt, &mut self.random)
                }
            };
            if attempt < TRIES / 2 && (self.lex)(&word).as_deref() != Some(&[id]) {
                continue;
            }
            let skipped = if pair.len() == 1 { self.separators.len() - 1 } else { 0 };
            for separator in &self.separators[skipped..] {
                text.extend([separator.as_str(), &word]);
                if (self.lex)(&text[previous..]).as_deref() == Some(pair) {
                    return Ok(length + separator.len());
                }
                text.truncate(length);
            }
        }
        let message = format!("cannot spell `{}`", self.grammar.token_text(id));
        let cause = match pair {
            _ if self.patterns[id].is_empty() => "it has no spelling".to_owned(),
            [before, _] => {
                let before = self.grammar.token_text(*before);
                format!("no text tried reads as this token after `{before}`")
            }
            _ => "no text tried reads as this token".to_owned(),
        };
        Err(Diagnostic::error(message).label(token.span, cause).note(HINT))
    }
}

const HINT: &str = "`--tokens` writes token names instead of text";

/// A short random match of `hir`. Later attempts are longer and less plain.
fn sample(hir: &Hir, attempt: usize, random: &mut Rng) -> String {
    let mut bytes = Vec::new();
    let mut work = vec![(hir, 0)];
    while let Some((hir, depth)) = work.pop() {
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => {}
            HirKind::Literal(literal) => bytes.extend(&literal.0),
            HirKind::Class(class) => {
                let letter = character(class, attempt < TRIES / 4, random);
                bytes.extend(letter.encode_utf8(&mut [0; 4]).bytes());
            }
            HirKind::Repetition(repetition) => {
                // Nested repetitions multiply, so the inner ones are shorter.
                let spare = match depth {
                    0 => 4 + attempt as u32 / 16,
                    1 | 2 => 1 + attempt as u32 / 64,
                    _ => u32::from(bytes.len() + work.len() < 64),
                };
                let most = repetition.min.saturating_add(spare);
                let count = random.u32(repetition.min..=repetition.max.unwrap_or(most).min(most));
                work.extend((0..count).map(|_| (&*repetition.sub, depth + 1)));
            }
            HirKind::Capture(capture) => work.push((&capture.sub, depth)),
            HirKind::Concat(parts) => work.extend(parts.iter().rev().map(|part| (part, depth))),
            HirKind::Alternation(choices) => {
                // The first choice is mostly the ordinary one, and escapes come after it.
                let bound = if random.bool() { 1 } else { choices.len() };
                work.push((&choices[below(random, bound)], depth));
            }
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

fn character(class: &Class, is_plain: bool, random: &mut Rng) -> char {
    let mut ranges: Vec<(char, char)> = match class {
        Class::Unicode(class) => class.iter().map(|r| (r.start(), r.end())).collect(),
        Class::Bytes(class) => {
            let range = |r: &regex_syntax::hir::ClassBytesRange| (r.start().into(), r.end().into());
            class.iter().map(range).collect()
        }
    };
    let printable = ranges.iter().take_while(|range| range.0 <= '~');
    let printable: Vec<char> =
        printable.flat_map(|&(low, high)| low.max(' ')..=high.min('~')).collect();
    if is_plain && let Some(letter) = pick(random, &printable) {
        return letter;
    }
    ranges.truncate(64);
    pick(random, &ranges).map_or(' ', |(low, high)| random.char(low..=high))
}
