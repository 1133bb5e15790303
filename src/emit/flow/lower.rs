//! From the machine's states to a flow graph.

use super::decision::{Case as Cells, Grid, decision_list};
use super::merge::{Cell, Lookups};
use super::statement::Statements;
use super::structured::{Arm, Block, Exit, Flow, Node, NodeId, Subject};
use crate::compile::Compiled;
use crate::emit::Module;
use crate::emit::rust::names::{Case, Names, Namespace};
use crate::grammar::TokenId;
use crate::machine::print::MachinePrinter;
use crate::machine::{Effect, FrameId, Key, Machine, Move, Next, State, StateId, Test};
use crate::support::id::{Id, IdVec, IndexMap};

/// A longer list of cases is slower to test than to look up.
const MAX_CASES: usize = 12;
/// The most bytes in the table that stands in for such a list.
const MAX_GRID: usize = 1 << 16;

struct Lowering<'a, 'b> {
    machine: &'a Machine,
    names: &'a Names,
    statements: Statements<'a>,
    lookups: &'a mut Lookups<'b>,
    /// The states that lead to each one.
    callers: IdVec<StateId, Vec<StateId>>,
}

/// A node has the number of its state.
pub(crate) fn lower(module: &Module, lookups: &mut Lookups) -> Flow {
    let (compiled, names) = (module.compiled, &module.names);
    let Compiled { machine, analysis, .. } = compiled;
    let statements = Statements::new(module);
    let mut lowering = Lowering { machine, names, statements, lookups, callers: machine.callers() };
    let printer = MachinePrinter::new(machine, analysis);
    let mut namespace = Namespace::new(Case::Snake, &["dispatch", "entry"]);
    let node = |(id, state): (StateId, &State)| {
        let label = namespace.name(&printer.names[id]);
        let (subject, arms) = lowering.test(id, state, &label);
        Node {
            label,
            equation: Some((printer.names[id].clone(), printer.terms(id))),
            subject,
            arms,
        }
    };
    let mut nodes: IdVec<NodeId, Node> = machine.states.entries().map(node).collect();
    let start = |(index, &state): (usize, &StateId)| {
        Arm::new(vec![index.to_string()], Block::goto(NodeId::new(state.index())))
    };
    let mut arms: Vec<_> = machine.starts.iter().enumerate().map(start).collect();
    arms.last_mut().into_iter().for_each(|last| last.patterns.clear());
    let subject = Subject::Other("start".to_owned());
    let entry = nodes.push(Node { label: "entry".to_owned(), equation: None, subject, arms });
    Flow { nodes, entry }
}

impl Lowering<'_, '_> {
    fn test(&mut self, id: StateId, state: &State, label: &str) -> (Subject, Vec<Arm>) {
        let machine = self.machine;
        match state.test {
            Test::Trial(_) | Test::Fork => {
                let block =
                    |taken: Move| self.block(id, &machine.effects[taken.effect], taken.next);
                let arm = |(index, arm): (usize, &(Key, Move))| {
                    Arm::new(vec![format!("Some({index})")], block(arm.1))
                };
                let mut arms: Vec<_> = state.arms.iter().enumerate().map(arm).collect();
                arms.push(Arm::new(Vec::new(), block(state.otherwise)));
                let call = if state.test == Test::Fork { "fork" } else { "trial" };
                (Subject::Other(format!("m.{call}({id})?")), arms)
            }
            Test::Lexeme => {
                let mut cells = self.cells(id, &Effect::default(), state, &[]);
                self.lookups.merge(label, &mut cells);
                let otherwise = cells[cells.len() - 1].block.clone();
                let mut groups: IndexMap<Block, Vec<TokenId>> = IndexMap::default();
                for cell in cells.into_iter().filter(|cell| cell.block != otherwise) {
                    groups.entry(cell.block).or_default().extend(cell.lexeme);
                }
                groups.insert(otherwise, Vec::new());
                let arm = |(block, lexemes): (Block, Vec<TokenId>)| {
                    Arm::new(self.lexeme_patterns(&lexemes), block)
                };
                (Subject::Lexeme, groups.into_iter().map(arm).collect())
            }
            Test::Frame => {
                let mut cells = self.frame_cells(id, state);
                self.lookups.merge(label, &mut cells);
                self.frame_test(decision_list(&Grid::new(cells)), label)
            }
        }
    }

    /// The cells of a test of the lexeme that comes after `before`. The default is the last.
    fn cells(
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
        state
            .arms
            .iter()
            .for_each(|&(key, taken)| rows.entry(taken).or_default().extend(key.frame()));
        if rows.is_empty() {
            rows.insert(state.otherwise, Vec::new());
        }
        let row = |(taken, frames): (Move, Vec<FrameId>)| {
            let before = &self.machine.effects[taken.effect];
            let is_own = |&inner: &StateId| {
                self.machine.states[inner].test == Test::Lexeme
                    && self.callers[inner] == [id]
                    && before.events.iter().all(|&event| self.statements.is_silent(event))
            };
            match taken.target().filter(is_own) {
                Some(inner) => self.cells(id, before, &self.machine.states[inner], &frames),
                None => {
                    vec![Cell { frames, lexeme: None, block: self.block(id, before, taken.next) }]
                }
            }
        };
        rows.into_iter().flat_map(row).collect()
    }

    fn frame_test(&mut self, list: Vec<(Vec<Cells>, Block)>, label: &str) -> (Subject, Vec<Arm>) {
        let cases = || list.iter().flat_map(|(cases, _)| cases);
        if cases().all(|(_, lexemes)| lexemes.is_empty()) {
            let arm = |(cases, block): (Vec<Cells>, Block)| {
                Arm::new(cases.iter().flat_map(|case| frame_patterns(&case.0)).collect(), block)
            };
            return (Subject::Frame, list.into_iter().map(arm).collect());
        }
        let either = |patterns: Vec<String>| {
            if patterns.is_empty() { "_".to_owned() } else { patterns.join(" | ") }
        };
        let pattern = |(frames, lexemes): &Cells| {
            format!(
                "({}, {})",
                either(frame_patterns(frames)),
                either(self.lexeme_patterns(lexemes))
            )
        };
        let arm = |(cases, block): &(Vec<Cells>, Block)| {
            Arm::new(cases.iter().map(pattern).collect(), block.clone())
        };
        let mut arms: Vec<_> = list.iter().map(arm).collect();
        let is_short = cases().count() <= MAX_CASES && arms.iter().all(Arm::is_narrow);
        if is_short || arms.len() > usize::from(u8::MAX) || self.lookups.grid_size() > MAX_GRID {
            for (arm, condition) in arms.iter_mut().zip(self.conditions(&list)) {
                arm.condition = Some(condition);
            }
            for (arm, (cases, block)) in arms.iter_mut().zip(&list) {
                if let [(frames, _)] = &cases[..]
                    && let [frame] = frames[..]
                {
                    arm.block = self.lookups.for_frame(block, frame);
                }
            }
            return (Subject::Both, arms);
        }
        // The order of the cases is in the table now, so a block needs only one arm.
        let mut distinct: IndexMap<Block, Vec<String>> = IndexMap::default();
        let otherwise = arms[arms.len() - 1].block.clone();
        for arm in arms.into_iter().filter(|arm| arm.block != otherwise) {
            distinct.entry(arm.block).or_default().extend(arm.patterns);
        }
        let mut entries = Vec::new();
        for (cases, block) in &list {
            let index = distinct.get_index_of(block).unwrap_or(distinct.len());
            for (frames, lexemes) in cases {
                let frames: Vec<_> = frames.iter().map(FrameId::to_string).collect();
                entries.push(format!(
                    "(&[{}], &[{}], {index}),",
                    frames.join(", "),
                    self.lexeme_patterns(lexemes).join(", ")
                ));
            }
        }
        let subject = Subject::Other(self.lookups.grid(label, entries, distinct.len()));
        let numbered = |(index, (block, cases)): (usize, (Block, Vec<String>))| Arm {
            patterns: vec![index.to_string()],
            cases,
            condition: None,
            block,
        };
        let arms =
            distinct.into_iter().enumerate().map(numbered).chain([Arm::new(Vec::new(), otherwise)]);
        (subject, arms.collect())
    }

    /// The first arms as conditions, where whole rows come before whole columns. In one `match`
    /// they would branch on frames that the lexeme makes irrelevant, and mispredict for nothing.
    fn conditions(&self, list: &[(Vec<Cells>, Block)]) -> Vec<String> {
        let whole = |(cases, _): &(Vec<Cells>, Block)| match &cases[..] {
            [(frames, lexemes)] if lexemes.is_empty() => {
                Some((Subject::Frame, frame_patterns(frames)))
            }
            [(frames, lexemes)] if frames.is_empty() => {
                Some((Subject::Lexeme, self.lexeme_patterns(lexemes)))
            }
            _ => None,
        };
        let mut tests: Vec<_> = list.iter().map_while(whole).collect();
        while tests.pop_if(|test| test.0 == Subject::Frame).is_some() {}
        if tests.iter().all(|test| test.0 == Subject::Lexeme) {
            return Vec::new();
        }
        let condition = |(subject, patterns): (Subject, Vec<String>)| match &patterns[..] {
            [only] if !only.contains('.') => format!("{} == {only}", subject.text()),
            _ => format!("matches!({}, {})", subject.text(), patterns.join(" | ")),
        };
        tests.into_iter().map(condition).collect()
    }

    fn lexeme_patterns(&self, lexemes: &[TokenId]) -> Vec<String> {
        lexemes.iter().map(|&lexeme| self.names.lexemes[lexeme].clone()).collect()
    }

    fn block(&self, from: StateId, effect: &Effect, next: Next) -> Block {
        let exit = match next {
            Next::State(target) => Exit::Goto(NodeId::new(target.index())),
            Next::Accept => Exit::Accept,
            Next::Fail(_) => Exit::Fail,
        };
        Block { statements: self.statements.of(from, effect, next), exit }
    }
}

/// Frames as numbers and ranges.
fn frame_patterns(frames: &[FrameId]) -> Vec<String> {
    let mut numbers: Vec<_> = frames.iter().map(|frame| frame.index()).collect();
    numbers.sort_unstable();
    let run = |run: &[usize]| match *run {
        [first, _, .., last] => vec![format!("{first}..={last}")],
        _ => run.iter().map(usize::to_string).collect(),
    };
    numbers.chunk_by(|a, b| a + 1 == *b).flat_map(run).collect()
}
