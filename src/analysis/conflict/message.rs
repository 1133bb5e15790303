//! The error for each cause of conflict.

use super::ambiguity::two_parses;
use super::cause::{Cause, causes, readers};
use super::complete::Completer;
use super::context::{self, Contexts};
use super::moves::{self, Move};
use super::offer::{Offer, Offers, doing, lexemes_text};
use super::reach::{Example, Finder};
use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::deeper::MAX_LOOKAHEAD;
use crate::analysis::determinise::lookahead::Choice;
use crate::grammar::{Grammar, Symbol, TokenId};
use crate::support::diagnostic::Diagnostic;
use crate::support::id::{Id, IndexSet};

/// How many causes are told in full, and how many more get one line.
const MAX_MESSAGES: usize = 30;
const MAX_SUMMARISED: usize = 100;
/// How many lexemes a headline names.
const MAX_NAMED: usize = 8;
/// Comments are lined up behind the offers that are no wider than this.
const MAX_ALIGNED: usize = 48;

pub(super) fn errors(analysis: &Analysis) -> Vec<Diagnostic> {
    let grammar = &analysis.grammar;
    let contexts = Contexts::new(grammar);
    let causes = causes(analysis, &contexts);
    let (told, rest) = causes.split_at(causes.len().min(MAX_MESSAGES));
    let mut offers = Offers::new(grammar, &contexts);
    let (mut finder, completer) = (Finder::new(analysis), Completer::new(analysis));
    let mut errors = Vec::new();
    for cause in told {
        let mut error = headline(grammar, cause);
        error.notes = evidence(analysis, &mut finder, &completer, cause);
        let lines = offers_text(&offers.of(cause));
        errors.push(error.note(format!("to settle it, add one of these lines:{lines}")));
    }
    if let Some(first) = rest.first() {
        let listed = rest.iter().take(MAX_SUMMARISED);
        let likeliest: Vec<_> = listed.map(|cause| offers.of(cause).swap_remove(0)).collect();
        let (count, lines) = (likeliest.len(), offers_text(&likeliest));
        let plural = if rest.len() == 1 { "" } else { "s" };
        errors.push(
            Diagnostic::error(format!("{} more conflict{plural}", rest.len()))
                .label(grammar.terms[first.term].span, "the next is here")
                .note(format!("the likeliest line for each of the next {count}:{lines}")),
        );
    }
    errors
}

fn headline(grammar: &Grammar, cause: &Cause) -> Diagnostic {
    let (named, others) = cause.lexemes.split_at(cause.lexemes.len().min(MAX_NAMED));
    let mut message = format!(
        "conflict: nothing settles `{} on {}`",
        context::text(grammar, &cause.context),
        lexemes_text(grammar, named)
    );
    if !others.is_empty() {
        message += &format!(" and {} more", others.len());
    }
    let lexeme = match cause.witness == grammar.end() {
        true => "the end of the input".to_owned(),
        false => format!("`{}`", grammar.token_text(cause.witness)),
    };
    let ours = format!("before {lexeme}, the parser can {}", doing(grammar, cause.choice));
    let error = Diagnostic::error(message).label(grammar.terms[cause.term].span, ours);
    let Some(rival) = cause.rival_term else {
        return error;
    };
    let theirs = match cause.rival {
        Choice::Shift => format!("or read it in `{}`", grammar.term_text(rival)),
        other => format!("or {}", doing(grammar, other)),
    };
    error.label(grammar.terms[rival].span, theirs)
}

/// The notes that show the conflict: an input, its two readings, and a sentence with two parses.
fn evidence(
    analysis: &Analysis,
    finder: &mut Finder,
    completer: &Completer,
    cause: &Cause,
) -> Vec<String> {
    let (grammar, lexeme, pair) = (&analysis.grammar, cause.witness, [cause.choice, cause.rival]);
    let has_pair = |choices: &[Choice]| pair.iter().all(|choice| choices.contains(choice));
    let tops = analysis.settlement.reachable().filter(|(_, it)| has_pair(it.choices(lexeme)));
    let tops: Vec<_> = tops.map(|(set, _)| set).collect();
    let mut notes = Vec::new();
    if let Some(example) = finder.find(&tops, pair, lexeme) {
        let entry = match example.stack[0].index() {
            0 => String::new(),
            index => format!(" from `{}`", grammar.rules[grammar.starts[index]].written),
        };
        if let Some(input) = example.input_text(analysis, lexeme) {
            notes.push(format!("a shortest input that reaches it{entry}: {input}"));
        }
        let readings = pair.map(|it| (reading(analysis, &example, it, lexeme), doing(grammar, it)));
        notes.push(format!("the two readings:{}", columns(&readings)));
        if let Some(parses) = two_parses(analysis, completer, &example, pair, lexeme) {
            notes.push(ambiguity_text(grammar, &parses));
            return notes;
        }
    }
    notes.push(match cause.is_proven {
        true => format!("{MAX_LOOKAHEAD} tokens of lookahead do not settle it; no sentence with two parses was found"),
        false => format!("the search for whether {MAX_LOOKAHEAD} tokens of lookahead settle it passed its limit"),
    });
    notes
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

fn ambiguity_text(grammar: &Grammar, parses: &[Vec<Move>; 2]) -> String {
    let tokens = moves::tokens(&parses[0]).filter(|&token| token != grammar.end());
    let tokens: Vec<_> = tokens.collect();
    let sentence = match tokens.is_empty() {
        true => "ε".to_owned(),
        false => lexemes_text(grammar, &tokens),
    };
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

fn offers_text(offers: &[Offer]) -> String {
    let rows: IndexSet<_> = offers.iter().map(|it| (it.line.clone(), it.effect.clone())).collect();
    columns(&Vec::from_iter(rows))
}

/// Each text on a line of its own, with its comment.
fn columns(rows: &[(String, String)]) -> String {
    let widths = rows.iter().map(|row| row.0.chars().count());
    let width = widths.filter(|&width| width <= MAX_ALIGNED).max().unwrap_or(0);
    let line = |(text, comment): &(String, String)| format!("\n  {text:width$}  // {comment}");
    rows.iter().map(line).collect()
}
