//! An input with the repairs that recovery has chosen so far.

use crate::runtime::{
    BTreeMap, Code, Cold, Expect, INVALID, Journal, Lexed, Peeked, Remarks, Sink, Source, Span,
    Tables, Window, Wrong,
};

/// A place in a mended input: a cursor of the original, and how many lexemes of its edit are past.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Spot<C> {
    pub original: C,
    pub step: usize,
}

/// Tokens in place of the input from some cursor up to `resume`.
pub struct Edit<C> {
    pub skipped: Vec<(Code, Span)>,
    pub inserted: Vec<Code>,
    /// The empty span of the inserted tokens.
    pub place: Option<Span>,
    pub resume: C,
}

/// A source, and edits by the cursor at which they start. A lexeme lies between any two.
pub struct Edited<'a, S: Source> {
    pub source: &'a mut S,
    pub edits: BTreeMap<S::Cursor, Edit<S::Cursor>>,
}

impl<S: Source> Edited<'_, S> {
    #[inline(always)]
    pub fn peek(
        &mut self,
        from: Spot<S::Cursor>,
        parser: &mut impl Expect,
    ) -> Peeked<Spot<S::Cursor>> {
        let stay = Spot { step: from.step + 1, ..from };
        if let Some((code, span)) = self.inserted(from) {
            return Peeked { code, span, next: stay, is_adjacent: true };
        }
        self.peek_original(from, self.original(from), parser)
    }

    /// The lexeme of the original after `cursor`, which is where `from` leads.
    #[inline(always)]
    fn peek_original(
        &mut self,
        from: Spot<S::Cursor>,
        cursor: S::Cursor,
        parser: &mut impl Expect,
    ) -> Peeked<Spot<S::Cursor>> {
        let Peeked { code, span, next, is_adjacent } = self.source.peek(cursor, parser);
        let next = match next == cursor {
            // At the end a cursor stands still, and must not come to the start of its edit again.
            true => Spot { step: from.step.max(1), ..from },
            false => Spot { original: next, step: 0 },
        };
        Peeked { code, span, next, is_adjacent }
    }

    /// The token that an edit puts after `spot`.
    #[inline(always)]
    pub fn inserted(&self, spot: Spot<S::Cursor>) -> Option<(Code, Option<Span>)> {
        let edit = self.edit(spot)?;
        Some((*edit.inserted.get(spot.step)?, edit.place.clone()))
    }

    /// The cursor before the next lexeme of the original.
    #[inline(always)]
    pub fn original(&self, spot: Spot<S::Cursor>) -> S::Cursor {
        self.edit(spot).map_or(spot.original, |edit| edit.resume)
    }

    #[inline(always)]
    pub fn edit(&self, spot: Spot<S::Cursor>) -> Option<&Edit<S::Cursor>> {
        if self.edits.is_empty() { None } else { self.edits.get(&spot.original) }
    }
}

/// What the machine reads. It keeps a journal, so that the machine can start again a little back.
pub struct Mended<'a, S: Source, K: Sink<S::Text>> {
    pub input: Edited<'a, S>,
    pub journal: Journal<'a, S, K>,
    /// The place after the current lexeme, which is the journal's last.
    pub at: Spot<S::Cursor>,
    pub is_adjacent: bool,
}

impl<S: Source, K: Sink<S::Text>> Mended<'_, S, K> {
    #[inline(never)]
    fn read_edited(&mut self, parser: &mut impl Expect) -> Code {
        let peeked = self.input.peek(self.at, parser);
        self.take(peeked)
    }

    /// Moves to a lexeme that was peeked at.
    #[inline(always)]
    fn take(&mut self, Peeked { code, span, next, is_adjacent }: Peeked<Spot<S::Cursor>>) -> Code {
        self.journal.record(self.at, code, span);
        (self.at, self.is_adjacent) = (next, is_adjacent);
        // An action that failed stops the machine at once.
        if self.journal.failure.is_some() { INVALID } else { code }
    }
}

impl<S: Source, K: Sink<S::Text>> Source for Mended<'_, S, K> {
    type Text = S::Text;
    type Error = S::Error;
    type Cursor = Spot<S::Cursor>;
    const PEEKS: bool = true;

    #[inline(always)]
    fn reach(&mut self, cold: &mut Cold, window: &Window) {
        if self.journal.is_due() {
            self.journal.advance(&mut self.input, cold, window, self.at);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read(&mut self, _: impl Fn(&[u8], usize) -> Option<Lexed>, mut parser: impl Expect) -> Code {
        if !self.input.edits.is_empty() {
            return self.read_edited(&mut parser);
        }
        let peeked = self.input.peek_original(self.at, self.at.original, &mut parser);
        self.take(peeked)
    }

    fn span(&self) -> Option<Span> {
        self.journal.last()?.span.clone()
    }

    /// The sink behind the journal takes the text, later.
    fn text(&mut self) -> Option<S::Text> {
        None
    }

    fn take_error(&mut self, before: Self::Cursor) -> Option<S::Error> {
        self.input.source.take_error(self.input.original(before))
    }

    fn before(&self) -> Self::Cursor {
        self.journal.last().map_or(self.at, |lexeme| lexeme.before)
    }

    fn cursor(&self) -> Self::Cursor {
        self.at
    }

    fn is_adjacent(&self) -> bool {
        self.is_adjacent
    }

    fn peek(&mut self, from: Self::Cursor, parser: &mut impl Expect) -> Peeked<Self::Cursor> {
        self.input.peek(from, parser)
    }

    fn examine(
        &mut self,
        tables: &Tables<'_>,
        before: Self::Cursor,
        wrong: &Wrong,
        parser: &mut impl Expect,
    ) -> Remarks {
        if self.journal.failure.is_some() {
            return Remarks::default();
        }
        self.input.source.examine(tables, self.input.original(before), wrong, parser)
    }
}
