//! Refuses a lexer whose automaton logos or `qg run` would take too long to build.
//!
//! The size limits of regex-automata bound memory but not time, so this walks the same subset
//! construction without its table, and counts the steps.

use regex_automata::PatternID;
use regex_automata::nfa::thompson::{self, NFA, State, Transition, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::Hir;

use crate::grammar::{Matcher, Pattern};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::IndexSet;

const MAX_NFA_BYTES: usize = 4 << 20;
const MAX_STATES: usize = 100_000;
const MAX_STEPS: usize = 30_000_000;
/// How many patterns are tried alone, each with this fraction of the limits, to find the cause.
const SUSPECTS: usize = 16;

/// Literals alone make only a trie, which their total length bounds.
pub(super) fn check(patterns: &[Pattern], hirs: &[Hir]) -> Result<(), Diagnostic> {
    let is_regex = |pattern: &Pattern| matches!(pattern.matcher, Matcher::Regex(_));
    if !patterns.iter().any(is_regex) || fits(hirs, 1) {
        return Ok(());
    }
    let regexes = patterns.iter().zip(hirs).rev().filter(|(pattern, _)| is_regex(pattern));
    let last = regexes.clone().next().map(|(pattern, _)| pattern.span);
    let cause =
        (regexes.take(SUSPECTS)).find(|(_, hir)| !fits(std::slice::from_ref(*hir), SUSPECTS));
    let error = Diagnostic::error("the lexer's automaton would be too large");
    Err(match cause {
        Some((pattern, _)) => error.label(pattern.span, "this pattern makes much of it"),
        None => error.label(last.unwrap_or_default(), "with this and the other tokens together"),
    }
    .note("counted repetitions and Unicode classes multiply its states: `[a-z]+` is far smaller than `\\w{100}`"))
}

/// Whether the automaton stays within the limits, each divided by `divisor`.
fn fits(hirs: &[Hir], divisor: usize) -> bool {
    let config = (thompson::Config::new().which_captures(WhichCaptures::None))
        .nfa_size_limit(Some(MAX_NFA_BYTES / divisor));
    let Ok(nfa) = thompson::Compiler::new().configure(config).build_many_from_hir(hirs) else {
        return false;
    };
    let classes = nfa.byte_classes();
    let mut walk = Walk { nfa: &nfa, visited: vec![0; nfa.states().len()], closures: 0, steps: 0 };
    // A state also tells which patterns matched one byte earlier.
    let mut states: IndexSet<(Vec<PatternID>, Vec<StateID>)> = IndexSet::default();
    states.insert((Vec::new(), walk.closure(&[nfa.start_anchored()])));
    let mut targets = vec![Vec::new(); classes.alphabet_len()];
    let mut done = 0;
    while let Some((_, members)) = states.get_index(done) {
        done += 1;
        let mut matches = Vec::new();
        for &member in members {
            let transitions = match nfa.state(member) {
                State::ByteRange { trans } => std::slice::from_ref(trans),
                State::Sparse(sparse) => &sparse.transitions,
                State::Match { pattern_id } => {
                    matches.push(*pattern_id);
                    continue;
                }
                _ => continue,
            };
            for &Transition { start, end, next } in transitions {
                for class in classes.get(start)..=classes.get(end) {
                    targets[usize::from(class)].push(next);
                }
            }
        }
        walk.steps += members.len() * targets.len();
        for class in 0..targets.len() {
            if class == 0 || targets[class] != targets[class - 1] {
                walk.steps += matches.len();
                states.insert((matches.clone(), walk.closure(&targets[class])));
            }
        }
        targets.iter_mut().for_each(Vec::clear);
        if states.len() > MAX_STATES / divisor || walk.steps > MAX_STEPS / divisor {
            return false;
        }
    }
    true
}

struct Walk<'a> {
    nfa: &'a NFA,
    /// For each state, the number of the last closure that reached it.
    visited: Vec<usize>,
    closures: usize,
    steps: usize,
}

impl Walk<'_> {
    /// The states that read a byte or match, of those that `seeds` reach without reading.
    fn closure(&mut self, seeds: &[StateID]) -> Vec<StateID> {
        self.closures += 1;
        let mut members = Vec::new();
        let mut pending: Vec<_> = seeds.iter().rev().copied().collect();
        while let Some(state) = pending.pop() {
            self.steps += 1;
            if std::mem::replace(&mut self.visited[state], self.closures) == self.closures {
                continue;
            }
            match self.nfa.state(state) {
                State::Union { alternates } => pending.extend(alternates.iter().rev()),
                State::BinaryUnion { alt1, alt2 } => pending.extend([alt2, alt1]),
                _ => members.push(state),
            }
        }
        members
    }
}
