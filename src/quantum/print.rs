//! Equations as text.

use super::{Branch, Factor, Position, System, Variable};
use crate::grammar::{Grammar, RuleId, Symbol};
use crate::support::id::{HashSet, IdVec};

/// An equation longer than this gets a line for each term.
const LINE_WIDTH: usize = 100;

pub(crate) struct Printer<'a> {
    grammar: &'a Grammar,
    finish_names: IdVec<RuleId, String>,
    start_names: Vec<String>,
}

impl<'a> Printer<'a> {
    pub(crate) fn new(grammar: &'a Grammar) -> Self {
        let rules = grammar.rules.iter().map(|rule| rule.name.clone());
        let tokens = grammar.tokens.iter().filter_map(|token| token.name.clone());
        let actions = grammar.actions.iter().map(|action| action.name.clone());
        let mut taken: HashSet<String> = rules.chain(tokens).chain(actions).collect();
        let mut fresh = |mut name: String| {
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            name
        };
        let finish_names =
            grammar.rules.iter().map(|rule| fresh(format!("{}F", rule.name))).collect();
        let start_names = match grammar.starts[..] {
            [_] => vec![fresh("start".to_owned())],
            _ => grammar
                .starts
                .iter()
                .map(|&rule| fresh(format!("start_{}", grammar.rules[rule].name)))
                .collect(),
        };
        Self { grammar, finish_names, start_names }
    }

    pub(crate) fn name(&self, variable: Variable) -> &str {
        match variable {
            Variable::Rule(rule) => &self.grammar.rules[rule].name,
            Variable::Finish(rule) => &self.finish_names[rule],
            Variable::Start(rule) => {
                let index = self.grammar.starts.iter().position(|&start| start == rule);
                &self.start_names[index.unwrap_or(0)]
            }
        }
    }

    /// Every equation, each starting on a new line.
    pub(crate) fn system(&self, system: &System) -> String {
        let equation = |&variable: &Variable| self.equation(system, variable, LINE_WIDTH) + "\n";
        system.equations.keys().map(equation).collect()
    }

    /// One equation: on one line if it fits `width`, else with a line for each term.
    pub(crate) fn equation(&self, system: &System, variable: Variable, width: usize) -> String {
        let name = self.name(variable);
        let terms = self.terms(system, system.equations[&variable]);
        let line = format!("{name} = {}", terms.join(" + "));
        if line.chars().count() <= width {
            return line;
        }
        let separator = format!("\n{} + ", " ".repeat(name.chars().count()));
        format!("{name} = {}", terms.join(&separator))
    }

    /// The products of the sum at `position`.
    pub(crate) fn terms(&self, system: &System, position: Position) -> Vec<String> {
        match &system.positions[position][..] {
            [] => vec!["0".to_owned()],
            branches => branches.iter().map(|&branch| self.product(system, branch)).collect(),
        }
    }

    pub(crate) fn product(&self, system: &System, branch: Branch) -> String {
        self.product_with(system, branch, |branch| self.factor(branch.factor))
    }

    /// A product in which `word` spells the factor of each branch.
    pub(crate) fn product_with(
        &self,
        system: &System,
        branch: Branch,
        word: impl Fn(Branch) -> String,
    ) -> String {
        enum Part {
            Branch(Branch),
            Text(&'static str),
        }
        let at_start = |text: &str| text.is_empty() || text.ends_with('(') || text.ends_with(" + ");
        let mut text = String::new();
        let mut work = vec![Part::Branch(branch)];
        while let Some(part) = work.pop() {
            let branch = match part {
                Part::Branch(branch) => branch,
                Part::Text(part) => {
                    text.push_str(part);
                    continue;
                }
            };
            let word = word(branch);
            if word.is_empty() && branch.rest.is_none() && at_start(&text) {
                text.push('1');
            } else if !word.is_empty() && !at_start(&text) {
                text.push(' ');
            }
            text.push_str(&word);
            match branch.rest.map_or(&[][..], |rest| &system.positions[rest]) {
                [] => {}
                [only] => work.push(Part::Branch(*only)),
                [first, others @ ..] => {
                    text.push_str(" (");
                    work.push(Part::Text(")"));
                    for &other in others.iter().rev() {
                        work.extend([Part::Branch(other), Part::Text(" + ")]);
                    }
                    work.push(Part::Branch(*first));
                }
            }
        }
        text
    }

    /// Empty for the end of a term that has no action there.
    pub(crate) fn factor(&self, factor: Factor) -> String {
        match factor {
            Factor::Token(token) => self.grammar.token_text(token),
            Factor::Action(action) => self.grammar.actions[action].name.clone(),
            Factor::Open(bracket) => format!("<{bracket}|"),
            Factor::Close(bracket) => format!("|{bracket}>"),
            Factor::Variable(variable) => self.name(variable).to_owned(),
            Factor::End(term) => {
                let ending = self.grammar.terms[term].split_ending().1.iter();
                let names = ending.filter_map(|&symbol| match symbol {
                    Symbol::Action(action) => Some(self.grammar.actions[action].name.as_str()),
                    _ => None,
                });
                names.collect::<Vec<_>>().join(" ")
            }
        }
    }
}
