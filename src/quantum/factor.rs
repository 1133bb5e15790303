//! Left-factoring: terms of one rule share their common prefix.
//!
//! Each rule becomes a trie of its terms. Invariant: no two branches of a sum start alike, except
//! for actions that are handed different values.
//!
//! `S -> i S | i S e S` becomes `S = i S (1 + e S)`.

use super::{Factor, Position, System, Variable};
use crate::grammar::values::Call;
use crate::grammar::{Grammar, Symbol};
use crate::support::id::HashMap;

pub(crate) fn factor(grammar: &Grammar) -> System {
    let mut system = System::default();
    // An action is shared only by terms that hand it the same values.
    let mut shared: HashMap<(Position, Factor, Option<&Call>), Position> = HashMap::default();
    for (id, rule) in grammar.rules.entries() {
        if rule.terms.is_empty() {
            continue;
        }
        let root = system.open();
        system.equations.insert(Variable::Rule(id), root);
        for &term in &rule.terms {
            let mut calls = grammar.terms[term].plan.calls.iter();
            let mut at = root;
            for &symbol in grammar.terms[term].split_ending().0 {
                let (factor, call) = match symbol {
                    Symbol::Token(token) => (Factor::Token(token), None),
                    Symbol::Rule(rule) => (Factor::Variable(Variable::Rule(rule)), None),
                    Symbol::Action(action) => (Factor::Action(action), calls.next()),
                };
                at = *shared
                    .entry((at, factor, call))
                    .or_insert_with(|| system.extend(at, factor, Some(term)));
            }
            system.finish(at, Factor::End(term), Some(term));
        }
    }
    system
}
