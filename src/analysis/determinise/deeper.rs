//! Decides whether up to three tokens settle a choice that one leaves open.
//!
//! Two choices clash on a word if some stack lets both read it. The search runs both on one stack,
//! which it discovers from the top down. Invariant: both choices have always seen the same sets, so
//! the answer is that of canonical LR(k) however the sets were merged.
//!
//! With `file -> rule*` and `rule -> ID ":" ID*`, both ending a rule and reading on can read `ID`.
//! Only the first can read `ID ":"`, and only the second any other pair, so the distance is 2.

use std::collections::VecDeque;

use super::Analysis;
use super::lookahead::Choice;
use super::paths::Label;
use super::precedence::Open;
use super::superpose::SetId;
use crate::grammar::{RuleId, TokenId, TokenSet};
use crate::support::id::{HashSet, IdVec};

pub(crate) const MAX_LOOKAHEAD: usize = 3;
/// Steps of search for all the choices of a grammar together.
const BUDGET: usize = 12_000_000;

pub(super) enum Finding {
    /// This many tokens always decide. It is 1 where only merged sets made the choice.
    Distance(usize),
    Conflict,
    OutOfBudget,
}

/// How far one choice has come, on the part of the stack that is known.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Progress {
    ReadAll,
    /// A rule has ended that began `levels` sets further down, after `read` tokens.
    Returns {
        rule: RuleId,
        levels: usize,
        read: usize,
    },
}

pub(crate) struct OutOfBudget;

pub(crate) struct Search<'a> {
    analysis: &'a Analysis,
    predecessors: IdVec<SetId, Vec<SetId>>,
    /// The lexemes that can ever come right after each token.
    successors: IdVec<TokenId, TokenSet>,
    budget: usize,
}

impl<'a> Search<'a> {
    pub(crate) fn new(analysis: &'a Analysis) -> Self {
        let Analysis { grammar, automaton, settlement, .. } = analysis;
        let mut predecessors = IdVec::filled(Vec::new(), automaton.sets.len());
        let mut successors = IdVec::filled(grammar.token_set(), grammar.tokens.len() + 1);
        for (set, decisions) in settlement.reachable() {
            for transition in
                automaton.sets[set].transitions.iter().filter(|it| decisions.takes(it.label))
            {
                if let (Label::Token(token), Some(next)) =
                    (transition.label, &settlement.decisions[transition.target])
                    && predecessors[transition.target].is_empty()
                {
                    let successors = &mut successors[token];
                    successors.absorb(&next.shifts);
                    next.reductions.iter().for_each(|it| _ = successors.absorb(&it.1));
                    next.open.iter().for_each(|open| _ = successors.insert(open.lexeme));
                }
                predecessors[transition.target].push(set);
            }
        }
        Self { analysis, predecessors, successors, budget: BUDGET }
    }

    pub(crate) fn set_budget(&mut self, steps: usize) {
        self.budget = steps;
    }

    pub(crate) fn budget(&self) -> usize {
        self.budget
    }

    /// The sets from which a transition that precedence allows leads to `set`.
    pub(crate) fn predecessors(&self, set: SetId) -> &[SetId] {
        &self.predecessors[set]
    }

    pub(super) fn examine(&mut self, set: SetId, open: &Open) -> Finding {
        let mut distance = 1;
        for (index, &first) in open.choices.iter().enumerate() {
            for &second in &open.choices[index + 1..] {
                match self.longest_shared(set, [first, second], &mut vec![open.lexeme]) {
                    Ok(MAX_LOOKAHEAD) => return Finding::Conflict,
                    Ok(shared) => distance = distance.max(shared + 1),
                    Err(OutOfBudget) => return Finding::OutOfBudget,
                }
            }
        }
        Finding::Distance(distance)
    }

    /// The length of the longest extension of `word` that both choices can read. A word that
    /// reaches the end of the input counts as endless.
    fn longest_shared(
        &mut self,
        set: SetId,
        pair: [Choice; 2],
        word: &mut Vec<TokenId>,
    ) -> Result<usize, OutOfBudget> {
        let last = word[word.len() - 1];
        if !self.both_read(set, pair, word)? {
            return Ok(word.len() - 1);
        }
        if word.len() == MAX_LOOKAHEAD || last == self.analysis.grammar.end() {
            return Ok(MAX_LOOKAHEAD);
        }
        let mut longest = word.len();
        for next in self.successors[last].clone().iter() {
            word.push(next);
            longest = longest.max(self.longest_shared(set, pair, word)?);
            word.pop();
            if longest == MAX_LOOKAHEAD {
                break;
            }
        }
        Ok(longest)
    }

    fn both_read(
        &mut self,
        set: SetId,
        pair: [Choice; 2],
        word: &[TokenId],
    ) -> Result<bool, OutOfBudget> {
        let mut seen = HashSet::default();
        let mut work = VecDeque::new();
        let first = self.run(vec![set], 0, Some(pair[0]), word)?;
        let second = self.run(vec![set], 0, Some(pair[1]), word)?;
        work.push_back((set, first, second));
        while let Some((set, firsts, seconds)) = work.pop_front() {
            for &first in &firsts {
                for &second in &seconds {
                    if (first, second) == (Progress::ReadAll, Progress::ReadAll) {
                        return Ok(true);
                    }
                    if !seen.insert((set, first, second)) {
                        continue;
                    }
                    for index in 0..self.predecessors[set].len() {
                        let below = self.predecessors[set][index];
                        let first = self.descend(below, first, word)?;
                        if first.is_empty() {
                            continue;
                        }
                        let second = self.descend(below, second, word)?;
                        // A set can have hundreds of predecessors, and one that fits is enough.
                        if first == [Progress::ReadAll] && second == first {
                            return Ok(true);
                        }
                        work.push_back((below, first, second));
                    }
                }
            }
        }
        Ok(false)
    }

    /// Goes on once the next set down is known to be `below`.
    pub(crate) fn descend(
        &mut self,
        below: SetId,
        progress: Progress,
        word: &[TokenId],
    ) -> Result<Vec<Progress>, OutOfBudget> {
        self.spend()?;
        Ok(match progress {
            Progress::ReadAll => vec![progress],
            Progress::Returns { rule, levels: 1, read } => {
                match self.analysis.automaton.sets[below].on(Label::Rule(rule)) {
                    Some(transition) => {
                        self.run(vec![below, transition.target], read, None, word)?
                    }
                    None => Vec::new(),
                }
            }
            Progress::Returns { rule, levels, read } => {
                vec![Progress::Returns { rule, levels: levels - 1, read }]
            }
        })
    }

    /// Every way to read on from `stack`, until the word is read or the stack runs out.
    pub(crate) fn run(
        &mut self,
        stack: Vec<SetId>,
        read: usize,
        forced: Option<Choice>,
        word: &[TokenId],
    ) -> Result<Vec<Progress>, OutOfBudget> {
        let Analysis { grammar, automaton, settlement, .. } = self.analysis;
        let mut outcomes = Vec::new();
        let mut work = vec![(stack, read, forced)];
        while let Some((stack, read, forced)) = work.pop() {
            let Some(&lexeme) = word.get(read) else {
                return Ok(vec![Progress::ReadAll]);
            };
            let choices = match &forced {
                Some(choice) => std::slice::from_ref(choice),
                None => settlement.choices(stack[stack.len() - 1], lexeme),
            };
            for &choice in choices {
                self.spend()?;
                let (label, popped) = match choice {
                    Choice::Shift => (Label::Token(lexeme), 0),
                    Choice::Fire(_, label) => (label, 0),
                    Choice::End(term) => {
                        let term = &grammar.terms[term];
                        (Label::Rule(term.rule), term.split_ending().0.len())
                    }
                };
                if let Label::Rule(rule) = label
                    && popped >= stack.len()
                {
                    let outcome =
                        Progress::Returns { rule, levels: popped + 1 - stack.len(), read };
                    if !outcomes.contains(&outcome) {
                        outcomes.push(outcome);
                    }
                    continue;
                }
                let mut stack = stack[..stack.len() - popped].to_vec();
                if let Some(transition) = automaton.sets[stack[stack.len() - 1]].on(label) {
                    stack.push(transition.target);
                    work.push((stack, read + usize::from(choice == Choice::Shift), None));
                }
            }
        }
        Ok(outcomes)
    }

    fn spend(&mut self) -> Result<(), OutOfBudget> {
        self.budget = self.budget.checked_sub(1).ok_or(OutOfBudget)?;
        Ok(())
    }
}
