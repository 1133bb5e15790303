//! Looks for a sentence with two parses: both choices read the same tokens in lockstep until
//! their stacks meet, and from there one way to the end serves both.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::complete::Completer;
use super::moves::{self, MAX_DEPTH, Move};
use super::reach::Example;
use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::lookahead::Choice;
use crate::analysis::determinise::superpose::SetId;
use crate::grammar::TokenId;
use crate::support::id::HashSet;

/// Moves that one search may try.
const BUDGET: usize = 60_000;

/// A parser's stack, and its moves since the choice.
#[derive(Clone)]
struct Side {
    stack: Vec<SetId>,
    moves: Vec<Move>,
}

struct Lockstep<'a> {
    analysis: &'a Analysis,
    budget: usize,
}

/// The moves of two parses of one sentence, which part where `example` ends.
pub(super) fn two_parses(
    analysis: &Analysis,
    completer: &Completer,
    example: &Example,
    pair: [Choice; 2],
    lexeme: TokenId,
) -> Option<[Vec<Move>; 2]> {
    let before = example.moves.as_ref()?;
    let mut lockstep = Lockstep { analysis, budget: BUDGET };
    let start = Side { stack: example.stack.clone(), moves: Vec::new() };
    let [ones, others] = pair.map(|choice| lockstep.read(&start, Some(choice), lexeme));
    let mut found = vec![(ones?, others?)];
    let (mut pairs, mut queue, mut seen) = (Vec::new(), BinaryHeap::new(), HashSet::default());
    loop {
        for (ones, others) in found.drain(..) {
            for (one, other) in ones.iter().flat_map(|one| others.iter().map(move |it| (one, it))) {
                lockstep.spend()?;
                if !seen.insert((one.stack.clone(), other.stack.clone())) {
                    continue;
                }
                if one.stack == other.stack
                    && let Some(after) = completer.ending(&one.stack)
                {
                    return Some([one, other].map(|it| [&before[..], &it.moves, &after].concat()));
                }
                // Short inputs and shallow stacks are the likeliest to meet.
                let cost = moves::tokens(&one.moves).count() + one.stack.len() + other.stack.len();
                queue.push(Reverse((cost, pairs.len())));
                pairs.push([one.clone(), other.clone()]);
            }
        }
        let Reverse((_, index)) = queue.pop()?;
        let [one, other] = &pairs[index];
        let mut shared = moves::lexemes(analysis, &one.stack);
        shared.intersect(&moves::lexemes(analysis, &other.stack));
        // The end of the input goes first: a sentence that can stop here is the shortest.
        let end = analysis.grammar.end();
        let tokens = shared.iter().filter(|&lexeme| lexeme != end);
        for lexeme in shared.contains(end).then_some(end).into_iter().chain(tokens) {
            let ones = lockstep.read(one, None, lexeme)?;
            if ones.is_empty() {
                continue;
            }
            let others = lockstep.read(other, None, lexeme)?;
            let meets = ones.iter().any(|one| others.iter().any(|it| it.stack == one.stack));
            found.push((ones, others));
            if meets {
                break;
            }
        }
    }
}

impl Lockstep<'_> {
    /// Every way for `side` to read `lexeme`. `None` when the budget is spent.
    fn read(&mut self, side: &Side, forced: Option<Choice>, lexeme: TokenId) -> Option<Vec<Side>> {
        let analysis = self.analysis;
        let (mut work, mut done) = (vec![(side.clone(), forced)], Vec::new());
        while let Some((side, forced)) = work.pop() {
            let choices = match &forced {
                Some(choice) => std::slice::from_ref(choice),
                None => analysis.settlement.choices(side.stack[side.stack.len() - 1], lexeme),
            };
            for (&choice, mut side) in choices.iter().zip(std::iter::repeat_n(side, choices.len()))
            {
                self.spend()?;
                side.moves.push(moves::take(analysis, &mut side.stack, choice, lexeme)?);
                match choice {
                    _ if side.stack.len().max(side.moves.len()) > MAX_DEPTH => {}
                    Choice::Shift => done.push(side),
                    _ => work.push((side, None)),
                }
            }
        }
        Some(done)
    }

    fn spend(&mut self) -> Option<()> {
        self.budget = self.budget.checked_sub(1)?;
        Some(())
    }
}
