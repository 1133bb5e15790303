//! Scans for each path, and goes on until one is left.
//!
//! A path scans with its own set of acceptable tokens, so paths can stand at different places in
//! the text. Those that are furthest behind always go first. Invariant: all the heads at one place
//! that find one lexeme there are moved together, so they can meet.
//!
//! In `f<g<x>>`, the path that reads types finds `>` and the one that reads a comparison finds
//! `>>`. The first then scans once more before the second goes on.

use crate::runtime::{
    Code, END, Expect, Fit, FitRange, Head, INVALID, Peeked, Source, Stepper, Tables, Trail,
};

/// The steps that each lexeme adds to the work that is left. A few paths never use them up, so the
/// limit stops only input whose cost grows faster than its length.
const WORK_PER_LEXEME: usize = 500;
/// How often at one place heads are parted because their paths scan differently. Past that, the
/// paths of a head scan as one, which keeps time polynomial.
const MAX_PARTINGS: usize = 64;

/// A head, its place, and how many lexemes it has read since the fork.
#[derive(Clone, Copy)]
struct Placed<C> {
    cursor: C,
    distance: usize,
    head: Head,
}

struct HeadScan<C> {
    found: Peeked<C>,
    /// Whether the scanner asked the head about any token, and whether its paths differed on one.
    is_asked: bool,
    is_mixed: bool,
}

/// The furthest place that any path has reached, and what was found there.
pub struct Furthest<C> {
    pub before: C,
    pub found: Peeked<C>,
    pub distance: usize,
}

pub enum Survivor<C> {
    /// One path is left, and its arms are filled in.
    One,
    /// The input is ambiguous: a trail with a tie, and a place by which its two readings have met.
    Two(Trail, C),
    /// Every path has died. `ForkSearch::front` holds the last of them.
    Dead(Furthest<C>),
    OutOfWork(Furthest<C>),
}

pub struct ForkSearch<'a, S: Source> {
    pub stepper: Stepper<'a>,
    pub source: &'a mut S,
    /// The heads at the current place.
    pub front: &'a mut Vec<Head>,
    /// Those that have moved on.
    ahead: Vec<Placed<S::Cursor>>,
    /// The meeting of the paths that have accepted the input, and their place.
    accepted: Option<(Trail, S::Cursor)>,
}

impl<'a, S: Source> ForkSearch<'a, S> {
    pub fn new(stepper: Stepper<'a>, source: &'a mut S, front: &'a mut Vec<Head>) -> Self {
        Self { stepper, source, front, ahead: Vec::new(), accepted: None }
    }

    /// Follows `start`, which is about to meet the source's current lexeme, `found`. It leaves in
    /// `arms` those of the one path that survives, the first last, or else none.
    pub fn run(
        &mut self,
        start: Head,
        found: Peeked<S::Cursor>,
        arms: &mut Vec<u32>,
    ) -> Survivor<S::Cursor> {
        self.front.clear();
        self.front.push(start);
        self.stepper.advance(self.front, found.code, found.is_adjacent);
        self.collect(&found, 0);
        let mut furthest = Furthest { before: self.source.before(), found, distance: 0 };

        // Two readings that have met are an error only if they survive, so they go on to the end.
        let mut tied = None;
        loop {
            if self.stepper.work == 0 {
                return tied.unwrap_or(Survivor::OutOfWork(furthest));
            }
            if let Some((trail, cursor)) = tied.is_none().then(|| self.last_path()).flatten() {
                if self.stepper.memory.graph.trails.unroll(trail, None, arms).is_none() {
                    return Survivor::One;
                }
                arms.clear();
                tied = Some(Survivor::Two(trail, cursor));
            }
            if self.ahead.is_empty() {
                return tied
                    .filter(|_| self.accepted.is_some())
                    .unwrap_or(Survivor::Dead(furthest));
            }

            let (before, distance) = self.take_front();
            let found = self.move_front(before, distance);
            furthest = Furthest { before, found, distance };
        }
    }

    /// If all that is left has one stack: its trail, and its place.
    fn last_path(&mut self) -> Option<(Trail, S::Cursor)> {
        let graph = &mut self.stepper.memory.graph;
        match (&self.ahead[..], self.accepted) {
            ([], accepted) => accepted,
            ([only], None) if graph.node(only.head.node).is_linear => {
                Some((graph.whole_trail(only.head), only.cursor))
            }
            _ => None,
        }
    }

    /// Makes the heads that are furthest behind the front, and returns their place.
    fn take_front(&mut self) -> (S::Cursor, usize) {
        let last = self.ahead.iter().map(|it| (it.cursor, it.distance)).min().unwrap_or_default();
        let front = &mut *self.front;
        front.clear();
        self.ahead.retain(|it| {
            front.extend((it.cursor == last.0).then_some(it.head));
            it.cursor != last.0
        });
        last
    }

    /// Moves each head of the front past its next lexeme. Returns one of those lexemes.
    fn move_front(&mut self, before: S::Cursor, distance: usize) -> Peeked<S::Cursor> {
        // Where the scanner has no question for the parser, its answer holds for every path.
        let HeadScan { found, is_asked, .. } = self.scan(before, self.front[0], |fits| fits.best);
        if !is_asked {
            self.stepper.advance(self.front, found.code, found.is_adjacent);
            self.collect(&found, distance);
            return found;
        }

        let mut scanned = self.scan_each(before);
        let mut batch = Vec::new();
        let mut furthest = None::<Peeked<S::Cursor>>;
        while let Some((found, _)) = scanned.first().cloned() {
            batch.clear();
            scanned.retain(|(other, head)| {
                let is_same = is_same_lexeme(other, &found);
                batch.extend(is_same.then_some(*head));
                !is_same
            });
            self.stepper.advance(&batch, found.code, found.is_adjacent);
            self.collect(&found, distance);

            let reach =
                |it: &Peeked<S::Cursor>| (it.span.as_ref().map(|it| it.start), it.code != INVALID);
            furthest = furthest.filter(|old| reach(old) >= reach(&found)).or(Some(found));
        }
        furthest.unwrap_or(found)
    }

    /// The lexeme that each head of the front finds.
    fn scan_each(&mut self, before: S::Cursor) -> Vec<(Peeked<S::Cursor>, Head)> {
        let (mut heads, mut scanned) = (self.front.clone(), Vec::new());
        let mut partings = 0;
        while let Some(head) = heads.pop() {
            let HeadScan { found, is_mixed, .. } = self.scan(before, head, |fits| fits.best);

            // The paths of one head can differ in what they take. That matters only if those that
            // take less would find another lexeme, and could go on with it.
            if is_mixed && partings < MAX_PARTINGS {
                let other = self.scan(before, head, |fits| fits.worst).found;
                let can_go_on = self.stepper.try_code(&[head], other.code).best != Fit::No;
                if can_go_on && !is_same_lexeme(&other, &found) {
                    let cost = self.stepper.memory.graph.part(head, &mut heads);
                    self.stepper.work = self.stepper.work.saturating_sub(cost);
                    partings += 1;
                    continue;
                }
            }
            scanned.push((found, head));
        }
        scanned
    }

    /// `side` picks what the scanner is told of a token on which the head's paths differ.
    fn scan(
        &mut self,
        before: S::Cursor,
        head: Head,
        side: fn(FitRange) -> Fit,
    ) -> HeadScan<S::Cursor> {
        let (tables, stepper) = (self.stepper.tables, &mut self.stepper);
        let (mut is_asked, mut is_mixed) = (false, false);
        let mut fit = |code| {
            let fits = stepper.try_code(&[head], code);
            (is_asked, is_mixed) = (true, is_mixed || fits.best != fits.worst);
            side(fits)
        };

        let found = self.source.peek(before, &mut |code| tables.fit_in_input(code, &mut fit));
        // only with: end
        let found = match found.code {
            END => Peeked { code: tables.at_end(&mut fit), ..found },
            _ => found,
        };
        HeadScan { found, is_asked, is_mixed }
    }

    /// Takes the heads that have just moved past `found`.
    fn collect(&mut self, found: &Peeked<S::Cursor>, distance: usize) {
        // `$` is no part of the input, and could be read for ever.
        let is_input = self.stepper.tables.token(found.code).is_some();
        if is_input && self.stepper.work > 0 {
            self.stepper.work = self.stepper.work.saturating_add(WORK_PER_LEXEME);
        }

        let memory = &mut *self.stepper.memory;
        let (cursor, distance) = (found.next, distance + usize::from(is_input));
        self.ahead.extend(memory.readers.iter().map(|&head| Placed { cursor, distance, head }));
        for &head in &memory.finishers {
            let trail = memory.graph.whole_trail(head);
            match self.accepted {
                Some((meeting, _)) => memory.graph.trails.tie(meeting, trail),
                None => self.accepted = Some((memory.graph.trails.meeting(trail), cursor)),
            }
        }
    }
}

impl Tables<'_> {
    /// How a lexeme of the input fits, given how codes do. The end fits wherever `$` does.
    pub fn fit_in_input(&self, code: Code, parser: &mut impl Expect) -> Fit {
        // only with: end
        let code = if code == END { self.at_end(parser) } else { code };
        parser.fit(code)
    }
}

fn is_same_lexeme<C: PartialEq>(one: &Peeked<C>, other: &Peeked<C>) -> bool {
    (one.code, &one.next, one.is_adjacent) == (other.code, &other.next, other.is_adjacent)
}
