//! `%indent`: the off-side rule, as in Python.
//!
//! A line's indentation is measured at its start, but counts only once a token turns up on that
//! line. Then `INDENT` or `DEDENT` is given, one to a scan, until the innermost block is as wide as
//! the line. So `a⏎  b⏎  # c⏎d` gives `a NEWLINE INDENT b NEWLINE DEDENT d NEWLINE`.
//!
//! A cursor holds its stack of blocks as one number, and equal stacks have equal numbers.

use crate::runtime::{BTreeMap, Code, Cursor, END, FIRST_SKIP, INVALID, Problem, Scan, Scanner};

#[derive(Clone, Copy, Debug)]
pub struct OffSide<'a> {
    pub newline: Code,
    pub indent: Code,
    pub dedent: Code,
    /// The opening and closing tokens between which line ends are skipped.
    pub pairs: &'a [(Code, Code)],
    /// Whether no pattern begins with a line feed, and there is no hook and no tight rule.
    pub is_usual: bool,
    /// As bits, the ASCII bytes that begin nothing but skips without a closer or a follower.
    pub only_skips: [u64; 2],
    /// The same for those that are not white space and begin no skip.
    pub no_skip: [u64; 2],
}

/// The off-side rule's part of a cursor.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Layout {
    /// The innermost block, in `Blocks`.
    pub block: u32,
    /// How many pairs are open.
    pub depth: u32,
    pub line: LineState,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum LineState {
    #[default]
    Start,
    /// Past the indentation, and before the first token.
    Measured(Indentation),
    Begun,
}

/// Two lines must compare alike by both measures, or their meaning would hang on a tab's width.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Indentation {
    /// With a tab stop at every eighth column.
    pub columns: u32,
    pub characters: u32,
}

/// Every block so far. Block 0 is the whole text, and block `n` is at `n - 1`.
#[derive(Clone, Default)]
pub struct Blocks {
    /// The block round each, and its indentation.
    inner: Vec<(u32, Indentation)>,
    numbers: BTreeMap<(u32, Indentation), u32>,
}

impl Blocks {
    #[inline]
    fn get(&self, block: u32) -> (u32, Indentation) {
        block.checked_sub(1).map_or_else(Default::default, |it| self.inner[it as usize])
    }

    #[inline]
    fn within(&mut self, outer: u32, indentation: Indentation) -> u32 {
        // In a text that indents evenly, each block is the first to be made after the one round it.
        if self.inner.get(outer as usize) == Some(&(outer, indentation)) {
            return outer + 1;
        }
        let inner = &mut self.inner;
        *self.numbers.entry((outer, indentation)).or_insert_with(|| {
            inner.push((outer, indentation));
            inner.len() as u32
        })
    }

    /// The token that brings the blocks one step nearer to a line's indentation, if they differ.
    #[inline]
    pub fn align(
        &mut self,
        off_side: OffSide<'_>,
        layout: &mut Layout,
        line: Indentation,
    ) -> Result<Option<Code>, Problem> {
        let (outer, block) = self.get(layout.block);
        if line == block {
            Ok(None)
        } else if line.columns > block.columns && line.characters > block.characters {
            layout.block = self.within(layout.block, line);
            Ok(Some(off_side.indent))
        } else if line.columns >= block.columns {
            Err(Problem::Tabs)
        } else if line.columns <= self.get(outer).1.columns {
            layout.block = outer;
            Ok(Some(off_side.dedent))
        } else {
            // The block takes the new width, so that only this line is wrong.
            layout.block = self.within(outer, line);
            Err(Problem::Dedent)
        }
    }
}

impl Cursor {
    /// Whether the off-side rule has nothing to say before the end of this line.
    #[inline(always)]
    pub fn is_at_rest(&self) -> bool {
        self.layout.line == LineState::Begun
    }

    /// Takes back what the token since `before` did to the open pairs, as recovery has dropped it.
    pub fn undo_pairs(&mut self, before: Self) {
        self.layout.depth = before.layout.depth;
    }
}

impl Scanner<'_> {
    /// Counts a token that opens or closes a pair. A scan does so itself.
    #[inline(always)]
    pub fn passed(&self, cursor: &mut Cursor, code: Code) {
        let pairs = self.lexicon.forms.and_then(|it| it.off_side).map_or(&[][..], |it| it.pairs);
        let depth = &mut cursor.layout.depth;
        if *depth > 0 && pairs.iter().any(|pair| pair.1 == code) {
            *depth -= 1;
        } else if pairs.iter().any(|pair| pair.0 == code) {
            *depth = depth.saturating_add(1);
        }
    }
}

impl Scan<'_, '_> {
    /// At the start of a line, passes any blank lines and measures the next.
    pub fn pass_indentation(&mut self, cursor: &mut Cursor) {
        if self.forms.off_side.is_none() || cursor.is_at_rest() {
            return;
        }
        if cursor.layout.line == LineState::Start {
            let (mut columns, mut characters) = (0_u32, 0_u32);
            for &byte in &self.text[cursor.offset..] {
                (columns, characters) = match byte {
                    b' ' => (columns.saturating_add(1), characters.saturating_add(1)),
                    b'\t' => ((columns | 7).saturating_add(1), characters.saturating_add(1)),
                    b'\x0c' => (0, 0),
                    b'\n' | b'\r' => {
                        // only with: push
                        self.settle(Cursor { offset: cursor.offset + 1, ..*cursor });
                        (0, 0)
                    }
                    _ => break,
                };
                cursor.offset += 1;
            }
            cursor.layout.line = LineState::Measured(Indentation { columns, characters });
        }

        let (_, block) = self.scanner.memory.blocks.get(cursor.layout.block);
        self.is_held = cursor.layout.line != LineState::Measured(block);
        (self.is_spaced, self.may_skip) = (false, Some(true));
    }

    /// Applies the rule to the piece `code` from `cursor` to `next`. Gives what stands there in
    /// truth, which may start later, and the cursor after it.
    pub fn lay_out(&mut self, code: Code, cursor: &mut Cursor, mut next: Cursor) -> (Code, Cursor) {
        let Some(off_side) = self.forms.off_side else {
            return (code, next);
        };
        if let Some(at) = self.line_end(code, cursor.offset, next.offset) {
            let is_pair = self.text[at..].starts_with(b"\r\n");
            let mut after = Cursor { offset: at + 1 + usize::from(is_pair), ..*cursor };
            self.saw_end |= self.text[at..] == *b"\r";
            if cursor.layout.depth == 0 {
                after.layout.line = LineState::Start;
                if !cursor.is_at_rest() {
                    return (FIRST_SKIP, after);
                }
                self.is_spaced |= at > cursor.offset;
                (cursor.offset, self.has_hope) = (at, false);
                return (off_side.newline, after);
            } else if code == INVALID && self.may_skip() {
                return (FIRST_SKIP, after);
            }
        }
        if code >= FIRST_SKIP {
            return (code, next);
        }

        let mut held = *cursor;
        let own = match cursor.layout.line {
            LineState::Begun if code == END => {
                held.layout.line = LineState::Start;
                Some(off_side.newline)
            }
            _ if code == END => self.align(off_side, &mut held, Indentation::default()),
            LineState::Measured(line) => self.align(off_side, &mut held, line),
            _ => None,
        };
        next.layout.line = LineState::Begun;
        self.scanner.passed(&mut next, code);
        own.map_or((code, next), |own| (own, held))
    }

    /// Where a piece ends the line. A skip does so by the white space that it ends in, unless that
    /// is a line end after a backslash.
    fn line_end(&self, code: Code, start: usize, end: usize) -> Option<usize> {
        let is_end = |&at: &usize| matches!(self.text.get(at), Some(b'\n' | b'\r'));
        if code < FIRST_SKIP {
            return Some(start).filter(|at| code == INVALID && is_end(at));
        }
        let body = self.text[start..end].trim_ascii_end();
        let first = (start + body.len()..end).find(is_end)?;
        if body.is_empty() || !body.iter().all(|it| *it == b'\\' || it.is_ascii_whitespace()) {
            return Some(first);
        }
        (first + 1 + usize::from(self.text[first..].starts_with(b"\r\n"))..end).find(is_end)
    }

    fn align(
        &mut self,
        off_side: OffSide<'_>,
        cursor: &mut Cursor,
        line: Indentation,
    ) -> Option<Code> {
        let aligned = self.scanner.memory.blocks.align(off_side, &mut cursor.layout, line);
        aligned.unwrap_or_else(|problem| {
            cursor.layout.line = LineState::Begun;
            self.problem = Some((problem, cursor.offset..cursor.offset));
            Some(INVALID)
        })
    }
}
