//! The lexemes round an error, on which repairs are tried.

use crate::runtime::{
    Code, END, Edited, Expect, Fit, Peeked, Probe, Prober, Source, Span, Spot, Tables,
};

/// A change to the input: the lexemes from `at` up to `resume` give way to `inserted`.
#[derive(Clone, Default)]
pub struct Change {
    pub at: usize,
    pub resume: usize,
    pub inserted: Vec<Code>,
}

/// The input as the search for a repair sees it. Lexemes count from the checkpoint.
pub trait Ahead {
    /// The lexeme at `index`; `None` past the last.
    fn code(&mut self, index: usize) -> Option<Code>;

    /// As far as `limit`, the first lexeme after `from` that can never follow the one before it. No
    /// change that ends at `from` reads past it.
    fn wall(&mut self, tables: &Tables<'_>, from: usize, limit: usize) -> usize;

    /// The index of the first lexeme from `resume` on that `probes` cannot read, as far as `limit`.
    /// It is `limit` too if they read to the end of the input. The probes are used up.
    fn reach(
        &mut self,
        prober: &mut Prober<'_>,
        probes: &mut Vec<Probe>,
        at: usize,
        resume: usize,
        inserted: &[Code],
        limit: usize,
    ) -> usize;
}

pub struct Lexemes<'a, 'b, S: Source> {
    pub input: &'a mut Edited<'b, S>,
    pub start: Spot<S::Cursor>,
    /// Those before the error are as the parser saw them.
    pub held: Vec<Peeked<Spot<S::Cursor>>>,
    /// Whether tokens depend on the parser, so that each repair has to scan for itself.
    pub is_aware: bool,
    /// Lexemes that can each follow the one before, up to a wall.
    pub open: core::ops::Range<usize>,
}

impl<S: Source> Lexemes<'_, '_, S> {
    /// The place before the lexeme at `index`.
    pub fn before(&self, index: usize) -> Spot<S::Cursor> {
        index.checked_sub(1).map_or(self.start, |last| self.held[last].next)
    }

    pub fn fetch(&mut self, parser: &mut impl Expect) -> Code {
        let next = self.input.peek(self.before(self.held.len()), parser);
        self.held.push(next);
        self.held[self.held.len() - 1].code
    }

    /// The cursor at which the input goes on after a change.
    pub fn resumed(&mut self, at: usize, resume: usize, inserted: &[Code]) -> S::Cursor {
        self.input.source.mended(self.before(at).original, self.before(resume).original, inserted)
    }

    /// The empty span of tokens that are inserted before the lexeme at `index`.
    pub fn place(&mut self, index: usize) -> Option<Span> {
        self.code(index);
        let offset = match index.checked_sub(1).filter(|_| self.is_aware) {
            // Scanned again, the next token may start anywhere in the gap.
            Some(last) => self.held[last].span.as_ref()?.end,
            None => self.held.get(index)?.span.as_ref()?.start,
        };
        Some(offset..offset)
    }
}

impl<S: Source> Ahead for Lexemes<'_, '_, S> {
    #[inline]
    fn code(&mut self, index: usize) -> Option<Code> {
        while self.held.len() <= index {
            // The end, and the error of a user's lexer, would come again and again.
            if self.held.last().is_some_and(|last| {
                last.code == END || last.next.step > 0 && self.input.edit(last.next).is_none()
            }) {
                return None;
            }
            // Past an error nothing is known of the parser, so contextual tokens are the last resort.
            self.fetch(&mut |code| if code == END { Fit::Anywhere } else { Fit::No });
        }
        Some(self.held[index].code)
    }

    fn wall(&mut self, tables: &Tables<'_>, from: usize, limit: usize) -> usize {
        if self.is_aware {
            return limit;
        }
        if !self.open.contains(&from) {
            let mut is_wall = |index: usize| match (self.code(index - 1), self.code(index)) {
                (Some(first), Some(second)) => Some(!tables.can_follow(first, second)),
                _ => None,
            };
            let found =
                (from + 1..limit).map_while(|index| Some((index, is_wall(index)?))).find(|it| it.1);
            self.open = from..found.map_or(limit, |wall| wall.0);
        }
        self.open.end
    }

    fn reach(
        &mut self,
        prober: &mut Prober<'_>,
        probes: &mut Vec<Probe>,
        at: usize,
        resume: usize,
        inserted: &[Code],
        limit: usize,
    ) -> usize {
        let mut cursor = self.is_aware.then(|| self.resumed(at, resume, inserted));
        for index in resume..limit {
            let code = match &mut cursor {
                Some(cursor) => {
                    let found =
                        self.input.source.peek(*cursor, &mut |code| prober.fit(probes, code));
                    *cursor = found.next;
                    Some(found.code)
                }
                None => self.code(index),
            };
            match code.filter(|&code| prober.feed(probes, code)) {
                None => return index,
                Some(END) => break,
                Some(_) => {}
            }
        }
        limit
    }
}

impl Tables<'_> {
    /// Whether any sentence could have the lexeme `second` directly after `first`.
    #[inline]
    pub fn can_follow(&self, first: Code, second: Code) -> bool {
        let (width, second) = (usize::from(self.codes().end).div_ceil(64), usize::from(second));
        let row = first.checked_sub(self.codes().start).map(|row| usize::from(row) * width);
        row.is_some_and(|row| self.pairs[row + second / 64] >> (second % 64) & 1 == 1)
    }
}
