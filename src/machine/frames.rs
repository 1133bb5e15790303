//! Finds the frames that need not be pushed, because the rules in them have no other caller.
//!
//! Invariant: all the ways into a set leave the same number of frames on the real stack, so a move
//! pops a constant number.
//!
//! In `s -> "(" x ")"` with no other use of `x`, `xF` knows where to go on, and nothing is pushed.

use crate::analysis::determinise::Analysis;
use crate::analysis::determinise::superpose::SetId;
use crate::grammar::RuleId;
use crate::support::id::{IdSet, IdVec, IndexSet};

pub(super) struct Frames {
    /// The sets whose frame goes on the stack.
    pushed: IdSet<SetId>,
    /// For each set, the sets that made the frames within its open terms, the topmost last.
    /// Where several sets could have made one, they are all pushed, and any stands for the rest.
    history: IdVec<SetId, Vec<SetId>>,
}

impl Frames {
    pub(super) fn new(analysis: &Analysis, contested: &IndexSet<RuleId>) -> Self {
        let Analysis { grammar, automaton, settlement, paths, .. } = analysis;
        let mut callers = IdVec::filled(0, grammar.rules.len());
        for (set, _) in settlement.reachable() {
            automaton.called(set).iter().for_each(|&rule| callers[rule] += 1);
        }

        // Recovery and `%prefer` both find the start of a rule by its frame.
        let may_recover = grammar.error_token().is_some();
        let needs_frame =
            |rule: &RuleId| may_recover || callers[*rule] > 1 || contested.contains(rule);
        let mut pushed = IdSet::new(automaton.sets.len());
        for (set, _) in settlement.reachable() {
            if automaton.called(set).iter().any(needs_frame) {
                pushed.insert(set);
            }
        }

        // Where two ways into a set differ in who made a frame, both makers must push it.
        let mut history: IdVec<SetId, Vec<SetId>> = IdVec::filled(Vec::new(), automaton.sets.len());
        let mut work: Vec<_> = automaton.sets.ids().take(paths.starts.len()).collect();
        let mut seen = IdSet::new(automaton.sets.len());
        let depth =
            |set: SetId| automaton.sets[set].kernel.iter().map(|item| item.depth as usize).max();
        let depths: IdVec<SetId, usize> =
            automaton.sets.ids().map(|set| depth(set).unwrap_or(0)).collect();
        while let Some(set) = work.pop() {
            let Some(decisions) = &settlement.decisions[set] else {
                continue;
            };
            let mut frames = history[set].clone();
            if !automaton.called(set).is_empty() {
                frames.push(set);
            }
            for transition in
                automaton.sets[set].transitions.iter().filter(|it| decisions.takes(it.label))
            {
                let (target, kept) = (transition.target, frames.len() - transition.drops as usize);
                let frames = &frames[kept - depths[target]..kept];
                if seen.insert(target) {
                    history[target] = frames.to_vec();
                    work.push(target);
                }
                for (&known, &new) in history[target].iter().zip(frames).filter(|(a, b)| a != b) {
                    pushed.insert(known);
                    pushed.insert(new);
                }
            }
        }
        Self { pushed, history }
    }

    pub(super) fn is_pushed(&self, set: SetId) -> bool {
        self.pushed.contains(set)
    }

    /// How many of the top `count` frames on entry to `set` are really on the stack.
    pub(super) fn pops(&self, set: SetId, count: u32) -> usize {
        let top = self.history[set].iter().rev().take(count as usize);
        top.filter(|&&maker| self.is_pushed(maker)).count()
    }
}
