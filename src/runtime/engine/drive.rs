//! Starts a run of the machine, and turns its end into a result.

use crate::runtime::{
    Code, Cold, DEFAULT_MAX_WORK, END, Error, Failure, Forks, Frame, Hook, INVALID, Marking, Run,
    Sink, Source, Stop, Tables, WINDOW, Window, explain,
};

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// An index into `Tables::starts`.
    pub start: usize,
    pub max_depth: usize,
    // only with: recovery
    pub max_errors: usize,
    // only with: recovery
    pub skips_lexer_errors: bool,
    // only with: forks
    pub max_work: usize,
    // only with: hooks
    pub hook: Option<Hook>,
}

impl Settings {
    pub const DEFAULT: Self = Self {
        start: 0,
        max_depth: usize::MAX,
        // only with: recovery
        max_errors: 24,
        // only with: recovery
        skips_lexer_errors: false,
        // only with: forks
        max_work: DEFAULT_MAX_WORK,
        // only with: hooks
        hook: None,
    };
}

/// The machine at the start of a run: its state, and its stack with the blank at the bottom.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub state: u32,
    pub stack: &'a [Frame],
    /// The number of tokens before it.
    pub index: usize,
    /// Whether the state is to meet a lexeme.
    pub reads: bool,
}

impl Origin<'_> {
    /// The start of the input.
    #[inline(always)]
    pub fn first(tables: &Tables<'_>, settings: Settings) -> Self {
        Self {
            state: tables.starts[settings.start],
            stack: &[],
            index: 0,
            reads: tables.reads_first,
        }
    }
}

/// Runs `machine` over all of `source`.
#[inline(always)]
pub fn drive<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    settings: Settings,
    source: S,
    sink: &mut K,
    machine: impl FnOnce(&mut Run<'_, S, K>, usize) -> Result<(), Stop<K::Error>>,
) -> Result<(), Failure<K::Error, S::Error>> {
    launch(tables, settings, Origin::first(tables, settings), source, sink, machine)
}

// only with: recovery
/// Runs `machine` over the rest of `source`.
#[inline(always)]
pub fn drive_from<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    settings: Settings,
    origin: Origin<'_>,
    source: &mut S,
    sink: &mut K,
    machine: impl FnOnce(&mut Run<'_, S, K>, usize) -> Result<(), Stop<K::Error>>,
) -> Result<(), Failure<K::Error, S::Error>> {
    launch::<S, K>(tables, settings, origin, source, sink, machine)
}

#[inline(always)]
fn launch<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    settings: Settings,
    origin: Origin<'_>,
    mut owned: impl core::borrow::BorrowMut<S>,
    sink: &mut K,
    machine: impl FnOnce(&mut Run<'_, S, K>, usize) -> Result<(), Stop<K::Error>>,
) -> Result<(), Failure<K::Error, S::Error>> {
    let (window, cold) = (&mut [Frame::default(); WINDOW], &mut Cold::new(settings, origin.index));
    let source = owned.borrow_mut();
    let length = source.length();
    let mut run = Run::begin(tables, origin, window, cold, source, sink);
    let Err(stop) = machine(&mut run, settings.start) else { return Ok(()) };

    let look = run.look;
    if let Some(length) = length {
        cold.index = length.saturating_sub(source.count_rest() + usize::from(look != END));
    }
    // Only this copy's address escapes, so the source can live in registers until here.
    let mut moved = owned;
    Err(stopped(tables, cold, window, look, stop, moved.borrow_mut()))
}

impl<'a, S: Source, K: Sink<S::Text>> Run<'a, S, K> {
    /// A run at `origin`, with its first lexeme if that is due.
    #[inline(always)]
    pub fn begin(
        tables: &'a Tables<'a>,
        origin: Origin<'_>,
        window: &'a mut Window,
        cold: &'a mut Cold,
        source: &'a mut S,
        sink: &'a mut K,
    ) -> Self {
        let (top, depth) = match origin.stack.split_last() {
            Some((&top, lower)) => (top, cold.restore(window, lower)),
            None => (Frame::default(), cold.padding),
        };
        let counts = S::MARKING != Marking::Never && source.length().is_none();
        let reader = source.first_reader();

        let mut run =
            Self { tables, look: INVALID, top, depth, window, counts, source, sink, cold };
        if origin.reads {
            run.read(origin.state, reader);
        }
        run
    }
}

/// Why a machine stopped at `look`.
#[inline(always)]
pub fn stopped<S: Source, E>(
    tables: &Tables<'_>,
    cold: &mut Cold,
    window: &Window,
    look: Code,
    stop: Stop<E>,
    source: &mut S,
) -> Failure<E, S::Error> {
    match stop {
        Stop::Sink(error) => Failure::Action(error),
        Stop::TooDeep => Failure::Syntax(Error::too_deep(
            tables,
            look,
            cold.index,
            source.span(),
            cold.max_depth,
        )),
        Stop::Syntax => explain(tables, cold, window, look, source),
    }
}

impl Cold {
    /// For a run that has `index` tokens behind it, and has yet to read the next.
    #[inline(always)]
    pub fn new(settings: Settings, index: usize) -> Self {
        Self {
            index: index.wrapping_sub(1),
            padding: WINDOW.saturating_sub(settings.max_depth),
            max_depth: settings.max_depth,
            // only with: forks
            forks: Forks { work: settings.max_work, ..Forks::default() },
            ..Self::default()
        }
    }

    /// Puts `frames` under the top of an empty stack, and returns how many lie in the window.
    fn restore(&mut self, window: &mut Window, frames: &[Frame]) -> usize {
        let (lower, upper) = frames.split_at(frames.len().saturating_sub(WINDOW));
        self.below = lower.to_vec();
        // only with: recovery
        self.untouched = lower.len();
        window[self.padding..][..upper.len()].copy_from_slice(upper);
        self.padding + upper.len()
    }
}
