//! Where a term's level is not what its author takes it for.

use super::cause::Cause;
use super::words::lexemes_text;
use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::lookahead::Choice;
use crate::analysis::determinise::resolve::{Ground, Ruling};
use crate::grammar::{Grammar, RuleId, RuleKind, Symbol, Term, TermId, TokenId, Verdict};
use crate::support::diagnostic::{Diagnostic, MAX_ERRORS};
use crate::support::id::{HashMap, Id, IndexMap};

/// How many terms of a rule a note writes out.
const MAX_WRITTEN: usize = 8;

/// Advice for a term that has no level because its operator is not one of its own tokens, as in
/// `e -> e addop e`.
pub(super) fn missing_level(grammar: &Grammar, cause: &Cause) -> Option<String> {
    let (Choice::End(id), Choice::Shift) = (cause.choice, cause.rival) else {
        return None;
    };
    let term = &grammar.terms[id];
    if term.level.is_some() || term.has_prec {
        return None;
    }
    let text = grammar.term_text(id);
    let level_of = |token: TokenId| grammar.tokens.get(token.index())?.level;
    let after_tokens = term.inputs().rev().map_while(|symbol| match symbol {
        Symbol::Rule(rule) => Some(rule),
        _ => None,
    });
    let Some(rule) = after_tokens.into_iter().find(|&rule| is_operator_rule(grammar, rule)) else {
        // `%prec` takes its level from a token, and any of these would settle the conflict.
        let levelled = cause.lexemes.iter().all(|&lexeme| level_of(lexeme).is_some());
        let token = lexemes_text(grammar, &cause.lexemes[..1]);
        return (levelled && term.last_token().is_none()).then(|| {
            format!("`{text}` has no token to give it a level; `%prec {token}` in it would")
        });
    };

    let (name, terms) = (&grammar.rules[rule].written, &grammar.rules[rule].terms);
    let mut bodies: Vec<_> = (terms.iter().take(MAX_WRITTEN))
        .map(|&term| grammar.symbols_text(grammar.terms[term].body.iter().copied()))
        .collect();
    bodies.extend((terms.len() > MAX_WRITTEN).then(|| "…".to_owned()));
    let mut note = format!(
        "`{text}` has no level, as the tokens of `{name}` are not its own; so either\n  \
         inline `{name}`: write `({})` in its place",
        bodies.join(" | ")
    );
    let first = &grammar.terms[terms[0]];
    let token = grammar.token_text(first.last_token()?);
    if terms.iter().any(|&term| grammar.terms[term].level.is_none()) {
        note += ", and give those tokens levels";
    }
    note += &format!("\n  or write `%prec {token}` in the term");
    if first.level.is_none() {
        note += ", with levels for the tokens";
    }
    if terms.iter().any(|&term| grammar.terms[term].level != first.level) {
        note += ", which ends it alike for all its operators";
    }
    Some(note)
}

/// Whether the rule is a choice among signs.
fn is_operator_rule(grammar: &Grammar, rule: RuleId) -> bool {
    let is_signs = |&term: &TermId| {
        let term = &grammar.terms[term];
        term.last_token().is_some() && term.inputs().all(|it| matches!(it, Symbol::Token(_)))
    };
    grammar.rules[rule].kind == RuleKind::Named && grammar.rules[rule].terms.iter().all(is_signs)
}

/// Warnings for a `%prec` that cannot rank an operator against what stands on its left.
///
/// `%prec` decides when its own term ends. Whether the term *before* ends is decided on the
/// operator's first token, so `e ">" ">" e %prec SHR` does not make `a > b >> c` into `a > (b >> c)`.
pub(super) fn one_sided(analysis: &Analysis) -> Vec<Diagnostic> {
    let grammar = &analysis.grammar;
    let mut suspects: HashMap<(RuleId, TokenId), Vec<TermId>> = HashMap::default();
    for (id, term) in grammar.terms.entries().filter(|(_, term)| term.has_prec) {
        for token in first_signs(grammar, term) {
            if grammar.tokens[token].level.zip(term.level).is_some_and(|(its, own)| its != own) {
                suspects.entry((term.rule, token)).or_default().push(id);
            }
        }
    }
    if suspects.is_empty() {
        return Vec::new();
    }

    let mut table = Vec::from_iter(analysis.table());
    table.sort_by_key(|&((choice, lexeme), _)| (choice.term(), lexeme));
    let mut warnings = IndexMap::default();
    for ((choice, token), ruling) in table {
        let (Choice::End(before), Ruling::Settled(verdict, Ground::Levels(ours, _))) =
            (choice, ruling)
        else {
            continue;
        };
        let Some(Symbol::Rule(operand)) = grammar.terms[before].inputs().next_back() else {
            continue;
        };
        for &id in suspects.get(&(operand, token)).into_iter().flatten() {
            let term = &grammar.terms[id];
            if term
                .level
                .and_then(|own| grammar.by_levels(ours, own))
                .is_some_and(|it| it != verdict)
            {
                warnings
                    .entry(term.span)
                    .or_insert_with(|| warning(grammar, term, token, before, verdict));
            }
        }
    }
    warnings.sort_keys();
    warnings.into_values().take(MAX_ERRORS).collect()
}

/// The tokens that can follow the left operand of an infix or postfix operator.
fn first_signs(grammar: &Grammar, term: &Term) -> Vec<TokenId> {
    let token = |symbol| match symbol {
        Some(Symbol::Token(token)) => Some(token),
        _ => None,
    };
    let mut inputs = term.inputs();
    match (inputs.next(), inputs.next()) {
        (first, _) if first != Some(Symbol::Rule(term.rule)) => Vec::new(),
        (_, Some(Symbol::Rule(rule))) if is_operator_rule(grammar, rule) => {
            let terms = grammar.rules[rule].terms.iter();
            terms.filter_map(|&term| token(grammar.terms[term].inputs().next())).collect()
        }
        (_, second) => token(second).into_iter().collect(),
    }
}

fn warning(
    grammar: &Grammar,
    term: &Term,
    token: TokenId,
    before: TermId,
    verdict: Verdict,
) -> Diagnostic {
    let sign = grammar.token_text(token);
    let outcome = match verdict {
        Verdict::Reduce => "this ends first",
        Verdict::Reject => "this rejects the operator",
        Verdict::Shift | Verdict::Fork => "this reads on",
    };
    let mut warning = Diagnostic::warning(format!(
        "`%prec` cannot apply on the left of this operator: its first token, `{sign}`, decides there"
    ))
    .label(term.span, "its level counts only once the whole term is read")
    .label(grammar.terms[before].span, format!("before `{sign}`, {outcome}"));
    if let Some(level) = term.level {
        warning = warning.label(grammar.levels[level].span, "this level would have it otherwise");
    }
    warning.note(
        "give the operator a token of its own, and that token the level; \
         `%contextual` lets `\">>\"` stand beside `\">\" \">\"`",
    )
}
