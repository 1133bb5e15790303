//! The quantum grammar's equations, solved into one regular expression over inputs, actions and
//! brackets.

mod algebra;
mod solve;
#[cfg(test)]
mod tests;

use crate::grammar::{Grammar, RuleId};
use crate::quantum::{Printer, Variable, quantise};
use crate::support::diagnostic::Diagnostic;

/// The most factors that the expression may have.
const MAX_FACTORS: usize = 100_000;

/// The equation `start = …` for one of the grammar's start rules, with a final newline.
/// Fails if it would pass the size limit.
pub(crate) fn explain(grammar: &Grammar, start: RuleId) -> Result<String, Diagnostic> {
    let variable = Variable::Start(start);
    let Some((algebra, solution)) = solve::solve(grammar, &quantise(grammar), variable) else {
        let rule = &grammar.rules[start];
        let message = format!("the expression for `{}` is too large", rule.written);
        return Err(Diagnostic::error(message)
            .label(rule.span, format!("it passes {MAX_FACTORS} factors"))
            .note("the `quantum` stage shows the same equations unsolved"));
    };
    let printer = Printer::new(grammar);
    let text = algebra.text(solution, &printer);
    Ok(format!("{} = {text}\n", printer.name(variable)))
}
