//! What hover says of rules and actions. It needs the grammar, but not its machine.

use std::collections::BTreeMap;

use crate::front::type_text;
use crate::grammar::sets::Sets;
use crate::grammar::values::Method;
use crate::grammar::{Grammar, RuleId, RuleKind, Symbol};
use crate::quantum::{Printer, System, Variable, quantise};

/// How many tokens of a set or a sentence are shown.
const MAX_TOKENS: usize = 60;
/// How many terms of an equation are shown.
const MAX_TERMS: usize = 24;
/// How many instances of a rule with parameters are shown.
const MAX_INSTANCES: usize = 3;
const WIDTH: usize = 80;

/// Markdown for each `rule` and `@action`.
pub(super) type Facts = BTreeMap<String, String>;

pub(super) fn facts(grammar: &Grammar) -> Facts {
    let (sets, printer) = (Sets::new(grammar), Printer::new(grammar));
    let teller = Teller { grammar, sets, printer, quantum: quantise(grammar) };

    let mut paragraphs: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for (id, rule) in grammar.rules.entries() {
        if rule.kind == RuleKind::Named && !rule.terms.is_empty() {
            let name = rule.written.split('(').next().unwrap_or_default();
            let told = paragraphs.entry(name.to_owned()).or_default();
            if name == rule.written {
                told.push(teller.rule(id));
            } else if told.len() < MAX_INSTANCES {
                told.push(format!("As {}:\n\n{}", code(&rule.written), teller.rule(id)));
            }
        }
    }

    for method in grammar.values.iter().flat_map(|values| values.methods.iter()) {
        let name = format!("@{}", grammar.actions[method.action].name);
        paragraphs.entry(name).or_default().push(teller.method(method));
    }
    paragraphs.into_iter().map(|(name, told)| (name, told.join("\n\n"))).collect()
}

struct Teller<'a> {
    grammar: &'a Grammar,
    sets: Sets,
    printer: Printer<'a>,
    quantum: System,
}

impl Teller<'_> {
    fn rule(&self, rule: RuleId) -> String {
        let grammar = self.grammar;
        let value = grammar.values.as_ref().and_then(|values| values.rule_types[rule].as_ref());
        let value = value.map_or("none".to_owned(), |it| code(&type_text(grammar, it)));

        let empty = self.sets.is_nullable(Symbol::Rule(rule)).then(|| "ε".to_owned());
        let first = self.sets.first[rule].iter().map(|token| grammar.token_text(token));
        let first = code(&abridged(empty.into_iter().chain(first)));

        let variables = [Variable::Rule(rule), Variable::Finish(rule)].into_iter();
        let equations: Vec<_> = variables.filter_map(|it| self.equation(it)).collect();
        format!(
            "- Value: {value}\n- FIRST: {first}\n- A shortest sentence: {}\n\n{}",
            code(&self.shortest_sentence(rule)),
            block(&equations.join("\n")),
        )
    }

    fn equation(&self, variable: Variable) -> Option<String> {
        self.quantum.equations.get(&variable)?;
        let equation = self.printer.equation(&self.quantum, variable, WIDTH);
        let lines: Vec<_> = equation.lines().collect();
        Some(match lines.len().saturating_sub(MAX_TERMS) {
            0 => equation,
            more => format!("{}\n  … and {more} more terms", lines[..MAX_TERMS].join("\n")),
        })
    }

    fn shortest_sentence(&self, rule: RuleId) -> String {
        if self.sets.is_nullable(Symbol::Rule(rule)) {
            return "ε".to_owned();
        }
        let mut work = vec![Symbol::Rule(rule)];
        abridged(std::iter::from_fn(|| {
            loop {
                match work.pop()? {
                    Symbol::Token(token) => return Some(self.grammar.token_text(token)),
                    symbol @ Symbol::Rule(rule) if !self.sets.is_nullable(symbol) => {
                        let (_, term) = self.sets.shortest[rule]?;
                        work.extend(self.grammar.terms[term].inputs().rev());
                    }
                    _ => {}
                }
            }
        }))
    }

    fn method(&self, method: &Method) -> String {
        let text = |of| type_text(self.grammar, of);
        let borrow = if method.borrows { "&" } else { "" };
        let parameters =
            method.parameters.iter().map(|(name, of)| format!("{name}: {borrow}{}", text(of)));
        let result = method.result.as_ref().map_or(String::new(), |of| format!(" -> {}", text(of)));
        block(&format!("{}({}){result}", method.name, parameters.collect::<Vec<_>>().join(", ")))
    }
}

fn abridged(words: impl Iterator<Item = String>) -> String {
    let mut words: Vec<_> = words.take(MAX_TOKENS + 1).collect();
    if let Some(excess) = words.get_mut(MAX_TOKENS) {
        *excess = "…".to_owned();
    }
    words.join(" ")
}

/// More backticks than the text has in a row, and at least `least`.
fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

/// The text neither starts nor ends with a backtick, as a literal has its quotes.
fn code(text: &str) -> String {
    format!("{0}{text}{0}", fence(text, 1))
}

pub(super) fn block(text: &str) -> String {
    format!("{0}qg\n{text}\n{0}", fence(text, 3))
}
