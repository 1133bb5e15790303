//! A whole text as a source: a generated reader first, and the general scanner where that is unsure.

use crate::runtime::{
    Code, Cursor, END, Expect, INVALID, Input, Lexed, LineStep, Peeked, Reader, Remarks, Scanned,
    Scanner, Source, Span, Tables, Wrong,
};

/// The longest token that a message quotes, in bytes.
const MAX_QUOTED: usize = 40;

/// The general scanner and its latest lexeme. It lies apart from its source, whose few fields can
/// then stay in registers.
pub struct Scanning<'a> {
    pub scanner: Scanner<'a>,
    first_reader: Reader,
    before: Cursor,
    latest: Scanned,
    /// Whether more text could have made a different token of one that was scanned.
    could_continue: bool,
    /// A bit for each code modulo 64, set if such a token may open or close a pair.
    // only with: indent
    pair_bits: u64,
    /// The end of the latest such token that a reader gave, and the cursor before it.
    // only with: indent
    before_pair: (usize, Cursor),
}

impl<'a> Scanning<'a> {
    #[inline(always)]
    pub fn new(scanner: Scanner<'a>, first_reader: Reader) -> Self {
        let latest = Scanned { code: INVALID, start: 0, next: Cursor::default(), saw_end: false };
        Self {
            // only with: indent
            pair_bits: pair_bits(&scanner),
            // only with: indent
            before_pair: (0, latest.next),
            scanner,
            first_reader,
            before: latest.next,
            latest,
            could_continue: false,
        }
    }

    #[inline(never)]
    fn scan(&mut self, text: &[u8], from: Cursor, parser: &mut dyn Expect) -> Scanned {
        let found = self.scanner.scan(text, from, &mut |code| parser.fit(code));
        // `1e` is a number and a name, but may become `1e5`.
        if found.saw_end
            && found.code != END
            && found.next.offset < text.len()
            && !self.could_continue
        {
            self.could_continue =
                self.scanner.could_continue(text, from, &mut |code| parser.fit(code));
        }
        found
    }

    /// Moves to the lexeme after `offset`, which is where the readers have got to.
    #[cold]
    #[inline(never)]
    fn read(&mut self, text: &[u8], offset: usize, mut parser: impl Expect) -> Lexed {
        self.before = Cursor { offset, ..self.latest.next };
        self.latest = self.scan(text, self.before, &mut parser);
        Lexed { code: self.latest.code, start: self.latest.start, end: self.latest.next.offset }
    }

    /// The same for the usual line ends and indentation, after which `reader` can go on.
    // only with: indent
    #[inline(never)]
    fn read_across_lines(
        &mut self,
        text: &[u8],
        offset: usize,
        reader: impl Fn(&[u8], usize) -> Option<Lexed>,
        parser: impl Expect,
    ) -> Lexed {
        let before = Cursor { offset, ..self.latest.next };
        let mut cursor = before;
        loop {
            match self.scanner.line_step(text, cursor) {
                LineStep::Token(found) => {
                    (self.before, self.latest) = (before, found);
                    return Lexed { code: found.code, start: found.start, end: found.next.offset };
                }
                LineStep::Resume(next) => cursor = next,
                LineStep::Unsure => return self.read(text, offset, parser),
            }
            if let Some(token) = reader(text, cursor.offset) {
                self.latest.next = cursor;
                self.count_pair(token.code, token.end);
                return token;
            }
        }
    }

    /// Tells the off-side rule of a reader's token.
    // only with: indent
    #[inline(always)]
    fn count_pair(&mut self, code: Code, end: usize) {
        if self.pair_bits >> (code % 64) & 1 != 0 {
            self.count_likely_pair(code, end);
        }
    }

    // only with: indent
    #[inline(never)]
    fn count_likely_pair(&mut self, code: Code, end: usize) {
        self.before_pair = (end, self.latest.next);
        self.scanner.passed(&mut self.latest.next, code);
    }

    /// `offset`, if a reader may go on there. Otherwise the end of the text, where it finds nothing.
    #[inline(always)]
    fn resume(&self, text: &[u8], offset: usize) -> usize {
        // only with: indent
        if !self.latest.next.is_at_rest() {
            return text.len();
        }
        // A reader remembers nothing, so it would run in vain where the scanner has.
        if offset < self.scanner.horizon { text.len() } else { offset }
    }
}

// only with: indent
fn pair_bits(scanner: &Scanner<'_>) -> u64 {
    let pairs = scanner.lexicon.forms.and_then(|it| it.off_side).map_or(&[][..], |it| it.pairs);
    pairs.iter().fold(0, |bits, pair| bits | 1 << (pair.0 % 64) | 1 << (pair.1 % 64))
}

impl Scanner<'_> {
    /// What `text` tells of a lexeme that follows `before` and that `parser` cannot take.
    #[cold]
    pub fn remarks(
        &mut self,
        tables: &Tables<'_>,
        text: &[u8],
        before: Cursor,
        wrong: &Wrong,
        parser: &mut dyn Expect,
    ) -> Remarks {
        let parser = &mut |code| parser.fit(code);
        let problem = (wrong.code == INVALID).then(|| {
            let (problem, span) = self.problem(text, before, parser);
            (problem.describe(&text[span.clone()], |code| tables.name(code)), span)
        });

        let spelling =
            wrong.span.clone().and_then(|span| core::str::from_utf8(text.get(span)?).ok());
        let is_plain = |text: &&str| {
            text.len() <= MAX_QUOTED && !text.trim().is_empty() && !text.contains(char::is_control)
        };
        let quoted = spelling.filter(is_plain).map(String::from);
        Remarks { problem, quoted, could_continue: self.could_continue(text, before, parser) }
    }
}

pub struct TextSource<'a, 'b, 'c> {
    text: &'a Input,
    /// Where readers go on: at `end`, or at the end of the text while they are not allowed.
    resume: usize,
    start: usize,
    end: usize,
    // only with: tight
    previous_end: usize,
    cold: &'b mut Scanning<'c>,
}

impl<'a, 'b, 'c> TextSource<'a, 'b, 'c> {
    #[inline(always)]
    pub fn new(text: &'a Input, cold: &'b mut Scanning<'c>) -> Self {
        cold.latest.next = cold.scanner.start(text.as_ref());
        let end = cold.latest.next.offset;
        Self {
            text,
            resume: cold.resume(text.as_ref(), end),
            start: end,
            end,
            // only with: tight
            previous_end: end,
            cold,
        }
    }

    /// Whether the general scanner gave the current lexeme.
    #[inline(always)]
    fn is_scanned(&self) -> bool {
        self.cold.latest.next.offset == self.end
    }
}

impl<'a> Source for TextSource<'a, '_, '_> {
    type Text = &'a Input;
    type Error = core::convert::Infallible;
    type Cursor = Cursor;
    const PEEKS: bool = true;

    #[inline(always)]
    fn read(
        &mut self,
        reader: impl Fn(&[u8], usize) -> Option<Lexed>,
        parser: impl Expect,
    ) -> Code {
        // only with: tight
        self.previous_end = self.end;
        if let Some(Lexed { code, start, end }) = reader(self.text.as_ref(), self.resume) {
            // only with: indent
            self.cold.count_pair(code, end);
            (self.start, self.end, self.resume) = (start, end, end);
            return code;
        }

        // only with: indent
        let Lexed { code, start, end } =
            self.cold.read_across_lines(self.text.as_ref(), self.end, reader, parser);
        // only without: indent
        #[cfg(false)]
        let Lexed { code, start, end } = self.cold.read(self.text.as_ref(), self.end, parser);
        self.resume = self.cold.resume(self.text.as_ref(), end);
        (self.start, self.end) = (start, end);
        code
    }

    #[inline(always)]
    fn first_reader(&self) -> Reader {
        self.cold.first_reader
    }

    #[inline(always)]
    fn span(&self) -> Option<Span> {
        Some(self.start..self.end)
    }

    #[inline(always)]
    fn text(&mut self) -> Option<&'a Input> {
        self.text.get(self.start..self.end)
    }

    #[inline(always)]
    fn before(&self) -> Cursor {
        // Skipped text before a reader's token matters only in a tight rule.
        let offset = self.start;
        // only with: tight
        let offset = offset.min(self.previous_end);
        if self.is_scanned() {
            return self.cold.before;
        }
        // only with: indent
        if self.cold.before_pair.0 == self.end {
            return Cursor { offset, ..self.cold.before_pair.1 };
        }
        Cursor { offset, ..self.cold.latest.next }
    }

    #[inline(always)]
    fn cursor(&self) -> Cursor {
        Cursor { offset: self.end, ..self.cold.latest.next }
    }

    // only with: tight
    #[inline(always)]
    fn is_adjacent(&self) -> bool {
        self.start == self.previous_end
    }

    #[inline(always)]
    fn peek(&mut self, from: Cursor, parser: &mut impl Expect) -> Peeked<Cursor> {
        let Scanned { code, start, next, .. } = self.cold.scan(self.text.as_ref(), from, parser);
        Peeked { code, span: Some(start..next.offset), next, is_adjacent: start == from.offset }
    }

    // only with: aware
    #[inline(always)]
    fn rescan(&mut self, parser: &mut impl Expect) -> Option<Code> {
        if self.is_scanned() {
            return None;
        }
        self.cold.latest.next = self.before();
        self.end = self.cold.latest.next.offset;
        Some(self.read(|_, _| None, |code| parser.fit(code)))
    }

    #[inline(always)]
    fn examine(
        &mut self,
        tables: &Tables<'_>,
        before: Cursor,
        wrong: &Wrong,
        parser: &mut impl Expect,
    ) -> Remarks {
        let mut remarks =
            self.cold.scanner.remarks(tables, self.text.as_ref(), before, wrong, parser);
        remarks.could_continue |= self.cold.could_continue;
        remarks
    }

    // only with: recovery|push
    #[inline(always)]
    fn text_at(&mut self, _: Cursor, span: Option<Span>) -> Option<&'a Input> {
        self.text.get(span?)
    }

    // only with: recovery indent
    fn mended(&mut self, from: Cursor, mut to: Cursor, inserted: &[Code]) -> Cursor {
        to.undo_pairs(from);
        inserted.iter().for_each(|&code| self.cold.scanner.passed(&mut to, code));
        to
    }
}
