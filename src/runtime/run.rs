//! One run of the machine: its registers, its stack, and where its output goes.

use super::{
    Action, Code, END, Error, Failure, Frame, INVALID, Pile, Probe, Source, Span, Tables, rarely,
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
    pub const DEFAULT: Self = Self {
        start: 0,
        max_depth: usize::MAX,
        max_errors: 24,
    };
}

/// The machine as it was when it met the current lexeme. It may end terms before it finds that
/// the lexeme is wrong, so only from here can one tell what else could have come.
#[derive(Clone, Copy)]
pub struct Mark {
    state: u32,
    top: Frame,
    depth: usize,
}

/// Room for the stack. Each chunk outlives the run, so that the run can hold a plain slice.
#[derive(Default)]
pub struct Chunk {
    slots: Vec<Frame>,
    next: Option<Box<Chunk>>,
}

/// The part of a run that only errors and growth read. In memory it takes no register from the rest.
pub struct Spare<'a> {
    /// The number of tokens before the lexeme.
    pub index: usize,
    mark: Mark,
    chunk: Option<&'a mut Chunk>,
    max_depth: usize,
    /// Frames of the mark that were about to be overwritten, topmost first, and for which lexeme.
    saved: Pile,
    saved_at: usize,
}

impl<'a> Spare<'a> {
    /// A larger stack, with `top` on the frames of `full`.
    #[cold]
    #[inline(never)]
    fn grow(&mut self, full: &[Frame], top: Frame) -> Option<&'a mut [Frame]> {
        if full.len() >= self.max_depth {
            return None;
        }
        let Chunk { slots, next } = self.chunk.take()?;
        *slots = vec![top; self.max_depth.min(full.len() * 4)];
        slots[..full.len()].copy_from_slice(full);
        self.chunk = Some(next.insert(Box::default()));
        Some(slots)
    }

    /// Takes the frames of the mark from `depth` up out of `slots`.
    #[inline(never)]
    fn save(&mut self, slots: &[Frame], depth: usize) {
        if self.saved_at != self.index {
            (self.saved, self.saved_at) = (Pile::default(), self.index);
        }
        for &frame in slots[depth..self.mark.depth].iter().rev() {
            self.saved.push(frame);
        }
        self.mark.depth = depth;
    }

    #[cold]
    #[inline(never)]
    fn restore(&self) -> Probe {
        let mut probe = Probe::new(self.mark.state, self.mark.depth);
        let mut saved = self.saved.clone();
        while let Some(frame) = saved.pop().filter(|_| self.saved_at == self.index) {
            probe.pushed.push(frame);
        }
        probe.pushed.push(self.mark.top);
        probe
    }
}

/// Nothing out of line takes a `Run`'s address, so its fields can live in registers.
pub struct Run<'a, 'b, S, K> {
    pub look: Code,
    pub top: Frame,
    /// How many frames lie in `slots`, below `top`. The lowest is a blank.
    pub depth: usize,
    pub slots: &'b mut [Frame],
    pub source: &'a mut S,
    pub sink: &'a mut K,
    pub spare: &'a mut Spare<'b>,
}

impl<S: Source, K: Sink<S::Text>> Run<'_, '_, S, K> {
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
        match self.slots.get_mut(self.depth) {
            Some(slot) => *slot = self.top,
            None => self.slots = self.spare.grow(self.slots, self.top).ok_or(Stop::TooDeep)?,
        }
        self.depth += 1;
        self.top = frame;
        Ok(())
    }

    /// A push that could overwrite a frame of the mark.
    #[inline(always)]
    pub fn push_saving(&mut self, frame: Frame) -> Result<(), Stop<K::Error>> {
        if self.depth < self.spare.mark.depth && self.slots[self.depth] != self.top {
            self.spare.save(self.slots, self.depth);
        }
        self.push(frame)
    }

    /// `|m>`, this many times.
    #[inline(always)]
    pub fn pop(&mut self, count: usize) {
        self.depth -= count;
        self.top = self.slots[self.depth];
    }

    /// Fails unless the lexeme is `wanted`.
    #[inline(always)]
    pub fn expect(&self, wanted: Code) -> Result<(), Stop<K::Error>> {
        if self.look == wanted {
            Ok(())
        } else {
            self.fail()
        }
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
    pub fn read(&mut self, state: u32) {
        self.spare.index = self.spare.index.wrapping_add(1);
        self.look = self.source.read();
        self.set_mark(state);
    }

    /// `shift`, then `read`.
    #[inline(always)]
    pub fn next(&mut self, state: u32) {
        self.shift();
        self.read(state);
    }

    #[inline(always)]
    pub fn set_mark(&mut self, state: u32) {
        self.spare.mark = Mark {
            state,
            top: self.top,
            depth: self.depth,
        };
    }

    /// The first arm of `state` that can read the next `distance` lexemes.
    #[inline(always)]
    pub fn trial(&mut self, tables: &Tables<'_>, state: u32, distance: usize) -> Option<usize> {
        let mut word = [self.look, INVALID, INVALID];
        (1..distance).for_each(|ahead| word[ahead] = self.source.peek(ahead));
        tables.trial(
            state,
            &self.slots[..self.depth],
            self.top,
            &word[..distance],
        )
    }

    /// The stack and the state of the mark.
    #[inline(always)]
    pub fn marked(&self) -> (&[Frame], Probe) {
        (&self.slots[..self.spare.mark.depth], self.spare.restore())
    }
}

/// The stack starts here, so that a short input allocates nothing.
const FIRST_CHUNK: usize = 64;

/// Runs `machine` over `source`.
#[inline(always)]
pub fn drive<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    settings: Settings,
    mut source: S,
    sink: &mut K,
    machine: impl FnOnce(&mut Run<'_, '_, S, K>, usize) -> Result<(), Stop<K::Error>>,
) -> Result<(), Failure<K::Error, S::Error>> {
    let (mut first, mut chunk) = ([0; FIRST_CHUNK], Chunk::default());
    let Settings {
        start, max_depth, ..
    } = settings;
    let mut spare = Spare {
        index: 0,
        mark: Mark {
            state: tables.starts[start],
            top: 0,
            depth: 0,
        },
        chunk: Some(&mut chunk),
        max_depth,
        saved: Pile::default(),
        saved_at: 0,
    };
    let mut run = Run {
        look: source.read(),
        top: 0,
        depth: 0,
        slots: &mut first[..max_depth.min(FIRST_CHUNK)],
        source: &mut source,
        sink,
        spare: &mut spare,
    };
    match machine(&mut run, start) {
        Ok(()) => {
            run.pass_skipped();
            Ok(())
        }
        Err(Stop::Sink(error)) => Err(Failure::Action(error)),
        Err(Stop::TooDeep) => {
            let (look, index, span) = (run.look, run.spare.index, run.source.span());
            Err(Failure::Syntax(Error::too_deep(
                tables, look, index, span, max_depth,
            )))
        }
        Err(Stop::Syntax) => {
            let (look, index, probe) = (run.look, run.spare.index, run.spare.restore());
            let stack = &run.slots[..probe.kept];
            Err(explain(tables, stack, probe, look, index, source))
        }
    }
}

/// Finds the first lexeme that cannot be read. After a failed trial it lies a little ahead.
#[cold]
#[inline(never)]
fn explain<S: Source, E>(
    tables: &Tables<'_>,
    stack: &[Frame],
    probe: Probe,
    mut look: Code,
    mut index: usize,
    mut source: S,
) -> Failure<E, S::Error> {
    let mut prober = tables.prober(stack);
    let mut probes = vec![probe];
    while let Some(next) = prober.after(&probes, look).filter(|_| look != END) {
        (probes, look, index) = (next, source.read(), index.wrapping_add(1));
    }
    match source.take_error().filter(|_| look == INVALID) {
        Some(error) => Failure::Lexer(error),
        None => Failure::Syntax(Error::new(&mut prober, &probes, look, index, source.span())),
    }
}
