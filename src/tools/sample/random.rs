//! Grows a random sentence under an acceptance test that can only read from the beginning.
//!
//! Each short piece is tried in an abridged copy of its context, which costs the same anywhere in
//! the sentence, and is written again if it fails. The real text is tested each time it doubles.
//! An error that only the real text shows takes back the last stretch and makes its term rarer.

use std::collections::VecDeque;

use fastrand::Rng;

use super::Accept;
use super::derive::{Deriver, Open};
use super::shape::Shapes;
use crate::grammar::{RuleId, TokenId};

/// The tokens in one piece.
const PIECE: usize = 64;
/// The most real tokens that a context keeps for one open term.
const MAX_KEPT: usize = 4096;
/// Failures in a row after which a sentence or a stretch is given up.
const TRIES: usize = 64;
/// Failures in a row after which a piece is given up, and the ones before it are written again.
const PIECE_TRIES: usize = 12;
/// How many pieces can be taken back.
const HISTORY: usize = 32;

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

/// A place to go on from.
#[derive(Clone)]
struct Mark {
    open: Vec<Open>,
    length: usize,
    /// Tokens that end the sentence from here, and that the test has accepted.
    ending: Option<Vec<TokenId>>,
}

impl Grower<'_, '_> {
    fn grow(&mut self, start: RuleId, size: usize) -> Option<Vec<TokenId>> {
        self.deriver.rewind(&[], 0);
        self.deriver.call(start, size, true);
        let mut sure = self.mark();
        let (mut stretch, mut failures) = (PIECE, 0);
        while failures < TRIES {
            let mut reached = self.add_stretch(&sure, stretch);
            match &reached.ending {
                Some(ending) if failures % 2 == 0 => self.deriver.tokens.extend(ending),
                _ => self.close(failures),
            }
            if let Err(index) = (self.accept)(&self.deriver.tokens) {
                self.blame(index);
                (stretch, failures) = (stretch.div_ceil(2), failures + 1);
            } else if reached.open.is_empty() {
                return Some(std::mem::take(&mut self.deriver.tokens));
            } else if reached.length == sure.length && sure.ending.is_some() {
                failures += 1;
            } else {
                reached.ending = Some(self.deriver.tokens[reached.length..].to_vec());
                (stretch, failures) = ((4 * stretch).min(reached.length).max(1), 0);
                sure = reached;
            }
            self.deriver.rewind(&sure.open, sure.length);
        }
        let mut tokens = std::mem::take(&mut self.deriver.tokens);
        tokens.extend(sure.ending?);
        Some(tokens)
    }

    /// Writes about `size` tokens after `from`, backing out of dead ends.
    fn add_stretch(&mut self, from: &Mark, size: usize) -> Mark {
        let mut history = VecDeque::new();
        let (mut last, mut furthest, mut dead_ends) = (from.clone(), from.length, 0);
        while last.length < from.length + size && !last.open.is_empty() && dead_ends < HISTORY {
            if let Some(next) = self.add_piece(&last, size.min(PIECE)) {
                if next.length > furthest {
                    (furthest, dead_ends) = (next.length + PIECE, 0);
                }
                history.push_back(std::mem::replace(&mut last, next));
                history.drain(..history.len().saturating_sub(HISTORY));
            } else {
                dead_ends += 1;
                let earlier = history.drain(history.len().saturating_sub(dead_ends)..).next();
                last = earlier.unwrap_or(last);
                self.deriver.rewind(&last.open, last.length);
            }
        }
        last
    }

    /// Writes about `size` more tokens that the test accepts in their abridged context.
    fn add_piece(&mut self, from: &Mark, size: usize) -> Option<Mark> {
        let (mut open, length) = (from.open.clone(), from.length);
        let mut kept = PIECE;
        let mut context = self.context(kept);
        // A piece as long as its context keeps the time linear under deep nesting.
        let mut size = size.max(context.len()).max(open.len());
        for failures in 0..PIECE_TRIES {
            self.deriver.advance(length + size);
            let mut reached = self.mark();
            self.close(failures);
            let probe = [&context, &self.deriver.tokens[length..]].concat();
            let error = (self.accept)(&probe).err();
            let error = error.map(|index| index.checked_sub(context.len()));
            // Where even the fullest context is rejected, only the real text can tell.
            if error.is_none() || (error == Some(None) && kept == MAX_KEPT) {
                reached.ending = Some(self.deriver.tokens[reached.length..].to_vec());
                self.deriver.rewind(&reached.open, reached.length);
                return Some(reached);
            }
            // The innermost terms may be unable to grow at all: let ever more of them end.
            if let Some(excess) = failures.checked_sub(PIECE_TRIES / 2) {
                let inner = open.iter_mut().rev().take(1 << excess);
                inner.filter(|open| !open.is_outermost).for_each(|open| open.starve(length, 0));
            }
            self.deriver.rewind(&open, length);
            if let Some(Some(offset)) = error {
                size = offset.min(size / 2).max(2);
            } else {
                kept = MAX_KEPT.min(8 * kept);
                context = self.context(kept);
            }
        }
        None
    }

    fn mark(&self) -> Mark {
        Mark { open: self.deriver.open.clone(), length: self.deriver.tokens.len(), ending: None }
    }

    fn blame(&mut self, index: usize) {
        let writers = &self.deriver.writers;
        if let Some(&term) = writers.get(index).or(writers.last()) {
            self.deriver.blame[term] = self.deriver.blame[term].saturating_add(1);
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

    /// The text so far, in which each open term that has read more than `kept` tokens has its
    /// shortest beginning instead.
    fn context(&self, kept: usize) -> Vec<TokenId> {
        let (shapes, tokens) = (self.deriver.shapes, &self.deriver.tokens);
        let mut context = Vec::new();
        for (depth, open) in self.deriver.open.iter().enumerate() {
            let inner: Option<&Open> = self.deriver.open.get(depth + 1);
            let to = inner.map_or(tokens.len(), |inner| inner.from);
            let is_near = |from: &usize| to - from <= kept;
            if is_near(&open.from) {
                context.extend(&tokens[open.from..to]);
            } else if let Some(from) = open.items.into_iter().flatten().find(is_near) {
                shapes.write_shortest(&shapes.terms[open.term].inputs[..1], &mut context);
                context.extend(&tokens[from..to]);
            } else {
                let done = open.begun - usize::from(inner.is_some());
                shapes.write_shortest(&shapes.terms[open.term].inputs[..done], &mut context);
            }
        }
        context
    }
}
