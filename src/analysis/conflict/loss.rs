//! Finds a shortest sentence that a line of advice would remove from the language.
//!
//! The parser, with its conflicts still open, reads a text on all its stacks at once. Each stack
//! bears a mark for every line under which it would exist too. A line loses a text that some stack
//! accepts when no stack with its mark does. The search is A*, and its estimate is the shortest way
//! from a stack to the end of the input. It has a budget, so finding nothing proves nothing.
//!
//! For `S -> i S | i S e S | x` the line `%reduce (S -> i S) on e` ends every open `i S` before an
//! `e`. After `i i x e` its one stack is `i S e`, which cannot read `x e x`.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::change::Change;
use super::complete::Completer;
use super::moves::{self, MAX_DEPTH};
use super::reach::Example;
use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::lookahead::Choice;
use crate::analysis::determinise::superpose::SetId;
use crate::grammar::TokenId;
use crate::support::id::{HashMap, HashSet};

/// Moves that one search may try for each token of the grammar, as each step tries them all.
const BUDGET_PER_TOKEN: usize = 1_000;
/// Moves that one search may try at most, and all the searches for a grammar.
const BUDGET_EACH: usize = 60_000;
const BUDGET: usize = 1_500_000;
/// How many tokens a sentence may be longer than the shortest that starts as it does.
const MAX_DETOUR: u64 = 12;

/// A bit for each line.
type Marks = u32;

/// Every stack that a text leads to, with the lines that allow it.
type Stacks = BTreeMap<Vec<SetId>, Marks>;
type Ways = Vec<(Vec<SetId>, Marks)>;

pub(super) type Sentence = Vec<TokenId>;

pub(super) struct Losses<'a> {
    analysis: &'a Analysis,
    completer: &'a Completer<'a>,
    budget: usize,
}

impl<'a> Losses<'a> {
    pub(super) fn new(analysis: &'a Analysis, completer: &'a Completer<'a>) -> Self {
        Self { analysis, completer, budget: BUDGET }
    }

    /// For each of a few changes, the shortest lost sentence that was found.
    pub(super) fn find(
        &mut self,
        changes: &[&Change],
        example: Option<&Example>,
    ) -> Vec<Option<Sentence>> {
        let mut search = Search {
            analysis: self.analysis,
            completer: self.completer,
            changes,
            keepers: HashMap::default(),
            rests: HashMap::default(),
            lost: vec![None; changes.len()],
            budget: 0,
        };

        // The first search starts at the conflict, which reaches far in a large grammar. The
        // second starts from nothing, and may find a shorter sentence or another place.
        let first_entry = self.analysis.automaton.sets.ids().next();
        let entry = example.map(|example| example.stack[0]).or(first_entry);
        let moves = example.and_then(|example| example.moves.as_ref());
        let prefix = moves.map(|moves| moves::tokens(moves).collect());
        for (prefix, is_local) in [(prefix, true), (Some(Vec::new()), false)] {
            let (Some(entry), Some(prefix)) = (entry, prefix) else { continue };
            let scaled = BUDGET_PER_TOKEN * (self.analysis.grammar.tokens.len() + 1);
            let allowance = self.budget.min(BUDGET_EACH).min(scaled);
            search.budget = allowance;
            search.run(entry, prefix, is_local);
            self.budget -= allowance - search.budget;
        }
        search.lost
    }
}

struct Search<'a> {
    analysis: &'a Analysis,
    completer: &'a Completer<'a>,
    changes: &'a [&'a Change],
    keepers: HashMap<(Vec<Choice>, TokenId), Vec<Marks>>,
    /// The fewest tokens from each stack to the end.
    rests: HashMap<Vec<SetId>, u64>,
    lost: Vec<Option<Sentence>>,
    budget: usize,
}

impl Search<'_> {
    /// Looks among the sentences that start with `prefix`. If `is_local`, it leaves a text as soon
    /// as no line makes a difference to it. `None` when the budget is spent.
    fn run(&mut self, entry: SetId, prefix: Sentence, is_local: bool) -> Option<()> {
        let mut stacks = Stacks::from([(vec![entry], (1 << self.changes.len()) - 1)]);
        for &token in &prefix {
            stacks = self.read(&stacks, token)?;
        }
        self.note_dead_lines(&prefix, &stacks)?;
        let shortest = self.estimate(&prefix, &stacks)?;
        let mut queue = BinaryHeap::from([Reverse((shortest, prefix, stacks))]);
        let mut seen = HashSet::default();

        while let Some(Reverse((length, text, stacks))) = queue.pop() {
            let wanted = self.wanted(length);
            if wanted == 0 || length > shortest.saturating_add(MAX_DETOUR) {
                break;
            }
            if !seen.insert(stacks.clone()) {
                continue;
            }
            let mut lexemes = self.analysis.grammar.token_set();
            stacks.keys().for_each(|it| _ = lexemes.absorb(&moves::lexemes(self.analysis, it)));
            for lexeme in lexemes.iter() {
                let next = self.read(&stacks, lexeme)?;
                if next.is_empty() {
                    continue;
                }
                if lexeme == self.analysis.grammar.end() {
                    self.note(text.clone(), !alive(&next));
                    continue;
                }
                let longer = [&text[..], &[lexeme]].concat();
                self.note_dead_lines(&longer, &next)?;
                if !is_local || next.values().any(|marks| wanted & !marks != 0) {
                    queue.push(Reverse((self.estimate(&longer, &next)?, longer, next)));
                }
            }
        }
        Some(())
    }

    /// The lines for which a lost sentence of this length would be the best so far.
    fn wanted(&self, length: u64) -> Marks {
        let is_better =
            |lost: &Option<Sentence>| lost.as_ref().is_none_or(|it| length < it.len() as u64);
        self.lost.iter().enumerate().map(|(line, lost)| Marks::from(is_better(lost)) << line).sum()
    }

    fn note(&mut self, sentence: Sentence, losers: Marks) {
        let losers = losers & self.wanted(sentence.len() as u64);
        for (line, lost) in self.lost.iter_mut().enumerate() {
            if losers >> line & 1 == 1 {
                *lost = Some(sentence.clone());
            }
        }
    }

    /// A line that has no stack left loses every sentence that starts with `text`.
    fn note_dead_lines(&mut self, text: &[TokenId], stacks: &Stacks) -> Option<()> {
        let dead = !alive(stacks) & self.wanted(text.len() as u64);
        for stack in stacks.keys().filter(|_| dead != 0) {
            self.spend(stack.len())?;
            if let Some(after) = self.completer.ending(stack) {
                let rest = moves::tokens(&after).filter(|&it| it != self.analysis.grammar.end());
                self.note(text.iter().copied().chain(rest).collect(), dead);
            }
        }
        Some(())
    }

    /// No sentence that starts with `text` is shorter than this.
    fn estimate(&mut self, text: &[TokenId], stacks: &Stacks) -> Option<u64> {
        let mut least = u64::MAX;
        for stack in stacks.keys() {
            if !self.rests.contains_key(stack) {
                self.spend(stack.len())?;
                self.rests.insert(stack.clone(), self.completer.distance(stack));
            }
            least = least.min(self.rests[stack]);
        }
        Some(least.saturating_add(text.len() as u64))
    }

    /// The stacks once `lexeme` is read.
    fn read(&mut self, stacks: &Stacks, lexeme: TokenId) -> Option<Stacks> {
        let mut done = Stacks::new();
        for (stack, marks) in stacks {
            for (next, kept) in self.follow(stack.clone(), lexeme, 0)? {
                *done.entry(next).or_default() |= marks & kept;
            }
        }
        Some(done)
    }

    /// Every way for one stack to read `lexeme`, with the lines that allow that way. It recurses
    /// at each open choice, of which `depth` lie behind.
    fn follow(&mut self, mut stack: Vec<SetId>, lexeme: TokenId, depth: usize) -> Option<Ways> {
        let analysis = self.analysis;
        let choices = loop {
            self.spend(1)?;
            // To drop the stack could make a line seem to lose what it keeps.
            if stack.len().max(depth) > MAX_DEPTH {
                return None;
            }
            match *analysis.settlement.choices(stack[stack.len() - 1], lexeme) {
                [only] => {
                    moves::take(analysis, &mut stack, only, lexeme)?;
                    if only == Choice::Shift {
                        return Some(vec![(stack, Marks::MAX)]);
                    }
                }
                ref choices => break choices,
            }
        };

        // As in canonical LR(1), a choice that cannot go on to the lexeme competes with nothing.
        let (mut viable, mut outcomes) = (Vec::new(), Vec::new());
        for &choice in choices {
            let mut stack = stack.clone();
            moves::take(analysis, &mut stack, choice, lexeme)?;
            let ways = match choice {
                Choice::Shift => vec![(stack, Marks::MAX)],
                _ => self.follow(stack, lexeme, depth + 1)?,
            };
            if !ways.is_empty() {
                viable.push(choice);
                outcomes.push(ways);
            }
        }
        if viable.len() > 1 {
            for (ways, keepers) in outcomes.iter_mut().zip(self.keepers(viable, lexeme)) {
                ways.iter_mut().for_each(|(_, marks)| *marks &= keepers);
            }
        }
        Some(outcomes.concat())
    }

    /// For each of the choices that compete for `lexeme`, the lines that keep it.
    fn keepers(&mut self, choices: Vec<Choice>, lexeme: TokenId) -> &[Marks] {
        self.keepers.entry((choices, lexeme)).or_insert_with_key(|(choices, _)| {
            let mut keepers = vec![0; choices.len()];
            for (line, change) in self.changes.iter().enumerate() {
                let left = change.leaves(&self.analysis.grammar, choices, lexeme);
                for (marks, choice) in keepers.iter_mut().zip(choices) {
                    *marks |= Marks::from(left.contains(choice)) << line;
                }
            }
            keepers
        })
    }

    fn spend(&mut self, moves: usize) -> Option<()> {
        let left = self.budget.checked_sub(moves);
        self.budget = left.unwrap_or(0);
        left.map(drop)
    }
}

/// The lines that allow at least one of the stacks.
fn alive(stacks: &Stacks) -> Marks {
    stacks.values().fold(0, |all, marks| all | marks)
}
