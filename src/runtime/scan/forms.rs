//! One scan of a grammar whose tokens are more than plain patterns.
//!
//! A scan passes piece after piece until one is a lexeme. A piece is what the hook gives, or else
//! the winner of a contest. The off-side rule may put a token of its own first. Last, a token that
//! a tight rule wants close is refused if anything was skipped: in `- 1` the blank is invalid.

use crate::runtime::{
    BTreeMap, BTreeSet, Blocks, CloserPart, Code, Cursor, END, Expect, FIRST_SKIP, Fit, GroupStep,
    INVALID, OffSide, Problem, Scanned, Scanner, Span, Sweep, Token,
};

/// The tables that a `Lexicon` has besides its automaton. The automata of closers and followers
/// lie after that one, and number their own patterns from 0.
#[derive(Clone, Copy)]
pub struct Forms<'a> {
    pub patterns: &'a [Form],
    /// For each state, where the patterns that match there are in `lists`.
    pub matches: &'a [u32],
    /// The same for those that can match after more text.
    pub reach: &'a [u32],
    /// Each list is its length and then its items.
    pub lists: &'a [u32],
    // only with: tight
    pub tight: Option<Tight>,
    // only with: until
    pub closer_parts: &'a [CloserPart],
    // only with: groups
    pub group_steps: &'a [GroupStep],
    // only with: indent
    pub off_side: Option<OffSide<'a>>,
    /// The tokens of `%external`.
    // only with: hooks
    pub hooked: &'a [(Token, Code)],
}

/// One pattern of a token or a skip.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    pub code: Code,
    pub is_contextual: bool,
    pub kind: PatternKind,
    pub closing: Closing,
    /// The start of a follower's automaton, and whether it must match.
    pub follower: Option<(u32, bool)>,
}

/// What an error may say of a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PatternKind {
    /// It is never called unterminated.
    Literal,
    Pattern,
    /// It begins with almost any character, so misplaced text is not taken for it.
    Vague,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Closing {
    None,
    /// A range of `closer_parts`, and the opener's first of `group_steps` if a part needs it.
    // only with: until
    Until {
        first: u32,
        end: u32,
        groups: Option<u32>,
    },
    /// The start of an automaton whose pattern 0 is the closer and 1 the opener.
    // only with: nested
    Nested(u32),
}

/// What a grammar with tight rules must ask the parser about.
// only with: tight
#[derive(Clone, Copy, Debug)]
pub struct Tight {
    /// The greatest code of a token that an input can hold, or of `$`.
    pub last: Code,
    /// The code of `$` in a term, else `END`.
    pub end: Code,
}

impl<'a> Forms<'a> {
    pub fn matches(&self, state: u32) -> &'a [u32] {
        self.list(self.matches[state as usize])
    }

    pub fn reach(&self, state: u32) -> &'a [u32] {
        self.list(self.reach[state as usize])
    }

    fn list(&self, at: u32) -> &'a [u32] {
        &self.lists[at as usize + 1..][..self.lists[at as usize] as usize]
    }
}

/// What a scanner keeps from scan to scan.
#[derive(Clone, Default)]
pub struct Memory {
    /// Offsets and states on long runs, each with its run's index in `sweeps`.
    pub trodden: BTreeMap<(usize, u32), usize>,
    pub sweeps: Vec<Sweep>,
    /// Kept for its buffers.
    pub spare: Sweep,
    /// For a closer, by its first part and its groups, the offset from which there is none.
    // only with: until
    pub closerless: BTreeMap<(u32, Vec<Vec<u8>>), usize>,
    /// The ends of nested openers that are never closed, each with its automaton.
    // only with: nested
    pub unclosed: BTreeSet<(usize, u32)>,
    // only with: indent
    pub blocks: Blocks,
}

// only with: push|indent|hooks
impl Memory {
    /// Drops all that goes by offsets.
    pub fn forget(&mut self) {
        self.trodden.clear();
        self.sweeps.clear();
        // only with: until
        self.closerless.clear();
        // only with: nested
        self.unclosed.clear();
    }
}

pub struct Scan<'s, 'a> {
    pub scanner: &'s mut Scanner<'a>,
    pub forms: Forms<'a>,
    pub text: &'s [u8],
    pub expect: &'s mut dyn Expect,
    /// Whether text was skipped before the current piece.
    pub is_spaced: bool,
    /// Whether skips compete, once that is known.
    pub may_skip: Option<bool>,
    /// Whether the off-side rule has a token to put before any other.
    pub is_held: bool,
    pub saw_end: bool,
    /// Whether more text could give a token that fits.
    pub has_hope: bool,
    /// What is wrong with the latest invalid piece, if its text alone does not tell.
    pub problem: Option<(Problem, Span)>,
}

impl<'s, 'a> Scan<'s, 'a> {
    pub fn new(
        scanner: &'s mut Scanner<'a>,
        forms: Forms<'a>,
        text: &'s [u8],
        expect: &'s mut dyn Expect,
    ) -> Self {
        let [is_spaced, is_held, saw_end, has_hope] = [false; 4];
        let (may_skip, problem) = (None, None);
        Self {
            scanner,
            forms,
            text,
            expect,
            is_spaced,
            may_skip,
            is_held,
            saw_end,
            has_hope,
            problem,
        }
    }

    pub fn lexeme(&mut self, first: Cursor) -> Scanned {
        let mut cursor = first;
        let (code, start, next) = loop {
            // only with: indent
            self.pass_indentation(&mut cursor);
            let (code, next) = self.piece(cursor);
            // only with: indent
            let (code, next) = self.lay_out(code, &mut cursor, next);
            if code < FIRST_SKIP {
                break (code, cursor.offset, next);
            }
            (cursor, self.is_spaced) = (next, true);
            // only with: push
            self.settle(cursor);
        };

        // only with: tight
        if self.is_too_far(code) {
            let gap = first.offset..start;
            self.problem = Some((Problem::Spaced, gap));
            let next = Cursor { offset: start, ..first };
            return Scanned { code: INVALID, start: first.offset, next, saw_end: self.saw_end };
        }
        match code {
            END => Scanned { code, start: first.offset, next: first, saw_end: true },
            _ => Scanned { code, start, next, saw_end: self.saw_end },
        }
    }

    /// The token, skip, invalid text or end at `cursor`, and the cursor after it.
    fn piece(&mut self, cursor: Cursor) -> (Code, Cursor) {
        self.problem = None;
        // only with: hooks
        if let Some(hooked) = self.ask_hook(cursor) {
            return hooked;
        }
        if cursor.offset == self.text.len() {
            (self.saw_end, self.has_hope) = (true, true);
            return (END, cursor);
        }
        let mut next = cursor;
        let code;
        (code, next.offset) = self.winner(cursor.offset);
        // only with: hooks
        next.hook.empty_tokens = 0;
        (code, next)
    }

    /// Lets a stream drop the skips so far. A tight rule must still see that there were some.
    // only with: push
    pub fn settle(&mut self, cursor: Cursor) {
        // only with: tight
        if let Some(Tight { last, .. }) = self.forms.tight {
            let has_far_to_go = cursor.offset > self.scanner.settled.offset + (1 << 12);
            if !has_far_to_go || (END..=last).any(|code| self.expect.fit(code) == Fit::Adjacent) {
                return;
            }
        }
        if !self.saw_end {
            self.scanner.settled = cursor;
        }
    }

    /// Whether skips compete here: unless all that the parser can take must stand close.
    pub fn may_skip(&mut self) -> bool {
        // only with: tight
        if let (Some(Tight { last, .. }), None) = (self.forms.tight, self.may_skip) {
            let mut is_any_close = false;
            let is_any_loose = (END..=last).any(|code| {
                let fit = self.expect.fit(code);
                is_any_close |= fit == Fit::Adjacent;
                fit == Fit::Anywhere
            });
            self.may_skip = Some(is_any_loose || !is_any_close);
        }
        self.may_skip.unwrap_or(true)
    }

    /// Whether the parser can take a token here, after what has been skipped.
    pub fn fits(&mut self, code: Code) -> bool {
        self.expect.fit(code) >= if self.is_spaced { Fit::Anywhere } else { Fit::Adjacent }
    }

    /// Whether the parser would have taken a lexeme but for the skipped text before it.
    // only with: tight
    fn is_too_far(&mut self, code: Code) -> bool {
        match self.forms.tight.filter(|_| self.is_spaced && code != INVALID) {
            Some(Tight { end, .. }) if code == END && self.expect.fit(END) == Fit::No => {
                self.expect.fit(end) == Fit::Adjacent
            }
            Some(_) => self.expect.fit(code) == Fit::Adjacent,
            None => false,
        }
    }

    pub fn problem(mut self, cursor: Cursor) -> (Problem, Span) {
        let found = self.lexeme(cursor);
        let (span, lexicon, text) =
            (found.start..found.next.offset, self.scanner.lexicon, self.text);
        let known = self.problem.take();
        known
            .or_else(|| lexicon.broken(text, span.clone(), |state| self.unfinished(state)))
            .unwrap_or((Problem::Character, span))
    }

    pub fn could_continue(mut self, cursor: Cursor) -> bool {
        self.lexeme(cursor);
        self.has_hope
    }
}
