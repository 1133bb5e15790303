//! The parser that is fed tokens.

use crate::runtime::{
    Action, Code, END, Error, Expect, Expected, FIRST_TOKEN, Fed, INVALID, Lexed, Paused, Peeked,
    Settings, Source, Span, Tables, Token, Trace, VecDeque,
};

/// A parser that is fed one token at a time. A clone goes on by itself.
#[derive(Clone)]
pub struct PushTokens {
    machine: Paused<'static>,
    queue: TokenQueue,
}

/// The current lexeme and those after it. Its cursors count lexemes.
#[derive(Clone, Default)]
struct TokenQueue {
    codes: VecDeque<Code>,
    /// The cursor before the first of `codes`, and the one after the current lexeme.
    base: usize,
    at: usize,
    is_whole: bool,
    is_starved: bool,
}

impl PushTokens {
    pub(crate) fn new(tables: &'static Tables<'static>, settings: Settings) -> Self {
        let (machine, queue) = (Paused::new(tables, settings), TokenQueue::default());
        Self { machine, queue }
    }

    /// Takes one more token, and gives `emit` the actions that it settles. An error is final.
    pub fn feed(&mut self, token: Token, emit: impl FnMut(Action)) -> Result<(), Error> {
        self.machine.failure()?;
        let index = self.machine.tables.tokens.binary_search(&token);
        self.queue.codes.push_back(index.map_or(INVALID, |index| FIRST_TOKEN + index as Code));
        match self.machine.affords(1, self.queue.codes.len()) {
            true => self.resume(emit),
            false => Ok(()),
        }
    }

    /// Ends the input, and gives `emit` the last actions.
    pub fn finish(mut self, emit: impl FnMut(Action)) -> Result<(), Error> {
        self.queue.is_whole = true;
        self.resume(emit)
    }

    /// What can follow the tokens so far. Nothing can follow an error.
    pub fn expected(&self) -> Expected {
        self.machine.expected(&mut TokenQueue { is_whole: true, ..self.queue.clone() }, 0)
    }

    fn resume(&mut self, emit: impl FnMut(Action)) -> Result<(), Error> {
        self.queue.is_starved = false;
        if let Some(error) = self.machine.resume(&mut self.queue, &mut Trace(emit)) {
            self.machine.fail(error);
        }
        self.machine.failure()
    }
}

impl Source for TokenQueue {
    type Text = ();
    type Error = core::convert::Infallible;
    type Cursor = usize;
    const PEEKS: bool = true;

    fn read(&mut self, _: impl Fn(&[u8], usize) -> Option<Lexed>, mut parser: impl Expect) -> Code {
        let found = self.peek(self.at, &mut parser);
        if !self.is_starved {
            if self.at > self.base {
                self.codes.pop_front();
            }
            (self.base, self.at) = (self.at, found.next);
        }
        found.code
    }

    fn span(&self) -> Option<Span> {
        None
    }

    fn text(&mut self) -> Option<()> {
        Some(())
    }

    fn before(&self) -> usize {
        self.base
    }

    fn cursor(&self) -> usize {
        self.at
    }

    fn peek(&mut self, from: usize, _: &mut impl Expect) -> Peeked<usize> {
        let code = self.codes.get(from - self.base).copied().or(self.is_whole.then_some(END));
        self.is_starved |= code.is_none();
        Peeked { code: code.unwrap_or(INVALID), span: None, next: from + 1, is_adjacent: true }
    }
}

impl Fed for TokenQueue {
    fn is_starved(&self) -> bool {
        self.is_starved
    }
}
