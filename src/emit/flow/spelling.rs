//! Steps, patterns and conditions in Rust, with the grammar's names.

use super::comment::Comments;
use super::lookup::{Axis, LookupId};
use super::lower::Tables;
use super::node::{Arm, Case, Subject};
use super::step::{Operand, Signature, Step, Value};
use crate::emit::Module;
use crate::emit::rust::syntax::Statement;
use crate::grammar::TokenId;
use crate::machine::{FrameId, StateId};
use crate::support::id::IdVec;

/// How many of the lexemes or frames behind an arm of a switch its note shows.
const NOTED: usize = 3;

pub(super) struct Speller<'a> {
    pub(super) module: &'a Module<'a>,
    pub(super) tables: Tables,
    pub(super) lookup_names: IdVec<LookupId, String>,
    comments: Comments<'a>,
    is_cut: bool,
}

impl<'a> Speller<'a> {
    pub(super) fn new(module: &'a Module, mut tables: Tables, is_cut: bool) -> Self {
        let mut lookup_names = IdVec::new();
        for lookup in tables.lookups.0.iter() {
            let kind = lookup.sample().map_or("", |value| kind(value).0);
            let axis = if lookup.axis == Axis::Lexeme { "lexeme" } else { "frame" };
            lookup_names.push(tables.namespace.name(&format!("{kind}_by_{axis}")));
        }
        Self { module, tables, lookup_names, comments: Comments::new(module), is_cut }
    }

    pub(super) fn comment(&self, state: StateId) -> Statement {
        Statement::Comment(self.comments.state(state))
    }

    /// In a cut machine a step is a function of the pieces' module, and elsewhere a method.
    pub(super) fn step(&self, step: Step) -> Statement {
        let root = if self.is_cut { "super::" } else { "" };
        let arguments = match step {
            Step::Shift => String::new(),
            Step::Call(call) => format!("Call::{}", self.module.names.machine.calls[call]),
            Step::Pop(count) => count.to_string(),
            Step::Apply(_, Operand::Constant(value)) => self.value(value),
            Step::Apply(_, Operand::Lookup(id)) => {
                format!("{}{}", self.lookup_names[id], index(self.tables.lookups.0[id].axis))
            }
            Step::Read(state) | Step::Next(state) => {
                format!("{}, {root}{}", self.state(state), self.module.readers.name(state))
            }
        };

        let Signature { name, can_fail, .. } = step.signature();
        let check = if can_fail { "?" } else { "" };
        Statement::Simple(match step {
            _ if !self.is_cut || !step.is_outlined() => format!("m.{name}({arguments}){check}"),
            Step::Shift => format!("{name}(m)"),
            _ => format!("{name}(m, {arguments}){check}"),
        })
    }

    pub(super) fn value(&self, value: Value) -> String {
        let names = &self.module.names;
        match value {
            Value::Action(action) => format!("Action::{}", names.actions[action]),
            Value::Term(term) => format!("Term::{}", names.machine.terms[term]),
            Value::Ending(action, term) => {
                format!("{}, {}", self.value(Value::Action(action)), self.value(Value::Term(term)))
            }
            Value::Frame(frame) => names.frame(frame),
        }
    }

    fn state(&self, state: StateId) -> String {
        format!("State::{}", self.module.names.machine.states[state])
    }

    pub(super) fn frames(&self, frames: &[FrameId]) -> Vec<String> {
        frames.iter().map(|&frame| self.module.names.frame(frame)).collect()
    }

    pub(super) fn lexemes(&self, lexemes: &[TokenId]) -> Vec<String> {
        lexemes.iter().map(|&lexeme| self.module.names.lexemes[lexeme].clone()).collect()
    }

    pub(super) fn expect(&self, lexeme: TokenId) -> Statement {
        Statement::Simple(format!("m.expect({})?", self.module.names.lexemes[lexeme]))
    }

    pub(super) fn condition(&self, case: &Case) -> String {
        let test = |subject, choices: Vec<String>| match &choices[..] {
            [] => None,
            [only] => Some(format!("{subject} == {only}")),
            _ => Some(format!("matches!({subject}, {})", choices.join(" | "))),
        };
        let frame = test("m.top", self.frames(&case.frames));
        let lexeme = test("m.look", self.lexemes(&case.lexemes));
        frame.into_iter().chain(lexeme).collect::<Vec<_>>().join(" && ")
    }

    /// What a `match` on these arms looks at, and the words of each arm's pattern.
    pub(super) fn patterns(&self, subject: Subject, arms: &[Arm]) -> (String, Vec<Vec<String>>) {
        let numbered = |subject: String, pattern: fn(&String) -> String| {
            let own = arms[..arms.len() - 1].iter().map(|arm| arm.constant.as_ref().map(pattern));
            (subject, own.chain([None]).map(alternatives).collect())
        };
        let some = |constant: &String| format!("Some({constant})");
        match subject {
            Subject::Cases => self.case_patterns(arms),
            Subject::Switch(id) => {
                let switch = &self.tables.switches.tables[id];
                let frame = if switch.by_frame { index(Axis::Frame) } else { "" };
                let lexeme = if switch.by_lexeme { index(Axis::Lexeme) } else { "" };
                numbered(format!("{}{frame}{lexeme}", switch.name), String::clone)
            }
            Subject::Trial(state) => numbered(format!("m.trial({})?", self.state(state)), some),
            Subject::Fork(state) => numbered(format!("m.fork({})?", self.state(state)), some),
            Subject::Start => numbered("start".to_owned(), String::clone),
        }
    }

    fn case_patterns(&self, arms: &[Arm]) -> (String, Vec<Vec<String>>) {
        let cases = || arms.iter().flat_map(|arm| &arm.cases);
        let has_frames = cases().any(|case| !case.frames.is_empty());
        let has_lexemes = cases().any(|case| !case.lexemes.is_empty());
        let subject = match (has_frames, has_lexemes) {
            (true, true) => "(m.top, m.look)",
            (true, false) => "m.top",
            (false, _) => "m.look",
        };

        let choices = |case: &Case| {
            let (frames, lexemes) = (self.frames(&case.frames), self.lexemes(&case.lexemes));
            let either = |choices| alternatives(choices).join(" ");
            match has_frames && has_lexemes {
                true => vec![format!("({}, {})", either(frames), either(lexemes))],
                false => [frames, lexemes].concat(),
            }
        };
        let pattern = |arm: &Arm| alternatives(arm.cases.iter().flat_map(choices));
        (subject.to_owned(), arms.iter().map(pattern).collect())
    }

    /// The term that an arm's only frame waits in, or else some of what a constant stands for.
    pub(super) fn note(&self, arm: &Arm) -> Option<String> {
        let frames: Vec<_> = arm.cases.iter().flat_map(|case| case.frames.clone()).collect();
        let lexemes: Vec<_> = arm.cases.iter().flat_map(|case| case.lexemes.clone()).collect();
        if let ([_], &[frame]) = (&arm.cases[..], &frames[..]) {
            return self.comments.frame(frame);
        }

        arm.constant.as_ref()?;
        let names = &self.module.names;
        let shown: Vec<&str> = match lexemes.is_empty() {
            true => frames.iter().map(|&frame| names.machine.frames[frame].as_str()).collect(),
            false => lexemes.iter().map(|&lexeme| names.lexemes[lexeme].as_str()).collect(),
        };
        let more = if shown.len() > NOTED { ", …" } else { "" };
        (shown.len() > 1).then(|| shown[..shown.len().min(NOTED)].join(", ") + more)
    }
}

/// The words of the pattern that matches any of `choices`; with none, anything.
fn alternatives(choices: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut choices = choices.into_iter();
    let first = choices.next().unwrap_or_else(|| "_".to_owned());
    [first].into_iter().chain(choices.map(|choice| format!("| {choice}"))).collect()
}

/// The word for a kind of value, and its type.
pub(super) fn kind(value: Value) -> (&'static str, &'static str) {
    match value {
        Value::Action(_) => ("action", "Action"),
        Value::Term(_) => ("term", "Term"),
        Value::Ending(..) => ("ending", "(Action, Term)"),
        Value::Frame(_) => ("frame", "Frame"),
    }
}

fn index(axis: Axis) -> &'static str {
    match axis {
        Axis::Lexeme => "[m.ahead()]",
        Axis::Frame => "[m.context()]",
    }
}
