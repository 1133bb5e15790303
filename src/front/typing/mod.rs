//! Infers the values of a grammar with labels: which rules have one, of what type, and how each
//! term makes it.
//!
//! It works on the grammar as lowered, where `?`, `*` and `+` each repeat a single symbol.

mod dropped;
mod flow;
mod infer;
mod methods;
mod mismatch;
mod passing;
mod terms;
mod types;

use super::lower::Origins;
use crate::grammar::Grammar;
use crate::grammar::values::{Plan, Type, Values};
use crate::support::diagnostic::Diagnostic;

/// Fills in the grammar's values and each term's plan. Gives the warnings, or the mismatches.
pub(super) fn assign(
    grammar: &mut Grammar,
    origins: &Origins,
) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
    let flow = flow::Flow::new(grammar, origins)?;
    let mut inference = infer::Inference::new(grammar, origins, &flow);
    let passes = inference.run()?;
    let (user_types, rule_types) = inference.finish();
    let mut values = Values { user_types, rule_types, methods: Default::default() };
    let calls = methods::collect(grammar, origins, &mut values)?;
    for ((id, calls), passes) in grammar.terms.ids().zip(calls).zip(passes) {
        let own = terms::inputs(grammar, origins, id);
        let labels = own.iter().filter_map(|it| Some((it.index, it.label?.text.clone()))).collect();
        grammar.terms[id].plan = Plan { calls, passes, labels };
    }
    grammar.values = Some(values);
    Ok(dropped::warnings(grammar, origins, &flow))
}

/// A type of a grammar with values, as messages show it: `Vec<(Text, Expr)>`.
pub(crate) fn type_text(grammar: &Grammar, of: &Type) -> String {
    let name = |values: &Values, id| grammar.rules[values.user_types[id]].name.as_str();
    types::text(of, &|id| grammar.values.as_ref().map_or("", |values| name(values, id)))
}
