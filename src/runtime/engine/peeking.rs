//! Lookahead for a source that can only be read once, such as a lexer of the user's.

use crate::runtime::{
    Code, END, Error, Expect, FIRST_TOKEN, Fit, INVALID, Lexed, Peeked, Remarks, Source, Span,
    Tables, VecDeque, Wrong, unread,
};

/// A lexeme with all that a sink may ask of it. As a source it stands still.
pub struct Lexeme<T> {
    pub code: Code,
    pub span: Option<Span>,
    pub text: Option<T>,
    pub is_inserted: bool,
}

impl<T> Source for Lexeme<T> {
    type Text = T;
    type Error = core::convert::Infallible;
    type Cursor = ();

    fn read(&mut self, _: impl Fn(&[u8], usize) -> Option<Lexed>, _: impl Expect) -> Code {
        self.code
    }

    #[inline(always)]
    fn span(&self) -> Option<Span> {
        self.span.clone()
    }

    #[inline(always)]
    fn text(&mut self) -> Option<T> {
        self.text.take()
    }

    #[inline(always)]
    fn is_inserted(&self) -> bool {
        self.is_inserted
    }
}

/// Its cursors count lexemes. It stops reading at the end, and at the source's first error.
pub struct Peeking<S: Source> {
    source: S,
    held: VecDeque<Lexeme<S::Text>>,
    /// The cursor before the first that is held, and the cursor after the current one.
    base: usize,
    at: usize,
    /// Whether the last that is held is what every further read gives.
    is_over: bool,
    /// The source's first error, and the cursor before it.
    pub error: Option<(usize, S::Error)>,
    /// Whether the source's errors count as invalid text, and do not end it.
    pub skips_errors: bool,
}

impl<S: Source> Peeking<S> {
    pub fn new(source: S) -> Self {
        Self {
            source,
            held: VecDeque::new(),
            base: 0,
            at: 0,
            is_over: false,
            error: None,
            skips_errors: false,
        }
    }

    /// Reads one more lexeme, and returns whether it is an error that the source goes on from.
    #[inline(always)]
    fn fetch(&mut self) -> bool {
        let code = self.source.read(unread, |_| Fit::Anywhere);
        self.hold(code)
    }

    /// The second half of `fetch`.
    #[inline(always)]
    fn hold(&mut self, code: Code) -> bool {
        let error = if code == INVALID { self.source.take_error(Default::default()) } else { None };
        let has_failed = error.is_some();
        if let Some(error) = error {
            self.error.get_or_insert((self.base + self.held.len(), error));
        }

        self.is_over = code == END || (has_failed && !self.skips_errors);
        let text = if code == END || has_failed { None } else { self.source.text() };
        self.held.push_back(Lexeme { code, span: self.source.span(), text, is_inserted: false });
        has_failed && self.skips_errors
    }

    /// An error has no span of its own, so errors in a row are one, and cover the gap between tokens.
    #[cold]
    fn widen_error(&mut self) {
        while self.fetch() {
            self.held.pop_back();
        }
        let last = self.held.len() - 1;
        let end = self.held[last].span.as_ref().map(|span| span.start);
        if let (Some(span), Some(end)) = (&mut self.held[last - 1].span, end) {
            span.end = end.max(span.end);
        }
    }

    /// The place in `held` of the lexeme after `cursor`.
    #[inline(always)]
    fn slot(&mut self, cursor: usize) -> usize {
        while cursor - self.base >= self.held.len() {
            if self.is_over {
                return self.held.len() - 1;
            }
            if self.fetch() {
                self.widen_error();
            }
        }
        cursor - self.base
    }

    #[inline(always)]
    fn drop_before(&mut self, cursor: usize) {
        let count = (cursor - self.base).min(self.held.len() - usize::from(self.is_over));
        self.held.drain(..count);
        self.base += count;
    }
}

impl<S: Source> Source for Peeking<S> {
    type Text = S::Text;
    type Error = S::Error;
    type Cursor = usize;
    const PEEKS: bool = true;

    #[inline]
    fn read(&mut self, _: impl Fn(&[u8], usize) -> Option<Lexed>, _: impl Expect) -> Code {
        if self.at > self.base && !(self.is_over && self.held.len() == 1) {
            self.held.pop_front();
            self.base += 1;
        }
        self.slot(self.base);
        self.at = self.base + 1;
        self.held[0].code
    }

    fn span(&self) -> Option<Span> {
        self.held.front()?.span.clone()
    }

    fn text(&mut self) -> Option<S::Text> {
        self.held.front_mut()?.text.take()
    }

    fn take_error(&mut self, before: usize) -> Option<S::Error> {
        let is_cause = !self.skips_errors && self.error.as_ref()?.0 <= before;
        Some(self.error.take_if(|_| is_cause)?.1)
    }

    fn before(&self) -> usize {
        self.base
    }

    fn cursor(&self) -> usize {
        self.at
    }

    #[inline(always)]
    fn peek(&mut self, from: usize, _: &mut impl Expect) -> Peeked<usize> {
        // Most peeks are at the next token of the source. Through `fetch`, recovery is a tenth slower.
        if from - self.base == self.held.len() && !self.is_over {
            let code = self.source.read(unread, |_| Fit::Anywhere);
            if code >= FIRST_TOKEN {
                let (span, text) = (self.source.span(), self.source.text());
                self.held.push_back(Lexeme { code, span: span.clone(), text, is_inserted: false });
                return Peeked { code, span, next: from + 1, is_adjacent: true };
            }
            if self.hold(code) {
                self.widen_error();
            }
        }

        let slot = self.slot(from);
        let Lexeme { code, span, .. } = &self.held[slot];
        let is_last = self.is_over && slot + 1 == self.held.len();
        Peeked {
            code: *code,
            span: span.clone(),
            next: from + usize::from(!is_last),
            is_adjacent: true,
        }
    }

    fn examine(
        &mut self,
        tables: &Tables<'_>,
        _: usize,
        wrong: &Wrong,
        parser: &mut impl Expect,
    ) -> Remarks {
        self.source.examine(tables, Default::default(), wrong, parser)
    }

    // only with: recovery|push
    #[inline(always)]
    fn text_at(&mut self, before: usize, _: Option<Span>) -> Option<S::Text> {
        self.held.get_mut(before - self.base)?.text.take()
    }

    // only with: recovery|push
    #[inline]
    fn release(&mut self, cursor: usize) {
        self.drop_before(cursor);
    }

    // only with: recovery
    fn note(&mut self, error: &Error) {
        self.source.note(error);
    }
}
