//! Grows a random sentence under an acceptance test that can only read from the beginning.
//!
//! Each short piece is tried in an abridged copy of its context, which costs the same anywhere in
//! the sentence, and is written again if it fails. The real text is tested each time it doubles.
//! An error that only the real text shows takes back the last stretch and makes its term rarer.

use fastrand::Rng;

use super::Accept;
use super::derive::{Deriver, Open};
use super::shape::Shapes;
use crate::grammar::{RuleId, TokenId};

/// The tokens in one piece.
const PIECE: usize = 64;
/// Failures in a row after which a piece or a stretch is given up.
const TRIES: usize = 64;

pub(super) fn sentence(
    shapes: &Shapes,
    start: RuleId,
    size: usize,
    random: &mut Rng,
    accept: Accept,
) -> Option<Vec<TokenId>> {
    let deriver = Deriver::new(shapes, random);
    let mut grower = Grower { deriver, accept };
    let mut best: Option<Vec<TokenId>> = None;
    for attempt in 0..TRIES {
        // Where nothing of this size is accepted, something shorter or longer may be.
        let room = match best {
            None if attempt >= TRIES / 2 => attempt - TRIES / 2,
            _ => size,
        };
        let found = grower.grow(start, room).into_iter().chain(best);
        best = found.min_by_key(|tokens| tokens.len().abs_diff(size));
        if let Some(tokens) = &best
            && (tokens.len().abs_diff(size) <= size / 20 || attempt * tokens.len() > 1 << 20)
        {
            break;
        }
    }
    best
}

struct Grower<'a, 'b> {
    deriver: Deriver<'a>,
    accept: Accept<'b>,
}

impl Grower<'_, '_> {
    fn grow(&mut self, start: RuleId, size: usize) -> Option<Vec<TokenId>> {
        self.deriver.rewind(&[], 0);
        self.deriver.call(start, size, true);
        // The first `length` tokens and `ending` are an accepted sentence.
        let (mut open, mut length, mut ending) = (self.deriver.open.clone(), 0, None);
        let (mut stretch, mut failures) = (PIECE, 0);
        while failures < TRIES {
            while self.deriver.tokens.len() < length + stretch && !self.deriver.open.is_empty() {
                self.add_piece(stretch.min(PIECE));
            }
            let (reached, written) = (self.deriver.open.clone(), self.deriver.tokens.len());
            self.close(failures);
            if let Err(index) = (self.accept)(&self.deriver.tokens) {
                let writers = &self.deriver.writers;
                if let Some(&term) = writers.get(index).or(writers.last()) {
                    self.deriver.blame[term] = self.deriver.blame[term].saturating_add(1);
                }
                (stretch, failures) = (stretch.div_ceil(2), failures + 1);
            } else if reached.is_empty() {
                return Some(std::mem::take(&mut self.deriver.tokens));
            } else {
                ending = Some(self.deriver.tokens[written..].to_vec());
                (open, length) = (reached, written);
                (stretch, failures) = ((4 * stretch).min(length), 0);
            }
            self.deriver.rewind(&open, length);
        }
        let mut tokens = std::mem::take(&mut self.deriver.tokens);
        tokens.extend(ending?);
        Some(tokens)
    }

    /// Writes about `size` more tokens, which the test accepts in their abridged context if any do.
    fn add_piece(&mut self, size: usize) {
        let (mut open, length) = (self.deriver.open.clone(), self.deriver.tokens.len());
        let mut probe = self.context();
        let context = probe.len();
        // A piece as long as its context keeps the time linear under deep nesting.
        let mut size = size.max(context).max(open.len());
        for failures in 0..TRIES {
            self.deriver.advance(length + size);
            let (reached, written) = (self.deriver.open.clone(), self.deriver.tokens.len());
            self.close(failures);
            probe.truncate(context);
            probe.extend(&self.deriver.tokens[length..]);
            match (self.accept)(&probe) {
                Err(index) if index >= context && failures + 1 < TRIES => {
                    size = (index - context).min(size / 2).max(2);
                }
                _ => return self.deriver.rewind(&reached, written),
            }
            // The innermost terms may be unable to grow at all: let ever more of them end.
            if let Some(excess) = failures.checked_sub(TRIES / 4) {
                let starved = open.iter_mut().rev().take(1 + excess / 2);
                starved.for_each(|open| open.starve(length, 0));
            }
            self.deriver.rewind(&open, length);
        }
    }

    /// Ends the sentence soon; less soon after failures, as the shortest ending may be at fault.
    fn close(&mut self, failures: usize) {
        let (at, slack) = (self.deriver.tokens.len(), failures % 2 * failures);
        for open in &mut self.deriver.open {
            open.starve(at, slack);
        }
        self.deriver.advance(usize::MAX);
    }

    /// The text so far, in which each open term with a long beginning has its shortest instead.
    fn context(&self) -> Vec<TokenId> {
        let (shapes, tokens) = (self.deriver.shapes, &self.deriver.tokens);
        let mut context = Vec::new();
        for (depth, open) in self.deriver.open.iter().enumerate() {
            let inner: Option<&Open> = self.deriver.open.get(depth + 1);
            let text = &tokens[open.from..inner.map_or(tokens.len(), |inner| inner.from)];
            if text.len() <= PIECE {
                context.extend(text);
            } else {
                let done = open.begun - usize::from(inner.is_some());
                shapes.write_shortest(&shapes.terms[open.term].inputs[..done], &mut context);
            }
        }
        context
    }
}
