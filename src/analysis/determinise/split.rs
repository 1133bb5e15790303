//! Gives the lookahead the strength of canonical LR(1) at close to LALR's size.
//!
//! As in IELR (Denny and Malloy, 2010), only lookahead that can change a decision tells two sets
//! apart. It is traced back from each clash, and the sets are rebuilt with just that lookahead as
//! part of their identity. Invariant: each new set decides as all its canonical LR(1) sets do.
//!
//! In `s -> a x c | a y d | b x d | b y c` with `x -> e` and `y -> e`, the one set after `e` clashes
//! on `c` and `d`. It becomes two: one after `a e`, one after `b e`.

use std::collections::VecDeque;

use super::Analysis;
use super::lookahead::{Choice, Slot};
use super::precedence::{Rules, clashes};
use super::superpose::{Automaton, MAX_ENTRIES, MAX_SETS, Set, SetId, TooLarge};
use crate::grammar::{TokenId, TokenSet};
use crate::support::id::{Id, IdSet, IdVec, IndexSet};

/// `None` when no set needs splitting.
pub(super) fn split(analysis: &Analysis) -> Result<Option<Automaton>, TooLarge> {
    let grammar = &analysis.grammar;
    let may_fork = grammar.default_fork.is_some() || analysis.settlement.forks().next().is_some();
    match split_by(analysis, &needs(analysis, |_, _| true)) {
        // A needless fork only costs time, as its wrong paths die at once.
        Err(_) if may_fork => {
            let rules = Rules::new(grammar);
            let needs = needs(analysis, |choices, lexeme| !rules.may_fork_all(choices, lexeme));
            split_by(analysis, &needs)
        }
        result => result,
    }
}

fn split_by(
    analysis: &Analysis,
    needs: &IdVec<Slot, TokenSet>,
) -> Result<Option<Automaton>, TooLarge> {
    let Analysis { grammar, paths, automaton, lookaheads, .. } = analysis;
    let needs_of = |set: SetId| {
        let slots =
            (0..automaton.sets[set].kernel.len()).map(move |index| lookaheads.slot(set, index));
        slots.map(|slot| &needs[slot])
    };
    let is_sensitive: IdVec<SetId, bool> =
        automaton.sets.ids().map(|set| needs_of(set).any(|need| !need.is_empty())).collect();
    if !is_sensitive.contains(&true) {
        return Ok(None);
    }

    // A new set is an old one with the needed lookahead of its kernel.
    let starts = automaton.sets.ids().take(paths.starts.len());
    let mut keys: IndexSet<(SetId, Vec<TokenSet>)> = starts.map(|set| (set, Vec::new())).collect();
    let mut plain: IdVec<SetId, Option<SetId>> = IdVec::filled(None, automaton.sets.len());
    let mut sets: IdVec<SetId, Set> = IdVec::new();
    let mut entries = 0;
    while let Some((core, inherited)) = keys.get_index(sets.len()).cloned() {
        let mut set = automaton.sets[core].clone();
        let mut known = None;
        entries += set.transitions.len() + automaton.called(core).len();
        for transition in &mut set.transitions {
            let target = transition.target;
            let mut enter = |lookahead| SetId::new(keys.insert_full((target, lookahead)).0);
            if !is_sensitive[target] {
                transition.target = *plain[target].get_or_insert_with(|| enter(Vec::new()));
                continue;
            }

            let known = known.get_or_insert_with(|| spread(analysis, core, &inherited));
            let items = automaton.sets[target].kernel.iter().zip(needs_of(target));
            entries += items.len();
            let lookahead = items.map(|(item, need)| {
                let source = lookaheads.source(automaton, paths, grammar, core, item.position);
                let mut lexemes = need.clone();
                lexemes.intersect(&known[source.index() - lookaheads.slot(core, 0).index()]);
                lexemes
            });
            transition.target = enter(lookahead.collect());
        }

        sets.push(set);
        if keys.len() > MAX_SETS || entries > MAX_ENTRIES {
            return Err(TooLarge::from_kernels(sets.iter().map(|set| &set.kernel)));
        }
    }
    let closures = automaton.closures.clone();
    Ok((sets.len() > automaton.sets.len()).then_some(Automaton { sets, closures }))
}

/// For each slot, the lexemes whose presence there can change a clash that `counts`.
fn needs(
    analysis: &Analysis,
    counts: impl Fn(&[Choice], TokenId) -> bool,
) -> IdVec<Slot, TokenSet> {
    let Analysis { grammar, paths, automaton, lookaheads, .. } = analysis;
    let rules = Rules::new(grammar);
    let mut needs = IdVec::filled(grammar.token_set(), lookaheads.all.len());
    let mut work = VecDeque::new();
    let mut queued = IdSet::new(needs.len());

    // The lexeme of a clash is needed in the slots that supply it.
    for set in automaton.sets.ids() {
        let reductions = lookaheads.reductions(automaton, paths, set);
        for (lexeme, choices) in clashes(&automaton.sets[set], &reductions, grammar) {
            let yields = |&choice: &Choice| rules.always_yields(choice, lexeme);
            if choices[0] == Choice::Shift && choices[1..].iter().all(yields) {
                continue;
            }
            if !counts(&choices, lexeme) {
                continue;
            }
            let involved = reductions.iter().filter(|reduction| reduction.lexemes.contains(lexeme));
            for &slot in involved.flat_map(|reduction| &reduction.slots) {
                if needs[slot].insert(lexeme) && queued.insert(slot) {
                    work.push_back(slot);
                }
            }
        }
    }
    if work.is_empty() {
        return needs;
    }

    // What a slot does not always have is needed wherever it inherits from.
    let mut sources: IdVec<Slot, Vec<Slot>> = IdVec::filled(Vec::new(), needs.len());
    for (from, flows) in lookaheads.flows.entries() {
        flows.iter().for_each(|&to| sources[to].push(from));
    }
    while let Some(slot) = work.pop_front() {
        queued.remove(slot);
        let mut need = needs[slot].clone();
        need.subtract(&lookaheads.always[slot]);
        for &source in &sources[slot] {
            if needs[source].absorb(&need) && queued.insert(source) {
                work.push_back(source);
            }
        }
    }
    needs
}

/// The lookahead of each path of `set`, given that of its kernel.
fn spread(analysis: &Analysis, set: SetId, kernel: &[TokenSet]) -> Vec<TokenSet> {
    let Analysis { automaton, lookaheads, .. } = analysis;
    let count = automaton.sets[set].kernel.len() + automaton.called(set).len();
    let first = lookaheads.slot(set, 0).index();
    let mut known: Vec<_> = lookaheads.always.iter().skip(first).take(count).cloned().collect();
    known[..kernel.len()].clone_from_slice(kernel);
    let mut work: Vec<_> = (0..kernel.len()).collect();
    while let Some(index) = work.pop() {
        let (slot, lexemes) = (lookaheads.slot(set, index), known[index].clone());
        for to in &lookaheads.flows[slot][..lookaheads.inner_flows[slot]] {
            if known[to.index() - first].absorb(&lexemes) {
                work.push(to.index() - first);
            }
        }
    }
    known
}
