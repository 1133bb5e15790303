//! Holds the machine's output back, so that a repair can still change the last tokens.
//!
//! Every `BLOCK` lexemes the journal notes the stack, and hands on the output up to the note before.
//! Invariant: the sink has seen exactly what came before `checkpoint`, which lies one to two blocks
//! behind the machine, or at the last repair. So an action runs only for the repaired input, and only once.

use crate::runtime::{
    Action, Code, Cold, END, Edited, Event, Frame, LOOK_BACK, Lexeme, Origin, Sink, Source, Span,
    Spot, Tables, Window,
};

const BLOCK: usize = 2 * LOOK_BACK;

pub type Events = core::cell::RefCell<Vec<Event>>;

/// The sink that the machine sees. It only writes down what a sink `K` needs.
pub struct Delay<'a, K>(pub &'a Events, pub core::marker::PhantomData<K>);

impl<K> Delay<'_, K> {
    #[inline(always)]
    fn keep<T>(&self, event: Event) -> Result<(), K::Error>
    where
        K: Sink<T>,
    {
        if !K::IS_TRACE {
            self.0.borrow_mut().push(event);
        }
        Ok(())
    }
}

impl<T, K: Sink<T>> Sink<T> for Delay<'_, K> {
    type Error = K::Error;
    const IS_TRACE: bool = K::IS_TRACE;

    #[inline(always)]
    fn shift(&mut self, _: Code, _: &mut impl Source<Text = T>) {
        _ = self.keep::<T>(Event::Shift);
    }

    #[inline(always)]
    fn emit(&mut self, action: Action) {
        self.0.borrow_mut().push(Event::Emit(action));
    }

    #[inline(always)]
    fn close(&mut self, term: u32) -> Result<(), K::Error> {
        self.keep::<T>(Event::Close(term))
    }

    #[inline(always)]
    fn call(&mut self, call: u32) -> Result<(), K::Error> {
        self.keep::<T>(Event::Call(call))
    }
}

/// A place from which the machine can start again.
#[derive(Default)]
pub struct Checkpoint<C> {
    pub state: u32,
    pub stack: Vec<Frame>,
    pub at: Spot<C>,
    pub index: usize,
    pub reads: bool,
}

/// The next checkpoint. Its stack holds only what lies above `kept` frames of the present one.
#[derive(Default)]
struct Note<C> {
    next: Checkpoint<C>,
    kept: usize,
    /// How many events and lexemes came before it. Without lexemes there is no note.
    events: usize,
    lexemes: usize,
}

/// A lexeme that the machine has read.
#[derive(Clone, Default)]
pub struct Entry<C> {
    pub before: Spot<C>,
    pub code: Code,
    pub span: Option<Span>,
}

pub struct Journal<'a, S: Source, K: Sink<S::Text>> {
    tables: &'a Tables<'a>,
    pub sink: &'a mut K,
    pub failure: Option<K::Error>,
    pub checkpoint: Checkpoint<S::Cursor>,
    note: Note<S::Cursor>,
    /// The number of lexemes at which the next note is taken.
    due: usize,
    /// The index after the last edit. No repair lies before it, so it is a checkpoint at once.
    settled: usize,
    /// What has happened since the checkpoint.
    events: &'a Events,
    /// A sink that wants only actions gets no lexemes, so for it they are only counted.
    lexemes: Vec<Entry<S::Cursor>>,
    count: usize,
    latest: Entry<S::Cursor>,
}

impl<'a, S: Source, K: Sink<S::Text>> Journal<'a, S, K> {
    pub fn new(
        tables: &'a Tables<'a>,
        sink: &'a mut K,
        events: &'a Events,
        checkpoint: Checkpoint<S::Cursor>,
    ) -> Self {
        Self {
            tables,
            sink,
            failure: None,
            checkpoint,
            note: Note::default(),
            due: BLOCK,
            settled: 0,
            events,
            lexemes: Vec::new(),
            count: 0,
            latest: Entry::default(),
        }
    }

    #[inline(always)]
    pub fn record(&mut self, before: Spot<S::Cursor>, code: Code, span: Option<Span>) {
        let entry = Entry { before, code, span };
        if !K::IS_TRACE {
            self.lexemes.push(entry.clone());
        }
        (self.latest, self.count) = (entry, self.count + 1);
    }

    pub fn last(&self) -> Option<&Entry<S::Cursor>> {
        (self.count > 0).then_some(&self.latest)
    }

    #[inline(always)]
    pub fn is_due(&self) -> bool {
        self.count == self.due
    }

    /// Makes the note the checkpoint, and takes a new note of the machine at its mark.
    #[inline(never)]
    pub fn advance(
        &mut self,
        input: &mut Edited<'_, S>,
        cold: &mut Cold,
        window: &Window,
        at: Spot<S::Cursor>,
    ) {
        self.commit(input);

        let kept = core::mem::replace(&mut cold.untouched, cold.below.len());
        let mut stack = core::mem::take(&mut self.note.next.stack);
        stack.clear();
        stack.extend(&cold.below[kept..]);
        stack.extend(&window[cold.padding..cold.mark.depth as usize]);
        stack.push(cold.mark.top);
        let next =
            Checkpoint { state: cold.marked_state(), stack, at, index: cold.index, reads: true };
        self.note = Note { next, kept, events: self.events.borrow().len(), lexemes: self.count };

        if cold.index == self.settled {
            self.commit(input);
        }
        self.plan(cold.index);
    }

    fn commit(&mut self, input: &mut Edited<'_, S>) {
        if self.note.lexemes > 0 {
            self.hand_on(input, self.note.events, self.note.lexemes);
            let Note { next, kept, .. } = &self.note;
            let mut stack = core::mem::take(&mut self.checkpoint.stack);
            stack.truncate(*kept);
            stack.extend(&next.stack);
            self.checkpoint = Checkpoint { stack, ..*next };

            while input.edits.first_key_value().is_some_and(|(&from, _)| from < next.at.original) {
                input.edits.pop_first();
            }
            input.source.release(next.at.original);
            self.note.lexemes = 0;
        }
    }

    /// Sets when the next note is due, for a machine at `index`.
    fn plan(&mut self, index: usize) {
        let wait = self.settled.checked_sub(index).filter(|&wait| wait > 0);
        self.due = self.count + wait.unwrap_or(BLOCK).min(BLOCK);
    }

    /// Forgets all that came after the checkpoint. The input is edited up to the index `settled`.
    pub fn rewind(&mut self, settled: usize) {
        self.events.borrow_mut().clear();
        self.lexemes.clear();
        (self.count, self.note.lexemes, self.settled) = (0, 0, settled);
        self.plan(self.checkpoint.index);
    }

    /// Hands on all that is left.
    pub fn finish(&mut self, input: &mut Edited<'_, S>) {
        let events = self.events.borrow().len();
        self.hand_on(input, events, self.count);
    }

    /// Gives the sink the first of the events, among which the first of the lexemes are shifted.
    fn hand_on(&mut self, input: &mut Edited<'_, S>, events: usize, lexemes: usize) {
        let tables = self.tables;
        self.count -= lexemes;
        let mut lexemes = self.lexemes.drain(..if K::IS_TRACE { 0 } else { lexemes });
        let sink = &mut *self.sink;
        let mut held = self.events.borrow_mut();
        let mut events = held.drain(..events);
        if self.failure.is_some() {
            return;
        }

        let outcome = events.try_for_each(|event| match event {
            Event::Emit(action) => {
                sink.emit(action);
                Ok(())
            }
            _ if K::IS_TRACE => Ok(()),
            Event::Shift => {
                if let Some(lexeme) = lexemes.next() {
                    shift(tables, input, sink, lexeme);
                }
                Ok(())
            }
            Event::Close(term) => sink.close_any(term),
            Event::Call(call) => sink.call(call),
        });
        self.failure = outcome.err();
        if !K::IS_TRACE && self.failure.is_none() {
            lexemes.for_each(|unshifted| pass_skipped(input, sink, unshifted.before));
        }
    }
}

fn shift<S: Source>(
    tables: &Tables<'_>,
    input: &mut Edited<'_, S>,
    sink: &mut impl Sink<S::Text>,
    entry: Entry<S::Cursor>,
) {
    let Entry { before, code, span } = entry;
    pass_skipped(input, sink, before);
    let is_inserted = input.inserted(before).is_some();
    let has_text = !is_inserted && code != END;
    let text =
        has_text.then(|| input.source.text_at(input.original(before), span.clone())).flatten();
    // only with: end
    let code = tables.end_token.filter(|_| code == END).unwrap_or(code);
    sink.shift(code, &mut Lexeme { code, span, text, is_inserted });
}

/// Tells the sink of the input that an edit at `spot` drops.
fn pass_skipped<S: Source>(
    input: &Edited<'_, S>,
    sink: &mut impl Sink<S::Text>,
    spot: Spot<S::Cursor>,
) {
    for (code, span) in
        input.edit(spot).filter(|_| spot.step == 0).iter().flat_map(|edit| &edit.skipped)
    {
        sink.skip(*code, span.clone());
    }
}
