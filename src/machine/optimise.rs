//! Removes tests whose outcome is known.
//!
//! A move is joined with the next one where that is a plain jump, or tests a frame that the move has
//! just pushed or seen. Invariant: every input keeps its events, in order, and its place of failure.
//!
//! `<1|` followed by an `NF` with the arm `|1> y` becomes the one move `y`, with no stack traffic.

use super::{Effect, FrameId, Key, Machine, Move, State, Test};
use crate::support::id::{HashMap, HashSet};

/// A move takes over at most this many later ones, which bounds the growth of the machine.
const MAX_STEPS: usize = 12;
/// A test of the lexeme with no more arms than this is cheaper to repeat than to jump to.
const SMALL_TEST: usize = 2;

/// Sends each move as far as it can go without a real test: through jumps, and through every
/// `NF` whose frame it knows.
pub(super) fn shorten(machine: &mut Machine) {
    // A test of the frame whose arms are all alike is a jump.
    for id in machine.states.ids() {
        let state = &machine.states[id];
        if state.test == Test::Frame
            && !machine.compares_at(state)
            && let Some(&(_, first)) = state.arms.first()
            && state.arms.iter().all(|arm| arm.1 == first)
        {
            machine.states[id] =
                State { test: Test::Lexeme, arms: Vec::new(), otherwise: first, ..*state };
        }
    }

    let mut known: HashMap<(Move, Option<FrameId>), Move> = HashMap::default();
    for id in machine.states.ids() {
        let mut state = machine.states[id].clone();
        let mut shorten = |taken: Move, top| {
            *known.entry((taken, top)).or_insert_with(|| machine.run_on(taken, top))
        };
        let mut outcomes: HashMap<Move, HashSet<Move>> = HashMap::default();
        for &(key, taken) in &state.arms {
            outcomes.entry(taken).or_default().insert(shorten(taken, key.frame()));
        }
        // Frames that share a move would each get an arm of the next `NF`, which copies that state.
        for (key, taken) in &mut state.arms {
            *taken = shorten(*taken, key.frame().filter(|_| outcomes[taken].len() == 1));
        }
        state.otherwise = shorten(state.otherwise, None);
        machine.states[id] = state;
    }
}

/// Folds a test of the lexeme into an earlier test of the same lexeme, where that copies little.
pub(super) fn absorb_tests(machine: &mut Machine) {
    let callers = machine.callers();
    for id in machine.states.ids() {
        let mut state = machine.states[id].clone();
        // Nothing leads to a start, so no other state can take its jump over. An action in that
        // jump must not come to wait for the lexeme.
        let may_gain_test =
            machine.starts.contains(&id) && !machine.effects[state.otherwise.effect].acts();
        if state.test != Test::Lexeme || (state.arms.is_empty() && !may_gain_test) {
            continue;
        }
        let absorbed = |machine: &Machine, taken: Move| {
            let effect = &machine.effects[taken.effect];
            taken.target().filter(|&target| {
                let inner = &machine.states[target];
                inner.test == Test::Lexeme
                    && (inner.arms.len() <= SMALL_TEST || callers[target] == [id])
                    && !effect.reads()
                    && machine.can_extend(effect)
            })
        };

        for (key, taken) in &mut state.arms {
            if let Some(inner) = absorbed(machine, *taken) {
                *taken = machine.join(*taken, machine.states[inner].on(*key));
            }
        }

        if let Some(inner) = absorbed(machine, state.otherwise) {
            let State { arms, otherwise, .. } = machine.states[inner].clone();
            let is_new =
                |arm: &(Key, Move)| state.arms.binary_search_by_key(&arm.0, |arm| arm.0).is_err();
            let new: Vec<_> = arms.into_iter().filter(is_new).collect();
            let before = state.otherwise;
            state
                .arms
                .extend(new.into_iter().map(|(key, taken)| (key, machine.join(before, taken))));
            state.arms.sort_by_key(|arm| arm.0);
            state.otherwise = machine.join(before, otherwise);
        }
        state.arms.retain(|arm| arm.1 != state.otherwise);
        machine.states[id] = state;
    }
}

impl Machine {
    /// Recovery notes how much has been read when its frame is pushed, so nothing may follow that.
    fn can_extend(&self, effect: &Effect) -> bool {
        effect.events.len() <= 2 * MAX_STEPS
            && effect.pushes.last().is_none_or(|&frame| self.frames[frame].recovery.is_none())
    }

    fn join(&mut self, first: Move, second: Move) -> Move {
        let effect = self.effects[first.effect].then(&self.effects[second.effect]);
        Move { effect: self.effects.intern(effect), next: second.next }
    }

    /// Extends a move that starts with `top` on the stack, if that is known.
    fn run_on(&mut self, mut taken: Move, top: Option<FrameId>) -> Move {
        for _ in 0..MAX_STEPS {
            let mut effect = &self.effects[taken.effect];
            // `|m> <m|` changes nothing when m is on top.
            if let Some(top) = top
                && (effect.pops, effect.pushes.first()) == (1, Some(&top))
                && self.frames[top].recovery.is_none()
                && !self.frames[top].is_contested
            {
                let pushes = effect.pushes[1..].to_vec();
                let shorter = Effect { pops: 0, pushes, ..effect.clone() };
                taken.effect = self.effects.intern(shorter);
                effect = &self.effects[taken.effect];
            }

            let Some(target) = taken.target().filter(|_| self.can_extend(effect)) else {
                break;
            };
            let state = &self.states[target];
            let now_on_top = effect.pushes.last().copied().or(top.filter(|_| effect.pops == 0));
            let later = match (state.test, now_on_top) {
                (Test::Lexeme, _) if state.arms.is_empty() => state.otherwise,
                (Test::Frame, Some(frame)) if !self.compares_at(state) => {
                    state.on(Key::Frame(frame))
                }
                _ => break,
            };
            // An error is found at the next lexeme, so the move that reads it must come to rest.
            if later.target().is_none() && effect.reads() {
                break;
            }
            taken = self.join(taken, later);
        }
        taken
    }
}
