//! Answers the machine at a fork, and explains a fork that has no answer.
//!
//! A search starts at the mark, where the machine met its lexeme, and finds the arms of all forks
//! and trials up to the place where one path is left. Invariant: while arms are queued, the machine
//! is on that path. So a fork within a fork costs no second search.

use crate::runtime::{
    Code, Cold, Error, ErrorKind, Failure, ForkMemory, ForkSearch, Head, Peeked, Readings, Run,
    Sink, Source, Span, Stack, Stepper, Stop, Survivor, Tables, Window, Wrong, refusal,
};

/// The steps that forks may take in one run, besides a few hundred for each token that they read.
pub const DEFAULT_MAX_WORK: usize = 20_000_000;

/// What a run knows of its forks.
#[derive(Default)]
pub struct Forks {
    /// The steps that are left.
    pub work: usize,
    /// The arms of the surviving path that the machine has yet to take, the next one last.
    pub arms: Vec<u32>,
    /// Where a search ran out of steps: how many lexemes on, and that one's span.
    pub exhausted: Option<(usize, Option<Span>)>,
    pub front: Vec<Head>,
    pub memory: ForkMemory,
}

impl Clone for Forks {
    /// The buffers hold nothing between two searches.
    fn clone(&self) -> Self {
        let (arms, exhausted) = (self.arms.clone(), self.exhausted.clone());
        Self { work: self.work, arms, exhausted, ..Self::default() }
    }
}

// only with: push
impl Forks {
    /// Drops the answer of a search that ran out of input, and so may have lost a path.
    pub fn forget(&mut self) {
        self.arms.clear();
    }
}

impl<S: Source, K: Sink<S::Text>> Run<'_, S, K> {
    /// The arm that the surviving path takes at this fork or trial; `None` if there is not just one.
    #[inline(always)]
    pub fn fork(&mut self, _state: impl Into<u32>) -> Result<Option<usize>, Stop<K::Error>> {
        if self.cold.forks.arms.is_empty() {
            self.cold.look_past_fork(self.tables, self.window, self.look, self.source);
        }
        Ok(self.cold.forks.arms.pop().map(|arm| arm as usize))
    }

    /// A search must start before any choice on its lexeme, so it decides the trials too.
    #[cfg(false)]
    #[inline(always)]
    pub fn trial(&mut self, state: impl Into<u32>) -> Result<Option<usize>, Stop<K::Error>> {
        self.fork(state)
    }
}

fn current_lexeme<S: Source>(code: Code, source: &S) -> Peeked<S::Cursor> {
    Peeked { code, span: source.span(), next: source.cursor(), is_adjacent: source.is_adjacent() }
}

impl Cold {
    /// Queues the arms of the one path that survives, if there is one.
    #[inline(never)]
    fn look_past_fork<S: Source>(
        &mut self,
        tables: &Tables<'_>,
        window: &Window,
        look: Code,
        source: &mut S,
    ) {
        let (mark, found) = (self.marked(), current_lexeme(look, source));
        let stack = Stack { lower: &self.below, upper: window };
        let Forks { work, arms, exhausted, front, memory } = &mut self.forks;
        let (stepper, start) = Stepper::new(tables, stack, &mark, memory, *work);
        let mut search = ForkSearch::new(stepper, source, front);

        match search.run(start, found, arms) {
            Survivor::One => *work = search.stepper.work,
            Survivor::OutOfWork(last) => *exhausted = Some((last.distance, last.found.span)),
            Survivor::Two(..) | Survivor::Dead(_) => {}
        }
    }

    /// Why the machine stopped at `look`, in a grammar with forks. It repeats the search that failed.
    #[cold]
    #[inline(never)]
    pub fn explain_fork<S: Source, E>(
        &mut self,
        tables: &Tables<'_>,
        window: &Window,
        look: Code,
        source: &mut S,
    ) -> Option<Failure<E, S::Error>> {
        // only with: qg
        if tables.fork_terms.is_empty() {
            return None;
        }
        if let Some((distance, span)) = self.forks.exhausted.clone() {
            let message = "the input can be read in too many ways: it passes the limit on work";
            let index = self.index.wrapping_add(distance);
            return Some(Failure::Syntax(Error::plain(
                ErrorKind::TooMuchWork,
                index,
                span,
                message.into(),
            )));
        }

        let (mark, found, index) = (self.marked(), current_lexeme(look, source), self.index);
        let stack = Stack { lower: &self.below, upper: window };
        let Forks { work, front, memory, .. } = &mut self.forks;
        let (stepper, start) = Stepper::new(tables, stack, &mark, memory, *work);
        let mut search = ForkSearch::new(stepper, source, front);
        let survivor = search.run(start, found.clone(), &mut Vec::new());
        let ForkSearch { mut stepper, source, front, .. } = search;

        match survivor {
            Survivor::One | Survivor::OutOfWork(_) => None,
            Survivor::Dead(last) => {
                let (Peeked { code, span, .. }, construct) = (last.found, stepper.construct);
                let wrong =
                    Wrong { code, index: index.wrapping_add(last.distance), span, construct };
                stepper.work = usize::MAX;
                let mut fit = |code| stepper.try_code(front, code).best;
                let mut parser = |code| tables.fit_in_input(code, &mut fit);
                Some(refusal(tables, source, last.before, wrong, &mut parser))
            }
            Survivor::Two(trail, end) => {
                let trails = &mut stepper.memory.graph.trails;
                let (mut best, mut rival) = (Vec::new(), Vec::new());
                let tie = trails.unroll(trail, None, &mut best)?;
                trails.unroll(trail, Some(tie), &mut rival);

                let mut readings = Readings::new(tables);
                for arms in [best, rival] {
                    readings.add((stack, mark.clone()), source, (found.clone(), end), arms);
                }
                let (message, span) = readings.describe();
                let error = Error::plain(ErrorKind::Ambiguous, index, span.or(found.span), message);
                Some(Failure::Syntax(error))
            }
        }
    }
}
