//! The notes that show a conflict: an input, its two readings, and a sentence with two parses.

use super::ambiguity::two_parses;
use super::cause::{Cause, readers};
use super::complete::Completer;
use super::context;
use super::moves::{self, Move};
use super::reach::{Example, Finder};
use super::words::{columns, doing, sentence_text};
use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::deeper::MAX_LOOKAHEAD;
use crate::analysis::determinise::lookahead::Choice;
use crate::grammar::{Grammar, Symbol, TokenId};
use crate::support::id::Id;

pub(super) struct Evidence {
    pub(super) example: Option<Example>,
    /// The moves of two parses of one sentence.
    parses: Option<[Vec<Move>; 2]>,
}

impl Evidence {
    pub(super) fn find(
        analysis: &Analysis,
        finder: &mut Finder,
        completer: &Completer,
        cause: &Cause,
    ) -> Self {
        let (lexeme, pair) = (cause.witness, [cause.choice, cause.rival]);
        let has_pair = |choices: &[Choice]| pair.iter().all(|choice| choices.contains(choice));
        let tops = analysis.settlement.reachable().filter(|(_, it)| has_pair(it.choices(lexeme)));
        let tops: Vec<_> = tops.map(|(set, _)| set).collect();
        let example = finder.find(&tops, pair, lexeme);
        let parses =
            example.as_ref().and_then(|it| two_parses(analysis, completer, it, pair, lexeme));
        Self { example, parses }
    }

    /// The sentence that has two parses.
    pub(super) fn ambiguous(&self, grammar: &Grammar) -> Option<Vec<TokenId>> {
        let [moves, _] = self.parses.as_ref()?;
        Some(moves::tokens(moves).filter(|&token| token != grammar.end()).collect())
    }

    /// Whether the choice is at an action in mid-term. A cell applies before actions wait, so with
    /// one the parser may lose more than the analysis at hand can show.
    pub(super) fn turns_on_waiting(&self, cause: &Cause) -> bool {
        let last = self.example.as_ref().and_then(|example| example.symbols.last());
        last.is_some_and(|symbol| symbol.is_action())
            || [cause.choice, cause.rival].iter().any(|choice| matches!(choice, Choice::Fire(..)))
    }

    /// The actions that `%prefer` could tell the two parses apart by: those that end the two terms
    /// where the parses meet again.
    pub(super) fn preferences<'g>(&self, grammar: &'g Grammar) -> Vec<&'g str> {
        let Some([one, other]) = &self.parses else {
            return Vec::new();
        };
        let last = one.iter().rev().zip(other.iter().rev()).find(|(one, other)| one != other);
        let Some((&Move::End(one), &Move::End(other))) = last else {
            return Vec::new();
        };
        let actions = [one, other].map(|term| context::action(grammar, Choice::End(term)));
        if grammar.terms[one].rule != grammar.terms[other].rule || actions[0] == actions[1] {
            return Vec::new();
        }
        actions.into_iter().flatten().map(|it| grammar.actions[it].name.as_str()).collect()
    }

    pub(super) fn notes(&self, analysis: &Analysis, cause: &Cause) -> Vec<String> {
        let (grammar, lexeme) = (&analysis.grammar, cause.witness);
        let mut notes = Vec::new();
        if let Some(example) = &self.example {
            let entry = match example.stack[0].index() {
                0 => String::new(),
                index => format!(" from `{}`", grammar.rules[grammar.starts[index]].written),
            };
            if let Some(input) = example.input_text(analysis, lexeme) {
                notes.push(format!("a shortest input that reaches it{entry}: {input}"));
            }
            let readings = [cause.choice, cause.rival]
                .map(|it| (reading(analysis, example, it, lexeme), doing(grammar, it)));
            notes.push(format!("the two readings:{}", columns(&readings)));
        }

        let deeper = format!("{MAX_LOOKAHEAD} tokens of lookahead");
        notes.push(match (self.parses.as_ref().zip(self.ambiguous(grammar)), cause.is_proven) {
            (Some((parses, sentence)), _) => ambiguity_text(grammar, &sentence, parses),
            (None, true) => {
                format!("{deeper} do not settle it; no sentence with two parses was found")
            }
            (None, false) => format!("the search for whether {deeper} settle it passed its limit"),
        });
        notes
    }
}

/// The stack, with parentheses round the term that `choice` ends or goes on with.
fn reading(analysis: &Analysis, example: &Example, choice: Choice, lexeme: TokenId) -> String {
    let grammar = &analysis.grammar;
    let text = |symbols: &[Symbol]| grammar.symbols_text(symbols.iter().copied());
    let split = |read: usize| {
        let (outer, inner) = example.symbols.split_at(example.symbols.len().saturating_sub(read));
        (text(outer), text(inner))
    };
    let next = grammar.token_text(lexeme);
    let whole = match choice {
        Choice::Fire(_, label) => format!("{} {} • {next}", split(0).0, text(&[label.symbol()])),
        Choice::End(term) => {
            let (outer, inner) = split(grammar.terms[term].split_ending().0.len());
            format!("{outer} ({inner}) • {next}")
        }
        Choice::Shift => {
            match readers(analysis, example.stack[example.stack.len() - 1]).get(&lexeme) {
                Some(reader) => {
                    let (outer, inner) = split(reader.read);
                    let rest = text(&grammar.terms[reader.term].split_ending().0[reader.read..]);
                    format!("{outer} ({})", format!("{inner} • {rest}").trim_start())
                }
                None => format!("{} • {next}", split(0).0),
            }
        }
    };
    whole.trim_start().to_owned()
}

fn ambiguity_text(grammar: &Grammar, sentence: &[TokenId], parses: &[Vec<Move>; 2]) -> String {
    let sentence = sentence_text(grammar, sentence);
    let [mut one, mut other] = parses.each_ref().map(|it| moves::tree_text(grammar, it, 0..0));
    if one == other {
        let [first, second] = parses.each_ref().map(|moves| moves.iter());
        let agree = |pair: &(&Move, &Move)| pair.0 == pair.1;
        let before = first.clone().zip(second.clone()).take_while(agree).count();
        let after =
            first.skip(before).rev().zip(second.skip(before).rev()).take_while(agree).count();
        [one, other] =
            parses.each_ref().map(|it| moves::tree_text(grammar, it, before..it.len() - after));
    }
    format!("a sentence with two parses: {sentence}\n  {one}\n  {other}")
}
