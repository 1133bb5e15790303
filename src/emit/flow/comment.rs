//! What states and frames stand for, in the grammar's terms.
//!
//! A state that is a whole equation shows it as `qg explain` does, but with each bracket named
//! after the frame that holds it: `EF = |AfterB> y6 EF + b <AfterB| E`. A bracket that no frame
//! holds needs no code, and is left out. Anything else shows its place in a term: `E b • E`.

use crate::emit::Module;
use crate::emit::rust::machine_names::{Dot, origins};
use crate::emit::rust::text::inert;
use crate::grammar::{RuleId, Symbol};
use crate::machine::{FrameId, Origin, StateId};
use crate::quantum::{Bracket, Branch, Factor, Position, Printer, Variable};
use crate::support::id::{HashMap, IdVec};

/// More terms of an equation than a comment has room for.
const MAX_TERMS: usize = 40;
/// How many symbols are shown on either side of a dot.
const MAX_SYMBOLS: usize = 6;

pub(super) struct Comments<'a> {
    module: &'a Module<'a>,
    printer: Printer<'a>,
    origins: IdVec<StateId, Origin>,
    /// The first frame that returns to each position.
    resumers: HashMap<Position, FrameId>,
    /// The position that each bracket around a rule returns to.
    returns: HashMap<(RuleId, Bracket), Position>,
}

impl<'a> Comments<'a> {
    pub(super) fn new(module: &'a Module) -> Self {
        let compiled = module.compiled;
        let mut resumers = HashMap::default();
        for (id, frame) in compiled.machine.frames.entries().rev() {
            resumers.extend(frame.resumes.iter().map(|&position| (position, id)));
        }

        let quantum = &compiled.analysis.quantum;
        let mut returns = HashMap::default();
        for (&variable, &root) in &quantum.equations {
            for branch in &quantum.positions[root] {
                if let (Variable::Finish(rule), Factor::Close(bracket), Some(rest)) =
                    (variable, branch.factor, branch.rest)
                {
                    returns.insert((rule, bracket), rest);
                }
            }
        }

        let printer = Printer::new(compiled.grammar());
        Self { module, printer, origins: origins(compiled), resumers, returns }
    }

    /// The phrases of the comment on a state.
    pub(super) fn state(&self, state: StateId) -> Vec<String> {
        match self.origins[state] {
            Origin::Start(_) => Vec::new(),
            Origin::Rule(rule) => self.equation(Variable::Rule(rule)),
            Origin::Finish(rule) => self.equation(Variable::Finish(rule)),
            Origin::Resume(_, position) | Origin::Within(position) => {
                Vec::from_iter(Dot::at(self.module.compiled, position).map(|dot| self.dotted(dot)))
            }
        }
    }

    /// `None` for the frame of an entry point.
    pub(super) fn frame(&self, frame: FrameId) -> Option<String> {
        Dot::of_frame(self.module.compiled, frame).map(|dot| self.dotted(dot))
    }

    fn equation(&self, variable: Variable) -> Vec<String> {
        let quantum = &self.module.compiled.analysis.quantum;
        let term = |(index, &branch): (usize, &Branch)| {
            let product = self.printer.product_with(quantum, branch, |it| self.word(it));
            match index {
                0 => inert(&format!("{} = {product}", self.printer.name(variable))),
                _ => inert(&format!("+ {product}")),
            }
        };
        let branches = &quantum.positions[quantum.equations[&variable]];
        branches.iter().take(MAX_TERMS).enumerate().map(term).collect()
    }

    fn word(&self, branch: Branch) -> String {
        let quantum = &self.module.compiled.analysis.quantum;
        let frame_at = |position: &Position| {
            self.resumers.get(position).map(|&it| &self.module.names.machine.frames[it])
        };
        let word = match (branch.factor, branch.rest) {
            (Factor::Open(bracket), Some(rest)) => match quantum.positions[rest][0].factor {
                Factor::Variable(Variable::Rule(rule)) => {
                    let frame = self.returns.get(&(rule, bracket)).and_then(frame_at);
                    frame.map(|frame| format!("<{frame}|"))
                }
                _ => None,
            },
            (Factor::Close(_), Some(rest)) => frame_at(&rest).map(|frame| format!("|{frame}>")),
            (Factor::Close(_), None) => Some("$".to_owned()),
            (factor, _) => Some(self.printer.factor(factor)),
        };
        word.unwrap_or_default()
    }

    fn dotted(&self, dot: Dot) -> String {
        let grammar = self.module.compiled.grammar();
        let body = &grammar.terms[dot.term].body;
        let (behind, ahead) = body.split_at(dot.behind.min(body.len()));
        let text = |symbols: &[Symbol]| {
            grammar.symbols_text(symbols.iter().copied().filter(|symbol| !symbol.is_action()))
        };

        let (hidden, behind) = behind.split_at(behind.len().saturating_sub(MAX_SYMBOLS));
        let (ahead, beyond) = ahead.split_at(ahead.len().min(MAX_SYMBOLS));
        let more =
            |symbols: &[Symbol]| if symbols.iter().all(|it| it.is_action()) { "" } else { "…" };
        let text = format!("{} {} • {} {}", more(hidden), text(behind), text(ahead), more(beyond));
        inert(text.trim())
    }
}
