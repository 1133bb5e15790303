//! The deterministic pushdown transducer that the interpreter runs and the emitter writes out.

mod assemble;
mod construct;
mod eager;
pub(crate) mod encode;
mod frames;
mod minimise;
mod optimise;
pub(crate) mod preference;
pub(crate) mod print;
#[cfg(test)]
mod tests;
pub(crate) mod valid;

use crate::analysis::determinise::Analysis;
pub(crate) use crate::analysis::determinise::gap::Gap;
use crate::grammar::{ActionId, RuleId, TermId, TokenId};
use crate::quantum::Position;
use crate::support::id::{Id, IdVec, IndexSet, id};

id!(StateId);
id! {
    /// A stack symbol: the brackets that the live paths open at one place in the input.
    FrameId
}
id!(EffectId);
id!(ConstructId);
id! {
    /// A mid-term action that is handed values.
    CallId
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Machine {
    pub(crate) states: IdVec<StateId, State>,
    pub(crate) frames: IdVec<FrameId, Frame>,
    /// For each start rule, the state in which a run begins.
    pub(crate) starts: Vec<StateId>,
    /// Whether the first lexeme is read before that. If not, a move of the machine reads it.
    pub(crate) reads_first: bool,
    /// The rules whose readings `%prefer` compares.
    pub(crate) contested: IndexSet<RuleId>,
    pub(crate) effects: Effects,
    pub(crate) constructs: IndexSet<Construct>,
    /// The term, and the index of the action in its body.
    pub(crate) calls: IndexSet<(TermId, usize)>,
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    pub(crate) test: Test,
    /// Sorted by key.
    pub(crate) arms: Vec<(Key, Move)>,
    /// Never taken in a test of the frame, whose arms are complete.
    pub(crate) otherwise: Move,
    pub(crate) origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Test {
    /// Looks at the lexeme. Without arms it is a plain jump.
    Lexeme,
    /// Looks at the top frame.
    Frame,
    /// Takes the one arm that can read this many tokens.
    Trial(usize),
    /// Takes the arm of the one path that survives. Its arms are keyed like a trial's.
    Fork,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Key {
    Lexeme(TokenId),
    Frame(FrameId),
    Trial(usize),
}

/// The part of the quantum grammar that a state stands for, and is named after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Start(RuleId),
    /// `N`: about to read the rule.
    Rule(RuleId),
    /// `NF`: the rule was just read.
    Finish(RuleId),
    /// `NF` again, once the frame is known to resume at this position.
    Resume(RuleId, Position),
    /// Within a term.
    Within(Position),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Move {
    pub(crate) effect: EffectId,
    pub(crate) next: Next,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Next {
    State(StateId),
    Accept,
    /// A syntax error in this construct, or else in that of the top frame.
    Fail(Option<ConstructId>),
}

/// Inputs, actions and brackets commute, so any product of them has this form.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Effect {
    pub(crate) pops: usize,
    pub(crate) pushes: Vec<FrameId>,
    /// With at most one shift.
    pub(crate) events: Vec<Event>,
    /// Whether the next lexeme is read, after everything else. Most often the move that shifts
    /// reads too. Between a shift and a later read no state looks at the lexeme, and none fails.
    pub(crate) is_reading: bool,
    /// What may lie before the lexeme, if this move is one that can tell. The first to tell decides.
    pub(crate) gap: Option<Gap>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Event {
    Shift,
    Emit(ActionId),
    /// A term is complete. Only trees and values care.
    Close(TermId),
    Call(CallId),
}

#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub(crate) construct: ConstructId,
    /// The state that takes yacc's `error` token with this frame on top.
    pub(crate) recovery: Option<StateId>,
    /// Whether it calls a rule whose readings `%prefer` compares.
    pub(crate) is_contested: bool,
    /// The positions that a return to this frame resumes in the calling terms.
    pub(crate) resumes: Vec<Position>,
}

/// What is open at a syntax error.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Construct {
    /// The term, or the rule where several of its terms are open. Empty at the top level.
    pub(crate) text: String,
    /// The symbol that the term needs next. Empty where there are several.
    pub(crate) wants: String,
    /// The outermost rules with a `%name` that can start here. A message can give their names in
    /// place of their first tokens.
    pub(crate) named: Vec<RuleId>,
}

/// Interned effects, which make a [`Move`] cheap to copy and compare.
#[derive(Clone, Debug, Default)]
pub(crate) struct Effects(IndexSet<Effect>);

impl Effects {
    pub(crate) fn intern(&mut self, effect: Effect) -> EffectId {
        EffectId::new(self.0.insert_full(effect).0)
    }
}

impl std::ops::Index<EffectId> for Effects {
    type Output = Effect;

    fn index(&self, id: EffectId) -> &Effect {
        &self.0[id.index()]
    }
}

impl Effect {
    pub(crate) fn reads(&self) -> bool {
        self.is_reading
    }

    pub(crate) fn shifts(&self) -> bool {
        self.events.contains(&Event::Shift)
    }

    /// Whether it runs code of the user's.
    fn acts(&self) -> bool {
        self.events.iter().any(|event| matches!(event, Event::Emit(_)))
    }

    /// This effect, then `later`, with `<m| |m>` cancelled.
    pub(crate) fn then(&self, later: &Self) -> Self {
        let cancelled = later.pops.min(self.pushes.len());
        Self {
            pops: self.pops + later.pops - cancelled,
            pushes: [&self.pushes[..self.pushes.len() - cancelled], &later.pushes].concat(),
            events: [&self.events[..], &later.events].concat(),
            is_reading: self.is_reading || later.is_reading,
            gap: self.gap.or(later.gap),
        }
    }
}

impl Origin {
    /// The rule whose equation a state stands for, or stands within. `None` within `start`.
    pub(crate) fn rule(self, analysis: &Analysis) -> Option<RuleId> {
        match self {
            Self::Start(rule) | Self::Rule(rule) | Self::Finish(rule) | Self::Resume(rule, _) => {
                Some(rule)
            }
            Self::Within(position) => {
                let term = analysis.paths.places[position].term?;
                Some(analysis.grammar.terms[term].rule)
            }
        }
    }
}

impl Key {
    pub(crate) fn frame(self) -> Option<FrameId> {
        match self {
            Self::Frame(frame) => Some(frame),
            _ => None,
        }
    }
}

impl Move {
    pub(crate) fn target(self) -> Option<StateId> {
        match self.next {
            Next::State(state) => Some(state),
            _ => None,
        }
    }
}

impl State {
    pub(crate) fn on(&self, key: Key) -> Move {
        let found = self.arms.binary_search_by_key(&key, |arm| arm.0);
        found.map_or(self.otherwise, |index| self.arms[index].1)
    }

    pub(crate) fn moves(&self) -> impl Iterator<Item = Move> {
        self.arms.iter().map(|arm| arm.1).chain([self.otherwise])
    }

    fn moves_mut(&mut self) -> impl Iterator<Item = &mut Move> {
        self.arms.iter_mut().map(|arm| &mut arm.1).chain([&mut self.otherwise])
    }
}

impl Machine {
    /// For each state, the states that lead to it.
    pub(crate) fn callers(&self) -> IdVec<StateId, Vec<StateId>> {
        let mut callers: IdVec<StateId, Vec<StateId>> =
            IdVec::filled(Vec::new(), self.states.len());
        for (id, state) in self.states.entries() {
            for target in state.moves().filter_map(Move::target) {
                if callers[target].last() != Some(&id) {
                    callers[target].push(id);
                }
            }
        }
        callers
    }

    /// Whether `state` is the `NF` at which `%prefer` compares two paths. No move may bypass it.
    fn compares_at(&self, state: &State) -> bool {
        state.test == Test::Frame
            && matches!(state.origin, Origin::Finish(rule) if self.contested.contains(&rule))
    }

    /// The analysis has no conflicts.
    pub(crate) fn new(analysis: &Analysis) -> Self {
        let mut machine = assemble::assemble(analysis);
        // Merging states shows which frames are alike, and shortcuts show more to merge.
        for _ in 0..2 {
            optimise::shorten(&mut machine);
            machine = minimise::minimise(machine);
            optimise::absorb_tests(&mut machine);
        }
        optimise::shorten(&mut machine);
        machine = minimise::minimise(machine);

        match eager::is_wanted(&analysis.grammar) && eager::act_before_reading(&mut machine) {
            true => minimise::minimise(machine),
            false => machine,
        }
    }
}
