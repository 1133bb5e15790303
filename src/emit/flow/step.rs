//! The calls on the run that make one move of the machine.
//!
//! A move first hands its events to the sink, then changes the stack, and reads last. Events that
//! no part of the module listens to get no call.

use super::lookup::LookupId;
use crate::emit::Module;
use crate::emit::values::is_idle;
use crate::grammar::{ActionId, Grammar, TermId};
use crate::machine::{CallId, Effect, Event, FrameId, Machine, Next, StateId};
use crate::support::id::IdVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Step {
    Shift,
    Call(CallId),
    Pop(usize),
    /// A method whose operand may come from a table.
    Apply(Method, Operand),
    /// Reads the lexeme that this state is the first to see.
    Read(StateId),
    /// `Shift`, then `Read`.
    Next(StateId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Method {
    Emit,
    Close,
    /// `Emit`, then `Close`.
    Finish,
    Replace,
    Push,
    PushSaving,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Operand {
    Constant(Value),
    Lookup(LookupId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Action(ActionId),
    Term(TermId),
    /// An action, and the term that it ends.
    Ending(ActionId, TermId),
    Frame(FrameId),
}

/// The method of the run that a step calls.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Signature {
    pub(super) name: &'static str,
    pub(super) parameters: &'static str,
    pub(super) can_fail: bool,
}

impl Step {
    pub(super) fn signature(self) -> Signature {
        const READ: &str = "state: State, reader: Reader";
        let (name, parameters, can_fail) = match self {
            Self::Shift => ("shift", "", false),
            Self::Call(_) => ("call", "which: Call", true),
            Self::Pop(_) => ("pop", "count: usize", false),
            Self::Apply(Method::Emit, _) => ("emit", "action: Action", false),
            Self::Apply(Method::Close, Operand::Constant(_)) => ("close", "term: Term", true),
            Self::Apply(Method::Close, Operand::Lookup(_)) => ("close_any", "term: Term", true),
            Self::Apply(Method::Finish, Operand::Constant(_)) => {
                ("finish", "action: Action, term: Term", true)
            }
            Self::Apply(Method::Finish, Operand::Lookup(_)) => {
                ("finish_any", "ending: (Action, Term)", true)
            }
            Self::Apply(Method::Replace, _) => ("replace", "frame: Frame", false),
            Self::Apply(Method::Push, _) => ("push", "frame: Frame", true),
            Self::Apply(Method::PushSaving, _) => ("push_saving", "frame: Frame", true),
            Self::Read(_) => ("read", READ, false),
            Self::Next(_) => ("next", READ, false),
        };
        Signature { name, parameters, can_fail }
    }

    /// Whether it is longer than a call, so that a cut machine keeps only one copy of it.
    pub(super) fn is_outlined(self) -> bool {
        !matches!(self, Self::Apply(Method::Replace, _))
    }

    pub(super) fn with(method: Method, value: Value) -> Self {
        Self::Apply(method, Operand::Constant(value))
    }

    pub(super) fn changes_the_top(self) -> bool {
        use Method::{Push, PushSaving, Replace};
        matches!(self, Self::Pop(_) | Self::Apply(Replace | Push | PushSaving, _))
    }
}

pub(super) struct Steps<'a> {
    grammar: &'a Grammar,
    wear: IdVec<StateId, Wear>,
    /// Whether some sink wants every term.
    has_tree: bool,
    has_values: bool,
}

impl<'a> Steps<'a> {
    pub(super) fn new(module: &'a Module) -> Self {
        Self {
            grammar: module.compiled.grammar(),
            wear: wear(&module.compiled.machine),
            has_tree: module.features.hold("tree|ast"),
            has_values: module.features.hold("values"),
        }
    }

    /// Whether the event costs nothing, unless a tree is being built.
    pub(super) fn is_light(&self, event: Event) -> bool {
        match event {
            Event::Close(term) => !self.has_values || is_idle(self.grammar, term),
            Event::Call(_) => !self.has_values,
            Event::Shift | Event::Emit(_) => false,
        }
    }

    /// For a move that leaves the state `from`.
    pub(super) fn of(&self, from: StateId, effect: &Effect, next: Next) -> Vec<Step> {
        let target = match next {
            Next::State(target) => target,
            // Nothing looks at the stack once the machine has stopped.
            Next::Accept => return self.events(effect),
            // Terms that end just before an error are ended by mistake.
            Next::Fail(_) => return Vec::new(),
        };

        // The shift can wait for the read, unless a sink must have the token before an event.
        let mut steps = self.events(effect);
        let is_ordered = (self.has_tree || self.has_values) && steps.last() != Some(&Step::Shift);
        let can_wait = effect.shifts() && effect.reads() && !is_ordered;
        steps.retain(|&step| !can_wait || step != Step::Shift);

        steps.extend(self.brackets(from, effect));
        if effect.reads() {
            steps.push(if can_wait { Step::Next(target) } else { Step::Read(target) });
        }
        steps
    }

    fn events(&self, effect: &Effect) -> Vec<Step> {
        let is_heard = |&event: &Event| {
            !self.is_light(event) || (self.has_tree && matches!(event, Event::Close(_)))
        };
        let mut events = effect.events.iter().copied().filter(is_heard).peekable();

        let mut steps = Vec::new();
        while let Some(event) = events.next() {
            steps.push(match event {
                Event::Shift => Step::Shift,
                Event::Call(call) => Step::Call(call),
                Event::Close(term) => Step::with(Method::Close, Value::Term(term)),
                Event::Emit(action) => match events.next_if(|it| matches!(it, Event::Close(_))) {
                    Some(Event::Close(term)) => {
                        Step::with(Method::Finish, Value::Ending(action, term))
                    }
                    _ => Step::with(Method::Emit, Value::Action(action)),
                },
            });
        }
        steps
    }

    fn brackets(&self, from: StateId, effect: &Effect) -> Vec<Step> {
        let replaces = effect.pops > 0 && !effect.pushes.is_empty();
        let pops = effect.pops - usize::from(replaces);
        let push = |(index, &frame): (usize, &FrameId)| {
            let method = match self.wear[from].after(effect.pops, index) {
                _ if replaces && index == 0 => Method::Replace,
                Wear::Replaced if !effect.reads() => Method::PushSaving,
                _ => Method::Push,
            };
            Step::with(method, Value::Frame(frame))
        };
        let pop = (pops > 0).then_some(Step::Pop(pops));
        pop.into_iter().chain(effect.pushes.iter().enumerate().map(push)).collect()
    }
}

/// What may have happened to the stack since the last read. An error is explained from the stack
/// as it was then, so a push that could overwrite one of its frames must save that first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Wear {
    /// Nothing below that stack's top is exposed.
    Intact,
    /// Some of its frames were popped, and a push would write back just what it found.
    Popped,
    /// The top was replaced after a pop, so a push would overwrite one of them.
    Replaced,
}

impl Wear {
    fn after(self, pops: usize, pushes: usize) -> Self {
        match (pops, pushes, self) {
            (0, _, Self::Intact) | (0, 0, _) => self,
            (_, 0, _) => self.max(Self::Popped),
            _ => Self::Replaced,
        }
    }
}

/// For each state, the worst that any way to it does.
fn wear(machine: &Machine) -> IdVec<StateId, Wear> {
    let mut wear = IdVec::filled(Wear::Intact, machine.states.len());
    let mut work: Vec<_> = machine.states.ids().collect();
    while let Some(state) = work.pop() {
        for taken in machine.states[state].moves() {
            let effect = &machine.effects[taken.effect];
            let after = wear[state].after(effect.pops, effect.pushes.len());
            if let Some(target) =
                taken.target().filter(|&target| !effect.reads() && wear[target] < after)
            {
                wear[target] = after;
                work.push(target);
            }
        }
    }
    wear
}
