//! Recovery without annotations. A scout runs ahead of the machine and mends the stream of
//! lexemes, so the machine, and every action, sees only a correct program.

use crate::runtime::{
    Code, END, Edit, Error, ErrorKind, Failure, Frame, HORIZON, INVALID, LOOK_BACK, Lexeme,
    MIN_RUN, Peeking, Probe, Repair, Settings, Sink, Source, Span, Tables, VecDeque, locate,
    resync, walk,
};

/// What a recovering parse met.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// In the order of the input. Empty for a correct input.
    pub errors: Vec<Error>,
    /// Whether the parse stopped early: at a limit, or where nothing mends the input.
    pub gave_up: bool,
}

impl Recovery {
    /// Adds lines and columns to the errors, whose spans lie in `text`.
    pub fn located(mut self, text: &str) -> Self {
        locate(&mut self.errors, text);
        self
    }
}

/// Lexemes that the scout clears at a time.
const BLOCK: usize = 256;
/// The scout's moves are paid for by the tokens that it reads, which keeps its time linear.
const FUEL_PER_TOKEN: usize = 1_000;
const FIRST_FUEL: usize = 30_000_000;
const FUEL_PER_SEARCH: usize = 1_000_000;
/// How many open brackets may take the token at which skipping ends.
const MAX_ANCHORS: usize = 32;
/// Beyond this many in a row, skipped lexemes are held as one piece of invalid text.
const MAX_HELD: usize = 4_096;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Kept,
    Inserted,
    Skipped,
}

/// Parses past errors. The failure, if any, is that of an action or of the lexer.
pub fn recover<S: Source, K: Sink<S::Text>>(
    tables: &Tables<'_>,
    settings: Settings,
    source: S,
    sink: &mut K,
) -> (Recovery, Option<Failure<K::Error, S::Error>>) {
    if tables.has_error_token {
        return resync(tables, settings, source, sink);
    }
    let start = tables.starts[settings.start];
    let mut recovery = Recovery::default();
    let scout = Scout {
        tables,
        input: Peeking::new(source),
        index: 0,
        stack: Vec::new(),
        probes: vec![Probe::new(start, 0)],
        cleared: VecDeque::new(),
        current: (Fate::Kept, Lexeme::made_up(INVALID, &None)),
        skipped: VecDeque::new(),
        fuel: FIRST_FUEL,
        max_errors: settings.max_errors,
        recovery: &mut recovery,
    };
    let failure = walk(tables, settings, scout, sink).err();
    recovery.gave_up = failure.is_some();
    match failure {
        Some(Failure::Syntax(error)) => {
            if error.kind() == ErrorKind::TooDeep {
                recovery.errors.retain(|earlier| earlier.index() < error.index());
                recovery.errors.push(error);
            }
            (recovery, None)
        }
        failure => (recovery, failure),
    }
}

/// A source whose lexemes are mended.
struct Scout<'a, S: Source> {
    tables: &'a Tables<'a>,
    /// Its lookahead holds the lexemes that are not cleared yet.
    input: Peeking<S>,
    /// The index in the input of the first of those, and the machine as it will meet it.
    index: usize,
    stack: Vec<Frame>,
    probes: Vec<Probe>,
    cleared: VecDeque<(Fate, Lexeme<S::Text>)>,
    current: (Fate, Lexeme<S::Text>),
    skipped: VecDeque<(Code, Span)>,
    fuel: usize,
    max_errors: usize,
    recovery: &'a mut Recovery,
}

impl<S: Source> Scout<'_, S> {
    /// The next `length` lexemes, or those up to the end.
    fn window(&mut self, length: usize) -> Vec<Code> {
        let mut window = Vec::new();
        while window.len() < length && window.last() != Some(&END) {
            window.push(self.input.peek(window.len() + 1));
        }
        window
    }

    /// Clears at least one more lexeme.
    fn clear_more(&mut self) {
        if self.recovery.gave_up || self.probes.is_empty() {
            return self.pass(1, Fate::Kept);
        }
        let window = self.window(BLOCK + LOOK_BACK);
        let mut prober = self.tables.prober(&self.stack, &[]);
        let (mut probes, mut after_block) = (self.probes.clone(), Vec::new());
        for (at, &code) in window.iter().enumerate() {
            if at == BLOCK {
                after_block.clone_from(&probes);
            }
            if !prober.feed(&mut probes, code) {
                return self.mend(at);
            }
        }
        self.pass(window.len().min(BLOCK), Fate::Kept);
        self.settle(after_block);
    }

    /// Hands the next lexemes of the input on.
    fn pass(&mut self, count: usize, fate: Fate) {
        self.input.peek(count.max(1));
        self.index += count;
        self.fuel = self.fuel.saturating_add(count * FUEL_PER_TOKEN);
        for lexeme in self.input.ahead.drain(..count) {
            let is_crowded = fate == Fate::Skipped && self.cleared.len() > MAX_HELD;
            match self.cleared.back_mut() {
                Some((Fate::Skipped, last)) if is_crowded => {
                    last.span =
                        last.span.take().zip(lexeme.span).map(|(from, to)| from.start..to.end);
                    last.code = INVALID;
                }
                _ => self.cleared.push_back((fate, lexeme)),
            }
        }
    }

    /// Takes `probes` as the machine, and moves what they share onto the stack.
    fn settle(&mut self, mut probes: Vec<Probe>) {
        let kept = probes.iter().map(|probe| probe.kept).min().unwrap_or(0);
        let own = |probe: &Probe| {
            self.stack[kept..probe.kept].iter().copied().chain(probe.pushed.frames()).collect()
        };
        let stacks: Vec<Vec<Frame>> = probes.iter().map(own).collect();
        let first = stacks.first().map_or(&[][..], |first| first);
        let agreed =
            |other: &Vec<Frame>| first.iter().zip(other).take_while(|(a, b)| a == b).count();
        let shared = stacks.iter().map(agreed).min().unwrap_or(0);
        self.stack.truncate(kept);
        self.stack.extend(&first[..shared]);
        for (probe, frames) in probes.iter_mut().zip(&stacks) {
            *probe = Probe::new(probe.state, kept + shared);
            frames[shared..].iter().for_each(|&frame| probe.pushed.push(frame));
        }
        self.probes = probes;
    }

    /// Moves the scout's machine past lexemes that it is known to read.
    fn advance(&mut self, codes: &[Code]) {
        let mut probes = core::mem::take(&mut self.probes);
        let mut prober = self.tables.prober(&self.stack, &[]);
        codes.iter().for_each(|&code| _ = prober.feed(&mut probes, code));
        self.settle(probes);
    }

    /// Reports that the lexeme `at` places ahead cannot be read, and mends the input.
    fn mend(&mut self, at: usize) {
        let window = self.window(at + HORIZON);
        let is_lexer_error = self.input.has_failed() && self.input.ahead[at].code == INVALID;
        if is_lexer_error || self.recovery.errors.len() >= self.max_errors {
            self.recovery.gave_up = true;
            return;
        }
        let mut prober = self.tables.prober(&self.stack, &[]);
        let mut probes = self.probes.clone();
        window[..at].iter().for_each(|&code| _ = prober.feed(&mut probes, code));
        let span = self.input.ahead[at].span.clone();
        let mut error = Error::new(&mut prober, &probes, window[at], self.index + at, span);
        self.fuel = self.fuel.saturating_sub(usize::MAX - prober.fuel);
        let allowance = self.fuel.min(FUEL_PER_SEARCH + 16 * self.stack.len());
        prober.fuel = allowance;
        let edit = prober.cheapest_edit(&self.probes, &window, at);
        self.fuel -= allowance - prober.fuel;
        let start = edit.as_ref().map_or(at, |edit| edit.at);
        self.advance(&window[..start]);
        self.pass(start, Fate::Kept);
        let (index, first) = (self.index, self.cleared.len());
        let inserted = match edit {
            Some(Edit { deleted, inserted, .. }) => {
                self.pass(deleted, Fate::Skipped);
                self.advance(&inserted);
                error.set_repair(self.insert(index, first, &inserted));
                self.input.note(&error);
                Some(inserted)
            }
            None => {
                self.input.note(&error);
                let inserted = self.skip_ahead();
                if let Some(inserted) = &inserted {
                    error.set_repair(self.insert(index, first, inserted));
                }
                inserted
            }
        };
        self.recovery.errors.push(error);
        if inserted.is_none() {
            self.recovery.gave_up = true;
            self.cleared.push_back((Fate::Kept, Lexeme::made_up(INVALID, &None)));
        }
    }

    /// Inserts tokens after the lexemes skipped since `index`, which start at `cleared[first]`.
    fn insert(&mut self, index: usize, first: usize, inserted: &[Code]) -> Repair {
        self.input.peek(1);
        let place = self.input.ahead[0].span.clone();
        let dropped = self.cleared.range(first..).map(|(_, lexeme)| lexeme);
        let start = dropped
            .clone()
            .next()
            .map_or(&place, |lexeme| &lexeme.span)
            .as_ref()
            .map(|span| span.start);
        let end = dropped.clone().next_back().and_then(|lexeme| Some(lexeme.span.as_ref()?.end));
        let list = |count: usize, codes: &mut dyn Iterator<Item = Code>| match count {
            0..=4 => {
                let mut codes: Vec<_> = codes.collect();
                codes.dedup_by(|a, b| (*a, *b) == (INVALID, INVALID));
                let names: Vec<_> = codes.iter().map(|&code| self.tables.name(code)).collect();
                names.join(" ")
            }
            _ => format!("{count} tokens"),
        };
        let skipped = self.index - index;
        let old = list(skipped, &mut dropped.map(|lexeme| lexeme.code));
        let new = list(inserted.len(), &mut inserted.iter().copied());
        let description = match (skipped, inserted.len()) {
            (0, _) => format!("inserted {new}"),
            (_, 0) => format!("skipped {old}"),
            _ => format!("put {new} in place of {old}"),
        };
        let made_up = |&code| (Fate::Inserted, Lexeme::made_up(code, &place));
        self.cleared.extend(inserted.iter().map(made_up));
        Repair {
            index,
            span: start.map(|start| start..end.unwrap_or(start)),
            skipped,
            inserted: inserted.iter().filter_map(|&code| self.tables.token(code)).collect(),
            description,
        }
    }

    /// Skips to lexemes that an open bracket can use, and returns the tokens that close the
    /// brackets above it (Röhrich, 1980). The end of the input can always be used.
    fn skip_ahead(&mut self) -> Option<Vec<Code>> {
        let stack = core::mem::take(&mut self.stack);
        let mut prober = self.tables.prober(&stack, &[]);
        prober.fuel = self.fuel;
        let mut closers = Vec::new();
        let mut anchors = vec![(0, self.probes.clone())];
        while anchors.len() < MAX_ANCHORS {
            let (codes, probes) =
                prober.close_one(&anchors[anchors.len() - 1].1).unwrap_or_default();
            if codes.is_empty() {
                break;
            }
            closers.extend(codes);
            anchors.push((closers.len(), probes));
        }
        let probes = loop {
            let window = self.window(MIN_RUN);
            let mut fits = |anchor: &(usize, Vec<Probe>)| {
                prober.run_length(&anchor.1, &window) == window.len()
            };
            if let Some(found) = anchors.iter().position(&mut fits) {
                closers.truncate(anchors[found].0);
                break anchors.swap_remove(found).1;
            }
            if window[0] == END {
                let mut probes = anchors.pop()?.1;
                loop {
                    let (codes, next) = prober.close_one(&probes)?;
                    if codes.is_empty() {
                        break;
                    }
                    closers.extend(codes);
                    probes = next;
                }
                break probes;
            }
            if prober.fuel == 0 || (window[0] == INVALID && self.input.has_failed()) {
                return None;
            }
            self.pass(1, Fate::Skipped);
            prober.fuel += FUEL_PER_TOKEN;
        };
        self.fuel = prober.fuel;
        self.stack = stack;
        self.settle(probes);
        Some(closers)
    }
}

impl<S: Source> Source for Scout<'_, S> {
    type Text = S::Text;
    type Error = S::Error;

    fn read(&mut self) -> Code {
        loop {
            match self.cleared.pop_front() {
                None => self.clear_more(),
                Some((Fate::Skipped, lexeme)) => {
                    self.skipped.push_back((lexeme.code, lexeme.span.unwrap_or(0..0)))
                }
                Some(current) => {
                    self.current = current;
                    return self.current.1.code;
                }
            }
        }
    }

    fn span(&self) -> Option<Span> {
        self.current.1.span.clone()
    }

    fn text(&mut self) -> Option<S::Text> {
        self.current.1.text.take()
    }

    fn take_error(&mut self) -> Option<S::Error> {
        self.input.take_error()
    }

    fn peek(&mut self, distance: usize) -> Code {
        loop {
            let mut visible = self.cleared.iter().filter(|(fate, _)| *fate != Fate::Skipped);
            match visible.nth(distance - 1) {
                Some((_, lexeme)) => return lexeme.code,
                None => self.clear_more(),
            }
        }
    }

    fn is_inserted(&self) -> bool {
        self.current.0 == Fate::Inserted
    }

    fn take_skipped(&mut self) -> Option<(Code, Span)> {
        self.skipped.pop_front()
    }
}
