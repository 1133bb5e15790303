//! LL(1). Actions stay in the terms as symbols, so rewriting carries them along and the parser
//! puts each out when it reaches the top of the stack.

mod engine;
mod factor;
mod recursion;
mod table;

pub(super) use engine::Engine;
pub(super) use table::Table;

use super::{Method, add_rule, add_term, too_large, without_terms};
use crate::grammar::{Grammar, RuleId, Symbol, check_deterministic};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::{HashMap, IdSet, IndexSet};

/// The most symbols in the rewritten grammar.
const MAX_SYMBOLS: usize = 2_000_000;

type Body = Vec<Symbol>;

/// The grammar without left recursion, and left-factored. Its derivations match the old ones one
/// to one, with the same actions in the same order.
pub(super) fn rewrite(grammar: &Grammar, start: RuleId) -> Result<Grammar, Diagnostic> {
    if let Some(error) = check_deterministic(grammar).into_iter().find(Diagnostic::is_error) {
        return Err(error);
    }
    let mut names = Names::default();
    let rewritten = recursion::remove(&reachable(grammar, start), &mut names)
        .and_then(|grammar| factor::factor(&grammar, &mut names));
    let limit = || too_large(grammar, start, Method::Ll1, format!("{MAX_SYMBOLS} symbols"));
    Ok(reachable(&rewritten.ok_or_else(limit)?, start))
}

/// The terms that `start` reaches, rule by rule. A rule made by rewriting follows its origin.
pub(super) fn reachable(source: &Grammar, start: RuleId) -> Grammar {
    let mut reached = IdSet::new(source.rules.len());
    let mut work = vec![start];
    while let Some(rule) = work.pop() {
        if reached.insert(rule) {
            let symbols = bodies(source, rule).flatten();
            work.extend(symbols.filter_map(|&symbol| as_rule(symbol)));
        }
    }
    let mut rules: Vec<RuleId> = reached.iter().collect();
    rules.sort_by_key(|&rule| source.rules[rule].span);
    let mut grammar = without_terms(source);
    grammar.starts = vec![start];
    for rule in rules {
        for body in bodies(source, rule) {
            add_term(&mut grammar, rule, body.clone());
        }
    }
    grammar
}

fn bodies(grammar: &Grammar, rule: RuleId) -> impl Iterator<Item = &Body> {
    let terms = grammar.rules[rule].terms.iter();
    terms.map(|&term| &grammar.terms[term].body)
}

fn as_rule(symbol: Symbol) -> Option<RuleId> {
    match symbol {
        Symbol::Rule(rule) => Some(rule),
        _ => None,
    }
}

/// Names new rules after their origin: `E'`, `E'2`, `E'3`.
#[derive(Default)]
struct Names(HashMap<String, usize>);

impl Names {
    fn add_rule(&mut self, grammar: &mut Grammar, origin: RuleId) -> RuleId {
        let name = &grammar.rules[origin].name;
        let stem = name.split_once('\'').map_or(name.as_str(), |(stem, _)| stem);
        let count = self.0.entry(stem.to_owned()).or_default();
        *count += 1;
        let name = match count {
            1 => format!("{stem}'"),
            _ => format!("{stem}'{count}"),
        };
        add_rule(grammar, name, origin)
    }
}

/// Every rule, each after the rules that `edges` leads to from it, unless they are in one cycle.
fn postorder(grammar: &Grammar, edges: impl Fn(RuleId) -> Vec<RuleId>) -> IndexSet<RuleId> {
    let mut order = IndexSet::default();
    let mut seen = IdSet::new(grammar.rules.len());
    let mut work: Vec<_> = grammar.rules.ids().map(|rule| (rule, false)).collect();
    while let Some((rule, is_done)) = work.pop() {
        if is_done {
            order.insert(rule);
        } else if seen.insert(rule) {
            work.push((rule, true));
            work.extend(edges(rule).into_iter().map(|next| (next, false)));
        }
    }
    order
}
