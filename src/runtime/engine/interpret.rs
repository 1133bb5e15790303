//! The machine, run from its tables.

use crate::runtime::{
    Effect, Event, Failure, Frame, Lexed, Mover, Next, Output, Run, Settings, Sink, Source, State,
    Stop, Tables, Then, drive, unread,
};

/// Parses `source` by the tables alone.
pub fn walk<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    settings: Settings,
    source: S,
    sink: &mut K,
) -> Result<(), Failure<K::Error, S::Error>> {
    drive(tables, settings, source, sink, |run, start| interpret(tables, run, tables.starts[start]))
}

/// Runs from `state` to the end of the input, on the general scanner.
#[inline(always)]
pub fn interpret<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    run: &mut Run<'_, S, K>,
    state: u32,
) -> Result<(), Stop<K::Error>> {
    interpret_with(tables, run, state, |_, text, at| unread(text, at))
}

/// The same, with a reader for each state.
#[inline(always)]
pub fn interpret_with<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    run: &mut Run<'_, S, K>,
    mut state: u32,
    readers: impl Fn(u32, &[u8], usize) -> Option<Lexed> + Copy,
) -> Result<(), Stop<K::Error>> {
    loop {
        let taken = choose(tables, run, state)?;
        // only with: tables
        let taken = take_shortcuts(tables, run, taken, readers)?;
        match perform(tables, run, taken, readers)? {
            Some(next) => state = next,
            None => return Ok(()),
        }
    }
}

/// The move that `state` takes now.
#[inline(always)]
pub fn choose<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    run: &mut Run<'_, S, K>,
    state: u32,
) -> Result<u32, Stop<K::Error>> {
    if let Some(taken) = tables.pick(state, run.look, run.top) {
        return Ok(taken);
    }
    let State { row, otherwise, .. } = tables.states[state as usize];
    // only with: trials|forks
    if let Some(arm) = run.trial(state)? {
        return Ok(tables.arm(row, arm).unwrap_or(otherwise));
    }
    Ok(otherwise)
}

/// Makes one move, and returns the next state; `None` when it accepts.
#[inline(always)]
pub fn perform<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    run: &mut Run<'_, S, K>,
    taken: u32,
    readers: impl Fn(u32, &[u8], usize) -> Option<Lexed>,
) -> Result<Option<u32>, Stop<K::Error>> {
    match tables.make(taken, run)? {
        Next::Go(state) => Ok(Some(state)),
        Next::Read(state) => {
            run.read_by(state, |text, at| readers(state, text, at));
            Ok(Some(state))
        }
        Next::Accept => Ok(None),
        Next::Fail(_) | Next::FailInFrame => Err(Stop::Syntax),
    }
}

impl<S: Source, K: Sink<S::Text>> Mover for Run<'_, S, K> {
    type Stop = Stop<K::Error>;

    #[inline(always)]
    fn output(&mut self, tables: &Tables<'_>, effect: &Effect) -> Result<(), Self::Stop> {
        for &event in tables.events(effect) {
            match event {
                Event::Emit(action) => self.emit(action),
                _ if K::IS_TRACE => {}
                Event::Shift => self.shift(),
                Event::Close(term) => self.close_any(term)?,
                Event::Call(call) => self.call(call)?,
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn pop(&mut self, count: usize) {
        Run::pop(self, count);
    }

    #[inline(always)]
    fn push(&mut self, frame: Frame, reads: bool) -> Result<(), Self::Stop> {
        // A read sets a new mark, so the old one's frames may go.
        if reads { Run::push(self, frame) } else { self.push_saving(frame) }
    }
}

// only with: tables
/// Makes moves from `taken` on by their shortcuts, and returns the first that has none.
#[inline(always)]
fn take_shortcuts<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    run: &mut Run<'_, S, K>,
    mut taken: u32,
    readers: impl Fn(u32, &[u8], usize) -> Option<Lexed>,
) -> Result<u32, Stop<K::Error>> {
    loop {
        let shortcut = tables.shortcuts[taken as usize];
        if shortcut.then == Then::Slow {
            return Ok(taken);
        }
        let reads = matches!(shortcut.then, Then::ReadOnLexeme | Then::ReadOnFrame);

        match shortcut.output {
            Output::Quiet if K::IS_TRACE => {}
            Output::One(action) if K::IS_TRACE => run.emit(action),
            _ => run.output(tables, tables.effect(taken))?,
        }
        if shortcut.pops > 0 {
            run.pop(usize::from(shortcut.pops));
        }
        if let Some(frame) = shortcut.push {
            Mover::push(run, frame, reads)?;
        }
        if reads {
            run.read_by(shortcut.state, |text, at| readers(shortcut.state.into(), text, at));
        }

        let tests_frame = matches!(shortcut.then, Then::OnFrame | Then::ReadOnFrame);
        let key = if tests_frame { run.context() } else { run.ahead() };
        taken = tables.arm(shortcut.row, key).unwrap_or(shortcut.otherwise);
    }
}
