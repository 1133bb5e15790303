//! The lines that settle a conflict, the safest first.

use super::cause::Cause;
use super::change::Change;
use super::context::{self, Contexts};
use super::evidence::Evidence;
use super::loss::Sentence;
use super::words::{doing, level_line, lexemes_text, sentence_text, verdict_text};
use crate::analysis::determinise::lookahead::Choice;
use crate::grammar::{Associativity, Context, Grammar, Symbol, TokenId, Verdict};
use crate::support::diagnostic::Fix;
use crate::support::id::{HashMap, HashSet};

/// A directive, and what it does.
pub(super) struct Offer {
    pub(super) fix: Fix,
    pub(super) change: Change,
}

pub(super) struct Offers<'a> {
    grammar: &'a Grammar,
    contexts: &'a Contexts<'a>,
    /// The grammar's cells and the first offer for each cause so far, which no offer contradicts.
    filled: HashMap<Context, HashMap<TokenId, Verdict>>,
    /// The tokens to which those offers give a level.
    levelled: HashSet<TokenId>,
}

impl<'a> Offers<'a> {
    pub(super) fn new(grammar: &'a Grammar, contexts: &'a Contexts<'a>) -> Self {
        let mut filled: HashMap<_, HashMap<_, _>> = HashMap::default();
        for cell in &grammar.cells {
            filled.entry(cell.context.clone()).or_default().insert(cell.lexeme, cell.verdict);
        }
        Self { grammar, contexts, filled, levelled: HashSet::default() }
    }

    /// The lines that give up one of the two readings. Never empty, and the likeliest comes first.
    pub(super) fn choosing(&self, cause: &Cause) -> Vec<Offer> {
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
        let cell = |(context, verdict, effect)| self.cell(cause, context, verdict, effect);
        let mut offers: Vec<_> = cells.into_iter().filter_map(cell).collect();

        if let Some(tokens) = level_members(grammar, cause)
            && !tokens.iter().any(|token| self.levelled.contains(token))
        {
            for (associativity, side) in
                [(Associativity::Left, "left"), (Associativity::Right, "right")]
            {
                let line = level_line(grammar, associativity, &tokens);
                let effect = format!("group to the {side}, in every term of this level");
                let change = Change::levels(grammar, &[(associativity, tokens.clone())]);
                offers.push(Offer { fix: Fix { line, effect }, change });
            }
        }
        if offers.is_empty() {
            let line = "%default shift".to_owned();
            let effect =
                "read on, or take the earlier term, wherever nothing else decides".to_owned();
            offers.push(Offer { fix: Fix { line, effect }, change: Change::DefaultShift });
        }
        offers
    }

    /// Says what each offer loses, and puts those last. `%fork` comes before them where nothing
    /// else is known to be safe.
    pub(super) fn rank(
        &self,
        cause: &Cause,
        offers: Vec<Offer>,
        lost: Vec<Option<Sentence>>,
        evidence: &Evidence,
    ) -> Vec<Offer> {
        let ambiguous = evidence.ambiguous(self.grammar);
        let is_doubtful = ambiguous.is_none() || evidence.turns_on_waiting(cause);
        let (mut safe, mut lossy) = (Vec::new(), Vec::new());
        for (mut offer, lost) in offers.into_iter().zip(lost) {
            let warning = match lost {
                Some(lost) => {
                    format!("loses sentences, such as: {}", sentence_text(self.grammar, &lost))
                }
                None if is_doubtful => "may lose sentences".to_owned(),
                None => {
                    safe.push(offer);
                    continue;
                }
            };
            offer.fix.effect += &format!("; {warning}");
            lossy.push(offer);
        }

        if safe.is_empty() {
            let effect = match ambiguous {
                None => "follow both readings until one fails".to_owned(),
                Some(sentence) => format!(
                    "follow both readings; needs `%prefer`, or it loses sentences with two parses, \
                     such as: {}",
                    sentence_text(self.grammar, &sentence)
                ),
            };
            safe.extend(self.cell(cause, cause.context.clone(), Verdict::Fork, effect));
        }
        safe.append(&mut lossy);
        safe
    }

    /// Notes that a line may be pasted, so that no later one contradicts it.
    pub(super) fn assume(&mut self, change: &Change) {
        match change {
            Change::Cell { context, verdict, lexemes } => {
                let filled = self.filled.entry(context.clone()).or_default();
                filled.extend(lexemes.iter().map(|&lexeme| (lexeme, *verdict)));
            }
            Change::Levels(_, tokens) => self.levelled.extend(tokens),
            Change::DefaultShift => {}
        }
    }

    /// The cell on the lexemes of `cause`, unless it contradicts another.
    fn cell(
        &self,
        cause: &Cause,
        context: Context,
        verdict: Verdict,
        effect: String,
    ) -> Option<Offer> {
        let (grammar, lexemes) = (self.grammar, cause.lexemes.clone());
        let rows = self.contexts.overlapping(&context).filter_map(|it| self.filled.get(it));
        let is_free = rows
            .flat_map(|row| lexemes.iter().filter_map(|lexeme| row.get(lexeme)))
            .all(|&other| other == verdict);
        let line = format!(
            "%{} {} on {}",
            verdict_text(verdict),
            context::text(grammar, &context),
            lexemes_text(grammar, &lexemes)
        );
        let change = Change::Cell { context, verdict, lexemes };
        is_free.then_some(Offer { fix: Fix { line, effect }, change })
    }
}

/// Whether the conflict is between operators, and custom has the first end before the second:
/// a prefix operator binds tightly, an infix one groups to the left, and later terms bind tighter.
fn binds_tighter(grammar: &Grammar, cause: &Cause) -> bool {
    let Some((ours, theirs)) = cause.operators(grammar) else {
        return false;
    };
    let operand = Some(Symbol::Rule(grammar.terms[ours].rule));
    grammar.terms[ours].inputs().next() != operand || theirs <= ours
}

/// The tokens of one new level that would settle the conflict, if none of them has a level yet.
fn level_members(grammar: &Grammar, cause: &Cause) -> Option<Vec<TokenId>> {
    let (Choice::End(term), Choice::Shift) = (cause.choice, cause.rival) else {
        return None;
    };
    let term = &grammar.terms[term];
    let last = term.last_token()?;
    let others = cause.lexemes.iter().copied().filter(|&lexeme| lexeme != last);
    let members: Vec<_> = [last].into_iter().chain(others).collect();
    let is_free =
        |&token: &TokenId| token != grammar.end() && grammar.tokens[token].level.is_none();
    let has_error = |&token: &TokenId| Some(token) == grammar.error_token();
    let hides_level = term.has_prec || term.level.is_some() || members.iter().any(has_error);
    (!hides_level && members.iter().all(is_free)).then_some(members)
}
