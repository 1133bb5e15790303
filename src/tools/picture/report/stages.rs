//! The four stages side by side, rule by rule.

use super::html::{Anchor, MAX_UNFOLDED, Section, fold, related};
use super::index::Index;
use crate::grammar::RuleId;
use crate::quantum::{Branch, Factor, System, Variable, bracket, chop, factor, simplify};
use crate::support::id::{IdVec, IndexSet};
use crate::tools::picture::markup::escape;

pub(super) fn section(index: &Index) -> Section {
    let grammar = index.grammar;
    let factored = factor(grammar);
    let bracketed = bracket(&factored, grammar);
    let chopped = chop(&bracketed);
    let quantum = simplify(chopped.clone());
    let stages = [
        ("Factored", factored),
        ("Bracketed", bracketed),
        ("Chopped", chopped),
        ("Quantum", quantum),
    ];
    let mut frames: IdVec<RuleId, IndexSet<_>> =
        IdVec::filled(IndexSet::default(), grammar.rules.len());
    for (frame, resumes) in super::states::returns(index).entries() {
        for &(variable, _) in resumes {
            if let Variable::Finish(rule) = variable {
                frames[rule].insert(frame);
            }
        }
    }
    let rules = || (grammar.rules.entries()).filter(|(_, rule)| !rule.terms.is_empty());
    let size = rules().count();
    let mut body = "<p>Terms share their prefixes; brackets go round each call; each rule N is \
                    chopped into N and NF, “an N was just read”; and N = N + … loses its N.</p>\n"
        .to_owned();
    for (id, rule) in rules() {
        let mut entry = "<div class=\"stages\">\n".to_owned();
        for (title, system) in &stages {
            let variables = [Variable::Start, Variable::Rule, Variable::Finish];
            let equations = variables.map(|variable| equation(index, system, variable(id)));
            entry += &format!("<div><h3>{title}</h3>{}</div>\n", equations.concat());
        }
        let relatives = &index.rules[id];
        let contexts = relatives.contexts.iter().map(|&it| index.context_link(it));
        let states = relatives.states.iter().map(|&it| index.state_link(it));
        let frames = frames[id].iter().copied().map(super::index::frame_link);
        entry += "</div>\n";
        entry += &related("Rule", index.diagram_link(id));
        entry += &related("Contexts", contexts);
        entry += &related("States", states);
        entry += &related("Frames", frames);
        let mut summary = escape(&rule.name);
        if rule.written != rule.name {
            summary += &format!(" <small>{}</small>", escape(&rule.written));
        }
        body += &fold(Anchor::Equations(id), size <= MAX_UNFOLDED, &summary, &entry);
    }
    Section { title: "Stages", size, body }
}

/// An equation with a line for each product, or nothing if the stage does not have it.
fn equation(index: &Index, system: &System, variable: Variable) -> String {
    let Some(&root) = system.equations.get(&variable) else {
        return String::new();
    };
    let products: String = match &system.positions[root][..] {
        [] => "<li>0".to_owned(),
        branches => (branches.iter())
            .map(|&branch| format!("<li>{}", product(index, system, branch)))
            .collect(),
    };
    let name = escape(index.printer.name(variable));
    format!("<b>{name}</b><ul>{products}</ul>")
}

/// As `Printer::product`, but with rules linked and actions marked: a rule and an action may
/// share a name, so the plain text cannot tell them apart.
fn product(index: &Index, system: &System, branch: Branch) -> String {
    enum Part {
        /// A branch, and whether it begins its product.
        Branch(Branch, bool),
        Text(&'static str),
    }
    let mut markup = String::new();
    let mut work = vec![Part::Branch(branch, true)];
    while let Some(part) = work.pop() {
        let (branch, is_first) = match part {
            Part::Branch(branch, is_first) => (branch, is_first),
            Part::Text(text) => {
                markup += text;
                continue;
            }
        };
        let word = index.printer.factor(branch.factor);
        if !is_first && !word.is_empty() {
            markup.push(' ');
        }
        markup += &match branch.factor {
            _ if word.is_empty() && is_first && branch.rest.is_none() => "1".to_owned(),
            _ if word.is_empty() => String::new(),
            Factor::Variable(variable) => index.variable_link(variable),
            Factor::Action(_) | Factor::End(_) => format!("<em>{}</em>", escape(&word)),
            Factor::Open(_) | Factor::Close(_) => format!("<var>{}</var>", escape(&word)),
            Factor::Token(_) => escape(&word),
        };
        match branch.rest.map_or(&[][..], |rest| &system.positions[rest]) {
            [] => {}
            [only] => work.push(Part::Branch(*only, is_first && word.is_empty())),
            [first, others @ ..] => {
                markup += " (";
                work.push(Part::Text(")"));
                for &other in others.iter().rev() {
                    work.extend([Part::Branch(other, true), Part::Text(" + ")]);
                }
                work.push(Part::Branch(*first, true));
            }
        }
    }
    markup
}
