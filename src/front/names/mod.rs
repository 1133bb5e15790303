//! What every name and literal of a grammar means.

mod resolver;
mod table;
mod uses;

pub(super) use table::{CELL_CONTEXT, Meaning, Names, unknown_action};

use super::syntax::{self, File, Item};
use crate::grammar::Grammar;
use crate::grammar::limits::{self, MAX_RULES, MAX_TOKENS};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::HashSet;
use resolver::Resolver;
use uses::Visit;

/// Fills in the tokens, actions and levels of `grammar`, and checks every name in the rules.
pub(super) fn resolve<'a>(
    file: &'a File,
    grammar: &mut Grammar,
    diagnostics: &mut Vec<Diagnostic>,
) -> Names<'a> {
    let mut resolver = Resolver {
        names: Names::default(),
        parameters: HashSet::default(),
        grammar,
        errors: Vec::new(),
    };
    resolver.declare(file);
    resolver.number(file);
    resolver.assign_levels(file);
    for item in &file.items {
        if let Item::Alternative(name, _) = item {
            resolver.check_alternative(name);
        }
        if let Item::Cells(cells) = item
            && let syntax::Context::Term(head, term) = &cells.context
        {
            resolver.visit(head, Visit::Check);
            resolver.visit_term(term, Visit::Check);
        }
    }

    if let Some(token) = resolver.grammar.tokens.get(MAX_TOKENS) {
        let error = limits::exceeded(MAX_TOKENS, "tokens", token.span);
        resolver.errors.push(error);
    }
    let rules = resolver.names.meanings.values();
    let mut rules = rules.filter(|(meaning, _)| matches!(meaning, Meaning::Rule(_)));
    if let Some(&(_, span)) = rules.nth(MAX_RULES) {
        let error = limits::exceeded(MAX_RULES, "rules", span);
        resolver.errors.push(error);
    }
    diagnostics.append(&mut resolver.errors);
    resolver.names
}
