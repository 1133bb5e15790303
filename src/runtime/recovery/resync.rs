//! yacc's recovery, for a grammar with the `error` token: give up open terms until one can take
//! `error`, then drop lexemes until the parse goes on.

use crate::runtime::{
    Action, Code, END, Error, ErrorKind, Failure, INVALID, KIND_MASK, Lexeme, NEXT_READ, NONE,
    Peeking, Recovery, Run, Settings, Sink, Source, Span, Stop, Symbol, Tables, choose, drive,
    perform, unread,
};

/// After an error, no other is reported until this many tokens are read.
const QUIET_TOKENS: usize = 3;

pub fn resync<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    settings: Settings,
    source: S,
    sink: &mut K,
) -> (Recovery, Option<Failure<K::Error, S::Error>>) {
    let mut recovery = Recovery::default();
    let mut ledger = Ledger { tables, sink, symbols: Vec::new() };
    let source = Peeking::new(source);
    let outcome = drive(tables, settings, source, &mut ledger, |run, start| {
        let mut state = tables.starts[start];
        // For each depth, how many symbols there were when that frame was pushed.
        let mut heights = Vec::new();
        let (mut quiet, mut is_taking_error) = (0, false);
        loop {
            let taken = choose(tables, run, state);
            let [next, effect] = tables.moves[taken as usize];
            let [_, pushes, actions, ..] = tables.effects[effect as usize];
            let outcome = perform(tables, run, taken);
            if actions > pushes {
                heights.resize(run.height(), 0);
                heights.push(run.sink.symbols.len());
            }
            match outcome {
                Ok(Some(after)) => {
                    if next & KIND_MASK == NEXT_READ && !core::mem::take(&mut is_taking_error) {
                        quiet = usize::saturating_sub(quiet, 1);
                    }
                    state = after;
                    continue;
                }
                Ok(None) => return Ok(()),
                Err(Stop::Syntax) if !(run.look == INVALID && run.source.has_failed()) => {}
                Err(stop) => return Err(stop),
            }
            if quiet == 0 {
                if recovery.errors.len() >= settings.max_errors {
                    return Err(Stop::Syntax);
                }
                let error = describe(tables, run);
                run.source.note(&error);
                recovery.errors.push(error);
            } else if quiet == QUIET_TOKENS {
                if run.look == END || is_taking_error {
                    return Err(Stop::Syntax);
                }
                run.sink.skip(run.look, run.source.span().unwrap_or(0..0));
                run.read(state, unread);
            }
            state = take_error_token(tables, run, &heights).ok_or(Stop::Syntax)?;
            (quiet, is_taking_error) = (QUIET_TOKENS, true);
        }
    });
    recovery.gave_up = outcome.is_err();
    match outcome.err() {
        Some(Failure::Syntax(error)) => {
            recovery.errors.extend(Some(error).filter(|error| error.kind() == ErrorKind::TooDeep));
            (recovery, None)
        }
        failure => (recovery, failure),
    }
}

/// The error at the first lexeme that cannot be read.
fn describe<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    run: &mut Run<'_, Peeking<S>, K>,
) -> Error {
    let mut prober = tables.prober(&run.spare.below, run.window);
    let mut probes = vec![run.spare.marked()];
    let lexemes = Some(&run.source.current).into_iter().chain(&run.source.ahead);
    let (mut index, mut wrong) = (run.spare.index, &run.source.current);
    for (distance, lexeme) in lexemes.enumerate() {
        (index, wrong) = (run.spare.index + distance, lexeme);
        let Some(next) = prober.after(&probes, lexeme.code) else {
            break;
        };
        probes = next;
    }
    Error::new(&mut prober, &probes, wrong.code, index, wrong.span.clone())
}

/// Unwinds to a frame that takes `error`, puts that token before the current lexeme, and
/// returns the state that reads it.
fn take_error_token<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    run: &mut Run<'_, Peeking<S>, Ledger<'_, K>>,
    heights: &[usize],
) -> Option<u32> {
    let handler = |frame| tables.frames[frame as usize][1];
    let pops = run.frames().position(|frame| handler(frame) != NONE)?;
    if pops > 0 {
        run.pop(pops);
    }
    while run.sink.symbols.len() > heights[run.height()] {
        let symbol = run.sink.symbols.pop()?;
        run.sink.discard(symbol);
    }
    run.look = tables.codes().end;
    let error = Lexeme::made_up(run.look, &run.source.current.span);
    let waiting = core::mem::replace(&mut run.source.current, error);
    run.source.ahead.push_front(waiting);
    // Reading on from `error` must not count it.
    run.spare.index = run.spare.index.wrapping_sub(1);
    let state = handler(run.top);
    run.set_mark(state);
    Some(state)
}

/// A sink that knows which symbols are in no complete term yet.
struct Ledger<'a, K> {
    tables: &'a Tables<'a>,
    sink: &'a mut K,
    symbols: Vec<Symbol>,
}

impl<T, K: Sink<T>> Sink<T> for Ledger<'_, K> {
    type Error = K::Error;

    fn shift(&mut self, token: Code, source: &mut impl Source<Text = T>) {
        self.symbols.push(Symbol::Token(token));
        self.sink.shift(token, source);
    }

    fn emit(&mut self, action: Action) {
        self.sink.emit(action);
    }

    fn close(&mut self, term: u32) -> Result<(), K::Error> {
        let [length, rule, _] = self.tables.terms[term as usize];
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
