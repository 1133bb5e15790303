//! The cells that `%shift`, `%reduce`, `%reject` and `%fork` fill.

use super::names::{CELL_CONTEXT, Names, unknown_action};
use crate::front::syntax::{self, File, Item};
use crate::grammar::limits::{self, MAX_CELLS, MAX_WRITTEN};
use crate::grammar::unfold::{plus_text, unfold};
use crate::grammar::useful::{MAX_CHAIN, callees};
use crate::grammar::{Cell, Context, Grammar, RuleId, RuleKind, Symbol, Verdict};
use crate::support::diagnostic::MAX_ERRORS;
use crate::support::diagnostic::{Diagnostic, Span};
use crate::support::id::{HashMap, HashSet, IdSet};

/// Cells that were pasted one after another can each call for another round of unfolding.
const MAX_ROUNDS: usize = 4;

/// The rule and the inputs of the term that a cell names.
pub(super) type Symbols = (Symbol, Vec<Symbol>);

/// The same in writing, which outlasts a renumbering of the rules.
pub(super) struct Mention {
    head: String,
    inputs: Vec<String>,
}

/// By the place of the directive.
type Mentions = HashMap<Span, Mention>;

/// Fills in the cells and `%default`. `terms` has an entry for each term context.
pub(super) fn declare<'a>(
    file: &'a File,
    names: &Names<'a>,
    terms: &[Symbols],
    grammar: &mut Grammar,
    diagnostics: &mut Vec<Diagnostic>,
) -> Mentions {
    let mut terms = terms.iter();
    let mut mentions = Mentions::default();
    let (mut errors, mut written) = (Vec::new(), 0);
    for item in &file.items {
        let cells = match item {
            Item::DefaultShift(span) => {
                grammar.default_shift.get_or_insert(*span);
                continue;
            }
            Item::DefaultFork(span) => {
                grammar.default_fork.get_or_insert(*span);
                continue;
            }
            Item::Cells(cells) if errors.len() < MAX_ERRORS => cells,
            _ => continue,
        };
        let context = match &cells.context {
            syntax::Context::Action(name) => (names.action(&name.text).map(Context::Action))
                .ok_or_else(|| errors.push(unknown_action(grammar, name, CELL_CONTEXT)))
                .ok(),
            syntax::Context::Term(..) => terms.next().map(|(head, inputs)| {
                let head = grammar.symbol_text(*head);
                let inputs: Vec<_> = inputs.iter().map(|&s| grammar.symbol_text(s)).collect();
                let text = format!("{head} -> {}", inputs.join(" "));
                written += text.len() * cells.lexemes.len();
                mentions.insert(cells.span, Mention { head, inputs });
                Context::Term(text.trim_end().to_owned())
            }),
        };
        let Some(context) = context else { continue };
        if grammar.cells.len() + cells.lexemes.len() > MAX_CELLS {
            errors.push(limits::exceeded(MAX_CELLS, "cells", cells.span));
            break;
        }
        if written > MAX_WRITTEN {
            errors.push(limits::exceeded(MAX_WRITTEN >> 20, "MiB of cells", cells.span));
            break;
        }
        let verdict = match cells.verdict {
            syntax::Verdict::Shift => Verdict::Shift,
            syntax::Verdict::Reduce => Verdict::Reduce,
            syntax::Verdict::Reject => Verdict::Reject,
            syntax::Verdict::Fork => Verdict::Fork,
        };
        let lexemes = cells.lexemes.iter().map(|lexeme| names.token(grammar, lexeme));
        let Ok(mut lexemes) = lexemes.collect::<Result<Vec<_>, _>>().map_err(|it| errors.push(it))
        else {
            continue;
        };
        // `$` is also the token that a term with `$` reads.
        lexemes.extend(grammar.end_token().filter(|_| lexemes.contains(&grammar.end())));
        let cell = |lexeme| Cell { context: context.clone(), lexeme, verdict, span: cells.span };
        grammar.cells.extend(lexemes.into_iter().map(cell));
    }
    if let Some((shift, fork)) = grammar.default_shift.zip(grammar.default_fork) {
        errors.push(
            Diagnostic::error("a grammar takes one `%default`")
                .label(shift.max(fork), "remove this one")
                .label(shift.min(fork), "or this one"),
        );
    }
    diagnostics.append(&mut errors);
    mentions
}

/// For each cell, whether its context matches a term.
pub(super) fn matched(grammar: &Grammar) -> Vec<bool> {
    let names_terms = grammar.cells.iter().any(|cell| matches!(cell.context, Context::Term(_)));
    let mut contexts = HashSet::default();
    for (id, term) in grammar.terms.entries() {
        contexts.extend(term.body.iter().filter_map(action_context));
        contexts.extend(names_terms.then(|| Context::Term(grammar.term_text(id))));
    }
    grammar.cells.iter().map(|cell| contexts.contains(&cell.context)).collect()
}

fn action_context(symbol: &Symbol) -> Option<Context> {
    match *symbol {
        Symbol::Action(action) => Some(Context::Action(action)),
        _ => None,
    }
}

/// Drops the cells whose terms were removed as useless, which has been reported already.
pub(super) fn drop_useless(grammar: &mut Grammar, matched_before: &[bool]) {
    let mut changes = matched_before.iter().zip(matched(grammar));
    // No rule uses an `x+` that only a cell names, until `x*` is unfolded.
    let stars = grammar.rules.iter().filter(|rule| !rule.terms.is_empty());
    let pluses: HashSet<_> = stars.filter_map(plus_text).collect();
    let awaits_unfolding = |cell: &Cell| match &cell.context {
        Context::Term(text) => {
            text.match_indices("+ ->").any(|(at, _)| pluses.contains(&text[..=at]))
        }
        Context::Action(_) => false,
    };
    grammar.cells.retain(|cell| changes.next() != Some((&true, false)) || awaits_unfolding(cell));
}

/// Checks the cells against the final terms. A conflict may have been reported in an unfolded
/// term, so a cell that names such a term first unfolds its rule.
pub(super) fn settle(
    grammar: &mut Grammar,
    mentions: &Mentions,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut unmatched = unmatched(grammar);
    for _ in 0..MAX_ROUNDS {
        let wanted: Vec<_> = unmatched.iter().filter_map(|span| mentions.get(span)).collect();
        let Some(unfolded) = unfold(grammar, &in_the_way(grammar, &wanted)) else {
            break;
        };
        *grammar = unfolded;
        unmatched = self::unmatched(grammar);
    }
    for &span in unmatched.iter().take(MAX_ERRORS) {
        diagnostics.push(no_term(grammar, span, mentions.get(&span)));
    }
    diagnostics.extend(contradictions(grammar));
    let mut seen = HashSet::default();
    grammar.cells.retain(|cell| seen.insert((cell.context.clone(), cell.lexeme)));
}

/// The directives whose context matches no term.
fn unmatched(grammar: &Grammar) -> Vec<Span> {
    let cells = grammar.cells.iter().zip(matched(grammar));
    let mut spans: Vec<_> = cells.filter(|(_, found)| !found).map(|(cell, _)| cell.span).collect();
    spans.dedup();
    spans
}

/// The helpers that the mentioned rules use, other than those that the mentions keep.
fn in_the_way(grammar: &Grammar, mentions: &[&Mention]) -> Vec<RuleId> {
    let heads: HashSet<_> = mentions.iter().map(|mention| &mention.head).collect();
    let kept: HashSet<_> = mentions.iter().flat_map(|mention| &mention.inputs).collect();
    let (mut helpers, mut pending) = (Vec::new(), Vec::new());
    for (id, rule) in grammar.rules.entries() {
        if heads.contains(&rule.written) {
            pending.push(id);
        } else if plus_text(rule).is_some_and(|plus| heads.contains(&plus)) {
            helpers.push(id);
        }
    }
    let mut seen = IdSet::new(grammar.rules.len());
    while let Some(user) = pending.pop() {
        for &term in &grammar.rules[user].terms {
            for id in callees(&grammar.terms[term]).filter(|&id| seen.insert(id)) {
                let rule = &grammar.rules[id];
                match rule.kind {
                    _ if kept.contains(&rule.written) || heads.contains(&rule.written) => continue,
                    RuleKind::Group | RuleKind::Optional => pending.push(id),
                    RuleKind::Star => {}
                    RuleKind::Named | RuleKind::Plus | RuleKind::Error => continue,
                }
                helpers.push(id);
            }
        }
    }
    helpers
}

fn no_term(grammar: &Grammar, span: Span, mention: Option<&Mention>) -> Diagnostic {
    let error = Diagnostic::error("the context of this cell matches no term");
    let Some(mention) = mention else {
        return error.label(span, "no term has this action");
    };
    let error = error.label(span, "the grammar has no such term");
    let rule = grammar.rules.iter().find(|rule| rule.written == mention.head);
    let mut terms = rule.map(|rule| rule.terms.clone()).unwrap_or_default();
    let Some(&first) = terms.first() else {
        return error;
    };
    let length = |term| grammar.terms[term].inputs().count().abs_diff(mention.inputs.len());
    terms.sort_by_cached_key(|&term| length(term));
    let texts = terms.iter().take(MAX_CHAIN).map(|&t| format!("({})", grammar.term_text(t)));
    let name = crate::grammar::useful::brief(grammar, grammar.terms[first].rule);
    error.note(format!("among the terms of `{name}` are\n{}", texts.collect::<Vec<_>>().join("\n")))
}

/// Two cells contradict each other if they give one term two verdicts on one lexeme.
fn contradictions(grammar: &Grammar) -> Vec<Diagnostic> {
    let mut filled = HashMap::default();
    let mut by_context: HashMap<_, Vec<&Cell>> = HashMap::default();
    let mut pairs = Vec::new();
    for cell in &grammar.cells {
        pairs.push((*filled.entry((&cell.context, cell.lexeme)).or_insert(cell), cell));
        by_context.entry(&cell.context).or_default().push(cell);
    }
    pairs.retain(|(one, other)| one.verdict != other.verdict);
    let mut compared = HashSet::default();
    for (id, term) in grammar.terms.entries() {
        if let Some(action) = term.body.last().and_then(action_context)
            && let Some((&action, by_action)) = by_context.get_key_value(&action)
            && let Some((&text, by_text)) =
                by_context.get_key_value(&Context::Term(grammar.term_text(id)))
            && compared.insert((action, text))
            && pairs.len() < MAX_ERRORS
        {
            let (few, other) = match by_action.len() < by_text.len() {
                true => (by_action, text),
                false => (by_text, action),
            };
            let both = few.iter().filter_map(|&c| Some((*filled.get(&(other, c.lexeme))?, c)));
            pairs.extend(both.filter(|(one, other)| one.verdict != other.verdict));
        }
    }
    let errors = pairs.into_iter().take(MAX_ERRORS).map(|(one, other)| {
        let lexeme = grammar.token_text(one.lexeme);
        Diagnostic::error(format!("two cells contradict each other on `{lexeme}`"))
            .label(one.span.max(other.span), "remove this one")
            .label(one.span.min(other.span), "or this one")
    });
    errors.collect()
}
