//! What a line of advice would do to the choices that are open.

use super::context;
use crate::analysis::determinise::lookahead::Choice;
use crate::analysis::determinise::resolve::{Claim, Leftovers, resolve};
use crate::grammar::{Associativity, Context, Grammar, Level, TokenId, Verdict};
use crate::support::diagnostic::Span;
use crate::support::id::IdVec;

pub(super) enum Change {
    Cell {
        context: Context,
        verdict: Verdict,
        lexemes: Vec<TokenId>,
    },
    /// The grammar with more levels, and the tokens that they list.
    Levels(Box<Grammar>, Vec<TokenId>),
    DefaultShift,
}

impl Change {
    /// New levels, the loosest first. They are all tighter than those that the grammar has.
    pub(super) fn levels(grammar: &Grammar, levels: &[(Associativity, Vec<TokenId>)]) -> Self {
        let mut changed = grammar.clone();
        for &(associativity, ref tokens) in levels {
            let level = changed.levels.push(Level { associativity, span: Span::default() });
            tokens.iter().for_each(|&token| changed.tokens[token].level = Some(level));
        }
        let inherited: IdVec<_, _> =
            changed.terms.iter().map(|term| changed.last_level(&term.body)).collect();
        for id in changed.terms.ids().filter(|&id| !grammar.terms[id].has_prec) {
            changed.terms[id].level = inherited[id];
        }
        Self::Levels(Box::new(changed), levels.iter().flat_map(|level| level.1.clone()).collect())
    }

    /// Those of the open `choices` that are left with the change.
    pub(super) fn leaves(
        &self,
        grammar: &Grammar,
        choices: &[Choice],
        lexeme: TokenId,
    ) -> Vec<Choice> {
        let claim = |&choice: &Choice| {
            let (mut cell, mut level) = (None, None);
            match (self, choice) {
                (Self::Cell { context, verdict, lexemes }, _) => {
                    let applies =
                        lexemes.contains(&lexeme) && context::names(grammar, context, choice);
                    cell = applies.then_some((*verdict, Span::default()));
                }
                (Self::Levels(changed, _), Choice::End(term)) => level = changed.terms[term].level,
                _ => {}
            }
            Claim { choice, is_shift: choice == Choice::Shift, cell, level }
        };
        let (grammar, leftovers) = match self {
            Self::Cell { .. } => (grammar, Leftovers::StayOpen),
            Self::Levels(changed, _) => (&**changed, Leftovers::StayOpen),
            Self::DefaultShift => (grammar, Leftovers::TakeDefault),
        };
        resolve(grammar, lexeme, choices.iter().map(claim).collect(), leftovers, |_, _| {}).choices
    }
}
