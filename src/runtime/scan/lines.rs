//! The usual line ends and indentation, without a contest.
//!
//! A generated reader stops wherever the off-side rule has a say, which is two or three times a
//! line. Most of those places are plain: a line feed, some spaces, a comment. This gives there what
//! a scan would give, and leaves all else to one.

use crate::runtime::{Code, Cursor, INVALID, Indentation, LineState, OffSide, Scanned, Scanner};

pub enum LineStep {
    Token(Scanned),
    /// A scan from this later cursor gives the same. The off-side rule is at rest there.
    Resume(Cursor),
    Unsure,
}

/// Whether the byte at `at` is in a set of ASCII bytes.
#[inline(always)]
fn is_byte_among(set: [u64; 2], text: &[u8], at: usize) -> bool {
    let word = text.get(at).and_then(|&byte| set.get(usize::from(byte / 64)));
    word.is_some_and(|word| word >> (text[at] % 64) & 1 != 0)
}

impl Scanner<'_> {
    #[inline]
    pub fn line_step(&mut self, text: &[u8], cursor: Cursor) -> LineStep {
        let off_side = self.lexicon.forms.as_ref().and_then(|forms| forms.off_side);
        let step = match off_side.filter(|it| it.is_usual && cursor.offset >= self.horizon) {
            Some(off_side) if cursor.is_at_rest() => self.end_line(off_side, text, cursor),
            Some(off_side) => self.begin_line(off_side, text, cursor),
            None => None,
        };
        step.unwrap_or(LineStep::Unsure)
    }

    #[inline]
    fn end_line(&self, off_side: OffSide<'_>, text: &[u8], mut next: Cursor) -> Option<LineStep> {
        let start = self.past_skips(off_side, text, next.offset)?;
        next.offset = text.get(start).filter(|&&byte| byte == b'\n').map(|_| start + 1)?;
        if next.layout.depth > 0 {
            return Some(LineStep::Resume(next));
        }
        next.layout.line = LineState::Start;
        Some(layout_token(off_side.newline, start, next))
    }

    #[inline]
    fn begin_line(
        &mut self,
        off_side: OffSide<'_>,
        text: &[u8],
        mut next: Cursor,
    ) -> Option<LineStep> {
        while next.layout.line == LineState::Start {
            let width = text[next.offset..].iter().position(|&byte| byte != b' ')?;
            next.offset += width;
            if is_byte_among(off_side.no_skip, text, next.offset) {
                let width = width.min(u32::MAX as usize) as u32;
                next.layout.line =
                    LineState::Measured(Indentation { columns: width, characters: width });
            } else {
                let end = self.past_skips(off_side, text, next.offset)?;
                next.offset = text.get(end).filter(|&&byte| byte == b'\n').map(|_| end + 1)?;
            }
        }

        let LineState::Measured(line) = next.layout.line else { return None };
        if !is_byte_among(off_side.no_skip, text, next.offset) {
            return None;
        }
        match self.memory.blocks.align(off_side, &mut next.layout, line).ok()? {
            Some(code) => Some(layout_token(code, next.offset, next)),
            None => {
                next.layout.line = LineState::Begun;
                Some(LineStep::Resume(next))
            }
        }
    }

    /// The end of the skips at `at`, if each is plain, has no rival, and does not end a line.
    #[inline]
    fn past_skips(&self, off_side: OffSide<'_>, text: &[u8], mut at: usize) -> Option<usize> {
        while is_byte_among(off_side.only_skips, text, at) {
            let (start, mut state) = (at, 1);
            while let next @ 1.. = self.lexicon.step(state, text, at) {
                (at, state) = (at + 1, next);
            }
            let mut blanks = text[start..at].iter().rev().take_while(|it| it.is_ascii_whitespace());
            if self.lexicon.accepts[state as usize] == INVALID
                || blanks.any(|it| matches!(it, b'\n' | b'\r'))
            {
                return None;
            }
        }
        Some(at)
    }
}

#[inline(always)]
fn layout_token(code: Code, start: usize, next: Cursor) -> LineStep {
    LineStep::Token(Scanned { code, start, next, saw_end: false })
}
