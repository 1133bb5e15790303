//! The statements of the state-machine function, for each move of the machine.

use std::fmt;

use crate::compile::Compiled;
use crate::emit::Module;
use crate::emit::rust::names::Names;
use crate::emit::values::is_idle;
use crate::machine::{Effect, Event, Machine, Next, StateId};
use crate::support::id::IdVec;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Statement {
    /// A method of the run.
    Call(Method, Vec<Operand>),
    /// Sets the state variable to this variant.
    Select(String),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Method {
    Shift,
    Emit,
    Finish,
    Close,
    Call,
    Pop,
    Replace,
    Push,
    PushSaving,
    Next,
    Read,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Operand {
    pub(crate) role: Role,
    /// A constant, or a look-up in a table of them.
    pub(crate) text: String,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Action,
    Term,
    /// An action, and the term that it ends.
    Ending,
    Frame,
    /// A number that is the same wherever two blocks are alike.
    Fixed,
}

impl Method {
    pub(crate) fn moves_the_stack(self) -> bool {
        matches!(self, Self::Pop | Self::Replace | Self::Push | Self::PushSaving)
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (method, operands) = match self {
            Self::Select(variant) => return write!(f, "state = State::{variant};"),
            Self::Call(method, operands) => (method, operands),
        };
        let is_looked_up = operands.iter().any(|it| it.text.ends_with(']'));
        let (name, check) = match method {
            Method::Shift => ("shift", ""),
            Method::Emit => ("emit", ""),
            Method::Finish if is_looked_up => ("finish_any", "?"),
            Method::Finish => ("finish", "?"),
            Method::Close if is_looked_up => ("close_any", "?"),
            Method::Close => ("close", "?"),
            Method::Call => ("call", "?"),
            Method::Pop => ("pop", ""),
            Method::Replace => ("replace", ""),
            Method::Push => ("push", "?"),
            Method::PushSaving => ("push_saving", "?"),
            Method::Next => ("next", ""),
            Method::Read => ("read", ""),
        };
        let operands: Vec<_> = operands.iter().map(|operand| operand.text.as_str()).collect();
        write!(f, "m.{name}({}){check};", operands.join(", "))
    }
}

/// What may have happened to the stack since the mark was set.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Wear {
    /// Nothing below the mark's top is exposed.
    Intact,
    /// Frames of the mark were popped, and a push would write back just what it found.
    Popped,
    /// The top was replaced after a pop, so a push would overwrite a frame of the mark.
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

pub(crate) struct Statements<'a> {
    compiled: &'a Compiled,
    names: &'a Names,
    wear: IdVec<StateId, Wear>,
    has_tree: bool,
    has_values: bool,
}

impl<'a> Statements<'a> {
    pub(crate) fn new(module: &'a Module) -> Self {
        let Module { compiled, names, features, .. } = module;
        let (has_tree, has_values) = (features.hold("tree"), features.hold("values"));
        Self { compiled, names, wear: wear(&compiled.machine), has_tree, has_values }
    }

    /// Whether the event has no statement.
    pub(crate) fn is_silent(&self, event: Event) -> bool {
        match event {
            Event::Close(_) if self.has_tree => false,
            Event::Close(term) => !self.has_values || is_idle(self.compiled.grammar(), term),
            Event::Call(_) => !self.has_values,
            Event::Shift | Event::Emit(_) => false,
        }
    }

    /// For a move that leaves the state `from`.
    pub(crate) fn of(&self, from: StateId, effect: &Effect, next: Next) -> Vec<Statement> {
        // Terms that end just before an error are ended by mistake.
        if let Next::Fail(_) = next {
            return Vec::new();
        }
        let call = |method, role, text: &dyn fmt::Display| {
            Statement::Call(method, vec![Operand { role, text: text.to_string() }])
        };
        let mut events: Vec<_> =
            effect.events.iter().copied().filter(|&event| !self.is_silent(event)).collect();
        // `next` shifts as well, which will do unless a value needs the token first.
        let shifts_last =
            !(self.has_tree || self.has_values) || events.last() == Some(&Event::Shift);
        events.retain(|&event| !shifts_last || event != Event::Shift);
        let mut statements = Vec::new();
        let mut events = events.into_iter().peekable();
        while let Some(event) = events.next() {
            statements.push(match event {
                Event::Shift => Statement::Call(Method::Shift, Vec::new()),
                Event::Close(term) => call(Method::Close, Role::Term, &term),
                Event::Call(number) => call(Method::Call, Role::Fixed, &number),
                Event::Emit(action) => {
                    let action = format!("Action::{}", self.names.actions[action]);
                    match events.next_if(|event| matches!(event, Event::Close(_))) {
                        Some(Event::Close(term)) => {
                            call(Method::Finish, Role::Ending, &format!("{action}, {term}"))
                        }
                        _ => call(Method::Emit, Role::Action, &action),
                    }
                }
            });
        }
        // Nothing looks at the stack once the machine has stopped.
        let Next::State(target) = next else {
            return statements;
        };
        let replaces = effect.pops > 0 && !effect.pushes.is_empty();
        if effect.pops > usize::from(replaces) {
            statements.push(call(Method::Pop, Role::Fixed, &(effect.pops - usize::from(replaces))));
        }
        for (index, frame) in effect.pushes.iter().enumerate() {
            let method = match self.wear[from].after(effect.pops, index) {
                _ if replaces && index == 0 => Method::Replace,
                Wear::Replaced if !effect.reads() => Method::PushSaving,
                _ => Method::Push,
            };
            statements.push(call(method, Role::Frame, frame));
        }
        if effect.reads() {
            statements.push(call(
                if shifts_last { Method::Next } else { Method::Read },
                Role::Fixed,
                &format!("{target}, runtime::unread"),
            ));
        }
        statements
    }
}
