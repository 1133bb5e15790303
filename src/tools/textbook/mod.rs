//! The classical table parsers, SLR(1), canonical LR(1) and LL(1), on the same grammar and with
//! the same actions. They work from the rules, and the compiler never uses them.

mod classify;
mod ll;
mod lr;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use super::ending::Failure;
pub(crate) use classify::classify;
pub(crate) use text::sets;

use std::fmt;

use super::{ending::parse_with_ends, has_forks};
use crate::grammar::{
    ActionId, Grammar, Rule, RuleId, RuleKind, Symbol, Term, TermId, TokenId, check_deterministic,
};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::Id;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Ll1,
    Slr,
    Lr1,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Ll1 => "LL(1)",
            Self::Slr => "SLR(1)",
            Self::Lr1 => "LR(1)",
        })
    }
}

/// A method's stage as text, conflicts marked: item sets and table, or for LL(1) the rewritten
/// grammar and table. Fails beyond the size limits, and for LL(1) on left recursion that cannot
/// be removed.
pub(crate) fn explain(
    grammar: &Grammar,
    start: RuleId,
    method: Method,
) -> Result<String, Diagnostic> {
    Ok(match method {
        Method::Ll1 => ll::Table::new(ll::rewrite(grammar, start)?)?.text(),
        _ => lr::Table::new(grammar, start, method)?.text(),
    })
}

/// One move of an engine. Long stacks and inputs are cut short with `…`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    /// An LR state's number, or the symbol on top of the LL(1) stack.
    pub(crate) state: String,
    /// What is still to be read, ending in `$`.
    pub(crate) input: String,
    /// The stack before the move, with its top at the right.
    pub(crate) stack: String,
    /// `shift 4`, `reduce E -> x`, `expand E -> x E'`, `match x`, `emit`, `accept` or `error`.
    pub(crate) operation: String,
    /// The actions that the move puts out, a space between them.
    pub(crate) actions: String,
}

type Observer<'a> = Option<&'a mut dyn FnMut(Step)>;

/// A table parser. It always ends, and needs no recursion.
pub(crate) struct Engine {
    tables: Tables,
    grammar: Grammar,
}

enum Tables {
    Lr(Box<lr::Table>),
    Ll(Box<ll::Engine>),
}

impl Engine {
    /// Fails on a cycle, hidden left recursion, a table beyond the size limits, or a conflict
    /// that the method cannot settle as the grammar says.
    pub(crate) fn new(
        grammar: &Grammar,
        start: RuleId,
        method: Method,
    ) -> Result<Self, Vec<Diagnostic>> {
        // Only these can make a table parser go round for ever without reading.
        let mut errors = check_deterministic(grammar);
        errors.retain(Diagnostic::is_error);
        if !errors.is_empty() {
            return Err(errors);
        }
        let with = |tables| Self { tables, grammar: grammar.clone() };
        let explained = |errors: Vec<Diagnostic>| match has_forks(grammar) {
            true => errors.into_iter().map(|it| it.note("a table parser cannot fork")).collect(),
            false => errors,
        };
        if method == Method::Ll1 {
            let engine = ll::Engine::new(grammar, start).map_err(explained)?;
            return Ok(with(Tables::Ll(Box::new(engine))));
        }
        let table = lr::Table::new(grammar, start, method).map_err(|error| vec![error])?;
        match table.unsettled() {
            errors if errors.is_empty() => Ok(with(Tables::Lr(Box::new(table)))),
            errors => Err(explained(errors)),
        }
    }

    /// The actions for `tokens`. An id that is no token of the grammar is an error at its index.
    pub(crate) fn run(&self, tokens: &[TokenId]) -> Result<Vec<ActionId>, Failure> {
        parse_with_ends(&self.grammar, tokens, |tokens| self.parse(tokens, None))
    }

    /// As [`Self::run`], showing each move to `observe`.
    pub(crate) fn steps(
        &self,
        tokens: &[TokenId],
        mut observe: impl FnMut(Step),
    ) -> Result<Vec<ActionId>, Failure> {
        // Only the last try is shown.
        let mut last = tokens.to_vec();
        let outcome = parse_with_ends(&self.grammar, tokens, |tokens| {
            tokens.clone_into(&mut last);
            self.parse(tokens, None)
        });
        _ = self.parse(&last, Some(&mut observe));
        outcome
    }

    fn parse(&self, tokens: &[TokenId], observer: Observer) -> Result<Vec<ActionId>, Failure> {
        match &self.tables {
            Tables::Lr(table) => table.parse(tokens, observer).map_err(Failure::Syntax),
            Tables::Ll(engine) => engine.parse(tokens, observer),
        }
    }
}

/// The most conflicts that are reported as diagnostics.
const MAX_REPORTS: usize = 20;
/// The most cells in a table.
const MAX_CELLS: usize = 40_000_000;

/// The lexeme at `index`; `None` for an id that is no token.
fn lexeme_at(grammar: &Grammar, tokens: &[TokenId], index: usize) -> Option<TokenId> {
    match tokens.get(index) {
        Some(&token) => (token.index() < grammar.tokens.len()).then_some(token),
        None => Some(grammar.end()),
    }
}

/// Adds a rule without terms, which stands at the place of `origin`.
fn add_rule(grammar: &mut Grammar, name: String, origin: RuleId) -> RuleId {
    let span = grammar.rules[origin].span;
    grammar.rules.push(Rule {
        written: name.clone(),
        name,
        display: None,
        kind: RuleKind::Group,
        is_tight: false,
        terms: Vec::new(),
        span,
    })
}

/// Adds a term without a level, which stands at the place of its rule.
fn add_term(grammar: &mut Grammar, rule: RuleId, body: Vec<Symbol>) -> TermId {
    let term = grammar.terms.push(Term {
        rule,
        body,
        level: None,
        has_prec: false,
        span: grammar.rules[rule].span,
        plan: Default::default(),
    });
    grammar.rules[rule].terms.push(term);
    term
}

/// The symbols and precedence of `grammar`, with every rule empty.
fn without_terms(grammar: &Grammar) -> Grammar {
    let mut copy = grammar.clone();
    (copy.terms, copy.values) = Default::default();
    copy.rules.iter_mut().for_each(|rule| rule.terms.clear());
    copy
}

fn too_large(grammar: &Grammar, start: RuleId, method: Method, limit: String) -> Diagnostic {
    let rule = &grammar.rules[start];
    let message = format!("the {method} table for `{}` is too large", rule.written);
    Diagnostic::error(message).label(rule.span, format!("it passes {limit}"))
}
