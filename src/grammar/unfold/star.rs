//! Rewrites `x*` as `ε | x+`, so that it can be inlined.

use super::substitute::substitute;
use crate::grammar::limits::{MAX_RULES, MAX_TERMS};
use crate::grammar::naming::Namer;
use crate::grammar::values::{Plan, Value};
use crate::grammar::{Grammar, Rule, RuleId, RuleKind, Symbol, Term};
use crate::support::id::{HashMap, IdSet};

/// For each `x*`, the two terms that stand in for it.
pub(super) type Stars = HashMap<RuleId, Vec<Term>>;

/// `x+`, for a rule that is `x*`.
pub(crate) fn plus_text(star: &Rule) -> Option<String> {
    let item = star.written.strip_suffix('*')?;
    (star.kind == RuleKind::Star).then(|| format!("{item}+"))
}

/// Gives each chosen `x*` its `x+`. One that the grammar has already is shared.
pub(super) fn add_pluses(grammar: &mut Grammar, chosen: &IdSet<RuleId>) -> Stars {
    let mut namer = Namer::beside(grammar);
    let existing: HashMap<_, _> = (grammar.rules.entries())
        .filter(|(_, rule)| rule.kind == RuleKind::Plus)
        .map(|(id, rule)| ((rule.written.clone(), rule.is_tight), id))
        .collect();
    let mut stars = Stars::default();
    for star in chosen.iter() {
        let Some(written) = plus_text(&grammar.rules[star]) else {
            continue;
        };
        let rule = grammar.rules[star].clone();
        let terms = rule.terms.iter().map(|&term| grammar.terms[term].clone());
        let (empty, loops): (Vec<_>, Vec<_>) = terms.partition(|term| term.body.is_empty());
        let has_room =
            grammar.rules.len() < MAX_RULES && grammar.terms.len() + 2 * loops.len() <= MAX_TERMS;
        let ([empty], [_, ..], true) = (empty.as_slice(), loops.as_slice(), has_room) else {
            continue;
        };
        let plus = existing.get(&(written.clone(), rule.is_tight)).copied().unwrap_or_else(|| {
            if let Some(values) = &mut grammar.values {
                values.rule_types.push(None);
            }
            grammar.rules.push(Rule {
                name: namer.unique(format!("{}_plus", rule.name)),
                written,
                display: None,
                kind: RuleKind::Plus,
                is_tight: rule.is_tight,
                terms: Vec::new(),
                span: rule.span,
            })
        });
        let mut gains_value = false;
        if let Some(values) = &mut grammar.values
            && values.rule_types[plus].is_none()
        {
            values.rule_types[plus] = values.rule_types[star].clone();
            gains_value = values.rule_types[plus].is_some();
        }
        if gains_value || grammar.rules[plus].terms.is_empty() {
            fill(grammar, plus, empty, &loops);
        }
        let some = Term {
            body: vec![Symbol::Rule(plus)],
            plan: Plan {
                calls: Vec::new(),
                labels: Vec::new(),
                passes: empty.plan.passes.as_ref().map(|_| Value::Input(0)),
            },
            ..empty.clone()
        };
        stars.insert(star, vec![some, empty.clone()]);
    }
    stars
}

/// Makes `plus -> x | plus x` of each `star -> star x`. Any terms that it had are orphaned.
fn fill(grammar: &mut Grammar, plus: RuleId, empty: &Term, loops: &[Term]) {
    let mut terms = Vec::new();
    for term in loops {
        let first = substitute(grammar, term, &[(0, empty)]);
        terms.push(Term { rule: plus, ..first });
    }
    for term in loops {
        let mut more = Term { rule: plus, ..term.clone() };
        more.body[0] = Symbol::Rule(plus);
        terms.push(more);
    }
    grammar.rules[plus].terms = terms.into_iter().map(|term| grammar.terms.push(term)).collect();
}
