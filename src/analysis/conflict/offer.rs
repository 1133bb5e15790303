//! The lines that settle a conflict.

use super::cause::Cause;
use super::context::{self, Contexts};
use crate::analysis::determinise::lookahead::Choice;
use crate::grammar::{Context, Grammar, Symbol, TokenId, Verdict};
use crate::support::id::HashMap;

/// A directive, and what it does.
pub(super) struct Offer {
    pub(super) line: String,
    pub(super) effect: String,
}

pub(super) struct Offers<'a> {
    grammar: &'a Grammar,
    contexts: &'a Contexts<'a>,
    /// The grammar's cells and the first offer for each cause so far, which no offer contradicts.
    filled: HashMap<Context, HashMap<TokenId, Verdict>>,
}

impl<'a> Offers<'a> {
    pub(super) fn new(grammar: &'a Grammar, contexts: &'a Contexts<'a>) -> Self {
        let mut filled: HashMap<_, HashMap<_, _>> = HashMap::default();
        for cell in &grammar.cells {
            filled.entry(cell.context.clone()).or_default().insert(cell.lexeme, cell.verdict);
        }
        Self { grammar, contexts, filled }
    }

    /// Never empty, and the likeliest comes first.
    pub(super) fn of(&mut self, cause: &Cause) -> Vec<Offer> {
        let grammar = self.grammar;
        let own = |verdict, effect| (cause.context.clone(), verdict, effect);
        let mut cells = vec![own(Verdict::Reduce, doing(grammar, cause.choice))];
        match self.contexts.of(cause.rival) {
            None => {
                let shift = own(Verdict::Shift, doing(grammar, Choice::Shift));
                cells.insert(usize::from(binds_tighter(grammar, cause)), shift);
            }
            Some(rival) if rival == cause.context => {
                cells[0].2 = "the earlier term wins".to_owned()
            }
            Some(rival) => cells.push((rival, Verdict::Reduce, doing(grammar, cause.rival))),
        }
        cells.retain(|(context, verdict, _)| self.is_free(context, *verdict, &cause.lexemes));
        if let Some((context, verdict, _)) = cells.first() {
            let filled = self.filled.entry(context.clone()).or_default();
            filled.extend(cause.lexemes.iter().map(|&lexeme| (lexeme, *verdict)));
        }
        let lexemes = lexemes_text(grammar, &cause.lexemes);
        let cell = |(context, verdict, effect)| Offer {
            line: format!(
                "%{} {} on {lexemes}",
                verdict_text(verdict),
                context::text(grammar, &context)
            ),
            effect,
        };
        let mut offers: Vec<_> = cells.into_iter().map(cell).collect();
        if let Some(tokens) = level_members(grammar, cause) {
            offers.extend(["left", "right"].map(|side| Offer {
                line: format!("%{side} {}", lexemes_text(grammar, &tokens)),
                effect: format!("group to the {side}, in every term of this level"),
            }));
        }
        if offers.is_empty() {
            offers.push(Offer {
                line: "%default shift".to_owned(),
                effect: "read on, or take the earlier term, wherever nothing else decides"
                    .to_owned(),
            });
        }
        offers
    }

    fn is_free(&self, context: &Context, verdict: Verdict, lexemes: &[TokenId]) -> bool {
        let rows = self.contexts.overlapping(context).filter_map(|it| self.filled.get(it));
        rows.flat_map(|row| lexemes.iter().filter_map(|lexeme| row.get(lexeme)))
            .all(|&other| other == verdict)
    }
}

pub(super) fn verdict_text(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Shift => "shift",
        Verdict::Reduce => "reduce",
        Verdict::Reject => "reject",
        Verdict::Fork => "fork",
    }
}

pub(super) fn lexemes_text(grammar: &Grammar, lexemes: &[TokenId]) -> String {
    grammar.symbols_text(lexemes.iter().map(|&lexeme| Symbol::Token(lexeme)))
}

/// What the parser does when it takes `choice`.
pub(super) fn doing(grammar: &Grammar, choice: Choice) -> String {
    match choice {
        Choice::Shift => "read on".to_owned(),
        Choice::Fire(_, label) => format!("output `{}`", grammar.symbol_text(label.symbol())),
        Choice::End(term) => {
            let ending = grammar.symbols_text(grammar.terms[term].split_ending().1.iter().copied());
            let text = format!("{} {ending}", grammar.term_text(term));
            format!("end `{}`", text.trim_end())
        }
    }
}

/// Whether the conflict is between operators, and custom has the first end before the second:
/// a prefix operator binds tightly, an infix one groups to the left, and later terms bind tighter.
fn binds_tighter(grammar: &Grammar, cause: &Cause) -> bool {
    let (Choice::End(ours), Some(theirs)) = (cause.choice, cause.rival_term) else {
        return false;
    };
    let operand = Some(Symbol::Rule(grammar.terms[ours].rule));
    let inputs = |term| grammar.terms[term].inputs();
    inputs(ours).next_back() == operand
        && inputs(theirs).next() == operand
        && (inputs(ours).next() != operand || theirs <= ours)
}

/// The tokens of one new level that would settle the conflict, if none of them has a level yet.
fn level_members(grammar: &Grammar, cause: &Cause) -> Option<Vec<TokenId>> {
    let (Choice::End(term), Choice::Shift) = (cause.choice, cause.rival) else {
        return None;
    };
    let term = &grammar.terms[term];
    let last = term.inputs().rev().find_map(|symbol| match symbol {
        Symbol::Token(token) => Some(token),
        _ => None,
    })?;
    let others = cause.lexemes.iter().copied().filter(|&lexeme| lexeme != last);
    let members: Vec<_> = [last].into_iter().chain(others).collect();
    let is_free =
        |&token: &TokenId| token != grammar.end() && grammar.tokens[token].level.is_none();
    let has_error = |&token: &TokenId| Some(token) == grammar.error_token();
    let hides_level = term.has_prec || term.level.is_some() || members.iter().any(has_error);
    (!hides_level && members.iter().all(is_free)).then_some(members)
}
