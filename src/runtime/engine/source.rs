//! Where lexemes come from.

use crate::runtime::{
    Code, Cold, END, Error, Expect, INVALID, Lexed, Reader, Remarks, Span, Tables, Window, Wrong,
    rarely, unread,
};

/// A lexeme that a source has looked at without moving to it.
#[derive(Clone)]
pub struct Peeked<C> {
    pub code: Code,
    pub span: Option<Span>,
    /// The place just after it.
    pub next: C,
    /// False if text was skipped before it. A source without text says true.
    pub is_adjacent: bool,
}

/// When a read sets the mark, from which the parser is asked and an error is explained.
#[derive(Clone, Copy, PartialEq)]
pub enum Marking {
    Before,
    /// For a source that asks nothing. It gives better code.
    After,
    Never,
}

pub trait Source {
    /// A token's text, or its payload.
    type Text;
    type Error;
    /// A place between two lexemes. Later places are greater.
    type Cursor: Copy + Ord + Default;
    /// Whether it has `peek`, and the methods that go with it. `Peeking` gives them to any source.
    const PEEKS: bool = false;
    const MARKING: Marking = Marking::Before;

    /// Moves to the next lexeme. After an error of its own a source gives `INVALID`.
    fn read(&mut self, reader: impl Fn(&[u8], usize) -> Option<Lexed>, parser: impl Expect)
    -> Code;

    /// The reader for the lexeme that is read before the machine starts.
    #[inline(always)]
    fn first_reader(&self) -> Reader {
        unread
    }

    /// Where the current lexeme lies, if the source knows.
    fn span(&self) -> Option<Span>;

    /// Takes the current token's text.
    fn text(&mut self) -> Option<Self::Text>;

    /// Takes the error, if one is the cause of the `INVALID` that follows `before`.
    fn take_error(&mut self, _before: Self::Cursor) -> Option<Self::Error> {
        None
    }

    /// The number of lexemes before the end, if that is known before any is read. The machine then
    /// need not count them.
    #[inline(always)]
    fn length(&self) -> Option<usize> {
        None
    }

    /// How many of those are left to read. It may use them up.
    fn count_rest(&mut self) -> usize {
        0
    }

    /// The place just before the current lexeme.
    fn before(&self) -> Self::Cursor {
        Self::Cursor::default()
    }

    /// The place just after the current lexeme, or the start if none was read.
    fn cursor(&self) -> Self::Cursor {
        Self::Cursor::default()
    }

    /// Whether nothing was skipped before the current lexeme.
    fn is_adjacent(&self) -> bool {
        true
    }

    /// The lexeme that follows `from` where the parser is `parser`. After the last, which is `END`
    /// or the source's own error, the cursor stands still.
    fn peek(&mut self, from: Self::Cursor, _parser: &mut impl Expect) -> Peeked<Self::Cursor> {
        Peeked { code: INVALID, span: None, next: from, is_adjacent: true }
    }

    /// Reads the current lexeme again, if a reader may have given one that does not fit.
    fn rescan(&mut self, _parser: &mut impl Expect) -> Option<Code> {
        None
    }

    /// What the text tells of a lexeme that follows `before` and that `parser` cannot take.
    fn examine(
        &mut self,
        _tables: &Tables<'_>,
        _before: Self::Cursor,
        _wrong: &Wrong,
        _parser: &mut impl Expect,
    ) -> Remarks {
        Remarks::default()
    }

    /// Whether recovery made the current token up.
    fn is_inserted(&self) -> bool {
        false
    }

    // only with: recovery|push
    /// Takes the text of the token that was peeked at from `before`.
    fn text_at(&mut self, _before: Self::Cursor, _span: Option<Span>) -> Option<Self::Text> {
        None
    }

    // only with: recovery|push
    /// Nothing before `cursor` will be asked for again.
    fn release(&mut self, _cursor: Self::Cursor) {}

    // only with: recovery
    /// The place `to`, as it would be with `inserted` in place of the tokens since `from`.
    fn mended(
        &mut self,
        _from: Self::Cursor,
        to: Self::Cursor,
        _inserted: &[Code],
    ) -> Self::Cursor {
        to
    }

    // only with: recovery
    /// The machine has set its mark, and is about to read.
    #[inline(always)]
    fn reach(&mut self, _cold: &mut Cold, _window: &Window) {}

    // only with: recovery
    /// Recovery has found an error, whose text is not released yet.
    fn note(&mut self, _error: &Error) {}
}

/// Lexemes without places.
pub struct Codes<I>(pub I);

impl<I: Iterator<Item = Code>> Source for Codes<I> {
    type Text = ();
    type Error = core::convert::Infallible;
    type Cursor = ();
    const MARKING: Marking = Marking::After;

    #[inline(always)]
    fn read(&mut self, _: impl Fn(&[u8], usize) -> Option<Lexed>, _: impl Expect) -> Code {
        let Some(code) = self.0.next() else {
            rarely();
            return END;
        };
        code
    }

    #[inline(always)]
    fn length(&self) -> Option<usize> {
        let (least, most) = self.0.size_hint();
        most.filter(|&most| most == least)
    }

    #[inline(always)]
    fn count_rest(&mut self) -> usize {
        self.length().unwrap_or_else(|| self.0.by_ref().count())
    }

    fn span(&self) -> Option<Span> {
        None
    }

    fn text(&mut self) -> Option<()> {
        Some(())
    }
}

/// Lexemes with payloads and places, from a lexer that can fail.
pub struct Spanned<I, T, E> {
    lexemes: I,
    span: Span,
    text: Option<T>,
    error: Option<E>,
}

impl<I, T, E> Spanned<I, T, E> {
    pub fn new(lexemes: I) -> Self {
        let (span, text, error) = (0..0, None, None);
        Self { lexemes, span, text, error }
    }
}

impl<I: Iterator<Item = Result<(Code, T, Span), E>>, T, E> Source for Spanned<I, T, E> {
    type Text = T;
    type Error = E;
    type Cursor = ();
    const MARKING: Marking = Marking::After;

    #[inline]
    fn read(&mut self, _: impl Fn(&[u8], usize) -> Option<Lexed>, _: impl Expect) -> Code {
        let code = match self.lexemes.next() {
            Some(Ok((code, text, span))) => {
                (self.text, self.span) = (Some(text), span);
                return code;
            }
            Some(Err(error)) => {
                self.error = Some(error);
                INVALID
            }
            None => END,
        };
        self.span.start = self.span.end;
        code
    }

    fn span(&self) -> Option<Span> {
        Some(self.span.clone())
    }

    fn text(&mut self) -> Option<T> {
        self.text.take()
    }

    fn take_error(&mut self, _: ()) -> Option<E> {
        self.error.take()
    }
}
