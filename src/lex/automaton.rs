//! The minimal deterministic automaton of some patterns, over bytes.
//!
//! A state stands for the texts that lead to it. It lists every pattern that matches those texts,
//! not only the best, because which of them compete depends on the parser. For `"if"` and
//! `[a-z]+`, the state after `i` matches the second and can reach both; the state after `if`
//! matches both and can reach only the second.

use regex_syntax::hir::Hir;

use super::determinise::{TooLarge, determinise};
use super::minimise::minimise;
use crate::grammar::Grammar;
use crate::support::id::{Id, IdVec, IndexMap, id};

id!(StateId);
id! {
    /// An index into the patterns that an automaton was built from. The lower wins a tie.
    PatternId
}

#[derive(Clone, Debug)]
pub(crate) struct Automaton {
    table: Table,
    reach: IdVec<StateId, Vec<PatternId>>,
}

/// The transitions and matches. State 0 is dead, and state 1 is the start.
#[derive(Clone, Debug)]
pub(super) struct Table {
    /// Bytes of one class lead to the same state from every state.
    pub(super) classes: [u8; 256],
    pub(super) class_count: usize,
    /// A row of `class_count` entries for each state.
    pub(super) next: Vec<StateId>,
    pub(super) matches: IdVec<StateId, Vec<PatternId>>,
}

impl Table {
    pub(super) fn row(&self, state: StateId) -> &[StateId] {
        &self.next[state.index() * self.class_count..][..self.class_count]
    }

    /// For each state, those that lead to it by one byte.
    pub(super) fn predecessors(&self) -> IdVec<StateId, Vec<StateId>> {
        let mut predecessors = IdVec::filled(Vec::new(), self.matches.len());
        for state in self.matches.ids() {
            for &target in self.row(state) {
                let known: &mut Vec<_> = &mut predecessors[target];
                if known.last() != Some(&state) {
                    known.push(state);
                }
            }
        }
        predecessors
    }

    /// Searches backwards from the states in which each pattern matches.
    fn reach(&self, pattern_count: usize) -> IdVec<StateId, Vec<PatternId>> {
        let mut matching: IdVec<PatternId, _> = IdVec::filled(Vec::new(), pattern_count);
        for (state, patterns) in self.matches.entries() {
            patterns.iter().for_each(|&pattern| matching[pattern].push(state));
        }

        let predecessors = self.predecessors();
        let mut reach = IdVec::filled(Vec::new(), self.matches.len());
        for pattern in matching.ids() {
            while let Some(state) = matching[pattern].pop() {
                for &earlier in &predecessors[state] {
                    let known: &mut Vec<_> = &mut reach[earlier];
                    if known.last() != Some(&pattern) {
                        known.push(pattern);
                        matching[pattern].push(earlier);
                    }
                }
            }
        }
        reach
    }
}

impl Automaton {
    /// The state from which nothing matches.
    pub(crate) const DEAD: StateId = StateId(0);
    pub(super) const START: StateId = StateId(1);

    /// The automaton of a grammar's tokens and skips. Of one with a closer it holds the opener.
    pub(crate) fn new(grammar: &Grammar) -> Result<Self, TooLarge> {
        let patterns = grammar.patterns.iter();
        Self::of(&patterns.map(|it| it.matcher.hir()).collect::<Vec<_>>())
    }

    pub(crate) fn of(patterns: &[Hir]) -> Result<Self, TooLarge> {
        let table = minimise(&determinise(patterns, 1)?);
        Ok(Self { reach: table.reach(patterns.len()), table })
    }

    pub(crate) fn start(&self) -> StateId {
        Self::START
    }

    /// The dead state, the start, and the rest in breadth-first order.
    pub(crate) fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + Clone + use<> {
        self.reach.ids()
    }

    pub(crate) fn class_count(&self) -> usize {
        self.table.class_count
    }

    pub(crate) fn class(&self, byte: u8) -> usize {
        self.table.classes[usize::from(byte)].into()
    }

    pub(crate) fn next(&self, state: StateId, byte: u8) -> StateId {
        self.next_by_class(state, self.class(byte))
    }

    pub(crate) fn next_by_class(&self, state: StateId, class: usize) -> StateId {
        self.table.row(state)[class]
    }

    /// The patterns that match the text that led to `state`, the best first.
    pub(crate) fn matches(&self, state: StateId) -> &[PatternId] {
        &self.table.matches[state]
    }

    /// The patterns that can match after at least one more byte, in order.
    pub(crate) fn reach(&self, state: StateId) -> &[PatternId] {
        &self.reach[state]
    }

    /// The states that some text leads to, nearest first, each with a shortest such text.
    /// No text goes on from a state that `is_last`.
    pub(crate) fn examples(&self, is_last: impl Fn(StateId) -> bool) -> Examples {
        // Letters, digits and signs read best.
        let bytes =
            (b'a'..=b'z').chain(b'0'..=b'9').chain(b'!'..=b'~').chain(*b" \n").chain(0..=255);
        let mut plainest = IndexMap::default();
        bytes.for_each(|byte| _ = plainest.entry(self.class(byte)).or_insert(byte));

        let (mut reached, mut done) = (IndexMap::from_iter([(Self::START, None)]), 0);
        while let Some((&state, _)) = reached.get_index(done) {
            done += 1;
            for (&class, &byte) in plainest.iter().filter(|_| !is_last(state)) {
                reached.entry(self.next_by_class(state, class)).or_insert(Some((state, byte)));
            }
        }
        Examples(reached)
    }
}

/// Some states, each with the state and the byte before it on a shortest way from the start.
pub(crate) struct Examples(IndexMap<StateId, Option<(StateId, u8)>>);

impl Examples {
    pub(crate) fn states(&self) -> impl Iterator<Item = StateId> {
        self.0.keys().copied()
    }

    /// The text that leads to `state`, with escapes for what cannot be seen.
    pub(crate) fn text(&self, state: StateId) -> String {
        let steps = std::iter::successors(self.0[&state], |(earlier, _)| self.0[earlier]);
        let mut bytes: Vec<_> = steps.map(|(_, byte)| byte).collect();
        bytes.reverse();
        let shown = |it: char| match it {
            '"' | '\'' | '\\' => it.to_string(),
            _ => it.escape_debug().to_string(),
        };
        match str::from_utf8(&bytes) {
            Ok(text) => text.chars().map(shown).collect(),
            Err(_) => bytes.escape_ascii().to_string(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn automaton(patterns: &[&str]) -> Automaton {
        let patterns: Vec<_> = patterns.iter().map(|it| regex_syntax::parse(it).unwrap()).collect();
        Automaton::of(&patterns).unwrap()
    }

    #[test]
    fn a_state_tells_what_matches_and_what_still_can() {
        let automaton = automaton(&["if", "[a-z]+"]);
        let after = |text: &str| {
            let state = text.bytes().fold(automaton.start(), |at, byte| automaton.next(at, byte));
            [automaton.matches(state), automaton.reach(state)]
                .map(|patterns| patterns.iter().map(|it| it.index()).collect::<Vec<_>>())
        };
        assert_eq!(after("i"), [vec![1], vec![0, 1]]);
        assert_eq!(after("if"), [vec![0, 1], vec![1]]);
        assert_eq!(after("if "), [[0; 0]; 2]);
    }

    #[test]
    fn equal_states_and_classes_are_merged() {
        let automaton = automaton(&["ab*c|db*c|x[a&&b]"]);
        assert_eq!((automaton.states().count(), automaton.class_count()), (4, 4));
    }

    #[test]
    fn no_patterns_leave_a_start_that_leads_nowhere() {
        let automaton = automaton(&[]);
        assert_eq!(automaton.next(automaton.start(), b'a'), Automaton::DEAD);
    }
}
