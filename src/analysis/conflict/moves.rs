//! A parse as the list of the parser's moves.

use std::ops::Range;

use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::lookahead::Choice;
use crate::analysis::determinise::paths::Label;
use crate::analysis::determinise::superpose::SetId;
use crate::grammar::{ActionId, Grammar, Symbol, TermId, TokenId, TokenSet};

/// The most moves in an example. A shortest sentence can be exponentially long.
const MAX_MOVES: usize = 4_000;
/// The most tokens in an example.
const MAX_TOKENS: usize = 200;
/// The deepest stack that a search follows, and the most moves that one parse makes on the way.
pub(super) const MAX_DEPTH: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Move {
    Shift(TokenId),
    Fire(ActionId),
    End(TermId),
}

/// A move, or a rule that stands for the moves of its shortest sentence.
#[derive(Clone, Copy)]
pub(super) enum Step {
    Pass(Symbol),
    End(TermId),
}

/// `None` if the moves would be too many to show.
pub(super) fn expand(analysis: &Analysis, steps: &[Step]) -> Option<Vec<Move>> {
    let mut work: Vec<_> = steps.iter().rev().copied().collect();
    let mut moves = Vec::new();
    while let Some(step) = work.pop() {
        match step {
            Step::End(term) => moves.push(Move::End(term)),
            Step::Pass(Symbol::Token(token)) => moves.push(Move::Shift(token)),
            Step::Pass(Symbol::Action(action)) => moves.push(Move::Fire(action)),
            Step::Pass(Symbol::Rule(rule)) => {
                let (_, term) = analysis.sets.shortest[rule]?;
                let body = analysis.grammar.terms[term].split_ending().0;
                work.push(Step::End(term));
                work.extend(body.iter().rev().map(|&symbol| Step::Pass(symbol)));
            }
        }
        if moves.len() + work.len() > MAX_MOVES {
            return None;
        }
    }
    (tokens(&moves).count() <= MAX_TOKENS).then_some(moves)
}

pub(super) fn tokens(moves: &[Move]) -> impl Iterator<Item = TokenId> {
    moves.iter().filter_map(|it| match *it {
        Move::Shift(token) => Some(token),
        _ => None,
    })
}

/// The lexemes on which the top of `stack` has a move.
pub(super) fn lexemes(analysis: &Analysis, stack: &[SetId]) -> TokenSet {
    let mut lexemes = analysis.grammar.token_set();
    if let Some(decisions) = &analysis.settlement.decisions[stack[stack.len() - 1]] {
        lexemes.absorb(&decisions.shifts);
        decisions.reductions.iter().for_each(|it| _ = lexemes.absorb(&it.1));
        decisions.open.iter().for_each(|it| _ = lexemes.insert(it.lexeme));
    }
    lexemes
}

/// Takes `choice` on `stack`, with `lexeme` ahead.
pub(super) fn take(
    analysis: &Analysis,
    stack: &mut Vec<SetId>,
    choice: Choice,
    lexeme: TokenId,
) -> Option<Move> {
    let (label, made) = match choice {
        Choice::Shift => (Label::Token(lexeme), Move::Shift(lexeme)),
        Choice::Fire(_, label @ Label::Action(action, _)) => (label, Move::Fire(action)),
        Choice::Fire(..) => return None,
        Choice::End(id) => {
            let term = &analysis.grammar.terms[id];
            stack.truncate(stack.len().checked_sub(term.split_ending().0.len())?);
            (Label::Rule(term.rule), Move::End(id))
        }
    };
    stack.push(analysis.automaton.sets[*stack.last()?].on(label)?.target);
    Some(made)
}

/// Whether the precedence lets the parser make `moves` from `stack`, where `next` follows them.
pub(super) fn are_allowed(
    analysis: &Analysis,
    mut stack: Vec<SetId>,
    moves: &[Move],
    next: TokenId,
) -> bool {
    let mut ahead = tokens(moves).chain([next]);
    let mut lexeme = ahead.next().unwrap_or(next);
    moves.iter().all(|&wanted| {
        let fits = |choice: &&Choice| match (**choice, wanted) {
            (Choice::Shift, Move::Shift(_)) => true,
            (Choice::Fire(_, label), Move::Fire(action)) => {
                label.symbol() == Symbol::Action(action)
            }
            (Choice::End(one), Move::End(other)) => one == other,
            _ => false,
        };
        let choices = analysis.settlement.choices(stack[stack.len() - 1], lexeme);
        let made = choices.iter().find(fits).and_then(|&it| take(analysis, &mut stack, it, lexeme));
        if let Move::Shift(_) = wanted {
            lexeme = ahead.next().unwrap_or(next);
        }
        made.is_some()
    })
}

/// The tree that the moves of a whole sentence build, on one line. Parentheses enclose each term
/// that joins several parts. The moves in `named` also show their rules and actions.
pub(super) fn tree_text(grammar: &Grammar, moves: &[Move], named: Range<usize>) -> String {
    // Each text, and whether it needs parentheses to stand beside another.
    let mut stack: Vec<(String, bool)> = Vec::new();
    for (index, &made) in moves.iter().enumerate() {
        let is_named = named.contains(&index);
        let action_text = |symbol| match is_named {
            true => grammar.symbol_text(symbol),
            false => String::new(),
        };
        let entry = match made {
            Move::Shift(token) if token == grammar.end() => break,
            Move::Shift(token) => (grammar.token_text(token), false),
            Move::Fire(action) => (action_text(Symbol::Action(action)), false),
            Move::End(term) => {
                let term = &grammar.terms[term];
                let (body, ending) = term.split_ending();
                let mut parts = stack.split_off(stack.len().saturating_sub(body.len()));
                parts.extend(ending.iter().map(|&action| (action_text(action), false)));
                parts.retain(|part| !part.0.is_empty());
                let wrap = |(text, is_open): &(String, bool)| match is_open {
                    true => format!("({text})"),
                    false => text.clone(),
                };
                let text = parts.iter().map(wrap).collect::<Vec<_>>().join(" ");
                match parts.len() {
                    _ if is_named => {
                        (format!("{}[{text}]", grammar.rules[term.rule].written), false)
                    }
                    0 | 1 => parts.pop().unwrap_or_default(),
                    _ => (text, true),
                }
            }
        };
        stack.push(entry);
    }
    stack.pop().unwrap_or_default().0
}
