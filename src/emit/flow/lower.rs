//! From the machine's states to a flow graph, with a node for each state.
//!
//! A state's moves become the cells of a table by frame and lexeme. Cells that are alike are merged,
//! and what is left is tested by `if`s, by a `match`, or through a switch table, as its size suits.

use super::decision::decision_list;
use super::lookup::{Cell, Lookups};
use super::node::{Arm, Block, Case, Exit, Flow, Node, NodeId, Subject};
use super::step::{Operand, Step, Steps, Value};
use super::switch::{Bounds, MAX_ARMS, Switches};
use crate::emit::Module;
use crate::emit::rust::names::{Names, Namespace};
use crate::machine::{Effect, FrameId, Key, Machine, Move, Next, State, StateId, Test};
use crate::support::id::{Id, IdVec, IndexMap};

/// A longer list of frame-and-lexeme cases is slower to test than to look up.
const MAX_CASES: usize = 12;
/// The most frames, or lexemes, in one such case.
const MAX_CASE_WIDTH: usize = 8;
/// The most alternatives in the condition of an `if`.
const MAX_CONDITION: usize = 3;
/// The most bytes in a table by both frame and lexeme.
const MAX_GRID: usize = 1 << 16;

/// The constant tables that the nodes read.
pub(super) struct Tables {
    pub(super) lookups: Lookups,
    pub(super) switches: Switches,
    /// Holds the names of all constants.
    pub(super) namespace: Namespace,
}

struct Lowering<'a> {
    machine: &'a Machine,
    names: &'a Names,
    steps: Steps<'a>,
    /// The states that lead to each one.
    callers: IdVec<StateId, Vec<StateId>>,
    bounds: Bounds<'a>,
    alternatives: usize,
    tables: Tables,
}

/// A node has the number of its state.
pub(super) fn lower(module: &Module, alternatives: usize) -> (Flow, Tables) {
    let (machine, names) = (&module.compiled.machine, &module.names);
    let mut lowering = Lowering {
        machine,
        names,
        steps: Steps::new(module),
        callers: machine.callers(),
        bounds: Bounds { frames: machine.frames.len(), codes: names.code_count(), names },
        alternatives,
        tables: Tables {
            lookups: Lookups::default(),
            switches: Switches::default(),
            namespace: names.constants(),
        },
    };

    let mut nodes: IdVec<NodeId, Node> =
        machine.states.entries().map(|(id, state)| lowering.node(id, state)).collect();
    let entry = match machine.starts[..] {
        [only] => node_of(only),
        _ => nodes.push(lowering.choice_of_start()),
    };
    (Flow { nodes, entry }, lowering.tables)
}

fn node_of(state: StateId) -> NodeId {
    NodeId::new(state.index())
}

impl Lowering<'_> {
    fn choice_of_start(&mut self) -> Node {
        let arm = |(&state, name): (&StateId, &String)| Arm {
            constant: Some(self.tables.namespace.name(&format!("start_{name}"))),
            ..Arm::new(Vec::new(), Block::goto(node_of(state)))
        };
        let arms = self.machine.starts.iter().zip(&self.names.starts).map(arm).collect();
        Node::new("entry".to_owned(), Subject::Start, arms)
    }

    fn node(&mut self, id: StateId, state: &State) -> Node {
        let name = self.names.machine.states[id].clone();
        let node = match state.test {
            Test::Trial(_) => self.oracle(name, Subject::Trial(id), id),
            Test::Fork => self.oracle(name, Subject::Fork(id), id),
            Test::Lexeme => self.test(name, self.lexeme_cells(id, &Effect::default(), state, &[])),
            Test::Frame => self.test(name, self.frame_cells(id, state)),
        };
        Node { state: Some(id), ..node }
    }

    /// A state that asks the run which of its arms to take.
    fn oracle(&mut self, name: String, subject: Subject, id: StateId) -> Node {
        let arm = |taken: Move| {
            Arm::new(Vec::new(), self.block(id, &self.machine.effects[taken.effect], taken.next))
        };
        let mut arms: Vec<_> = self.machine.states[id].moves().map(arm).collect();
        self.name_arms(&name, &mut arms);
        Node::new(name, subject, arms)
    }

    fn test(&mut self, name: String, mut cells: Vec<Cell>) -> Node {
        self.tables.lookups.merge(&mut cells);
        let mut arms = decision_list(cells);
        if is_too_wide(&arms, self.alternatives) && arms.len() <= MAX_ARMS {
            return self.switch(name, arms);
        }

        for Arm { cases, block, .. } in &mut arms {
            if let [Case { frames, .. }] = &cases[..]
                && let [frame] = frames[..]
            {
                self.tables.lookups.resolve(block, frame);
            }
        }
        Node { guards: guards(&arms), ..Node::new(name, Subject::Cases, arms) }
    }

    fn switch(&mut self, name: String, mut list: Vec<Arm>) -> Node {
        // The order of the cases goes into the table, so a block needs only one arm.
        let otherwise = list.pop().map(|last| last.block);
        let mut distinct: IndexMap<Block, Vec<Case>> = IndexMap::default();
        for arm in list.iter().filter(|arm| Some(&arm.block) != otherwise.as_ref()) {
            distinct.entry(arm.block.clone()).or_default().extend(arm.cases.iter().cloned());
        }
        distinct.extend(otherwise.map(|block| (block, Vec::new())));

        let numbered = |Arm { cases, block, .. }| {
            let index = distinct.get_index_of(&block).unwrap_or(0);
            cases.into_iter().map(move |case| (case, index))
        };
        let cases = list.into_iter().flat_map(numbered).collect();
        let mut arms: Vec<_> =
            distinct.into_iter().map(|(block, cases)| Arm::new(cases, block)).collect();
        self.name_arms(&name, &mut arms);

        let Tables { switches, namespace, .. } = &mut self.tables;
        let id =
            switches.add(|| namespace.name(&format!("{name}_arm")), cases, &arms, &self.bounds);
        Node::new(name, Subject::Switch(id), arms)
    }

    fn name_arms(&mut self, node: &str, arms: &mut [Arm]) {
        for arm in arms {
            let name = format!("{node}_{}", self.arm_word(arm));
            arm.constant = Some(self.tables.namespace.name(&name));
        }
    }

    /// An arm goes by its only lexeme or frame, by the first thing that it outputs, or by its exit.
    fn arm_word(&self, arm: &Arm) -> String {
        let (names, machine) = (self.names, &self.names.machine);
        let by_case = match &arm.cases[..] {
            [Case { lexemes, .. }] if lexemes.len() == 1 => Some(&names.lexemes[lexemes[0]]),
            [Case { frames, .. }] if frames.len() == 1 => Some(&machine.frames[frames[0]]),
            _ => None,
        };
        let output = |step: &Step| match *step {
            Step::Apply(_, Operand::Constant(value)) => match value {
                Value::Action(action) | Value::Ending(action, _) => Some(&names.actions[action]),
                Value::Term(term) => Some(&machine.terms[term]),
                Value::Frame(_) => None,
            },
            _ => None,
        };
        match (by_case.or_else(|| arm.block.steps.iter().find_map(output)), arm.block.exit) {
            (Some(word), _) => word.clone(),
            (None, Exit::Goto(node)) => {
                format!("to_{}", machine.states[StateId::new(node.index())])
            }
            (None, Exit::Accept) => "accept".to_owned(),
            (None, Exit::Fail) => "error".to_owned(),
        }
    }

    /// The cells of a test of the lexeme that comes after `before`. The default is the last.
    fn lexeme_cells(
        &self,
        from: StateId,
        before: &Effect,
        state: &State,
        frames: &[FrameId],
    ) -> Vec<Cell> {
        let cell = |lexeme, later: Move| Cell {
            frames: frames.to_vec(),
            lexeme,
            block: self.block(from, &before.then(&self.machine.effects[later.effect]), later.next),
        };
        let own = state.arms.iter().filter_map(|&(key, later)| match key {
            Key::Lexeme(lexeme) => Some(cell(Some(lexeme), later)),
            _ => None,
        });
        own.chain([cell(None, state.otherwise)]).collect()
    }

    /// An `NF`, with the tests of the lexeme that only it leads to: the context-by-lexeme table.
    fn frame_cells(&self, id: StateId, state: &State) -> Vec<Cell> {
        let mut rows: IndexMap<Move, Vec<FrameId>> = IndexMap::default();
        for &(key, taken) in &state.arms {
            rows.entry(taken).or_default().extend(key.frame());
        }
        if rows.is_empty() {
            rows.insert(state.otherwise, Vec::new());
        }

        let has_room = self.bounds.frames * self.bounds.codes <= MAX_GRID;
        let row = |(taken, frames): (Move, Vec<FrameId>)| {
            let before = &self.machine.effects[taken.effect];
            let is_own = |&inner: &StateId| {
                self.machine.states[inner].test == Test::Lexeme
                    && self.callers[inner] == [id]
                    && !before.reads()
                    && before.events.iter().all(|&event| self.steps.is_light(event))
            };
            match taken.target().filter(|inner| has_room && is_own(inner)) {
                Some(inner) => self.lexeme_cells(id, before, &self.machine.states[inner], &frames),
                None => {
                    vec![Cell { frames, lexeme: None, block: self.block(id, before, taken.next) }]
                }
            }
        };
        rows.into_iter().flat_map(row).collect()
    }

    fn block(&self, from: StateId, effect: &Effect, next: Next) -> Block {
        let exit = match next {
            Next::State(target) => Exit::Goto(node_of(target)),
            Next::Accept => Exit::Accept,
            Next::Fail(_) => Exit::Fail,
        };
        Block { steps: self.steps.of(from, effect, next), exit }
    }
}

fn is_too_wide(arms: &[Arm], alternatives: usize) -> bool {
    let cases = || arms.iter().flat_map(|arm| &arm.cases);
    let frames: usize = cases().map(|case| case.frames.len()).sum();
    let lexemes: usize = cases().map(|case| case.lexemes.len()).sum();
    let is_wide = |case: &Case| case.frames.len().max(case.lexemes.len()) > MAX_CASE_WIDTH;
    match (frames, lexemes) {
        (0, _) => lexemes > alternatives,
        (_, 0) => 3 * frames > alternatives,
        _ => cases().count() > MAX_CASES || cases().any(is_wide),
    }
}

/// How many of the first arms are best tested one by one.
fn guards(arms: &[Arm]) -> usize {
    fn short_case(arm: &Arm) -> Option<&Case> {
        let [case] = &arm.cases[..] else { return None };
        (case.frames.len() + case.lexemes.len() <= MAX_CONDITION).then_some(case)
    }

    // Where whole rows come before whole columns, one `match` would branch on frames that the
    // lexeme makes irrelevant, and mispredict for nothing.
    let is_whole = |case: &&Case| case.frames.is_empty() || case.lexemes.is_empty();
    let mut whole: Vec<_> = arms.iter().map_while(|arm| short_case(arm).filter(is_whole)).collect();
    while whole.pop_if(|case| case.lexemes.is_empty()).is_some() {}
    let guards = if whole.iter().all(|case| case.frames.is_empty()) { 0 } else { whole.len() };

    // A choice of two needs no `match`.
    match &arms[guards..] {
        [first, last] if short_case(first).is_some() && last.block.exit != Exit::Fail => guards + 1,
        _ => guards,
    }
}
