//! Scanning a text of which only a part is in memory. Offsets here count from the start of the whole.

use crate::runtime::{Cursor, END, Expect, Remarks, Scanned, Scanner, Span, Tables, Wrong};

/// The part of a text that is in memory.
#[derive(Clone, Copy)]
pub struct View<'t> {
    pub text: &'t [u8],
    /// The offset of `text`.
    pub base: usize,
    /// Whether no more follows.
    pub is_last: bool,
}

/// A scanner over views. Its `forget` must be called whenever the view changes.
#[derive(Clone)]
pub struct ViewScanner<'a> {
    pub scanner: Scanner<'a>,
    /// Whether more text could have made a different token of one that was scanned.
    could_continue: bool,
}

impl View<'_> {
    fn inward(&self, cursor: Cursor) -> Cursor {
        Cursor { offset: cursor.offset - self.base, ..cursor }
    }

    pub fn outward(&self, cursor: Cursor) -> Cursor {
        Cursor { offset: cursor.offset + self.base, ..cursor }
    }

    pub fn end(&self) -> usize {
        self.base + self.text.len()
    }
}

impl<'a> ViewScanner<'a> {
    pub fn new(scanner: Scanner<'a>) -> Self {
        Self { scanner, could_continue: false }
    }

    /// The lexeme after `from`; `None` if text that is still to come could change it.
    #[inline]
    pub fn scan(
        &mut self,
        view: View<'_>,
        from: Cursor,
        parser: &mut impl Expect,
    ) -> Option<Scanned> {
        let from = view.inward(from);
        let found = self.scanner.scan(view.text, from, parser);
        if found.saw_end {
            if !view.is_last {
                return None;
            }
            let has_tail = found.code != END && found.next.offset < view.text.len();
            self.could_continue |= has_tail && self.scanner.could_continue(view.text, from, parser);
        }
        Some(Scanned { start: found.start + view.base, next: view.outward(found.next), ..found })
    }

    /// What the text tells of a lexeme that follows `before` and that `parser` cannot take.
    pub fn remarks(
        &mut self,
        tables: &Tables<'_>,
        view: View<'_>,
        before: Cursor,
        wrong: &Wrong,
        parser: &mut impl Expect,
    ) -> Remarks {
        let inward =
            |it: Span| it.start.saturating_sub(view.base)..it.end.saturating_sub(view.base);
        let wrong = Wrong { span: wrong.span.clone().map(inward), ..*wrong };
        let mut remarks =
            self.scanner.remarks(tables, view.text, view.inward(before), &wrong, parser);
        if let Some((_, span)) = &mut remarks.problem {
            *span = span.start + view.base..span.end + view.base;
        }
        remarks.could_continue |= self.could_continue;
        remarks
    }
}
