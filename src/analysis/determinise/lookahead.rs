//! The lexemes that can follow each path of each superposition, by propagation.
//!
//! Each path of each set is a *slot*. A called rule gets FIRST of what follows the call, and the
//! caller's own lookahead too if that can be empty. A transition hands lookahead on unchanged.
//! Invariant: a slot holds all that any slot flowing into it holds, which makes this LALR(1).
//!
//! In `s -> x y ";"` with `y -> | "b"`, the paths of `x` have the lookahead `b` and `;`.

use super::paths::{Label, Paths};
use super::superpose::{Automaton, SetId};
use crate::grammar::sets::propagate;
use crate::grammar::{Grammar, RuleId, TermId, TokenSet};
use crate::quantum::Position;
use crate::support::id::{Id, IdVec, id};

id! {
    /// One path of one set, numbered as `Automaton::positions` gives them.
    Slot
}

/// One way to go on from a set. The order is that of `%default shift`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Choice {
    Shift,
    /// Output an action in mid-term. The term is the first that has it here.
    Fire(TermId, Label),
    /// End the term and return.
    End(TermId),
}

impl Choice {
    pub(crate) fn term(self) -> Option<TermId> {
        match self {
            Self::Shift => None,
            Self::Fire(term, _) | Self::End(term) => Some(term),
        }
    }
}

/// A choice that reads nothing, with the lexemes on which it is possible.
pub(crate) struct Reduction {
    pub(crate) choice: Choice,
    pub(crate) lexemes: TokenSet,
    /// The slots whose lookahead is part of `lexemes`.
    pub(crate) slots: Vec<Slot>,
}

pub(crate) struct Lookaheads {
    first_slots: IdVec<SetId, usize>,
    /// The part that a set's own terms supply, whatever came before the set.
    pub(super) always: IdVec<Slot, TokenSet>,
    pub(super) all: IdVec<Slot, TokenSet>,
    /// From each slot, the slots that inherit its lookahead. Those of its own set come first.
    pub(super) flows: IdVec<Slot, Vec<Slot>>,
    pub(super) inner_flows: IdVec<Slot, usize>,
}

impl Lookaheads {
    pub(crate) fn new(automaton: &Automaton, paths: &Paths, grammar: &Grammar) -> Self {
        let mut count = 0;
        let mut first_slots = IdVec::new();
        for (id, set) in automaton.sets.entries() {
            first_slots.push(count);
            count += set.kernel.len() + automaton.called(id).len();
        }
        let mut this = Self {
            first_slots,
            always: IdVec::filled(grammar.token_set(), count),
            all: IdVec::new(),
            flows: IdVec::filled(Vec::new(), count),
            inner_flows: IdVec::new(),
        };

        // Within a set: from each caller to the rule that it calls.
        for set in automaton.sets.ids() {
            for (index, position) in automaton.positions(set, paths).enumerate() {
                for (rule, resume) in paths.calls(position) {
                    let (from, to) =
                        (this.slot(set, index), this.called_slot(automaton, set, rule));
                    this.always[to].absorb(&paths.places[resume].first);
                    if paths.places[resume].nullable {
                        this.flows[from].push(to);
                    }
                }
            }
        }
        propagate(&mut this.always, &this.flows);
        this.inner_flows = this.flows.iter().map(Vec::len).collect();

        // Between sets: along each transition.
        for (id, set) in automaton.sets.entries() {
            for transition in &set.transitions {
                for (index, item) in automaton.sets[transition.target].kernel.iter().enumerate() {
                    let from = this.source(automaton, paths, grammar, id, item.position);
                    let to = this.slot(transition.target, index);
                    this.flows[from].push(to);
                }
            }
        }
        this.all = this.always.clone();
        propagate(&mut this.all, &this.flows);
        this
    }

    pub(super) fn slot(&self, set: SetId, index: usize) -> Slot {
        Slot::new(self.first_slots[set] + index)
    }

    fn called_slot(&self, automaton: &Automaton, set: SetId, rule: RuleId) -> Slot {
        let index = automaton.called(set).partition_point(|&other| other < rule);
        self.slot(set, automaton.sets[set].kernel.len() + index)
    }

    /// The path of `set` from which one label leads to `position`.
    pub(super) fn source(
        &self,
        automaton: &Automaton,
        paths: &Paths,
        grammar: &Grammar,
        set: SetId,
        position: Position,
    ) -> Slot {
        let place = &paths.places[position];
        match place.term {
            Some(term) if place.read == 1 => {
                self.called_slot(automaton, set, grammar.terms[term].rule)
            }
            _ => {
                let kernel = &automaton.sets[set].kernel;
                self.slot(set, kernel.partition_point(|item| Some(item.position) < place.parent))
            }
        }
    }

    /// In the order of `%default shift`: by term, a mid-term action before the term's end.
    pub(crate) fn reductions(
        &self,
        automaton: &Automaton,
        paths: &Paths,
        set: SetId,
    ) -> Vec<Reduction> {
        let mut reductions: Vec<Reduction> = Vec::new();
        for (index, position) in automaton.positions(set, paths).enumerate() {
            let (slot, place) = (self.slot(set, index), &paths.places[position]);
            for &term in &place.ends {
                let lexemes = self.all[slot].clone();
                reductions.push(Reduction {
                    choice: Choice::End(term),
                    lexemes,
                    slots: vec![slot],
                });
            }
            for &(label, next) in &place.edges {
                let next = &paths.places[next];
                let (Label::Action(..), Some(term)) = (label, next.term) else {
                    continue;
                };
                let mut fire = Reduction {
                    choice: Choice::Fire(term, label),
                    lexemes: next.first.clone(),
                    slots: Vec::new(),
                };
                if next.nullable {
                    fire.lexemes.absorb(&self.all[slot]);
                    fire.slots.push(slot);
                }
                // Paths that output the same action need not part.
                let is_twin = |other: &&mut Reduction| matches!(other.choice, Choice::Fire(_, other) if other == label);
                match reductions.iter_mut().find(is_twin) {
                    Some(twin) => {
                        twin.lexemes.absorb(&fire.lexemes);
                        twin.slots.append(&mut fire.slots);
                    }
                    None => reductions.push(fire),
                }
            }
        }
        reductions.sort_by_key(|it| (it.choice.term(), matches!(it.choice, Choice::End(_))));
        reductions
    }
}
