//! Questions about what patterns match, answered with a text as proof.
//!
//! A pattern becomes Thompson's automaton. Two of them are run side by side on every text,
//! shortest first, each as the set of states that it can be in. For `[0-9]+\.` and `1.*` the first
//! text that both accept is `1.`.

use std::collections::VecDeque;

use super::regex::{Bytes, Regex};
use crate::support::id::{HashSet, Id, IdSet, IdVec, id};

/// A search gives up, and finds nothing, once the sets that it has seen hold this many states.
const MAX_WORK: usize = 50_000;

id!(StateId);

#[derive(Default)]
struct State {
    /// The states that it passes to without reading.
    free: Vec<StateId>,
    step: Option<(Bytes, StateId)>,
    accepts: bool,
}

pub(super) struct Automaton {
    states: IdVec<StateId, State>,
    start: Vec<StateId>,
}

impl Automaton {
    pub(super) fn new(regex: &Regex) -> Self {
        Self::build(|automaton, start| {
            let end = automaton.add(regex, start);
            automaton.states[end].accepts = true;
        })
    }

    /// Accepts a match of `head` and then at least one byte of a match of `tail`.
    pub(super) fn running_into(head: &Regex, tail: &Regex) -> Self {
        Self::build(|automaton, start| {
            let middle = automaton.add(head, start);
            let known = automaton.states.len();
            automaton.add(tail, middle);
            for index in known..automaton.states.len() {
                if let Some((_, next)) = automaton.states[StateId::new(index)].step {
                    automaton.states[next].accepts = true;
                }
            }
        })
    }

    /// A shortest text that both accept.
    pub(super) fn common(&self, other: &Self) -> Option<Vec<u8>> {
        self.search(other, true)
    }

    /// A shortest text that only this one accepts.
    pub(super) fn beyond(&self, other: &Self) -> Option<Vec<u8>> {
        self.search(other, false)
    }

    /// The bytes that are a whole match.
    pub(super) fn single_bytes(&self) -> Bytes {
        let steps = self.start.iter().filter_map(|&state| self.states[state].step);
        let last = steps.filter(|&(_, next)| self.accepts(&self.closure(vec![next])));
        last.fold(Bytes::default(), |all, (bytes, _)| all.or(bytes))
    }

    fn build(fill: impl FnOnce(&mut Self, StateId)) -> Self {
        let mut automaton = Self { states: IdVec::new(), start: Vec::new() };
        let start = automaton.states.push(State::default());
        fill(&mut automaton, start);
        automaton.start = automaton.closure(vec![start]);
        automaton
    }

    /// A new state that `from` passes to.
    fn after(&mut self, from: StateId) -> StateId {
        let state = self.states.push(State::default());
        self.states[from].free.push(state);
        state
    }

    /// Adds the paths for `regex` from a state, and returns the state where they end.
    fn add(&mut self, regex: &Regex, from: StateId) -> StateId {
        match regex {
            Regex::Text { bytes, ignores_case } => bytes.iter().fold(from, |from, &byte| {
                self.add(&Regex::Set(Bytes::of([byte]).folded(*ignores_case)), from)
            }),
            Regex::Set(bytes) => {
                let (before, next) = (self.after(from), self.states.push(State::default()));
                self.states[before].step = Some((*bytes, next));
                next
            }
            Regex::Sequence(_) | Regex::Named(_) => {
                regex.parts().iter().fold(from, |from, part| self.add(part, from))
            }
            Regex::Choice(choices) => {
                let end = self.states.push(State::default());
                for choice in choices {
                    let last = self.add(choice, from);
                    self.states[last].free.push(end);
                }
                end
            }
            Regex::Repeat(part, least, most) => {
                let (mut last, end) = (from, self.states.push(State::default()));
                let mut entry = from;
                for done in 0..most.unwrap_or(*least).max(1) {
                    if done >= *least {
                        self.states[last].free.push(end);
                    }
                    entry = self.after(last);
                    last = self.add(part, entry);
                }
                self.states[last].free.push(end);
                self.states[last].free.extend(most.is_none().then_some(entry));
                end
            }
        }
    }

    /// The states that read or accept, of those that `pending` passes to, in order.
    fn closure(&self, mut pending: Vec<StateId>) -> Vec<StateId> {
        let (mut seen, mut closure) = (IdSet::new(self.states.len()), Vec::new());
        while let Some(id) = pending.pop() {
            let state = &self.states[id];
            if seen.insert(id) {
                pending.extend(&state.free);
                closure.extend((state.step.is_some() || state.accepts).then_some(id));
            }
        }
        closure.sort();
        closure
    }

    fn accepts(&self, set: &[StateId]) -> bool {
        set.iter().any(|&state| self.states[state].accepts)
    }

    fn steps(&self, set: &[StateId]) -> impl Iterator<Item = (Bytes, StateId)> {
        set.iter().filter_map(|&state| self.states[state].step)
    }

    fn readable(&self, set: &[StateId]) -> Bytes {
        self.steps(set).fold(Bytes::default(), |all, (bytes, _)| all.or(bytes))
    }

    fn read(&self, set: &[StateId], byte: u8) -> Vec<StateId> {
        let taken = self.steps(set).filter(|(bytes, _)| bytes.has(byte));
        self.closure(taken.map(|(_, next)| next).collect())
    }

    fn search(&self, other: &Self, other_accepts: bool) -> Option<Vec<u8>> {
        let mut queue = VecDeque::from([(self.start.clone(), other.start.clone(), Vec::new())]);
        let (mut seen, mut work) = (HashSet::default(), 0);
        while let Some((ours, theirs, text)) = queue.pop_front().filter(|_| work < MAX_WORK) {
            if self.accepts(&ours) && other.accepts(&theirs) == other_accepts {
                return Some(text);
            }
            let mut untried = self.readable(&ours);
            if other_accepts {
                untried = untried.and(other.readable(&theirs));
            }
            while let Some(byte) =
                untried.iter().find(u8::is_ascii_graphic).or(untried.iter().next())
            {
                // One byte stands for all those that no step tells from it.
                let mut alike = untried;
                for (bytes, _) in self.steps(&ours).chain(other.steps(&theirs)) {
                    alike = if bytes.has(byte) { alike.and(bytes) } else { alike.without(bytes) };
                }
                untried = untried.without(alike);

                let next = (self.read(&ours, byte), other.read(&theirs, byte));
                if seen.insert(next.clone()) {
                    work += next.0.len() + next.1.len();
                    queue.push_back((next.0, next.1, [&text[..], &[byte]].concat()));
                }
            }
        }
        None
    }
}
