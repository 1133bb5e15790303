//! yacc's recovery, for a grammar with the `error` token: give up open terms until one can take
//! `error`, then drop lexemes until the parse goes on.

use crate::runtime::{
    Action, Code, Cold, END, Expect, Failure, INVALID, Lexed, Next, Peeked, Recovered, Recovery,
    Remarks, Run, Settings, Sink, Source, Span, Stop, Symbol, Tables, Term, Window, Wrong, choose,
    drive, explain, perform, unread,
};

/// After an error, no other is reported until this many tokens are read.
const QUIET_TOKENS: usize = 3;

type Resyncing<'a, 'b, S, K> = Run<'a, Rewinding<'b, S>, Ledger<'b, K>>;

pub fn resync<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    settings: Settings,
    source: &mut S,
    sink: &mut K,
) -> Recovered<K::Error, S::Error> {
    let ledger = &mut Ledger { tables, sink, symbols: Vec::new(), has_resumed: false };
    let before = source.cursor();
    let current = Peeked { code: INVALID, span: None, next: before, is_adjacent: true };
    let mut resync = Resync {
        settings,
        recovery: Recovery::default(),
        heights: Vec::new(),
        quiet: 0,
        is_taking_error: false,
    };
    let outcome =
        drive(tables, settings, Rewinding { source, before, current }, ledger, |run, start| {
            resync.run(run, tables.starts[start])
        });

    let mut recovery = resync.recovery;
    recovery.gave_up = outcome.is_err();
    match outcome.err() {
        Some(Failure::Syntax(error)) => {
            if !error.is_mendable() && recovery.errors.last() != Some(&error) {
                source.note(&error);
                recovery.errors.push(error);
            }
            (recovery, None)
        }
        failure => (recovery, failure),
    }
}

struct Resync {
    settings: Settings,
    recovery: Recovery,
    /// For each depth, how many symbols there were when that frame was pushed.
    heights: Vec<usize>,
    /// How many more tokens must be read before an error is reported.
    quiet: usize,
    /// Whether the current lexeme is `error`.
    is_taking_error: bool,
}

impl Resync {
    fn run<S: Source, K: Sink<S::Text>>(
        &mut self,
        run: &mut Resyncing<'_, '_, S, K>,
        mut state: u32,
    ) -> Result<(), Stop<K::Error>> {
        loop {
            state = match self.step(run, state) {
                Ok(Some(next)) => next,
                Ok(None) => return Ok(()),
                Err(Stop::Syntax) => self.after_error(run, state).ok_or(Stop::Syntax)?,
                Err(stop) => return Err(stop),
            };
        }
    }

    fn step<S: Source, K: Sink<S::Text>>(
        &mut self,
        run: &mut Resyncing<'_, '_, S, K>,
        state: u32,
    ) -> Result<Option<u32>, Stop<K::Error>> {
        let tables = run.tables;
        let taken = choose(tables, run, state)?;
        let outcome = perform(tables, run, taken, |_, text, at| unread(text, at));

        if !tables.effect(taken).pushes.is_empty() {
            self.heights.resize(run.height(), 0);
            self.heights.push(run.sink.symbols.len());
        }
        let reads = matches!(tables.moves[taken as usize].next, Next::Read(_));
        if reads && !core::mem::take(&mut self.is_taking_error) {
            self.quiet = self.quiet.saturating_sub(1);
        }
        // With no token read since `error`, resuming would report the same error for ever.
        if core::mem::take(&mut run.sink.has_resumed) && self.quiet < QUIET_TOKENS {
            self.quiet = 0;
        }
        outcome
    }

    /// Reports the error or drops its lexeme, and returns the state that goes on.
    fn after_error<S: Source, K: Sink<S::Text>>(
        &mut self,
        run: &mut Resyncing<'_, '_, S, K>,
        state: u32,
    ) -> Option<u32> {
        let is_last = run.source.current.next == run.source.before;
        if is_last && run.look == INVALID {
            // The user's lexer has failed.
            return None;
        }

        if self.quiet == 0 {
            if self.recovery.errors.len() >= self.settings.max_errors {
                return None;
            }
            let failure = explain::<_, ()>(run.tables, run.cold, run.window, run.look, run.source);
            let Failure::Syntax(error) = failure else { return None };
            run.source.source.note(&error);
            let is_mendable = error.is_mendable();
            self.recovery.errors.push(error);
            is_mendable.then_some(())?;
        } else if self.quiet == QUIET_TOKENS {
            if is_last {
                return None;
            }
            run.sink.skip(run.look, run.source.span().unwrap_or(0..0));
            run.read(state, unread);
        }

        (self.quiet, self.is_taking_error) = (QUIET_TOKENS, true);
        self.take_error_token(run)
    }

    /// Unwinds to a frame that takes `error`, puts that token before the current lexeme, and
    /// returns the state that reads it.
    fn take_error_token<S: Source, K: Sink<S::Text>>(
        &self,
        run: &mut Resyncing<'_, '_, S, K>,
    ) -> Option<u32> {
        let tables = run.tables;
        let handler = |(pops, frame)| Some((pops, tables.frames[frame as usize].on_error?));
        let (pops, state) = run.frames().enumerate().find_map(handler)?;
        if pops > 0 {
            run.pop(pops);
        }
        while run.sink.symbols.len() > self.heights[run.height()] {
            let symbol = run.sink.symbols.pop()?;
            run.sink.discard(symbol);
        }

        // The lexeme is scanned again after `error`, for what the parser can take there.
        run.look = tables.error_token?;
        let span = run.source.span().map(|span| span.start..span.start);
        run.source.current =
            Peeked { code: run.look, span, next: run.source.before, is_adjacent: true };
        run.cold.index = run.cold.index.wrapping_sub(1);
        run.set_mark(state);
        Some(state)
    }
}

/// A source that can step back before its current lexeme.
struct Rewinding<'a, S: Source> {
    source: &'a mut S,
    before: S::Cursor,
    current: Peeked<S::Cursor>,
}

impl<S: Source> Source for Rewinding<'_, S> {
    type Text = S::Text;
    type Error = S::Error;
    type Cursor = S::Cursor;
    const PEEKS: bool = true;

    fn read(&mut self, _: impl Fn(&[u8], usize) -> Option<Lexed>, mut parser: impl Expect) -> Code {
        self.before = self.current.next;
        self.source.release(self.before);
        self.current = self.source.peek(self.before, &mut parser);
        self.current.code
    }

    fn span(&self) -> Option<Span> {
        self.current.span.clone()
    }

    fn text(&mut self) -> Option<S::Text> {
        let is_in_input = self.current.next != self.before;
        is_in_input.then(|| self.source.text_at(self.before, self.span())).flatten()
    }

    fn take_error(&mut self, before: S::Cursor) -> Option<S::Error> {
        self.source.take_error(before)
    }

    fn before(&self) -> S::Cursor {
        self.before
    }

    fn cursor(&self) -> S::Cursor {
        self.current.next
    }

    fn is_adjacent(&self) -> bool {
        self.current.is_adjacent
    }

    fn peek(&mut self, from: S::Cursor, parser: &mut impl Expect) -> Peeked<S::Cursor> {
        self.source.peek(from, parser)
    }

    fn examine(
        &mut self,
        tables: &Tables<'_>,
        before: S::Cursor,
        wrong: &Wrong,
        parser: &mut impl Expect,
    ) -> Remarks {
        self.source.examine(tables, before, wrong, parser)
    }
}

/// A sink that knows which symbols are in no complete term yet.
struct Ledger<'a, K> {
    tables: &'a Tables<'a>,
    sink: &'a mut K,
    symbols: Vec<Symbol>,
    /// Whether an action of `%resume` was output.
    has_resumed: bool,
}

impl<T, K: Sink<T>> Sink<T> for Ledger<'_, K> {
    type Error = K::Error;

    fn shift(&mut self, token: Code, source: &mut impl Source<Text = T>) {
        self.symbols.push(Symbol::Token(token));
        self.sink.shift(token, source);
    }

    fn emit(&mut self, action: Action) {
        self.has_resumed |= self.tables.resuming.contains(&action);
        self.sink.emit(action);
    }

    fn close(&mut self, term: u32) -> Result<(), K::Error> {
        let Term { length, rule } = self.tables.terms[term as usize];
        self.symbols.truncate(self.symbols.len() - length as usize);
        self.symbols.push(Symbol::Rule(rule));
        self.sink.close_any(term)
    }

    fn call(&mut self, call: u32) -> Result<(), K::Error> {
        self.sink.call(call)
    }

    fn skip(&mut self, lexeme: Code, span: Span) {
        self.sink.skip(lexeme, span);
    }

    fn discard(&mut self, symbol: Symbol) {
        self.sink.discard(symbol);
    }
}
