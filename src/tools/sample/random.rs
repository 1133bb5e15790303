//! Grows a random sentence that the parser takes.
//!
//! The sentence grows by short pieces. The parser reads each piece from where it stood, then a
//! quick ending after it, and a piece that fails is written again. No failure costs more than a
//! few pieces, so the time is linear. The whole text is confirmed each time it doubles.

use std::collections::VecDeque;

use fastrand::Rng;

use super::derive::{Deriver, Open};
use super::judge::Judge;
use super::shape::Shapes;
use crate::grammar::{RuleId, TokenId};

/// The tokens in one piece.
const PIECE: usize = 64;
/// Failures in a row after which a sentence or a stretch is given up.
const TRIES: usize = 64;
/// Failures in a row after which a piece is given up, and the ones before it are written again.
const PIECE_TRIES: usize = 12;
/// How many pieces can be taken back.
const HISTORY: usize = 32;
/// Failed pieces after which the size asked for is no longer tried anew.
const PATIENCE: usize = 2000;

pub(super) fn sentence(
    shapes: &Shapes,
    start: RuleId,
    size: usize,
    random: &mut Rng,
    judge: &impl Judge,
) -> Option<Vec<TokenId>> {
    let deriver = Deriver::new(shapes, random);
    let mut grower = Grower { deriver, judge, failed_pieces: 0 };
    let mut best: Option<Vec<TokenId>> = None;
    for attempt in 0..TRIES {
        let is_tired = grower.failed_pieces > PATIENCE;
        // Where nothing of this size is accepted, something shorter or longer may be.
        let room = match best {
            Some(_) if is_tired => break,
            None if is_tired || attempt >= TRIES / 2 => attempt % (TRIES / 2),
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

struct Grower<'a, J> {
    deriver: Deriver<'a>,
    judge: &'a J,
    failed_pieces: usize,
}

/// A place to go on from.
#[derive(Clone)]
struct Mark<State> {
    open: Vec<Open>,
    length: usize,
    state: State,
    /// Tokens that end the sentence from here, and that the parser has accepted.
    ending: Option<Vec<TokenId>>,
    /// The length at the last place that had an ending.
    ended_at: usize,
}

impl<J: Judge> Grower<'_, J> {
    fn grow(&mut self, start: RuleId, size: usize) -> Option<Vec<TokenId>> {
        self.deriver.rewind(&[], 0);
        self.deriver.call(start, size, true);
        let mut sure = self.mark(self.judge.start(), 0);
        let (mut stretch, mut failures) = (PIECE, 0);
        while failures < TRIES {
            let mut reached = self.add_stretch(&sure, stretch);
            match &reached.ending {
                Some(ending) if failures % 2 == 0 => self.deriver.tokens.extend(ending),
                _ => self.close(failures),
            }
            let (tokens, length) = (&self.deriver.tokens, reached.length);
            let ended = self.judge.ends_with(&reached.state, &tokens[length..]);
            let verdict = ended.map_err(|it| length + it).and_then(|()| self.judge.confirm(tokens));

            if let Err(index) = verdict {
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
    fn add_stretch(&mut self, from: &Mark<J::State>, size: usize) -> Mark<J::State> {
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

    /// Writes about `size` more tokens that the parser reads.
    fn add_piece(&mut self, from: &Mark<J::State>, size: usize) -> Option<Mark<J::State>> {
        let (mut open, length) = (from.open.clone(), from.length);
        // A piece as long as the nesting is deep pays for copying the open terms.
        let mut size = size.max(open.len());
        for failures in 0..PIECE_TRIES {
            self.deriver.advance(length + size);
            let offset = match self.try_piece(from, failures) {
                Ok(reached) => return Some(reached),
                Err(offset) => offset,
            };
            self.failed_pieces += 1;

            // The innermost terms may be unable to grow at all: let ever more of them end.
            if let Some(excess) = failures.checked_sub(PIECE_TRIES / 2) {
                let inner = open.iter_mut().rev().take(1 << excess);
                inner.filter(|open| !open.is_outermost).for_each(|open| open.starve(length, 0));
            }
            self.deriver.rewind(&open, length);
            size = offset.min(size / 2).max(2);
        }
        None
    }

    /// Judges what was written since `from`. Fails with the number of tokens that were good.
    fn try_piece(
        &mut self,
        from: &Mark<J::State>,
        failures: usize,
    ) -> Result<Mark<J::State>, usize> {
        let state = self.judge.after(&from.state, &self.deriver.tokens[from.length..])?;
        let mut reached = self.mark(state, from.ended_at);

        // Along a right-recursive list an ending costs ever more, so it is tried ever less often.
        let allowance = PIECE + 4 * (reached.length - from.ended_at);
        if reached.open.is_empty() || self.judge.depth(&reached.state) <= allowance {
            self.close(failures);
            let ending = self.deriver.tokens[reached.length..].to_vec();
            let written = reached.length - from.length;
            self.judge.ends_with(&reached.state, &ending).map_err(|offset| written + offset)?;
            self.deriver.rewind(&reached.open, reached.length);
            (reached.ending, reached.ended_at) = (Some(ending), reached.length);
        }
        Ok(reached)
    }

    fn mark(&self, state: J::State, ended_at: usize) -> Mark<J::State> {
        let (open, length) = (self.deriver.open.clone(), self.deriver.tokens.len());
        Mark { open, length, state, ending: None, ended_at }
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
}
