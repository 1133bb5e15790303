//! Runs an action before the next lexeme is read, wherever no choice is left.
//!
//! An action may tell the lexer how to go on, so it must not come later than in yacc. A move that
//! shifts also reads, which is too soon if tests of the frame alone lead from there to an action.
//! Such a move enters *unread* copies of those states instead, and the move that leaves the copies
//! reads. Invariant: no unread state looks at the lexeme or fails.
//!
//! In `s -> B n @mode X | D n X` with `n -> X`, the shift of `X` enters an unread `nF`. Its arm for
//! the frame after `B` outputs `mode`, and only then reads.

use super::{Effect, Machine, Move, Next, State, StateId, Test};
use crate::grammar::{Grammar, Spelling, Token};
use crate::support::id::{IdSet, IdVec};

/// Whether code of the user's makes some of the tokens, or `%eager` says that it may. The generated
/// scanner hears of no action, so there the copies would only make the machine larger.
pub(super) fn is_wanted(grammar: &Grammar) -> bool {
    let is_users = |token: &Token| matches!(token.spelling, Spelling::External | Spelling::Hook);
    grammar.is_eager || grammar.tokens.iter().any(is_users)
}

/// Returns whether it has added states, some of which may be out of reach.
pub(super) fn act_before_reading(machine: &mut Machine) -> bool {
    let due = states_with_actions_due(machine);
    let mut unread: IdVec<StateId, Option<StateId>> = IdVec::filled(None, machine.states.len());
    for state in due.iter() {
        unread[state] = Some(machine.states.push(machine.states[state].clone()));
    }

    // A move that reads on its way into such a state leaves that to the copy.
    for id in unread.ids() {
        edit_moves(machine, id, |machine, taken| match taken.target().and_then(|it| unread[it]) {
            Some(copy) if machine.effects[taken.effect].reads() => {
                machine.with_reading(Move { next: Next::State(copy), ..taken }, false)
            }
            _ => taken,
        });
    }

    // The copies lead to each other, and read on their way out.
    for original in due.iter() {
        let Some(copy) = unread[original] else {
            continue;
        };
        edit_moves(machine, copy, |machine, taken| match taken.target().map(|it| unread[it]) {
            Some(Some(next)) => Move { next: Next::State(next), ..taken },
            Some(None) => machine.with_reading(taken, true),
            // An error is found at the next lexeme.
            None => machine.read_into(original),
        });
    }

    // If one start acts before its first lexeme, all the starts read for themselves.
    if machine.starts.iter().any(|&start| due.contains(start)) {
        machine.reads_first = false;
        for (index, start) in machine.starts.clone().into_iter().enumerate() {
            machine.starts[index] = unread[start].unwrap_or_else(|| {
                let (otherwise, origin) = (machine.read_into(start), machine.states[start].origin);
                machine.states.push(State {
                    test: Test::Lexeme,
                    arms: Vec::new(),
                    otherwise,
                    origin,
                })
            });
        }
    }
    !due.is_empty()
}

/// The states from which an action can be reached without a look at the lexeme.
fn states_with_actions_due(machine: &Machine) -> IdSet<StateId> {
    let is_blind = |&id: &StateId| {
        let state = &machine.states[id];
        match state.test {
            Test::Lexeme => state.arms.is_empty(),
            Test::Frame => !machine.compares_at(state),
            Test::Trial(_) | Test::Fork => false,
        }
    };
    let acts = |taken: Move| taken.target().is_some() && machine.effects[taken.effect].acts();

    let callers = machine.callers();
    let mut due = IdSet::new(machine.states.len());
    let blind = machine.states.ids().filter(is_blind);
    let mut work: Vec<_> = blind.filter(|&id| machine.states[id].moves().any(acts)).collect();
    while let Some(state) = work.pop() {
        if due.insert(state) {
            work.extend(callers[state].iter().copied().filter(is_blind));
        }
    }
    due
}

/// Replaces each move that a state can take.
fn edit_moves(
    machine: &mut Machine,
    id: StateId,
    mut edit: impl FnMut(&mut Machine, Move) -> Move,
) {
    let mut state = machine.states[id].clone();
    for (_, taken) in &mut state.arms {
        *taken = edit(machine, *taken);
    }
    if state.test != Test::Frame {
        state.otherwise = edit(machine, state.otherwise);
    }
    machine.states[id] = state;
}

impl Machine {
    fn with_reading(&mut self, taken: Move, is_reading: bool) -> Move {
        let effect = Effect { is_reading, ..self.effects[taken.effect].clone() };
        Move { effect: self.effects.intern(effect), ..taken }
    }

    /// The move that does nothing but read.
    fn read_into(&mut self, state: StateId) -> Move {
        let effect = self.effects.intern(Effect { is_reading: true, ..Effect::default() });
        Move { effect, next: Next::State(state) }
    }
}
