//! The rules as they are written, each with its diagram.

use super::html::{Anchor, Section, WrittenId, fold, related};
use super::index::{Index, Written};
use super::rails;
use crate::grammar::{RuleKind, Symbol};
use crate::quantum::Variable;
use crate::support::id::{IdVec, IndexSet};
use crate::tools::picture::markup::escape;

/// In a grammar of more rules than this, the diagrams start folded.
const MAX_DIAGRAMS: usize = 100;

pub(super) fn section(index: &Index) -> Section {
    let size = index.written.len();
    let users = users(index);
    let mut body =
        "<p>Round boxes are tokens, square ones are rules, and @ marks an action.</p>\n".to_owned();
    for (id, rule) in index.written.entries() {
        let relatives = || rule.rules.iter().map(|&rule| &index.rules[rule]);
        let contexts = || relatives().flat_map(|it| it.contexts.iter().copied());
        let has_conflict = contexts().any(|context| index.contexts[context].has_conflict());
        let mark = match (has_conflict, rule.rules.is_empty()) {
            (true, _) => " <b class=\"conflict\">conflict</b>",
            (_, true) => " <small>unused</small>",
            _ => "",
        };
        let equations = (rule.rules.iter()).map(|&rule| index.variable_link(Variable::Rule(rule)));
        let states = relatives().flat_map(|it| &it.states);
        let parts = [
            format!("<div class=\"scroll\">{}</div>\n", rails::diagram(index, rule)),
            related("Used by", users[id].iter().map(|&it| index.written_link(it))),
            related("Equations", equations),
            related("Contexts", contexts().map(|it| index.context_link(it))),
            related("States", states.map(|&state| index.state_link(state))),
        ];
        let summary = escape(&heading(rule)) + mark;
        let is_open = size <= MAX_DIAGRAMS || has_conflict;
        body += &fold(Anchor::Rule(id), is_open, &summary, &parts.concat());
    }
    Section { title: "Rules", size, body }
}

fn heading(rule: &Written) -> String {
    let parameters = rule.definitions[0].parameters.iter();
    let parameters: Vec<_> = parameters.map(|it| it.text.as_str()).collect();
    match parameters.is_empty() {
        true => rule.name.to_owned(),
        false => format!("{}({})", rule.name, parameters.join(", ")),
    }
}

/// For each rule, the other rules whose equations call it.
fn users(index: &Index) -> IdVec<WrittenId, IndexSet<WrittenId>> {
    let mut users = IdVec::filled(IndexSet::default(), index.written.len());
    for term in index.grammar.terms.iter() {
        for &symbol in &term.body {
            if let Symbol::Rule(called) = symbol
                && index.grammar.rules[called].kind == RuleKind::Named
                && let Some(called) = index.rules[called].written
                && let Some(user) = index.rules[term.rule].written
                && user != called
            {
                users[called].insert(user);
            }
        }
    }
    users
}
