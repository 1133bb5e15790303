//! One run of the machine: its registers, and the statements of the generated function.

use crate::runtime::{
    Action, AtMark, Code, Cold, END, Frame, Lexed, Mark, Marking, Reader, Sink, Source, Tables,
    Window, rarely,
};

/// Why the machine stopped early.
pub enum Stop<E> {
    Syntax,
    TooDeep,
    Sink(E),
}

/// Nothing out of line takes a `Run`'s address, so its fields can live in registers.
pub struct Run<'a, S, K> {
    // only without: brief
    pub tables: &'a Tables<'a>,
    pub look: Code,
    pub top: Frame,
    /// How many frames lie in `window`, below `top`.
    pub depth: usize,
    pub window: &'a mut Window,
    // only without: brief
    /// Whether `cold.index` has to be kept.
    pub counts: bool,
    pub source: &'a mut S,
    pub sink: &'a mut K,
    pub cold: &'a mut Cold,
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
            None => self.depth = self.cold.overflow(self.window, self.top).ok_or(Stop::TooDeep)?,
        }
        (self.depth, self.top) = (self.depth + 1, frame);
        Ok(())
    }

    /// A push that could overwrite a frame of the mark.
    #[inline(always)]
    pub fn push_saving(&mut self, frame: Frame) -> Result<(), Stop<K::Error>> {
        // only without: brief
        if (self.depth as isize) < self.cold.mark.depth && self.window[self.depth] != self.top {
            self.cold.save(self.window, self.depth);
        }
        self.push(frame)
    }

    /// `|m>`, this many times.
    #[inline(always)]
    pub fn pop(&mut self, count: usize) {
        let slot = self.depth.wrapping_sub(count);
        (self.depth, self.top) = match self.window.get(slot) {
            Some(&frame) => (slot, frame),
            None => self.cold.underflow(self.window, self.depth, count),
        };
    }

    /// `|m> <frame|`
    #[inline(always)]
    pub fn replace(&mut self, frame: Frame) {
        self.top = frame;
    }

    /// Fails unless the lexeme is `wanted`.
    #[inline(always)]
    pub fn expect(&self, wanted: Code) -> Result<(), Stop<K::Error>> {
        if self.look == wanted { Ok(()) } else { self.fail() }
    }

    /// A syntax error.
    #[inline(always)]
    pub fn fail<T>(&self) -> Result<T, Stop<K::Error>> {
        rarely();
        Err(Stop::Syntax)
    }

    #[inline(always)]
    pub fn emit(&mut self, action: Action) {
        self.sink.emit(action);
    }

    /// Hands the current token to the sink.
    #[inline(always)]
    pub fn shift(&mut self) {
        self.sink.shift(self.look, self.source);
    }

    /// Moves on to the next lexeme, which `state` is the first to see and `reader` can scan.
    #[inline(always)]
    #[allow(clippy::redundant_closure)]
    pub fn read(&mut self, state: impl Into<u32>, reader: Reader) {
        // As an `impl Fn`, a function is called through a shim that is not always inlined.
        #[rustfmt::skip]
        self.read_by(state, #[inline(always)] |text, at| reader(text, at));
    }

    #[inline(always)]
    pub fn read_by(
        &mut self,
        state: impl Into<u32>,
        reader: impl Fn(&[u8], usize) -> Option<Lexed>,
    ) {
        // only without: brief
        if self.counts {
            self.cold.index = self.cold.index.wrapping_add(1);
        }
        let state = state.into();
        // only without: brief
        if S::MARKING == Marking::Before {
            self.set_mark(state);
        }
        // only with: recovery
        self.source.reach(self.cold, self.window);
        // only without: brief
        let look = self
            .source
            .read(reader, AtMark { tables: self.tables, cold: self.cold, window: self.window });
        // only with: brief
        #[cfg(false)]
        let look = self.source.read(state, reader);
        self.look = look;
        // only without: brief
        if S::MARKING == Marking::After {
            self.set_mark(state);
        }
        // only with: end
        if self.look == END && self.tables.end_token.is_some() {
            self.look = self.cold.at_end(self.tables, self.window);
        }
    }

    /// `shift`, then `read`.
    #[inline(always)]
    pub fn next(&mut self, state: impl Into<u32>, reader: Reader) {
        self.shift();
        self.read(state, reader);
    }

    // only without: brief
    #[inline(always)]
    pub fn set_mark(&mut self, state: u32) {
        self.cold.mark = Mark { state, top: self.top, depth: self.depth as isize };
    }

    // only with: events
    /// The number of frames on the stack.
    pub fn height(&self) -> usize {
        self.cold.below.len() + self.depth - self.cold.padding
    }

    // only with: events
    /// Those frames, topmost first.
    pub fn frames(&self) -> impl Iterator<Item = Frame> + '_ {
        let lower = self.cold.below.iter().chain(&self.window[..self.depth]);
        Some(self.top).into_iter().chain(lower.rev().copied()).take(self.height())
    }
}

// only without: brief
impl<S: Source, K: Sink<S::Text>> Run<'_, S, K> {
    #[inline(always)]
    pub fn close(&mut self, term: impl Into<u32>) -> Result<(), Stop<K::Error>> {
        // only with: long
        #[cfg(false)]
        if !K::IS_TRACE {
            return self.sink.close_apart(term.into()).map_err(Stop::Sink);
        }
        self.sink.close(term.into()).map_err(Stop::Sink)
    }

    /// Outputs the action that ends a term, and completes the term.
    #[inline(always)]
    pub fn finish(&mut self, action: Action, term: impl Into<u32>) -> Result<(), Stop<K::Error>> {
        self.emit(action);
        self.close(term)
    }

    /// `close`, for a term that is not a constant.
    #[inline(always)]
    pub fn close_any(&mut self, term: impl Into<u32>) -> Result<(), Stop<K::Error>> {
        // only with: long
        #[cfg(false)]
        return self.close(term);
        // only without: long
        self.sink.close_any(term.into()).map_err(Stop::Sink)
    }

    /// `finish`, for a term that is not a constant.
    #[inline(always)]
    pub fn finish_any<T: Into<u32>>(
        &mut self,
        (action, term): (Action, T),
    ) -> Result<(), Stop<K::Error>> {
        self.emit(action);
        self.close_any(term)
    }

    #[inline(always)]
    pub fn call(&mut self, call: impl Into<u32>) -> Result<(), Stop<K::Error>> {
        self.sink.call(call.into()).map_err(Stop::Sink)
    }
}
