//! The subset construction, on the Thompson automaton that regex-automata compiles.
//!
//! That crate's own construction bounds memory but not time, and tells of a match one byte late.
//! Here a state is the sorted set of Thompson states that read a byte or match, and every step
//! counts against a limit: `(a|b)*a(a|b){30}` is refused rather than waited for.

use regex_automata::nfa::thompson::{self, NFA, State, Transition, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::Hir;

use super::automaton::{PatternId, StateId, Table};
use crate::support::id::{Id, IdVec, IndexSet};

const MAX_NFA_BYTES: usize = 8 << 20;
/// Literals alone, at their own limit, make a trie of 100,000 states.
const MAX_STATES: usize = 101_000;
const MAX_STEPS: usize = 40_000_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct TooLarge;

pub(super) fn thompson(patterns: &[Hir], captures: WhichCaptures) -> Result<NFA, TooLarge> {
    let config = thompson::Config::new()
        .utf8(false)
        .which_captures(captures)
        .nfa_size_limit(Some(MAX_NFA_BYTES));
    thompson::Compiler::new().configure(config).build_many_from_hir(patterns).map_err(|_| TooLarge)
}

/// Fails past the limits, each divided by `divisor`.
pub(super) fn determinise(patterns: &[Hir], divisor: usize) -> Result<Table, TooLarge> {
    let nfa = thompson(patterns, WhichCaptures::None)?;
    let classes: [u8; 256] = std::array::from_fn(|byte| nfa.byte_classes().get(byte as u8));
    let class_count = usize::from(classes[255]) + 1;
    let mut table = Table { classes, class_count, next: Vec::new(), matches: IdVec::new() };

    let mut walk = Walk { nfa: &nfa, visited: vec![0; nfa.states().len()], closures: 0, steps: 0 };
    let mut subsets = IndexSet::default();
    subsets.insert(Vec::new());
    // The start's own entry keeps it apart from the dead state when there are no patterns.
    let mut start = walk.closure(&[nfa.start_anchored()]);
    if start.is_empty() {
        start.push(nfa.start_anchored());
    }
    subsets.insert(start);

    let mut targets = vec![Vec::new(); class_count];
    while let Some(members) = subsets.get_index(table.matches.len()) {
        let mut matches = Vec::new();
        for &member in members {
            let transitions = match nfa.state(member) {
                State::ByteRange { trans } => std::slice::from_ref(trans),
                State::Sparse(sparse) => &sparse.transitions,
                State::Match { pattern_id } => {
                    matches.push(PatternId::new(pattern_id.as_usize()));
                    continue;
                }
                _ => continue,
            };
            for &Transition { start, end, next } in transitions {
                for class in classes[usize::from(start)]..=classes[usize::from(end)] {
                    targets[usize::from(class)].push(next);
                    walk.steps += 1;
                }
            }
        }
        matches.sort_unstable();
        table.matches.push(matches);

        let mut target = StateId::new(0);
        for class in 0..class_count {
            if class == 0 || targets[class] != targets[class - 1] {
                target = StateId::new(subsets.insert_full(walk.closure(&targets[class])).0);
            }
            table.next.push(target);
        }
        targets.iter_mut().for_each(Vec::clear);

        if subsets.len() > MAX_STATES / divisor || walk.steps > MAX_STEPS / divisor {
            return Err(TooLarge);
        }
    }
    Ok(table)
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
        let mut pending = seeds.to_vec();
        while let Some(state) = pending.pop() {
            self.steps += 1;
            if std::mem::replace(&mut self.visited[state], self.closures) == self.closures {
                continue;
            }
            match self.nfa.state(state) {
                State::Union { alternates } => pending.extend(alternates),
                State::BinaryUnion { alt1, alt2 } => pending.extend([alt1, alt2]),
                _ => members.push(state),
            }
        }
        members.sort_unstable();
        members
    }
}
