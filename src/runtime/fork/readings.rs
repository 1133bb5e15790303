//! Shows the two readings of an ambiguous input.
//!
//! Each reading is run once more, alone, and its terms are built into trees. Invariant: equal
//! trees over the same text have one number, so what the readings share can be left out.
//!
//! `a + b + c` gives `e[e[e "+" e] "+" e]` and `e[e "+" e[e "+" e]]`.

use crate::runtime::{
    BTreeMap, Code, END, Event, Next, Peeked, Probe, Rank, Source, Span, Stack, Tables,
};

/// A reading is shown to this depth, and cut after about this many bytes.
const SHOWN_DEPTH: usize = 6;
const SHOWN_BYTES: usize = 240;

/// What forks need to know of a term.
#[derive(Clone, Copy, Debug)]
pub struct ForkTerm<'a> {
    pub rank: Rank,
    /// Its rule, each of its tokens and rules, and the actions that end it, with tabs between.
    pub words: &'a str,
}

/// A symbol of a reading. Parts go by their numbers.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Phrasing<C> {
    /// One from before the fork, counted from the top of the stack.
    Earlier(usize),
    /// A token, and the place after it.
    Token(Code, C),
    Term(u32, Vec<usize>),
}

struct ReadSymbol<C> {
    phrasing: Phrasing<C>,
    /// As far as it lies after the fork.
    span: Option<Span>,
    /// A bit for each reading that has it.
    readings: u8,
}

pub struct Readings<'a, S: Source> {
    tables: &'a Tables<'a>,
    numbers: BTreeMap<Phrasing<S::Cursor>, usize>,
    symbols: Vec<ReadSymbol<S::Cursor>>,
    /// For each reading, the symbols that are in no complete term.
    stacks: Vec<Vec<usize>>,
}

impl<'a, S: Source> Readings<'a, S> {
    pub fn new(tables: &'a Tables<'a>) -> Self {
        Self { tables, numbers: BTreeMap::new(), symbols: Vec::new(), stacks: Vec::new() }
    }

    /// Runs the machine from `probe` and the lexeme `found` as far as `end`. `arms` has the last first.
    pub fn add(
        &mut self,
        (stack, mut probe): (Stack<'_>, Probe),
        source: &mut S,
        (mut found, end): (Peeked<S::Cursor>, S::Cursor),
        mut arms: Vec<u32>,
    ) {
        let tables = self.tables;
        let (mut open, mut earlier) = (Vec::new(), 0);
        loop {
            let top = probe.pushed.top().or_else(|| Some(stack.get(probe.kept.checked_sub(1)?)));
            let picked = tables.pick(probe.state, found.code, top.unwrap_or_default());
            let Some(taken) = picked.or_else(|| tables.arms(probe.state).nth(arms.pop()? as usize))
            else {
                break;
            };
            for &event in tables.events(tables.effect(taken)) {
                self.take(event, &found, &mut open, &mut earlier);
            }

            match tables.make(taken, &mut probe) {
                Ok(Next::Go(state)) => probe.state = state,
                Ok(Next::Read(state)) if found.next < end || !arms.is_empty() => {
                    probe.state = state;
                    let mut prober = tables.prober(stack.lower, stack.upper);
                    let probes = core::slice::from_ref(&probe);
                    found = source.peek(found.next, &mut |code| prober.fit(probes, code));
                    // only with: end
                    if found.code == END {
                        found.code = tables.at_end(&mut |code| prober.fit_of(probes, code));
                    }
                }
                _ => break,
            }
        }
        self.stacks.push(open);
    }

    /// `earlier` counts the symbols from before the fork that terms have taken.
    fn take(
        &mut self,
        event: Event,
        found: &Peeked<S::Cursor>,
        open: &mut Vec<usize>,
        earlier: &mut usize,
    ) {
        let symbol = match event {
            Event::Shift => {
                self.number(Phrasing::Token(found.code, found.next), found.span.clone())
            }
            Event::Close(term) => {
                let mut parts = Vec::new();
                for _ in 0..self.words(term).count() - 2 {
                    parts.push(open.pop().unwrap_or_else(|| {
                        *earlier += 1;
                        self.number(Phrasing::Earlier(*earlier), None)
                    }));
                }
                parts.reverse();
                let span = self.span(&parts);
                self.number(Phrasing::Term(term, parts), span)
            }
            _ => return,
        };
        open.push(symbol);
    }

    fn number(&mut self, phrasing: Phrasing<S::Cursor>, span: Option<Span>) -> usize {
        let number = *self.numbers.entry(phrasing.clone()).or_insert(self.symbols.len());
        if number == self.symbols.len() {
            self.symbols.push(ReadSymbol { phrasing, span, readings: 0 });
        }
        self.symbols[number].readings |= 1 << self.stacks.len();
        number
    }

    fn words(&self, term: u32) -> core::str::Split<'a, char> {
        self.tables.fork_terms[term as usize].words.split('\t')
    }

    fn span(&self, symbols: &[usize]) -> Option<Span> {
        let spans = symbols.iter().filter_map(|&symbol| self.symbols[symbol].span.clone());
        spans.reduce(|first, last| first.start..last.end)
    }

    /// The message, and the part of the text after the fork that it is about.
    pub fn describe(&self) -> (String, Option<Span>) {
        let (mut one, mut other) = without_shared_ends(&self.stacks[0], &self.stacks[1]);
        // Go down for as long as the difference lies within one part of one term.
        while let ([first], [second]) = (one, other) {
            let inner = match (&self.symbols[*first].phrasing, &self.symbols[*second].phrasing) {
                (Phrasing::Term(a, ours), Phrasing::Term(b, theirs)) if a == b => {
                    without_shared_ends(ours, theirs)
                }
                _ => break,
            };
            if inner.0.len() != 1 {
                break;
            }
            (one, other) = inner;
        }

        let text = |symbols: &[usize]| {
            let mut text = String::new();
            symbols.iter().for_each(|&symbol| self.write(symbol, None, 0, &mut text));
            text
        };
        (
            format!("ambiguous input: it reads as `{}` and as `{}`", text(one), text(other)),
            self.span(one),
        )
    }

    /// `name` is what the enclosing term calls the symbol. The recursion ends at `SHOWN_DEPTH`.
    fn write(&self, symbol: usize, name: Option<&str>, depth: usize, text: &mut String) {
        if text.ends_with("...") {
            return;
        }
        if !text.is_empty() && !text.ends_with('[') {
            text.push(' ');
        }
        if text.len() > SHOWN_BYTES {
            return text.push_str("...");
        }

        let ReadSymbol { phrasing, readings, .. } = &self.symbols[symbol];
        match (phrasing, name) {
            (Phrasing::Term(term, parts), _) => {
                let mut words = self.words(*term);
                text.push_str(words.next().unwrap_or_default());
                if readings.count_ones() == 1 && depth < SHOWN_DEPTH {
                    text.push('[');
                    for (&part, name) in parts.iter().zip(&mut words) {
                        self.write(part, Some(name), depth + 1, text);
                    }
                    if let Some(actions) = words.next().filter(|it| !it.is_empty()) {
                        text.push_str(if parts.is_empty() { "" } else { " " });
                        text.push_str(actions);
                    }
                    text.push(']');
                }
            }
            (Phrasing::Token(code, _), None) => {
                text.push_str(&self.tables.name(*code).replace('`', "\""))
            }
            (_, name) => text.push_str(name.unwrap_or_default()),
        }
    }
}

fn without_shared_ends<'a>(one: &'a [usize], other: &'a [usize]) -> (&'a [usize], &'a [usize]) {
    let start = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    let (one, other) = (&one[start..], &other[start..]);
    let end = one.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
    (&one[..one.len() - end], &other[..other.len() - end])
}
