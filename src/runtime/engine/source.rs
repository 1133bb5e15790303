//! Where lexemes come from.

use crate::runtime::{Code, END, Error, INVALID, VecDeque};

/// A range of bytes in the input.
pub type Span = core::ops::Range<usize>;

/// Tells the compiler to lay the path that calls it out of the way.
#[cold]
#[inline]
pub fn rarely() {}

pub trait Source {
    /// A token's text, or its payload.
    type Text;
    type Error;

    /// Moves to the next lexeme. After an error of its own a source gives `INVALID`.
    fn read(&mut self) -> Code;

    /// Where the current lexeme lies, if the source knows.
    fn span(&self) -> Option<Span>;

    /// Takes the current token's text.
    fn text(&mut self) -> Option<Self::Text>;

    fn take_error(&mut self) -> Option<Self::Error> {
        None
    }

    /// The lexeme `distance` places after the current one. A machine that needs it gets `Peeking`.
    fn peek(&mut self, _distance: usize) -> Code {
        INVALID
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

    /// Recovery has found an error, at most a thousand lexemes back.
    fn note(&mut self, _error: &Error) {}

    /// Whether recovery made the current token up.
    fn is_inserted(&self) -> bool {
        false
    }

    /// Takes the next of the lexemes that recovery dropped just before the current one.
    fn take_skipped(&mut self) -> Option<(Code, Span)> {
        None
    }
}

/// Lexemes without places.
pub struct Codes<I>(pub I);

impl<I: Iterator<Item = Code>> Source for Codes<I> {
    type Text = ();
    type Error = core::convert::Infallible;

    #[inline(always)]
    fn read(&mut self) -> Code {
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

    #[inline]
    fn read(&mut self) -> Code {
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

    fn take_error(&mut self) -> Option<E> {
        self.error.take()
    }
}

/// A lexeme that was read ahead of the machine.
pub struct Lexeme<T> {
    pub code: Code,
    pub span: Option<Span>,
    pub text: Option<T>,
}

impl<T> Lexeme<T> {
    /// One that is in no input, at the start of `place`.
    pub fn made_up(code: Code, place: &Option<Span>) -> Self {
        let span = place.as_ref().map(|span| span.start..span.start);
        Self { code, span, text: None }
    }
}

/// A source with lookahead. It stops reading at the end, and at the source's first error.
pub struct Peeking<S: Source> {
    source: S,
    pub current: Lexeme<S::Text>,
    pub ahead: VecDeque<Lexeme<S::Text>>,
    /// What every further read gives.
    last: Option<Code>,
    error: Option<S::Error>,
}

impl<S: Source> Peeking<S> {
    pub fn new(source: S) -> Self {
        let (current, ahead) = (Lexeme::made_up(INVALID, &None), VecDeque::new());
        Self { source, current, ahead, last: None, error: None }
    }

    fn fetch(&mut self) -> Lexeme<S::Text> {
        let code = self.last.unwrap_or_else(|| self.source.read());
        if code == INVALID && self.last.is_none() {
            self.error = self.source.take_error();
        }
        if code == END || self.error.is_some() {
            self.last = Some(code);
        }
        let text = if self.last.is_none() { self.source.text() } else { None };
        Lexeme { code, span: self.source.span(), text }
    }

    /// Whether the source has failed, at or after the current lexeme.
    pub fn has_failed(&self) -> bool {
        self.last == Some(INVALID)
    }
}

impl<S: Source> Source for Peeking<S> {
    type Text = S::Text;
    type Error = S::Error;

    #[inline]
    fn read(&mut self) -> Code {
        self.current = self.ahead.pop_front().unwrap_or_else(|| self.fetch());
        self.current.code
    }

    fn span(&self) -> Option<Span> {
        self.current.span.clone()
    }

    fn text(&mut self) -> Option<S::Text> {
        self.current.text.take()
    }

    fn take_error(&mut self) -> Option<S::Error> {
        self.error.take()
    }

    fn peek(&mut self, distance: usize) -> Code {
        while self.ahead.len() < distance {
            let lexeme = self.fetch();
            self.ahead.push_back(lexeme);
        }
        self.ahead[distance - 1].code
    }

    fn note(&mut self, error: &Error) {
        self.source.note(error);
    }
}
