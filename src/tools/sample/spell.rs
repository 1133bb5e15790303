//! Tokens as text that the grammar's scanner reads back.
//!
//! Each token gets a random word, after the first separator with which the scanner, asking the
//! parser as it always does, still reads both that token and the one before. So a tight rule gets
//! no spaces, and a name never comes out as a keyword.

use fastrand::Rng;

use super::below;
use super::judge::{Judge, MachineJudge, MachineState, Pair, code};
use super::word::{TRIES, Word};
use crate::grammar::{Grammar, Spelling, TokenId};
use crate::runtime::{Cursor, END, Fit, Lexicon, Scanner};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::IdVec;

const HINT: &str = "`--tokens` writes token names instead of text";

/// Spells sentences. The same seed gives the same texts.
pub(crate) struct Speller<'a> {
    grammar: &'a Grammar,
    scanner: Scanner<'a>,
    words: IdVec<TokenId, Vec<Word>>,
    /// Texts to put between tokens, best first.
    separators: Vec<Vec<u8>>,
    random: Rng,
}

/// Why a sentence has no text.
pub(super) struct Unspelt {
    pub(super) error: Diagnostic,
    /// The neighbours to avoid, if another sentence could do.
    pub(super) pair: Option<Pair>,
}

/// Where the scanner and the parser stand before some token.
#[derive(Clone)]
struct Place {
    index: usize,
    cursor: Cursor,
    state: MachineState,
}

/// A sentence whose text is being written.
struct Draft<'a> {
    judge: &'a MachineJudge<'a>,
    tokens: &'a [TokenId],
    text: Vec<u8>,
    /// Before the last token that has its word. The next word may still change how that reads.
    settled: Place,
}

impl<'a> Speller<'a> {
    pub(crate) fn new(grammar: &'a Grammar, lexicon: Lexicon<'a>, seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let mut words: IdVec<TokenId, _> = grammar.tokens.iter().map(|_| Vec::new()).collect();
        let mut separators = Vec::from([" ", "\t", "\n"].map(Vec::from));
        for pattern in &grammar.patterns {
            let word = Word::new(pattern);
            match pattern.token {
                Some(token) => words[token].push(word),
                None => separators.extend((0..4).map(|_| word.sample(0, &mut random))),
            }
        }
        separators.push(Vec::new());
        Self { grammar, scanner: Scanner::new(lexicon), words, separators, random }
    }

    pub(super) fn spell(
        &mut self,
        judge: &MachineJudge,
        tokens: &[TokenId],
    ) -> Result<Vec<u8>, Unspelt> {
        let start = Place { index: 0, cursor: Cursor::default(), state: judge.start() };
        let mut draft = Draft { judge, tokens, text: Vec::new(), settled: start.clone() };
        let (layout, mut level) = (self.grammar.indent.as_ref(), 0_usize);
        for (index, &token) in tokens.iter().enumerate() {
            match layout {
                Some(layout) if token == layout.newline => draft.text.push(b'\n'),
                Some(layout) if token == layout.indent => level += 1,
                Some(layout) if token == layout.dedent => level = level.saturating_sub(1),
                _ => self.append(&mut draft, index, level)?,
            }
        }

        // The last token may want something after it.
        let length = draft.text.len();
        for separator in [Vec::new()].into_iter().chain(self.separators.clone()) {
            draft.text.truncate(length);
            draft.text.extend(separator);
            if self.read(&draft, draft.settled.clone(), tokens.len()).is_ok() {
                break;
            }
        }
        // A match can reach across more than two tokens, as `...` does across three `.`.
        match self.read(&draft, start, tokens.len()) {
            Ok(_) => Ok(draft.text),
            Err(index) => Err(self.unspelt(tokens, index)),
        }
    }

    /// Spells the token at `index`, which stands in `level` indented blocks.
    fn append(&mut self, draft: &mut Draft, index: usize, level: usize) -> Result<(), Unspelt> {
        let (id, length) = (draft.tokens[index], draft.text.len());
        let is_layout =
            |before: usize| self.grammar.tokens[draft.tokens[before]].spelling == Spelling::Layout;
        let indentation = index.checked_sub(1).is_none_or(is_layout).then(|| b"    ".repeat(level));

        let mut furthest = 0;
        for attempt in 0..TRIES * usize::from(!self.words[id].is_empty()) {
            let word = &self.words[id][below(&mut self.random, self.words[id].len())];
            let text = match &self.grammar.tokens[id].spelling {
                Spelling::Literal(text) if attempt == 0 => {
                    self.grammar.literal_bytes(text).to_vec()
                }
                _ => word.sample(attempt, &mut self.random),
            };
            let sequel = word.sequel(&mut self.random);
            for choice in 0..if indentation.is_some() { 1 } else { self.separators.len() } {
                draft.text.extend(indentation.as_ref().unwrap_or(&self.separators[choice]));
                let span = draft.text.len()..draft.text.len() + text.len();
                draft.text.extend(text.iter().chain(&sequel));
                match self.read(draft, draft.settled.clone(), index) {
                    Ok((place, found)) if found == span => {
                        draft.text.truncate(span.end);
                        draft.settled = place;
                        return Ok(());
                    }
                    outcome => furthest = furthest.max(outcome.err().unwrap_or(index)),
                }
                draft.text.truncate(length);
            }
        }
        let failed = if self.words[id].is_empty() { index } else { furthest };
        Err(self.unspelt(draft.tokens, failed.max(draft.settled.index + 1).min(index)))
    }

    /// Scans from `place` through the token at `last`, or the end. Gives the place before that
    /// token and its span, or the index of the first token that reads wrongly.
    fn read(
        &mut self,
        draft: &Draft,
        mut place: Place,
        last: usize,
    ) -> Result<(Place, std::ops::Range<usize>), usize> {
        self.scanner.forget();
        loop {
            let mut parser = |code| draft.judge.fit(&place.state, code);
            let scanned = self.scanner.scan(&draft.text, place.cursor, &mut parser);
            let token = draft.tokens.get(place.index).copied();
            let is_adjacent = scanned.start == place.cursor.offset || token.is_none();
            let least = if is_adjacent { Fit::Adjacent } else { Fit::Anywhere };
            if scanned.code != token.map_or(END, code) || parser(scanned.code) < least {
                return Err(place.index);
            }
            match token.filter(|_| place.index < last) {
                Some(token) => _ = draft.judge.read(&mut place.state, token),
                None => return Ok((place, scanned.start..scanned.next.offset)),
            }
            (place.index, place.cursor) = (place.index + 1, scanned.next);
        }
    }

    fn unspelt(&self, tokens: &[TokenId], index: usize) -> Unspelt {
        let pair @ [before, own] = [tokens[..index].last().copied(), tokens.get(index).copied()];
        let Some(id) = own.or(before) else {
            return Unspelt { error: Diagnostic::error("cannot spell an empty input"), pair: None };
        };
        let token = &self.grammar.tokens[id];
        let has_spelling = !self.words[id].is_empty() || token.spelling == Spelling::Layout;
        let cause = match pair {
            _ if token.spelling == Spelling::Hook => {
                "only a hook in Rust knows its text".to_owned()
            }
            _ if !has_spelling => "it has no spelling".to_owned(),
            [Some(before), Some(_)] => {
                let before = self.grammar.token_text(before);
                format!("no text tried reads as this token after `{before}`")
            }
            [_, None] => "no text tried reads as this token and then ends".to_owned(),
            [None, _] => "no text tried reads as this token".to_owned(),
        };
        let message = format!("cannot spell `{}`", self.grammar.token_text(id));
        let error = Diagnostic::error(message).label(token.span, cause).note(HINT);
        Unspelt { error, pair: has_spelling.then_some(pair) }
    }
}
