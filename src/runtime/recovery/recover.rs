//! Recovery without annotations.
//!
//! The machine runs as usual, while a journal holds its output back. At an error, a search finds an
//! edit to the input, and the machine starts again from a checkpoint a little before it. So the
//! sink, and every action, sees only a correct program.

use crate::runtime::{
    Ahead, BTreeMap, Change, Checkpoint, Code, Delay, Edit, Edited, Error, ErrorKind, Events,
    FUEL_PER_TOKEN, Failure, INVALID, Journal, LOOK_BACK, Lexemes, Mended, Origin, Paths, Peeking,
    Recovery, Repair, Run, Settings, Sink, Source, Spot, Stop, Tables, drive_from, interpret,
    resync,
};

/// What was met, and the failure of an action or of the lexer if one ended the parse.
pub type Recovered<A, L> = (Recovery, Option<Failure<A, L>>);

/// Parses past errors, by the tables alone.
pub fn recover<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    settings: Settings,
    mut source: S,
    sink: &mut K,
) -> Recovered<K::Error, S::Error> {
    match S::PEEKS {
        true => recover_peeking(tables, settings, &mut source, sink),
        false => recover_peeking(tables, settings, &mut recovering(settings, source), sink),
    }
}

/// Gives lookahead to a lexer of the user's.
#[inline(always)]
pub fn recovering<S: Source>(settings: Settings, source: S) -> Peeking<S> {
    let mut source = Peeking::new(source);
    source.skips_errors = settings.skips_lexer_errors;
    source
}

pub fn recover_peeking<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    settings: Settings,
    source: &mut S,
    sink: &mut K,
) -> Recovered<K::Error, S::Error> {
    // only with: error_token
    if tables.error_token.is_some() {
        return resync(tables, settings, source, sink);
    }
    // only with: repairs
    return repair(tables, settings, source, sink, |run, start| {
        interpret(tables, run, tables.starts[start])
    });
    // only with: !repairs
    #[cfg(false)]
    unreachable!("the grammar has the `error` token")
}

// only with: repairs
/// Parses with `machine` up to the first error, and by the tables from there on.
#[inline(always)]
pub fn repair<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    settings: Settings,
    source: &mut S,
    sink: &mut K,
    machine: impl FnOnce(
        &mut Run<'_, Mended<'_, S, K>, Delay<'_, K>>,
        usize,
    ) -> Result<(), Stop<K::Error>>,
) -> Recovered<K::Error, S::Error> {
    let (events, at) = (Events::default(), Spot { original: source.cursor(), step: 0 });
    let origin @ Origin { state, index, reads, .. } = Origin::first(tables, settings);
    let journal = Journal::new(
        tables,
        sink,
        &events,
        Checkpoint { state, stack: Vec::new(), at, index, reads },
    );
    let input = Edited { source, edits: BTreeMap::new() };
    let mended = &mut Mended { input, journal, at, is_adjacent: true };
    let delay = &mut Delay(&events, core::marker::PhantomData);

    let outcome = drive_from(tables, settings, origin, mended, delay, machine);
    Mender::new(tables, settings).go_on(mended, delay, outcome)
}

// only with: repairs
/// What recovery keeps from one error to the next. Its indices count the lexemes of the mended input.
struct Mender<'a> {
    tables: &'a Tables<'a>,
    settings: Settings,
    recovery: Recovery,
    /// The first lexeme that an edit may touch.
    floor: usize,
    /// What turns an index after the last edit into one of the original input.
    drift: isize,
    /// The moves that searches may still make.
    fuel: usize,
}

// only with: repairs
impl<'a> Mender<'a> {
    const FIRST_FUEL: usize = 30_000_000;
    const FUEL_PER_SEARCH: usize = 1_000_000;

    fn new(tables: &'a Tables<'a>, settings: Settings) -> Self {
        Self {
            tables,
            settings,
            recovery: Recovery::default(),
            floor: 0,
            drift: 0,
            fuel: Self::FIRST_FUEL,
        }
    }

    /// Mends the input and runs the machine again, for as long as it stops at an error.
    #[inline(never)]
    fn go_on<S: Source, K: Sink<S::Text>>(
        mut self,
        mended: &mut Mended<'_, S, K>,
        delay: &mut Delay<'_, K>,
        mut outcome: Result<(), Failure<K::Error, S::Error>>,
    ) -> Recovered<K::Error, S::Error> {
        let tables = self.tables;
        let failure = loop {
            self.recovery.gave_up = outcome.is_err();
            let error = match outcome {
                Err(Failure::Syntax(error)) if mended.journal.failure.is_none() => error,
                outcome => break outcome.err(),
            };
            if let Err(failure) = self.mend(mended, error) {
                break failure.map(Failure::Lexer);
            }

            mended.journal.rewind(self.floor - 1);
            let Checkpoint { state, ref stack, at, index, reads } = mended.journal.checkpoint;
            let origin = Origin { state, stack: &stack.clone(), index, reads };
            mended.at = at;
            outcome = drive_from(tables, self.settings, origin, mended, delay, |run, _| {
                interpret(tables, run, state)
            });
        };

        mended.journal.finish(&mut mended.input);
        let failure = mended.journal.failure.take().map(Failure::Action).or(failure);
        self.recovery.gave_up |= failure.is_some();
        (self.recovery, failure)
    }

    /// Reports `error`, and edits the input. If it cannot, it gives the lexer's error where there is one.
    fn mend<S: Source, K: Sink<S::Text>>(
        &mut self,
        mended: &mut Mended<'_, S, K>,
        mut error: Error,
    ) -> Result<(), Option<S::Error>> {
        let (index, checkpoint) = (error.index(), &mended.journal.checkpoint);
        error.details().index = index.wrapping_add_signed(self.drift);
        let is_limit = !error.is_mendable();
        if !is_limit && self.recovery.errors.len() >= self.settings.max_errors {
            return Err(None);
        }

        let is_aware = false;
        // only with: aware
        let is_aware = is_aware || !self.tables.known_rows.is_empty();
        let lexemes = &mut Lexemes {
            input: &mut mended.input,
            start: checkpoint.at,
            held: Vec::new(),
            open: 0..0,
            is_aware,
        };
        let change = (!is_limit).then(|| self.search(checkpoint, lexemes, index)).flatten();
        let outcome = match change {
            Some(change) => {
                error.details().repair = Some(self.apply(checkpoint.index, lexemes, change));
                Ok(())
            }
            None => Err(lexemes.before(lexemes.held.len()).original),
        };

        mended.input.source.note(&error);
        self.recovery.errors.push(error);
        outcome.map_err(|furthest| mended.input.source.take_error(furthest))
    }

    /// The best change for the error at `index`.
    fn search<S: Source>(
        &mut self,
        checkpoint: &Checkpoint<S::Cursor>,
        lexemes: &mut Lexemes<'_, '_, S>,
        index: usize,
    ) -> Option<Change> {
        let (tables, error) = (self.tables, index - checkpoint.index);
        let first =
            error.saturating_sub(LOOK_BACK).max(self.floor.saturating_sub(checkpoint.index));
        self.fuel = self.fuel.saturating_add(index.checked_sub(self.floor)? * FUEL_PER_TOKEN);

        // Follow the machine as far as a change can lie, and then keep the probes at each place.
        let mut paths = match checkpoint.stack.is_empty() {
            true => Paths::new(tables, self.settings.start),
            false => Paths::at(checkpoint.state, checkpoint.stack.clone()),
        };
        for _ in 0..first {
            let code = lexemes.fetch(&mut |code| paths.fit(tables, code));
            paths.feed(tables, code).then_some(())?;
        }
        let (mut prober, mut places) = (paths.prober(tables), vec![paths.probes.clone()]);
        for at in 0..=error - first {
            let code = lexemes.fetch(&mut |code| prober.fit(&places[at], code));
            if at < error - first {
                places.push(prober.after(&places[at], code)?);
            }
        }

        let allowance = self.fuel.min(Self::FUEL_PER_SEARCH + 16 * paths.stack.len());
        prober.fuel = allowance;
        let change = prober.cheapest_change(&places, lexemes, error);
        self.fuel -= allowance - prober.fuel;
        if change.is_some() {
            return change;
        }

        // Closing brackets counts those of the shared stack.
        paths.probes = places.pop()?;
        paths.settle();
        let mut prober = paths.prober(tables);
        prober.fuel = self.fuel;
        let change = prober.skip_ahead(&paths.probes, lexemes, error);
        self.fuel = prober.fuel;
        change.filter(|change| change.resume > change.at || !change.inserted.is_empty())
    }

    /// Puts a change into the input, whose lexemes are held from the index `base` on.
    fn apply<S: Source>(
        &mut self,
        base: usize,
        lexemes: &mut Lexemes<'_, '_, S>,
        change: Change,
    ) -> Repair {
        let Change { at, resume, inserted } = change;
        let (place, dropped) = (lexemes.place(resume), &lexemes.held[at..resume]);
        let skipped: Vec<_> =
            dropped.iter().map(|it| (it.code, it.span.clone().unwrap_or(0..0))).collect();
        let span = match (skipped.first(), skipped.last()) {
            (Some(first), Some(last)) => place.as_ref().map(|_| first.1.start..last.1.end),
            _ => place.clone(),
        };

        let (old, new) =
            (self.list(skipped.iter().map(|it| it.0).collect()), self.list(inserted.clone()));
        let repair = Repair {
            index: (base + at).wrapping_add_signed(self.drift),
            span,
            skipped: skipped.len(),
            inserted: inserted.iter().filter_map(|&code| self.tables.token(code)).collect(),
            description: match (skipped.len(), inserted.len()) {
                (0, _) => format!("inserted {new}"),
                (_, 0) => format!("skipped {old}"),
                _ => format!("put {new} in place of {old}"),
            },
        };

        self.floor = base + at + inserted.len() + 1;
        self.drift += skipped.len() as isize - inserted.len() as isize;
        let (from, resume) = (lexemes.before(at).original, lexemes.resumed(at, resume, &inserted));
        lexemes.input.edits.insert(from, Edit { skipped, inserted, place, resume });
        repair
    }

    /// A few lexemes by name, or many by their number.
    fn list(&self, mut codes: Vec<Code>) -> String {
        if codes.len() > 4 {
            return format!("{} tokens", codes.len());
        }
        codes.dedup_by(|a, b| (*a, *b) == (INVALID, INVALID));
        codes.iter().map(|&code| self.tables.name(code)).collect::<Vec<_>>().join(" ")
    }
}

impl Error {
    /// Whether a change to the input is the way past it. A limit or an ambiguity ends the parse.
    pub(crate) fn is_mendable(&self) -> bool {
        use self::ErrorKind::*;
        matches!(self.kind(), UnexpectedToken | UnexpectedEnd | InvalidText | TrailingTokens)
    }
}
