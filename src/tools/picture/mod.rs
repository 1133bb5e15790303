//! Pictures of a grammar: its machine as a Graphviz graph, and every stage as one HTML page.

mod dot;
mod markup;
mod report;

pub(crate) use dot::dot;
pub(crate) use report::Report;

use crate::analysis::determinise::Analysis;
use crate::grammar::RuleId;
use crate::machine::{Origin, State};

/// The rule whose equation a state stands for, or stands within. `None` within `start`.
fn rule_of(state: &State, analysis: &Analysis) -> Option<RuleId> {
    match state.origin {
        Origin::Start(rule)
        | Origin::Rule(rule)
        | Origin::Finish(rule)
        | Origin::Resume(rule, _) => Some(rule),
        Origin::Within(position) => {
            let term = analysis.paths.places[position].term?;
            Some(analysis.grammar.terms[term].rule)
        }
    }
}
