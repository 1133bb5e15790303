//! A run of the machine that can stop between two moves.
//!
//! Only a read, a trial or a fork, and the explaining of an error ask a source for anything. None
//! of them outputs an action, so one that finds its source starved is simply done again later.

use crate::runtime::{
    Code, Cold, Error, Expected, Frame, INVALID, Next, Paths, Run, Settings, Sink, Source, Stop,
    Tables, WINDOW, Window, choose, stopped, unread,
};

const FIRST_CREDIT: usize = 1 << 22;
const CREDIT_PER_UNIT: usize = 16;

/// A source that may not have been fed far enough. It then gives `INVALID`, and stays where it is.
pub trait Fed: Source<Error = core::convert::Infallible> {
    fn is_starved(&self) -> bool;
}

#[derive(Clone)]
enum Due {
    Read(u32),
    Choose(u32),
    /// The machine has failed, and the error is not yet known.
    Explain,
    Accepted,
    Failed(Error),
}

#[derive(Clone)]
pub struct Paused<'a> {
    pub tables: &'a Tables<'a>,
    start: usize,
    due: Due,
    look: Code,
    top: Frame,
    depth: usize,
    window: Window,
    cold: Cold,
    /// How much input it may still go over again.
    credit: usize,
}

impl<'a> Paused<'a> {
    pub fn new(tables: &'a Tables<'a>, settings: Settings) -> Self {
        let (state, cold) = (tables.starts[settings.start], Cold::new(settings, 0));
        let due = if tables.reads_first { Due::Read(state) } else { Due::Choose(state) };
        let (top, window) = (Frame::default(), [Frame::default(); WINDOW]);
        Self {
            tables,
            start: settings.start,
            due,
            look: INVALID,
            top,
            depth: cold.padding,
            window,
            cold,
            credit: FIRST_CREDIT,
        }
    }

    /// Whether to resume, now that `fed` more input has come and `held` is unsettled. Each try goes
    /// over all of that, so a huge token in tiny chunks is tried ever more seldom.
    pub fn affords(&mut self, fed: usize, held: usize) -> bool {
        self.credit = self.credit.saturating_add(fed.saturating_mul(CREDIT_PER_UNIT));
        let left = self.credit.checked_sub(held);
        self.credit = left.unwrap_or(self.credit);
        left.is_some()
    }

    /// Whether the machine is done with the source's current lexeme.
    pub fn is_between_lexemes(&self) -> bool {
        matches!(self.due, Due::Read(_))
    }

    /// The number of lexemes that have been read.
    pub fn count(&self) -> usize {
        self.cold.index.wrapping_add(1)
    }

    pub fn failure(&self) -> Result<(), Error> {
        match &self.due {
            Due::Failed(error) => Err(error.clone()),
            _ => Ok(()),
        }
    }

    pub fn fail(&mut self, error: Error) {
        self.due = Due::Failed(error);
    }

    /// Runs until the source is starved, or to the end. The caller must `fail` it with any error.
    #[inline]
    pub fn resume<S: Fed, K>(&mut self, source: &mut S, sink: &mut K) -> Option<Error>
    where
        K: Sink<S::Text, Error = core::convert::Infallible>,
    {
        let Self { tables, look, top, depth, .. } = *self;
        let (window, cold) = (&mut self.window, &mut self.cold);
        let mut run = Run { tables, look, top, depth, window, counts: true, source, sink, cold };
        let stop = advance(&mut run, &mut self.due).err();
        (self.look, self.top, self.depth) = (run.look, run.top, run.depth);

        let failure = stopped(tables, cold, window, self.look, stop?, source);
        self.due = Due::Explain;
        (!source.is_starved()).then(|| failure.into())
    }

    /// What can follow the rest of `source`, which must be whole. `end` is the length of its text.
    pub fn expected<S: Source>(&self, source: &mut S, end: usize) -> Expected {
        let cursor = match self.due {
            Due::Read(_) => source.cursor(),
            Due::Choose(_) | Due::Explain => source.before(),
            Due::Accepted | Due::Failed(_) => return Expected::default(),
        };

        // Before the first read there is no mark.
        let fresh = Paths::new(self.tables, self.start);
        let (mut prober, probes) = match self.count() {
            0 => (fresh.prober(self.tables), fresh.probes.clone()),
            _ => (self.tables.prober(&self.cold.below, &self.window), vec![self.cold.marked()]),
        };
        prober.expected_after(probes, source, cursor, |_| end).unwrap_or_default()
    }
}

#[inline(always)]
fn advance<S: Fed, K: Sink<S::Text>>(
    run: &mut Run<'_, S, K>,
    due: &mut Due,
) -> Result<(), Stop<K::Error>> {
    let tables = run.tables;
    let mut next = match *due {
        Due::Read(state) => Next::Read(state),
        Due::Choose(state) => Next::Go(state),
        Due::Explain => Next::FailInFrame,
        Due::Accepted | Due::Failed(_) => return Ok(()),
    };
    *due = loop {
        let state = match next {
            Next::Go(state) => state,
            Next::Read(state) => {
                run.read(state, unread);
                if run.source.is_starved() {
                    run.cold.index = run.cold.index.wrapping_sub(1);
                    break Due::Read(state);
                }
                state
            }
            Next::Accept => break Due::Accepted,
            Next::Fail(_) | Next::FailInFrame => return Err(Stop::Syntax),
        };

        let taken = choose(tables, run, state);
        if run.source.is_starved() {
            // A starved path has counted as dead, so a fork's choice may be wrong.
            // only with: forks
            run.cold.forks.forget();
            break Due::Choose(state);
        }
        next = tables.make(taken?, run)?;
    };
    Ok(())
}
