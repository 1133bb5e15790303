//! The longest match, by a table of states.
//!
//! A scan depends only on the text, a cursor and what the parser expects, so a trial, a fork or a
//! repair can scan again from any cursor. What the scanner remembers never changes a result.
//!
//! With the tokens `a` and `a*b`, each scan of `aaaa…` would run to the end in vain. So the places
//! on such a run are remembered, and a later scan that meets one jumps to where it stopped. That
//! keeps the time linear (Reps, "Maximal-munch tokenization in linear time", 1998).

use crate::runtime::{
    BTreeMap, Code, END, Expect, Forms, Hook, HookState, INVALID, Layout, Memory, Scan,
};

/// Skips have the codes from this one up, in the grammar's order.
pub const FIRST_SKIP: Code = 0x8000;
/// Only every so many offsets is a place remembered.
// only with: overruns|forms
pub const STRIDE: usize = 32;

/// The automaton of all tokens and skips. State 0 is dead, and state 1 is the start.
#[derive(Clone, Copy)]
pub struct Lexicon<'a> {
    pub classes: &'a [u8; 256],
    pub class_count: usize,
    /// For each state, the next by the class of a byte.
    pub next: &'a [u32],
    /// For each state, the best token or skip that ends there, or `INVALID`.
    pub accepts: &'a [Code],
    /// For each state, what to call unfinished if the text breaks off there, or `INVALID`.
    // only with: unfinished
    pub unfinished: &'a [Code],
    // only with: bytes
    pub is_bytes: bool,
    // only with: forms
    pub forms: Option<Forms<'a>>,
}

/// A place between two lexemes. It belongs to the scanner that gave it, and to that one's clones.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cursor {
    pub offset: usize,
    // only with: indent
    pub layout: Layout,
    // only with: hooks
    pub hook: HookState,
}

/// The lexeme from `start` to `next.offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scanned {
    pub code: Code,
    pub start: usize,
    pub next: Cursor,
    /// Whether more text could change this result.
    pub saw_end: bool,
}

#[derive(Clone)]
pub struct Scanner<'a> {
    pub lexicon: Lexicon<'a>,
    /// The end of the furthest run that went far past its token. Nothing is remembered beyond it.
    pub horizon: usize,
    /// Offsets and states from which nothing more matches, each with where its run stopped.
    // only with: overruns
    dead_ends: BTreeMap<(usize, u32), (usize, u32)>,
    // only with: forms
    pub memory: Memory,
    // only with: hooks
    pub hook: Option<Hook>,
    /// How far the latest scan got by skips that no further text can change.
    // only with: push
    pub settled: Cursor,
}

/// A table from its runs: how many blanks come first, and then how often a value. A module's
/// tables are mostly blank, so it holds them in this form for the compiler to spread.
pub const fn spread<T: Copy, const N: usize>(blank: T, mut runs: &[(usize, usize, T)]) -> [T; N] {
    let (mut table, mut end) = ([blank; N], 0);
    while let [(blanks, count, value), rest @ ..] = runs {
        let mut at = end + *blanks;
        (end, runs) = (at + *count, rest);
        while at < end {
            table[at] = *value;
            at += 1;
        }
    }
    table
}

impl Lexicon<'_> {
    #[inline(always)]
    pub fn row(&self, state: u32) -> &[u32] {
        &self.next[state as usize * self.class_count..][..self.class_count]
    }

    /// The state after the byte at `at`; dead at the end of the text.
    #[inline(always)]
    pub fn step(&self, state: u32, text: &[u8], at: usize) -> u32 {
        let class = |&byte: &u8| usize::from(self.classes[usize::from(byte)]);
        text.get(at).map_or(0, |byte| self.next[state as usize * self.class_count + class(byte)])
    }

    /// The first boundary of a character at or after `at`.
    pub fn boundary(&self, text: &[u8], at: usize) -> usize {
        // only with: bytes
        if self.is_bytes {
            return at;
        }
        at + text[at..].iter().take_while(|&&byte| byte & 0xc0 == 0x80).count()
    }
}

impl<'a> Scanner<'a> {
    #[inline(always)]
    pub fn new(lexicon: Lexicon<'a>) -> Self {
        Self {
            lexicon,
            horizon: 0,
            // only with: overruns
            dead_ends: BTreeMap::new(),
            // only with: forms
            memory: Memory::default(),
            // only with: hooks
            hook: None,
            // only with: push
            settled: Cursor::default(),
        }
    }

    /// The cursor before the first lexeme, after any byte order mark.
    #[inline(always)]
    pub fn start(&self, text: &[u8]) -> Cursor {
        // only with: bytes
        if self.lexicon.is_bytes {
            return Cursor::default();
        }
        let offset = if text.starts_with(b"\xef\xbb\xbf") { 3 } else { 0 };
        Cursor { offset, ..Cursor::default() }
    }

    /// Must be called when the text grows or slides.
    // only with: push|indent|hooks
    pub fn forget(&mut self) {
        self.horizon = 0;
        // only with: overruns
        self.dead_ends.clear();
        // only with: forms
        self.memory.forget();
    }

    /// The lexeme after `cursor`. `END` lies at the cursor, before any skipped text.
    pub fn scan(&mut self, text: &[u8], cursor: Cursor, expect: &mut impl Expect) -> Scanned {
        // only with: push
        self.settled = cursor;
        // only with: forms
        if let Some(forms) = self.lexicon.forms {
            return Scan::new(self, forms, text, expect).lexeme(cursor);
        }
        let (mut start, mut saw_end) = (cursor.offset, false);
        while start < text.len() {
            let (code, offset, open) = self.longest(text, start);
            saw_end |= open != 0;
            if code < FIRST_SKIP {
                return Scanned { code, start, next: Cursor { offset, ..cursor }, saw_end };
            }
            start = offset;
            // only with: push
            if !saw_end {
                self.settled.offset = start;
            }
        }
        Scanned { code: END, start: cursor.offset, next: cursor, saw_end: true }
    }

    /// The token or skip at `start`, its end, and the state in which more text would go on, or 0.
    /// Invalid text runs as far as something could still have matched, and is not empty.
    #[inline]
    pub fn longest(&mut self, text: &[u8], start: usize) -> (Code, usize, u32) {
        let (lexicon, mut at, mut state, mut best) = (&self.lexicon, start, 1, (start, 1));
        while let next @ 1.. = lexicon.step(state, text, at) {
            (at, state) = (at + 1, next);
            if lexicon.accepts[state as usize] != INVALID {
                best = (at, state);
            }
            // only with: overruns
            if at < self.horizon && at & (STRIDE - 1) == 0 {
                (at, state) = self.dead_ends.get(&(at, state)).copied().unwrap_or((at, state));
            }
        }

        let code = lexicon.accepts[best.1 as usize];
        let end = if code == INVALID { lexicon.boundary(text, at.max(start + 1)) } else { best.0 };
        let is_open = at == text.len() && lexicon.row(state).iter().any(|&next| next != 0);
        // only with: overruns
        if at > end + STRIDE {
            self.remember(text, best, (at, state));
        }
        (code, end, if is_open { state } else { 0 })
    }

    /// Notes that the run from a match found no other before `stop`.
    // only with: overruns
    #[cold]
    fn remember(&mut self, text: &[u8], (mut at, mut state): (usize, u32), stop: (usize, u32)) {
        self.horizon = self.horizon.max(stop.0);
        while at < stop.0 {
            (at, state) = (at + 1, self.lexicon.step(state, text, at));
            if at & (STRIDE - 1) == 0 && self.dead_ends.insert((at, state), stop).is_some() {
                break;
            }
        }
    }
}
