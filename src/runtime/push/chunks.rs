//! The parser that is fed text.
//!
//! It holds the text from the first lexeme that is not settled. A chunk may end anywhere: after
//! `12` it waits, as `3` may follow, and after `12,` it reads both tokens and holds nothing.

use crate::runtime::{
    Action, Code, Cursor, END, Error, ErrorKind, Expect, Expected, Fed, Held, INVALID, Input,
    Lexed, LineAndColumn, Paused, Peeked, Remarks, Scanner, Settings, Sink, Source, Span, Tables,
    Token, Trace, View, ViewScanner, Wrong,
};

/// A larger chunk is taken in pieces, so that it is never copied whole.
const PIECE: usize = 64 << 10;

/// A parser that is fed text in chunks, which may end anywhere, even within a character.
/// A clone goes on by itself.
#[derive(Clone)]
pub struct Push {
    machine: Paused<'static>,
    reading: Reading,
    held: Held,
}

/// What [`Push::feed_events`] reports, in the order of the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pushed<'t> {
    /// A token, its text, and where that lies in the whole input.
    Token(Token, &'t Input, Span),
    /// An action.
    Action(Action),
}

#[derive(Clone)]
struct Reading {
    scanner: ViewScanner<'static>,
    /// The cursors round the current lexeme. Later, `after` moves on over settled skips.
    before: Cursor,
    after: Cursor,
    span: Span,
    is_adjacent: bool,
}

/// The source for one go over the text that is held.
struct Chunked<'t, 'r> {
    view: View<'t>,
    reading: &'r mut Reading,
    is_starved: bool,
}

impl Push {
    pub(crate) fn new(
        tables: &'static Tables<'static>,
        settings: Settings,
        scanner: Scanner<'static>,
    ) -> Self {
        let (scanner, start) = (ViewScanner::new(scanner), Cursor::default());
        let reading =
            Reading { scanner, before: start, after: start, span: 0..0, is_adjacent: true };
        Self { machine: Paused::new(tables, settings), reading, held: Held::default() }
    }

    /// Takes more text, and gives `emit` the actions that it settles. An error is final.
    pub fn feed(&mut self, chunk: impl AsRef<[u8]>, emit: impl FnMut(Action)) -> Result<(), Error> {
        self.take(chunk.as_ref(), &mut Trace(emit))
    }

    /// Ends the input, and gives `emit` the last actions.
    pub fn finish(mut self, emit: impl FnMut(Action)) -> Result<(), Error> {
        self.resume(true, &mut Trace(emit))
    }

    /// Like [`feed`](Self::feed), but with the tokens too.
    pub fn feed_events(
        &mut self,
        chunk: impl AsRef<[u8]>,
        each: impl FnMut(Pushed<'_>),
    ) -> Result<(), Error> {
        self.take(chunk.as_ref(), &mut PushedSink(self.machine.tables, each))
    }

    /// Like [`finish`](Self::finish), but with the tokens too.
    pub fn finish_events(mut self, each: impl FnMut(Pushed<'_>)) -> Result<(), Error> {
        self.resume(true, &mut PushedSink(self.machine.tables, each))
    }

    /// What can follow the text so far, if its last token is whole. Nothing can follow an error.
    pub fn expected(&self) -> Expected {
        if self.held.whole < self.held.bytes.len() {
            return Expected::default();
        }
        let (view, reading) = (self.held.view(true), &mut self.reading.clone());
        reading.scanner.scanner.forget();
        self.machine.expected(&mut Chunked { view, reading, is_starved: false }, view.end())
    }

    fn take<K>(&mut self, chunk: &[u8], sink: &mut K) -> Result<(), Error>
    where
        K: for<'t> Sink<&'t [u8], Error = core::convert::Infallible>,
    {
        self.machine.failure()?;
        for piece in chunk.chunks(PIECE) {
            let is_fresh = self.held.view(false).end() == 0;
            self.held.add(piece, &self.reading.scanner.scanner);
            if is_fresh {
                self.begin();
            }
            let has_text = self.held.view(false).end() > 0;
            let is_due = has_text && self.machine.affords(piece.len(), self.held.bytes.len());
            if is_due || self.held.is_broken() {
                self.resume(false, sink)?;
            }
        }
        Ok(())
    }

    /// Passes a byte order mark, which takes no column.
    fn begin(&mut self) {
        let Self { reading, held, .. } = self;
        let start = reading.scanner.scanner.start(held.view(false).text);
        (reading.before, reading.after, reading.span) = (start, start, start.offset..start.offset);
        held.release(start.offset, start.offset);
        held.place = LineAndColumn::default();
    }

    fn resume<K>(&mut self, is_last: bool, sink: &mut K) -> Result<(), Error>
    where
        K: for<'t> Sink<&'t [u8], Error = core::convert::Infallible>,
    {
        self.machine.failure()?;
        let Self { machine, reading, held } = self;
        let is_broken = held.is_broken() || (is_last && held.whole < held.bytes.len());
        let view = held.view(is_last && !is_broken);
        reading.scanner.scanner.forget();

        let error = machine.resume(&mut Chunked { view, reading, is_starved: false }, sink);
        let broken = || {
            let (span, words) = (view.end()..view.end() + 1, "the text is not UTF-8 here");
            Error::plain(ErrorKind::InvalidText, machine.count(), Some(span), words.into())
        };
        if let Some(mut error) = error.or_else(|| is_broken.then(broken)) {
            let place = error.span().and_then(|span| held.locate(span.start, reading.span.end));
            error.details().line_and_column = place.map(|it| (it.line + 1, it.column + 1));
            machine.fail(error);
        }

        let needed = if machine.is_between_lexemes() { reading.after } else { reading.before };
        held.release(needed.offset, reading.span.end);
        machine.failure()
    }
}

impl<'t> Source for Chunked<'t, '_> {
    type Text = &'t [u8];
    type Error = core::convert::Infallible;
    type Cursor = Cursor;
    const PEEKS: bool = true;

    #[inline]
    fn read(&mut self, _: impl Fn(&[u8], usize) -> Option<Lexed>, mut parser: impl Expect) -> Code {
        let found = self.peek(self.reading.after, &mut parser);
        let reading = &mut *self.reading;
        match found.span {
            Some(span) => {
                (reading.before, reading.after) = (reading.after, found.next);
                (reading.span, reading.is_adjacent) = (span, found.is_adjacent);
            }
            None => reading.after = self.view.outward(reading.scanner.scanner.settled),
        }
        found.code
    }

    #[inline]
    fn span(&self) -> Option<Span> {
        Some(self.reading.span.clone())
    }

    #[inline]
    fn text(&mut self) -> Option<&'t [u8]> {
        let Span { start, end } = self.reading.span;
        self.view.text.get(start.checked_sub(self.view.base)?..end - self.view.base)
    }

    fn before(&self) -> Cursor {
        self.reading.before
    }

    fn cursor(&self) -> Cursor {
        self.reading.after
    }

    fn is_adjacent(&self) -> bool {
        self.reading.is_adjacent
    }

    #[inline]
    fn peek(&mut self, from: Cursor, parser: &mut impl Expect) -> Peeked<Cursor> {
        let Some(found) = self.reading.scanner.scan(self.view, from, parser) else {
            self.is_starved = true;
            return Peeked { code: INVALID, span: None, next: from, is_adjacent: true };
        };
        // Settled skips may lie between the current lexeme and its cursor.
        let last_end = if from == self.reading.after { self.reading.span.end } else { from.offset };
        let span =
            if found.code == END { last_end..last_end } else { found.start..found.next.offset };
        let is_adjacent = span.start == last_end;
        Peeked { code: found.code, span: Some(span), next: found.next, is_adjacent }
    }

    fn examine(
        &mut self,
        tables: &Tables<'_>,
        before: Cursor,
        wrong: &Wrong,
        parser: &mut impl Expect,
    ) -> Remarks {
        self.reading.scanner.remarks(tables, self.view, before, wrong, parser)
    }
}

impl Fed for Chunked<'_, '_> {
    #[inline]
    fn is_starved(&self) -> bool {
        self.is_starved
    }
}

struct PushedSink<F>(&'static Tables<'static>, F);

impl<'t, F: FnMut(Pushed<'_>)> Sink<&'t [u8]> for PushedSink<F> {
    type Error = core::convert::Infallible;

    fn shift(&mut self, code: Code, source: &mut impl Source<Text = &'t [u8]>) {
        let text = source.text().unwrap_or_default();
        // only without: bytes
        let text = core::str::from_utf8(text).unwrap_or_default();
        if let (Some(token), Some(span)) = (self.0.token(code), source.span()) {
            (self.1)(Pushed::Token(token, text.as_ref(), span));
        }
    }

    fn emit(&mut self, action: Action) {
        (self.1)(Pushed::Action(action));
    }
}
