//! One run of the machine: its registers, its moves, and where its output goes.

use crate::runtime::{
    Action, BLANK_WINDOW, Code, END, Error, Failure, Frame, INVALID, Lexed, Mark, Source, Span,
    Spare, Tables, Window, rarely,
};

/// A token, or a rule by its number in the grammar.
#[derive(Clone, Copy)]
pub enum Symbol {
    Token(Code),
    Rule(u32),
}

/// Takes what the machine finds; `T` is a token's text. Terms and calls go by their numbers in the grammar.
pub trait Sink<T> {
    type Error;
    /// Whether `emit` is all that it needs.
    const IS_TRACE: bool = false;

    #[inline(always)]
    fn shift(&mut self, _token: Code, _source: &mut impl Source<Text = T>) {}

    #[inline(always)]
    fn emit(&mut self, _action: Action) {}

    /// A term is complete.
    #[inline(always)]
    fn close(&mut self, _term: u32) -> Result<(), Self::Error> {
        Ok(())
    }

    /// The same, for a caller that knows too little of the term to gain by inlining.
    #[inline(always)]
    fn close_any(&mut self, term: u32) -> Result<(), Self::Error> {
        self.close(term)
    }

    /// An action in mid-term is due, with its values.
    #[inline(always)]
    fn call(&mut self, _call: u32) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Recovery has dropped this lexeme of the input.
    fn skip(&mut self, _lexeme: Code, _span: Span) {}

    /// Recovery gives up the last symbol that is in no complete term.
    fn discard(&mut self, _symbol: Symbol) {}
}

/// Hands each action to a closure.
pub struct Trace<F>(pub F);

impl<T, F: FnMut(Action)> Sink<T> for Trace<F> {
    type Error = core::convert::Infallible;
    const IS_TRACE: bool = true;

    #[inline(always)]
    fn emit(&mut self, action: Action) {
        (self.0)(action);
    }
}

/// Why the machine stopped early.
pub enum Stop<E> {
    Syntax,
    TooDeep,
    Sink(E),
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// An index into `Tables::starts`.
    pub start: usize,
    pub max_depth: usize,
    pub max_errors: usize,
}

impl Settings {
    pub const DEFAULT: Self = Self { start: 0, max_depth: usize::MAX, max_errors: 24 };
}

/// Nothing out of line takes a `Run`'s address, so its fields can live in registers.
pub struct Run<'a, S, K> {
    pub tables: &'a Tables<'a>,
    pub look: Code,
    pub top: Frame,
    /// How many frames lie in `window`, below `top`. The stack's lowest is a blank.
    pub depth: usize,
    pub window: &'a mut Window,
    /// Whether `spare.index` has to be kept.
    pub counts: bool,
    pub source: &'a mut S,
    pub sink: &'a mut K,
    pub spare: &'a mut Spare,
}

impl<S: Source, K: Sink<S::Text>> Run<'_, S, K> {
    /// The lexeme, as an index.
    #[inline(always)]
    pub fn ahead(&self) -> usize {
        self.look as usize
    }

    /// The top frame, as an index.
    #[inline(always)]
    pub fn context(&self) -> usize {
        self.top as usize
    }

    /// `<frame|`
    #[inline(always)]
    pub fn push(&mut self, frame: Frame) -> Result<(), Stop<K::Error>> {
        match self.window.get_mut(self.depth) {
            Some(slot) => *slot = self.top,
            None => self.depth = self.spare.overflow(self.window, self.top).ok_or(Stop::TooDeep)?,
        }
        self.depth += 1;
        self.top = frame;
        Ok(())
    }

    /// A push that could overwrite a frame of the mark.
    #[inline(always)]
    pub fn push_saving(&mut self, frame: Frame) -> Result<(), Stop<K::Error>> {
        if (self.depth as isize) < self.spare.mark.depth && self.window[self.depth] != self.top {
            self.spare.save(self.window, self.depth);
        }
        self.push(frame)
    }

    /// `|m>`, this many times.
    #[inline(always)]
    pub fn pop(&mut self, count: usize) {
        let slot = self.depth.wrapping_sub(count);
        (self.depth, self.top) = match self.window.get(slot) {
            Some(&frame) => (slot, frame),
            None => self.spare.underflow(self.window, self.depth, count),
        };
    }

    /// Fails unless the lexeme is `wanted`.
    #[inline(always)]
    pub fn expect(&self, wanted: Code) -> Result<(), Stop<K::Error>> {
        if self.look == wanted { Ok(()) } else { self.fail() }
    }

    /// A syntax error.
    #[inline(always)]
    pub fn fail(&self) -> Result<(), Stop<K::Error>> {
        rarely();
        Err(Stop::Syntax)
    }

    /// `|m> <frame|`
    #[inline(always)]
    pub fn replace(&mut self, frame: Frame) {
        self.top = frame;
    }

    #[inline(always)]
    pub fn emit(&mut self, action: Action) {
        self.sink.emit(action);
    }

    #[inline(always)]
    pub fn close(&mut self, term: u32) -> Result<(), Stop<K::Error>> {
        self.sink.close(term).map_err(Stop::Sink)
    }

    /// Outputs the action that ends a term, and completes the term.
    #[inline(always)]
    pub fn finish(&mut self, action: Action, term: u32) -> Result<(), Stop<K::Error>> {
        self.emit(action);
        self.close(term)
    }

    /// `close`, for a term that is not a constant.
    #[inline(always)]
    pub fn close_any(&mut self, term: u32) -> Result<(), Stop<K::Error>> {
        self.sink.close_any(term).map_err(Stop::Sink)
    }

    /// `finish`, for a term that is not a constant.
    #[inline(always)]
    pub fn finish_any(&mut self, (action, term): (Action, u32)) -> Result<(), Stop<K::Error>> {
        self.emit(action);
        self.close_any(term)
    }

    #[inline(always)]
    pub fn call(&mut self, call: u32) -> Result<(), Stop<K::Error>> {
        self.sink.call(call).map_err(Stop::Sink)
    }

    /// Hands the current token to the sink.
    #[inline(always)]
    pub fn shift(&mut self) {
        self.pass_skipped();
        self.sink.shift(self.look, self.source);
    }

    #[inline(always)]
    pub fn pass_skipped(&mut self) {
        while let Some((lexeme, span)) = self.source.take_skipped() {
            self.sink.skip(lexeme, span);
        }
    }

    /// Moves on to the next lexeme, which `state` is the first to see.
    #[inline(always)]
    pub fn read(&mut self, state: u32, _reader: impl Fn(&[u8], usize) -> Lexed) {
        if self.counts {
            self.spare.index = self.spare.index.wrapping_add(1);
        }
        self.look = self.source.read();
        self.set_mark(state);
    }

    /// `shift`, then `read`.
    #[inline(always)]
    pub fn next(&mut self, state: u32, reader: impl Fn(&[u8], usize) -> Lexed) {
        self.shift();
        self.read(state, reader);
    }

    #[inline(always)]
    pub fn set_mark(&mut self, state: u32) {
        self.spare.mark = Mark { state, top: self.top, depth: self.depth as isize };
    }

    /// The first arm of `state` that can read the next `distance` lexemes.
    #[inline(always)]
    pub fn trial(&mut self, state: u32) -> Result<Option<usize>, Stop<K::Error>> {
        let tables = self.tables;
        let distance = tables.states[state as usize][0] as usize - 1;
        let mut word = [self.look, INVALID, INVALID];
        (1..distance).for_each(|ahead| word[ahead] = self.source.peek(ahead));
        let prober = tables.prober(&self.spare.below, &self.window[..self.depth]);
        Ok(prober.trial(state, self.top, &word[..distance]))
    }

    /// The number of frames on the stack.
    pub fn height(&self) -> usize {
        self.spare.below.len() + self.depth - self.spare.padding
    }

    /// Those frames, topmost first.
    pub fn frames(&self) -> impl Iterator<Item = Frame> + '_ {
        let lower = self.spare.below.iter().chain(&self.window[..self.depth]);
        let frames = Some(self.top).into_iter().chain(lower.rev().copied());
        frames.take(self.height())
    }
}

/// Runs `machine` over `source`.
#[inline(always)]
pub fn drive<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    settings: Settings,
    mut source: S,
    sink: &mut K,
    machine: impl FnOnce(&mut Run<'_, S, K>, usize) -> Result<(), Stop<K::Error>>,
) -> Result<(), Failure<K::Error, S::Error>> {
    let Settings { start, max_depth, .. } = settings;
    let (mut window, mut spare) = (BLANK_WINDOW, Spare::new(tables.starts[start], max_depth));
    let length = source.length();
    let mut run = Run {
        tables,
        look: source.read(),
        top: 0,
        depth: spare.padding,
        window: &mut window,
        counts: length.is_none(),
        source: &mut source,
        sink,
        spare: &mut spare,
    };
    let is_too_deep = match machine(&mut run, start) {
        Ok(()) => {
            run.pass_skipped();
            return Ok(());
        }
        Err(Stop::Sink(error)) => return Err(Failure::Action(error)),
        Err(stop) => matches!(stop, Stop::TooDeep),
    };
    let look = run.look;
    let index = length.map_or(spare.index, |length| {
        length.saturating_sub(source.count_rest() + usize::from(look != END))
    });
    Err(match is_too_deep {
        true => Failure::Syntax(Error::too_deep(tables, look, index, source.span(), max_depth)),
        false => explain(tables, &spare, &window, look, index, source),
    })
}

/// Finds the first lexeme that cannot be read. After a failed trial it lies a little ahead.
#[cold]
#[inline(never)]
fn explain<S: Source, E>(
    tables: &Tables<'_>,
    spare: &Spare,
    window: &Window,
    mut look: Code,
    mut index: usize,
    mut source: S,
) -> Failure<E, S::Error> {
    let mut prober = tables.prober(&spare.below, window);
    let mut probes = vec![spare.marked()];
    while let Some(next) = prober.after(&probes, look).filter(|_| look != END) {
        (probes, look, index) = (next, source.read(), index.wrapping_add(1));
    }
    match source.take_error().filter(|_| look == INVALID) {
        Some(error) => Failure::Lexer(error),
        None => Failure::Syntax(Error::new(&mut prober, &probes, look, index, source.span())),
    }
}
