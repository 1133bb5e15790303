//! The machine as the flat tables that `runtime::Tables` describes.

mod overlay;
mod pairs;
mod wording;

use super::preference::fork_terms;
use super::valid::Valid;
use super::{Effect, EffectId, Event, Gap, Key, Machine, Move, Next, State, Test};
use crate::grammar::{ActionId, Grammar, Spelling, TokenId};
use crate::runtime::{self, Code, Fit, FrameRow, Output, Shortcut, Tables, Then};
use crate::support::id::{Id, IndexMap, IndexSet};
use overlay::{Overlay, Row};
use wording::Wording;

/// Owns what a `Tables` borrows.
#[derive(Default)]
pub(crate) struct Encoded {
    starts: Vec<u32>,
    reads_first: bool,
    states: Vec<runtime::State>,
    overlay: Overlay,
    moves: Vec<runtime::Move>,
    shortcuts: Vec<Shortcut>,
    effects: Vec<runtime::Effect>,
    pushes: Vec<runtime::Frame>,
    events: Vec<runtime::Event>,
    frames: Vec<FrameRow>,
    terms: Vec<runtime::Term>,
    fork_terms: Vec<(u16, String)>,
    known_rows: Vec<u16>,
    known_fits: IndexSet<String>,
    tokens: Vec<TokenId>,
    pairs: Vec<u64>,
    wording: Wording,
    end_token: Option<Code>,
    error_token: Option<Code>,
    resuming: Vec<ActionId>,
    /// The move that each number in `moves` stands for.
    pub(crate) numbered: IndexSet<Move>,
}

pub(crate) fn code(grammar: &Grammar, lexeme: TokenId) -> Code {
    match lexeme == grammar.end() {
        true => runtime::END,
        false => runtime::FIRST_TOKEN + lexeme.index() as Code,
    }
}

/// The move that a test of the frame takes most often, which needs no arm.
pub(crate) fn commonest(moves: impl Iterator<Item = Move>) -> Option<Move> {
    let mut counts: IndexMap<Move, usize> = IndexMap::default();
    moves.for_each(|taken| *counts.entry(taken).or_default() += 1);
    counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(taken, _)| taken)
}

fn number(id: impl Id) -> u32 {
    id.index() as u32
}

/// Whether the scanner asks what the parser can take, or keeps a state that a repair may change.
pub(crate) fn is_aware(grammar: &Grammar) -> bool {
    grammar.indent.is_some()
        || grammar.rules.iter().any(|rule| rule.is_tight)
        || grammar
            .tokens
            .iter()
            .any(|token| token.is_contextual || token.spelling == Spelling::Hook)
}

fn borrowed<'a>(texts: impl IntoIterator<Item = &'a String>) -> Vec<&'a str> {
    texts.into_iter().map(String::as_str).collect()
}

fn fork_term((rank, words): &(u16, String)) -> runtime::ForkTerm<'_> {
    runtime::ForkTerm { rank: *rank, words }
}

impl Encoded {
    pub(crate) fn new(machine: &Machine, grammar: &Grammar) -> Self {
        let frame = |it: &super::Frame| FrameRow {
            construct: number(it.construct),
            on_error: it.recovery.map(number),
        };
        let term = |it: &crate::grammar::Term| runtime::Term {
            length: it.inputs().count() as u32,
            rule: number(it.rule),
        };
        let mut this = Self {
            starts: machine.starts.iter().map(|&start| number(start)).collect(),
            reads_first: machine.reads_first,
            frames: machine.frames.iter().map(frame).collect(),
            terms: grammar.terms.iter().map(term).collect(),
            fork_terms: fork_terms(machine, grammar),
            tokens: grammar.input_tokens().collect(),
            pairs: pairs::pairs(grammar),
            wording: Wording::new(machine, grammar),
            end_token: grammar.end_token().map(|token| code(grammar, token)),
            error_token: grammar.error_token().map(|token| code(grammar, token)),
            resuming: grammar.resuming.clone(),
            ..Self::default()
        };

        this.encode_states(machine, grammar);
        this.encode_moves(machine);
        this.shortcuts =
            this.moves.iter().map(|&taken| this.shortcut(taken).unwrap_or(NO_SHORTCUT)).collect();
        if is_aware(grammar) {
            this.encode_fits(machine, grammar);
        }
        this
    }

    /// Lends the tables to `user`.
    pub(crate) fn with<R>(&self, user: impl FnOnce(&Tables) -> R) -> R {
        user(&Tables {
            starts: &self.starts,
            reads_first: self.reads_first,
            states: &self.states,
            keys: &self.overlay.keys,
            arms: &self.overlay.arms,
            moves: &self.moves,
            shortcuts: &self.shortcuts,
            effects: &self.effects,
            pushes: &self.pushes,
            events: &self.events,
            frames: &self.frames,
            terms: &self.terms,
            fork_terms: &self.fork_terms.iter().map(fork_term).collect::<Vec<_>>(),
            known_rows: &self.known_rows,
            known_fits: &borrowed(&self.known_fits),
            constructs: &self.wording.constructs(),
            tokens: &self.tokens,
            token_names: &borrowed(&self.wording.token_names),
            token_labels: &borrowed(&self.wording.token_labels),
            phrases: &self.wording.phrases(),
            likeliest: &self.wording.likeliest,
            pairs: &self.pairs,
            end_token: self.end_token,
            error_token: self.error_token,
            resuming: &self.resuming,
        })
    }

    fn encode_states(&mut self, machine: &Machine, grammar: &Grammar) {
        let mut rows: IndexSet<Row> = IndexSet::default();
        for State { test, arms, otherwise, .. } in machine.states.iter() {
            let (test, otherwise) = match *test {
                Test::Lexeme => (runtime::Test::Lexeme, *otherwise),
                Test::Frame => (
                    runtime::Test::Frame,
                    commonest(arms.iter().map(|arm| arm.1)).unwrap_or(*otherwise),
                ),
                Test::Trial(distance) => (runtime::Test::Trial(distance as u8), *otherwise),
                Test::Fork => (runtime::Test::Fork, *otherwise),
            };

            let mut row = Vec::new();
            for &(key, taken) in arms {
                let key = match key {
                    Key::Trial(index) => index as u16,
                    _ if taken == otherwise => continue,
                    Key::Lexeme(lexeme) => code(grammar, lexeme),
                    Key::Frame(frame) => frame.index() as u16,
                };
                row.push((key, self.numbered.insert_full(taken).0 as u32));
            }
            row.sort_unstable();
            let otherwise = self.numbered.insert_full(otherwise).0 as u32;
            self.states.push(runtime::State {
                test,
                row: rows.insert_full(row).0 as u32,
                otherwise,
            });
        }

        let offsets = self.overlay.place(&rows);
        self.states.iter_mut().for_each(|state| state.row = offsets[state.row as usize]);
    }

    fn encode_moves(&mut self, machine: &Machine) {
        let mut effects: IndexSet<EffectId> = IndexSet::default();
        for &Move { effect, next } in &self.numbered {
            let next = match next {
                Next::State(state) if machine.effects[effect].reads() => {
                    runtime::Next::Read(number(state))
                }
                Next::State(state) => runtime::Next::Go(number(state)),
                Next::Accept => runtime::Next::Accept,
                Next::Fail(Some(construct)) => runtime::Next::Fail(number(construct)),
                Next::Fail(None) => runtime::Next::FailInFrame,
            };
            self.moves.push(runtime::Move { next, effect: effects.insert_full(effect).0 as u32 });
        }

        for effect in effects {
            let Effect { pops, pushes, events, gap, .. } = &machine.effects[effect];
            let pushes = pushes.iter().map(|frame| frame.index() as runtime::Frame);
            let events = events.iter().map(|event| match *event {
                Event::Shift => runtime::Event::Shift,
                Event::Emit(action) => runtime::Event::Emit(action),
                Event::Close(term) => runtime::Event::Close(number(term)),
                Event::Call(call) => runtime::Event::Call(number(call)),
            });
            self.effects.push(runtime::Effect {
                pops: *pops as u32,
                pushes: append(&mut self.pushes, pushes),
                events: append(&mut self.events, events),
                gap: gap.map(|gap| if gap == Gap::Tight { Fit::Adjacent } else { Fit::Anywhere }),
            });
        }
    }

    /// `None` for a move that stops, leads to a choice, or does not fit in one.
    fn shortcut(&self, taken: runtime::Move) -> Option<Shortcut> {
        let (state, reads) = match taken.next {
            runtime::Next::Go(state) => (state, false),
            runtime::Next::Read(state) => (state, true),
            _ => return None,
        };
        let runtime::State { test, row, otherwise } = self.states[state as usize];
        let then = match (test, reads) {
            (runtime::Test::Lexeme, false) => Then::OnLexeme,
            (runtime::Test::Lexeme, true) => Then::ReadOnLexeme,
            (runtime::Test::Frame, false) => Then::OnFrame,
            (runtime::Test::Frame, true) => Then::ReadOnFrame,
            _ => return None,
        };

        let runtime::Effect { pops, pushes, events, .. } = &self.effects[taken.effect as usize];
        let push = match self.pushes[pushes.start as usize..pushes.end as usize] {
            [] => None,
            [frame] => Some(frame),
            _ => return None,
        };
        let output = self.events[events.start as usize..events.end as usize].iter().fold(
            Output::Quiet,
            |output, event| match (output, event) {
                (Output::Quiet, &runtime::Event::Emit(action)) => Output::One(action),
                (_, runtime::Event::Emit(_)) => Output::Many,
                _ => output,
            },
        );
        let (pops, state) = ((*pops).try_into().ok()?, state.try_into().ok()?);
        Some(Shortcut { then, output, pops, push, state, row, otherwise })
    }

    /// For each state that meets a lexeme, how each lexeme fits where the stack does not matter.
    fn encode_fits(&mut self, machine: &Machine, grammar: &Grammar) {
        let valid = Valid::new(machine, grammar);
        let mut meets_lexeme = vec![false; machine.states.len()];
        let read = self.moves.iter().filter_map(|taken| match taken.next {
            runtime::Next::Read(state) => Some(state),
            _ => None,
        });
        read.chain(self.starts.iter().copied())
            .for_each(|state| meets_lexeme[state as usize] = true);

        // An empty row knows nothing.
        self.known_fits.insert(String::new());
        for state in machine.states.ids() {
            let letter = |lexeme| match valid.fit(state, lexeme) {
                Some(Fit::No) => 'n',
                Some(Fit::Adjacent) => 'a',
                Some(Fit::Anywhere) => 'y',
                None => '?',
            };
            let end = if self.end_token.is_some() { '?' } else { letter(grammar.end()) };
            let letters = ['n', end].into_iter().chain(grammar.input_tokens().map(letter));
            let row = meets_lexeme[state.index()]
                .then(|| self.known_fits.insert_full(letters.collect()).0);
            self.known_rows.push(row.and_then(|row| row.try_into().ok()).unwrap_or(0));
        }
    }
}

const NO_SHORTCUT: Shortcut = Shortcut {
    then: Then::Slow,
    output: Output::Quiet,
    pops: 0,
    push: None,
    state: 0,
    row: 0,
    otherwise: 0,
};

/// Adds items to a table, and tells where they lie.
fn append<T>(table: &mut Vec<T>, items: impl ExactSizeIterator<Item = T>) -> std::ops::Range<u32> {
    let start = if items.len() == 0 { 0 } else { table.len() as u32 };
    let range = start..start + items.len() as u32;
    table.extend(items);
    range
}
