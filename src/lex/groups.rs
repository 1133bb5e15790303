//! An opener's Thompson automaton as steps for the run time, which finds its groups by them.

use regex_automata::nfa::thompson::{State, Transition, WhichCaptures};
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::Hir;

use super::determinise::{TooLarge, thompson};
use crate::runtime::GroupStep;

/// Appends the steps of `opener`, and returns the first.
pub(super) fn append(opener: Hir, steps: &mut Vec<GroupStep>) -> Result<u32, TooLarge> {
    let nfa = thompson(&[opener], WhichCaptures::All)?;
    let base = steps.len();
    let index = |state: StateID| (base + state.as_usize()) as u32;
    let read = |it: &Transition| GroupStep::Read(it.start, it.end, index(it.next));
    steps.resize(base + nfa.states().len(), GroupStep::Fail);

    for (offset, state) in nfa.states().iter().enumerate() {
        steps[base + offset] = match state {
            State::ByteRange { trans } => read(trans),
            State::Sparse(sparse) => {
                let first = steps.len() as u32;
                steps.extend(sparse.transitions.iter().map(read));
                choice((first..steps.len() as u32).collect(), steps)
            }
            State::Union { alternates } => {
                choice(alternates.iter().copied().map(index).collect(), steps)
            }
            State::BinaryUnion { alt1, alt2 } => GroupStep::Either(index(*alt1), index(*alt2)),
            State::Capture { slot, next, .. } => GroupStep::Note(slot.as_u32(), index(*next)),
            State::Match { .. } => GroupStep::Done,
            // The compiler makes no dense state, and a pattern holds no assertion.
            State::Dense(_) | State::Look { .. } | State::Fail => GroupStep::Fail,
        };
    }
    Ok(index(nfa.start_anchored()))
}

/// A step that tries `choices` in order.
fn choice(choices: Vec<u32>, steps: &mut Vec<GroupStep>) -> GroupStep {
    choices.into_iter().rev().fold(GroupStep::Fail, |rest, choice| {
        steps.push(rest);
        GroupStep::Either(choice, steps.len() as u32 - 1)
    })
}
