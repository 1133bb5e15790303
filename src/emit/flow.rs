//! The machine as a graph of Rust statements and jumps.

use super::decision::{Cells, decision_list};
use super::names::{Case, Names, Namespace};
use super::values::is_idle;
use crate::compile::Compiled;
use crate::grammar::TokenId;
use crate::id::{HashMap, Id, IdVec, IndexMap, id};
use crate::machine::encode::commonest;
use crate::machine::print::MachinePrinter;
use crate::machine::{Effect, Event, FrameId, Key, Machine, Move, Next, State, StateId, Test};

id!(NodeId);

pub(super) struct Flow {
    pub(super) nodes: IdVec<NodeId, Node>,
    pub(super) entry: NodeId,
}

#[derive(Clone)]
pub(super) struct Node {
    pub(super) label: String,
    /// The name and the terms of the equation that it stands for.
    pub(super) equation: Option<(String, Vec<String>)>,
    pub(super) subject: Subject,
    /// The last one takes whatever the others leave.
    pub(super) arms: Vec<Arm>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Subject {
    Lexeme,
    Frame,
    /// `(frame, lexeme)`
    Both,
    /// A Rust expression.
    Other(String),
    /// The variable that stands in for the jumps that Rust's labels cannot make.
    State,
}

#[derive(Clone)]
pub(super) struct Arm {
    /// Alternatives; none where the arm takes everything.
    pub(super) patterns: Vec<String>,
    pub(super) block: Block,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Block {
    pub(super) statements: Vec<String>,
    pub(super) exit: Exit,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Exit {
    Goto(NodeId),
    Accept,
    Fail,
}

impl Block {
    pub(super) fn goto(node: NodeId) -> Self {
        Self {
            statements: Vec::new(),
            exit: Exit::Goto(node),
        }
    }

    pub(super) fn target(&self) -> Option<NodeId> {
        match self.exit {
            Exit::Goto(node) => Some(node),
            _ => None,
        }
    }
}

impl Node {
    pub(super) fn targets(&self) -> impl Iterator<Item = NodeId> {
        self.arms.iter().filter_map(|arm| arm.block.target())
    }

    /// About how many lines it takes.
    pub(super) fn size(&self) -> usize {
        self.arms
            .iter()
            .map(|arm| arm.block.statements.len() + 3)
            .sum()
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
    fn after(self, effect: &Effect) -> Self {
        match (effect.pops, effect.pushes.len(), self) {
            _ if effect.reads() => Self::Intact,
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
            let after = wear[state].after(&machine.effects[taken.effect]);
            if let Some(target) = taken.target().filter(|&target| wear[target] < after) {
                wear[target] = after;
                work.push(target);
            }
        }
    }
    wear
}

struct Lowering<'a> {
    compiled: &'a Compiled,
    names: &'a Names,
    wear: IdVec<StateId, Wear>,
    /// The states that lead to each one.
    callers: IdVec<StateId, Vec<StateId>>,
}

/// A node has the number of its state.
pub(super) fn lower(compiled: &Compiled, names: &Names) -> Flow {
    let Compiled {
        machine, analysis, ..
    } = compiled;
    let lowering = Lowering {
        compiled,
        names,
        wear: wear(machine),
        callers: machine.callers(),
    };
    let printer = MachinePrinter::new(machine, analysis);
    let mut labels = Namespace::new(Case::Snake, &["dispatch", "entry"]);
    let mut order: Vec<_> = machine.states.ids().collect();
    order.sort_by_key(|&state| printer.names[state].len());
    let mut labels: HashMap<_, _> = order
        .into_iter()
        .map(|state| (state, labels.name(&printer.names[state])))
        .collect();
    let node = |(id, state): (StateId, &State)| {
        let (subject, arms) = lowering.test(id, state);
        let equation = Some((printer.names[id].clone(), printer.terms(id)));
        Node {
            label: labels.remove(&id).unwrap_or_default(),
            equation,
            subject,
            arms,
        }
    };
    let mut nodes: IdVec<NodeId, Node> = machine.states.entries().map(node).collect();
    let start = |(index, &state): (usize, &StateId)| Arm {
        patterns: vec![index.to_string()],
        block: Block::goto(NodeId::new(state.index())),
    };
    let mut arms: Vec<_> = machine.starts.iter().enumerate().map(start).collect();
    arms.last_mut()
        .into_iter()
        .for_each(|last| last.patterns.clear());
    let subject = Subject::Other("start".to_owned());
    let entry = nodes.push(Node {
        label: "entry".to_owned(),
        equation: None,
        subject,
        arms,
    });
    Flow { nodes, entry }
}

impl Lowering<'_> {
    fn test(&self, id: StateId, state: &State) -> (Subject, Vec<Arm>) {
        let machine = &self.compiled.machine;
        let block = |taken: Move| self.block(id, &machine.effects[taken.effect], taken.next);
        match state.test {
            Test::Lexeme => {
                let otherwise = block(state.otherwise);
                let arms = state.arms.iter().map(|&(key, taken)| (key, block(taken)));
                (Subject::Lexeme, self.arms(arms, otherwise))
            }
            Test::Trial(distance) => {
                let arms = state.arms.iter().map(|&(key, taken)| (key, block(taken)));
                let subject = Subject::Other(format!("m.trial(&TABLES, {id}, {distance})"));
                (subject, self.arms(arms, block(state.otherwise)))
            }
            Test::Frame => self.fused(id, state).map_or_else(
                || {
                    let otherwise =
                        commonest(state.arms.iter().map(|arm| arm.1)).unwrap_or(state.otherwise);
                    let arms = state.arms.iter().map(|&(key, taken)| (key, block(taken)));
                    (Subject::Frame, self.arms(arms, block(otherwise)))
                },
                |arms| (Subject::Both, arms),
            ),
        }
    }

    /// One arm for each distinct block.
    fn arms(&self, arms: impl Iterator<Item = (Key, Block)>, otherwise: Block) -> Vec<Arm> {
        let mut groups: IndexMap<Block, Vec<Key>> = IndexMap::default();
        arms.filter(|arm| arm.1 != otherwise)
            .for_each(|(key, block)| groups.entry(block).or_default().push(key));
        groups.insert(otherwise, Vec::new());
        let arm = |(block, keys): (Block, Vec<Key>)| {
            let pattern = |key: &Key| match *key {
                Key::Lexeme(lexeme) => Some(self.names.lexemes[lexeme].clone()),
                Key::Trial(index) => Some(format!("Some({index})")),
                Key::Frame(_) => None,
            };
            let mut patterns = frame_patterns(keys.iter().filter_map(|key| key.frame()));
            patterns.extend(keys.iter().filter_map(pattern));
            Arm { patterns, block }
        };
        groups.into_iter().map(arm).collect()
    }

    /// An `NF` together with the tests of the lexeme that only it leads to, as one table.
    fn fused(&self, id: StateId, state: &State) -> Option<Vec<Arm>> {
        let machine = &self.compiled.machine;
        let mut rows: IndexMap<Move, Vec<FrameId>> = IndexMap::default();
        state
            .arms
            .iter()
            .for_each(|&(key, taken)| rows.entry(taken).or_default().extend(key.frame()));
        let mut cells = Cells::default();
        for (taken, frames) in rows {
            let before = &machine.effects[taken.effect];
            let is_own = |&inner: &StateId| {
                machine.states[inner].test == Test::Lexeme
                    && self.callers[inner] == [id]
                    && before.events.iter().all(|&event| self.is_silent(event))
            };
            let Some(inner) = taken
                .target()
                .filter(is_own)
                .map(|inner| &machine.states[inner])
            else {
                cells.add_row(frames, Vec::new(), self.block(id, before, taken.next));
                continue;
            };
            let block = |later: Move| {
                self.block(id, &before.then(&machine.effects[later.effect]), later.next)
            };
            let cell = |&(key, later): &(Key, Move)| match key {
                Key::Lexeme(lexeme) => Some((lexeme, block(later))),
                _ => None,
            };
            cells.add_row(
                frames,
                inner.arms.iter().filter_map(cell).collect(),
                block(inner.otherwise),
            );
        }
        let either = |patterns: Vec<String>| {
            if patterns.is_empty() {
                "_".to_owned()
            } else {
                patterns.join(" | ")
            }
        };
        let pattern = |(frames, lexemes): (Vec<FrameId>, Vec<TokenId>)| {
            let lexemes = lexemes
                .iter()
                .map(|&lexeme| self.names.lexemes[lexeme].clone())
                .collect();
            format!(
                "({}, {})",
                either(frame_patterns(frames.into_iter())),
                either(lexemes)
            )
        };
        let arm = |(cases, block): (Vec<_>, Block)| Arm {
            patterns: cases.into_iter().map(pattern).collect(),
            block,
        };
        Some(decision_list(&cells)?.into_iter().map(arm).collect())
    }

    /// Whether the state-machine function has no statement for the event.
    fn is_silent(&self, event: Event) -> bool {
        matches!(event, Event::Close(term) if is_idle(self.compiled.grammar(), term))
    }

    fn block(&self, from: StateId, effect: &Effect, next: Next) -> Block {
        let has_values = self.compiled.grammar().values.is_some();
        let mut events: Vec<_> = effect
            .events
            .iter()
            .copied()
            .filter(|&event| !self.is_silent(event))
            .collect();
        // `next` shifts as well, which will do unless a value needs the token first.
        let shifts_last = !has_values || events.last() == Some(&Event::Shift);
        events.retain(|&event| !shifts_last || event != Event::Shift);
        let mut statements = Vec::new();
        let mut events = events.into_iter().peekable();
        while let Some(event) = events.next() {
            statements.push(match event {
                Event::Shift => "m.shift();".to_owned(),
                Event::Close(term) => format!("m.close({term})?;"),
                Event::Call(call) => format!("m.call({call})?;"),
                Event::Emit(action) => {
                    let action = &self.names.actions[action];
                    match events.next_if(|event| matches!(event, Event::Close(_))) {
                        Some(Event::Close(term)) => format!("m.finish(Action::{action}, {term})?;"),
                        _ => format!("m.emit(Action::{action});"),
                    }
                }
            });
        }
        let Next::State(target) = next else {
            let exit = if next == Next::Accept {
                Exit::Accept
            } else {
                Exit::Fail
            };
            return Block { statements, exit };
        };
        let replaces = effect.pops > 0 && !effect.pushes.is_empty();
        if effect.pops > usize::from(replaces) {
            statements.push(format!("m.pop({});", effect.pops - usize::from(replaces)));
        }
        for (index, frame) in effect.pushes.iter().enumerate() {
            let so_far = Effect {
                pops: effect.pops,
                pushes: effect.pushes[..index].to_vec(),
                events: Vec::new(),
            };
            statements.push(match self.wear[from].after(&so_far) {
                _ if replaces && index == 0 => format!("m.replace({frame});"),
                Wear::Replaced if !effect.reads() => format!("m.push_saving({frame})?;"),
                _ => format!("m.push({frame})?;"),
            });
        }
        if effect.reads() {
            statements.push(format!(
                "m.{}({target});",
                if shifts_last { "next" } else { "read" }
            ));
        }
        Block {
            statements,
            exit: Exit::Goto(NodeId::new(target.index())),
        }
    }
}

/// Frames as numbers and ranges.
fn frame_patterns(frames: impl Iterator<Item = FrameId>) -> Vec<String> {
    let mut numbers: Vec<_> = frames.map(Id::index).collect();
    numbers.sort_unstable();
    let run = |run: &[usize]| match *run {
        [first, _, .., last] => vec![format!("{first}..={last}")],
        _ => run.iter().map(usize::to_string).collect(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).flat_map(run).collect()
}
