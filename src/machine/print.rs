//! The machine as text: for each state a table of input, stack context, stack writes, actions
//! and next state.

use super::{Effect, Event, FrameId, Gap, Key, Machine, Move, Next, Origin, StateId, Test};
use crate::analysis::determinise::Analysis;
use crate::quantum::{Branch, Factor, Position, Printer, Variable};
use crate::support::id::{HashMap, Id, IdVec, IndexMap};

pub(crate) struct MachinePrinter<'a> {
    pub(crate) machine: &'a Machine,
    analysis: &'a Analysis,
    printer: Printer<'a>,
    /// Unique. A state that stands for a whole equation has that equation's name.
    pub(crate) names: IdVec<StateId, String>,
    /// The states that only one other leads to, which show as part of its rows.
    folded: IdVec<StateId, bool>,
    /// The branch of `NF` that each return position follows.
    closes: HashMap<Position, (Variable, Branch)>,
}

/// One way through a state, and through the states folded into it.
#[derive(Clone)]
pub(crate) struct Row {
    pub(crate) input: String,
    pub(crate) context: String,
    pub(crate) writes: String,
    pub(crate) actions: String,
    pub(crate) next: Next,
}

pub(crate) const HEADINGS: [&str; 5] =
    ["Input", "Stack context", "Stack writes", "Actions", "Next state"];

#[derive(Clone)]
struct Walk {
    input: Vec<String>,
    /// What is known of the lexeme that is not read yet.
    looking_at: Option<String>,
    context: Vec<FrameId>,
    effect: Effect,
}

impl<'a> MachinePrinter<'a> {
    pub(crate) fn new(machine: &'a Machine, analysis: &'a Analysis) -> Self {
        let Analysis { grammar, quantum, paths, .. } = analysis;
        let printer = Printer::new(grammar);
        let mut entries: IdVec<StateId, Vec<(StateId, Move)>> =
            IdVec::filled(Vec::new(), machine.states.len());
        for (id, state) in machine.states.entries() {
            for taken in state.moves() {
                if let Some(target) = taken.target()
                    && entries[target].len() < 2
                    && !entries[target].contains(&(id, taken))
                {
                    entries[target].push((id, taken));
                }
            }
        }
        let is_folded = |(id, state): (StateId, &super::State)| match entries[id][..] {
            [(from, taken)]
                if from < id && state.test == Test::Lexeme && !machine.starts.contains(&id) =>
            {
                let is_plain = matches!(state.origin, Origin::Within(_)) && state.arms.len() == 1;
                is_plain
                    || (machine.states[from].test == Test::Frame
                        && machine.effects[taken.effect].events.is_empty())
            }
            _ => false,
        };
        let mut folded: IdVec<StateId, bool> = machine.states.entries().map(is_folded).collect();
        machine
            .frames
            .iter()
            .filter_map(|frame| frame.recovery)
            .for_each(|state| folded[state] = false);

        let stem = |origin| match origin {
            Origin::Start(rule) => printer.name(Variable::Start(rule)).to_owned(),
            Origin::Rule(rule) => printer.name(Variable::Rule(rule)).to_owned(),
            Origin::Finish(rule) | Origin::Resume(rule, _) => {
                printer.name(Variable::Finish(rule)).to_owned()
            }
            Origin::Within(position) => match paths.places[position].term {
                Some(term) => grammar.rules[grammar.terms[term].rule].name.clone(),
                None => "start".to_owned(),
            },
        };
        let mut order: Vec<_> = machine.states.entries().collect();
        order.sort_by_key(|&(id, state)| {
            (folded[id], matches!(state.origin, Origin::Resume(..) | Origin::Within(_)))
        });
        let mut names = IdVec::filled(String::new(), order.len());
        let mut uses: HashMap<String, usize> = HashMap::default();
        for (id, state) in order {
            let stem = stem(state.origin);
            let mut name = stem.clone();
            while uses.contains_key(&name) {
                let count = uses.entry(stem.clone()).or_default();
                *count += 1;
                name = format!("{stem}_{}", *count + 1);
            }
            uses.insert(name.clone(), 0);
            names[id] = name;
        }
        let mut closes = HashMap::default();
        for (&variable, &root) in &quantum.equations {
            let branches = quantum.positions[root]
                .iter()
                .filter(|branch| matches!(branch.factor, Factor::Close(_)));
            closes.extend(branches.filter_map(|&branch| Some((branch.rest?, (variable, branch)))));
        }
        Self { machine, analysis, printer, names, folded, closes }
    }

    /// The states that have a table of their own.
    pub(crate) fn shown(&self) -> impl Iterator<Item = StateId> {
        self.machine.states.ids().filter(|&id| !self.folded[id])
    }

    /// The terms of the quantum grammar that a state stands for.
    pub(crate) fn terms(&self, state: StateId) -> Vec<String> {
        let quantum = &self.analysis.quantum;
        let position = match self.machine.states[state].origin {
            Origin::Start(rule) => quantum.equations[&Variable::Start(rule)],
            Origin::Rule(rule) => quantum.equations[&Variable::Rule(rule)],
            Origin::Finish(rule) => quantum.equations[&Variable::Finish(rule)],
            Origin::Within(position) => position,
            Origin::Resume(rule, position) => {
                let branches = &quantum.positions[quantum.equations[&Variable::Finish(rule)]];
                let applies = |branch: &&Branch| match (branch.factor, branch.rest) {
                    (Factor::Close(_), None) => position.index() >= quantum.positions.len(),
                    (Factor::Close(_), Some(rest)) => rest == position,
                    _ => true,
                };
                return branches
                    .iter()
                    .filter(applies)
                    .map(|&branch| self.printer.product(quantum, branch))
                    .collect();
            }
        };
        self.printer.terms(quantum, position)
    }

    /// What a frame stands for: the terms of `NF` that its brackets resume.
    pub(crate) fn frame_text(&self, frame: FrameId) -> String {
        let resume = |position| match self.closes.get(position) {
            Some(&(variable, branch)) => {
                format!("{} in {}", self.printer.factor(branch.factor), self.printer.name(variable))
            }
            None => "the end of the input".to_owned(),
        };
        self.machine.frames[frame].resumes.iter().map(resume).collect::<Vec<_>>().join(", ")
    }

    pub(crate) fn next_name(&self, next: Next) -> &str {
        match next {
            Next::State(state) => &self.names[state],
            Next::Accept => "accept",
            Next::Fail(_) => "error",
        }
    }

    /// A lexeme that is looked at but not read is in parentheses. Plain errors have no row.
    pub(crate) fn rows(&self, state: StateId) -> Vec<Row> {
        let walk = Walk {
            input: Vec::new(),
            looking_at: None,
            context: Vec::new(),
            effect: Effect::default(),
        };
        let mut work = self.branches(state, walk);
        let mut rows = Vec::new();
        while let Some((walk, next)) = work.pop() {
            match next {
                Next::State(inner) if self.folded[inner] => {
                    work.append(&mut self.branches(inner, walk))
                }
                Next::Fail(_) if walk.looking_at.as_deref() == Some("other") => {}
                _ => rows.push(self.row(walk, next)),
            }
        }
        rows
    }

    /// The moves of one state, last first.
    fn branches(&self, id: StateId, before: Walk) -> Vec<(Walk, Next)> {
        let state = &self.machine.states[id];
        let mut groups: IndexMap<Move, Vec<Key>> = IndexMap::default();
        state.arms.iter().for_each(|&(key, taken)| groups.entry(taken).or_default().push(key));
        if state.test == Test::Lexeme {
            groups.shift_remove(&state.otherwise);
            if state.arms.is_empty() || !matches!(state.otherwise.next, Next::Fail(_)) {
                groups.insert(state.otherwise, Vec::new());
            }
        }
        // The last one is no copy, which keeps a long chain of single moves cheap.
        let walks = std::iter::repeat_n(before, groups.len());
        let branch = |((taken, keys), mut walk): ((Move, Vec<Key>), Walk)| {
            let lexeme = |key: &Key| match *key {
                Key::Lexeme(lexeme) => Some(self.analysis.grammar.token_text(lexeme)),
                _ => None,
            };
            let lexemes: Vec<_> = keys.iter().filter_map(lexeme).collect();
            match state.test {
                Test::Lexeme if state.arms.is_empty() => {}
                Test::Lexeme if keys.is_empty() => walk.looking_at = Some("other".to_owned()),
                Test::Lexeme => walk.looking_at = Some(lexemes.join(", ")),
                Test::Frame => walk.context = keys.iter().filter_map(|key| key.frame()).collect(),
                Test::Fork => walk.looking_at = Some("fork".to_owned()),
                Test::Trial(distance) => {
                    walk.looking_at = Some(format!("by {distance} tokens of lookahead"))
                }
            }
            let effect = &self.machine.effects[taken.effect];
            if effect.gap == Some(Gap::Tight) {
                walk.looking_at.iter_mut().for_each(|lexeme| lexeme.insert_str(0, "tight: "));
            }
            if effect.shifts() {
                walk.input.extend(walk.looking_at.take());
            }
            walk.effect = walk.effect.then(effect);
            (walk, taken.next)
        };
        groups.into_iter().rev().zip(walks).map(branch).collect()
    }

    fn row(&self, walk: Walk, next: Next) -> Row {
        let Walk { mut input, looking_at, context, effect } = walk;
        input.extend(looking_at.map(|lexeme| format!("({lexeme})")));
        let open = |frame: &FrameId| format!("<{frame}|");
        let pops = (0..effect.pops).map(|_| "pop".to_owned());
        let action = |event: &Event| match *event {
            Event::Emit(action) => Some(self.analysis.grammar.actions[action].name.clone()),
            _ => None,
        };
        let cell = |words: Vec<String>, separator| {
            if words.is_empty() { "-".to_owned() } else { words.join(separator) }
        };
        Row {
            input: cell(input, " "),
            context: cell(context.iter().map(open).collect(), ", "),
            writes: cell(pops.chain(effect.pushes.iter().map(open)).collect(), " "),
            actions: cell(effect.events.iter().filter_map(action).collect(), " "),
            next,
        }
    }

    pub(crate) fn text(&self) -> String {
        let mut text = String::new();
        for state in self.shown() {
            let mut table = vec![HEADINGS.map(str::to_owned).to_vec()];
            for Row { input, context, writes, actions, next } in self.rows(state) {
                table.push(vec![input, context, writes, actions, self.next_name(next).to_owned()]);
            }
            text += &format!("{}:\n{}\n", self.names[state], columns(&table, "  "));
        }
        text += "Frames:\n";
        for frame in self.machine.frames.ids() {
            text += &format!("  <{frame}|  resumes {}\n", self.frame_text(frame));
        }
        text
    }
}

/// A cell wider than this pushes its own row out, and no other.
const MAX_COLUMN: usize = 40;

/// Lines of cells, lined up.
pub(crate) fn columns(rows: &[Vec<String>], indent: &str) -> String {
    let width = |column: usize| {
        let widths = rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count());
        widths.filter(|&width| width <= MAX_COLUMN).max().unwrap_or(0)
    };
    let widths: Vec<_> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells: String =
            row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:width$}  ")).collect();
        format!("{indent}{}\n", cells.trim_end())
    };
    rows.iter().map(line).collect()
}
