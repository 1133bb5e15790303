//! The subset construction over positions of the quantum grammar.

use std::collections::BTreeMap;

use super::paths::{Label, Paths};
use crate::grammar::{Grammar, RuleId};
use crate::quantum::Position;
use crate::support::id::{HashMap, Id, IdSet, IdVec, IndexSet, id};

id! {
    /// A superposition: the paths that are alive at one place in the input.
    SetId
}
id!(ClosureId);

/// The most superpositions that a machine may have. It keeps a frame within 16 bits.
pub(crate) const MAX_SETS: usize = 60_000;
/// The most items and transitions in all of them together.
pub(crate) const MAX_ENTRIES: usize = 12_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Item {
    pub(crate) position: Position,
    /// How many frames lie above the one that the term returns to.
    pub(crate) depth: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Transition {
    pub(crate) label: Label,
    pub(crate) target: SetId,
    /// How many frames no live item returns to any more, the set's own frame included.
    pub(crate) drops: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Set {
    /// The paths that are within a term, sorted.
    pub(crate) kernel: Vec<Item>,
    /// The rules whose brackets those paths open here. They are the set's frame.
    pub(crate) closure: ClosureId,
    /// Sorted by label.
    pub(crate) transitions: Vec<Transition>,
}

pub(crate) struct Automaton {
    /// The first ones are the entry points, in order.
    pub(crate) sets: IdVec<SetId, Set>,
    /// Sorted rules.
    pub(crate) closures: IdVec<ClosureId, Vec<RuleId>>,
}

/// The positions in the kernels made so far, when a size limit is passed.
pub(crate) struct TooLarge(pub(crate) Vec<Position>);

impl TooLarge {
    pub(super) fn from_kernels<'a>(kernels: impl Iterator<Item = &'a Vec<Item>>) -> Self {
        Self(kernels.flatten().map(|item| item.position).collect())
    }
}

impl Set {
    pub(crate) fn on(&self, label: Label) -> Option<&Transition> {
        let found = self.transitions.binary_search_by_key(&label, |transition| transition.label);
        found.ok().map(|index| &self.transitions[index])
    }
}

impl Automaton {
    pub(crate) fn called(&self, set: SetId) -> &[RuleId] {
        &self.closures[self.sets[set].closure]
    }

    /// The position of each path of the set: the kernel, then the start of each called rule.
    pub(crate) fn positions(&self, set: SetId, paths: &Paths) -> impl Iterator<Item = Position> {
        let kernel = self.sets[set].kernel.iter().map(|item| item.position);
        kernel.chain(self.called(set).iter().map(|&rule| paths.root(rule)))
    }
}

/// The moves of the called rules, which every set with that closure shares.
struct Opening {
    label: Label,
    items: Vec<Item>,
    /// Where the label leads when no kernel item takes it too.
    target: Option<SetId>,
}

pub(crate) fn superpose(paths: &Paths, grammar: &Grammar) -> Result<Automaton, TooLarge> {
    // yacc's recovery may return to any frame of an open term.
    let keeps_frames = grammar.error_token().is_some();
    let start = |&position| vec![Item { position, depth: 0 }];
    let mut kernels: IndexSet<Vec<Item>> = paths.starts.iter().map(start).collect();
    let mut automaton = Automaton { sets: IdVec::new(), closures: IdVec::new() };
    let mut known_closures: HashMap<Vec<RuleId>, ClosureId> = HashMap::default();
    let mut openings: IdVec<ClosureId, Vec<Opening>> = IdVec::new();
    let mut entries = 0;
    while let Some(kernel) = kernels.get_index(automaton.sets.len()).cloned() {
        let mut called: Vec<_> =
            kernel.iter().flat_map(|item| paths.calls(item.position)).map(|call| call.0).collect();
        called.sort_unstable();
        called.dedup();
        let own_frame = u32::from(!called.is_empty());
        let closure = *known_closures.entry(called).or_insert_with_key(|called| {
            let rules = close(called, paths);
            let starts = rules.iter().map(|&rule| Item { position: paths.root(rule), depth: 0 });
            let opening = |(label, items)| Opening { label, items, target: None };
            openings.push(advance(starts, paths).into_iter().map(opening).collect());
            automaton.closures.push(rules)
        });
        entries += automaton.closures[closure].len();
        let deeper = kernel.iter().map(|&item| Item { depth: item.depth + own_frame, ..item });
        let mut moves = advance(deeper, paths);
        let mut enter = |mut items: Vec<Item>| {
            let least = items.iter().map(|item| item.depth).min();
            let drops = least.filter(|_| !keeps_frames).unwrap_or(0);
            items.iter_mut().for_each(|item| item.depth -= drops);
            items.sort_unstable();
            (SetId::new(kernels.insert_full(items).0), drops)
        };
        let mut transitions = Vec::with_capacity(openings[closure].len() + moves.len());
        for Opening { label, items, target } in &mut openings[closure] {
            entries += items.len();
            if let Some(shared) = moves.get_mut(label) {
                shared.extend_from_slice(items);
            } else {
                let target = *target.get_or_insert_with(|| enter(items.clone()).0);
                transitions.push(Transition { label: *label, target, drops: 0 });
            }
        }
        for (label, items) in moves {
            entries += items.len();
            let (target, drops) = enter(items);
            transitions.push(Transition { label, target, drops });
        }
        transitions.sort_by_key(|transition| transition.label);
        automaton.sets.push(Set { kernel, closure, transitions });
        if kernels.len() > MAX_SETS || entries > MAX_ENTRIES {
            return Err(TooLarge::from_kernels(kernels.iter()));
        }
    }
    Ok(automaton)
}

/// `called`, and every rule at the left edge of one of them.
fn close(called: &[RuleId], paths: &Paths) -> Vec<RuleId> {
    let mut seen = IdSet::new(paths.roots.len());
    let mut work = called.to_vec();
    while let Some(rule) = work.pop() {
        if seen.insert(rule) {
            work.extend(paths.calls(paths.root(rule)).map(|call| call.0));
        }
    }
    seen.iter().collect()
}

fn advance(items: impl Iterator<Item = Item>, paths: &Paths) -> BTreeMap<Label, Vec<Item>> {
    let mut moves: BTreeMap<Label, Vec<Item>> = BTreeMap::new();
    for Item { position, depth } in items {
        for &(label, position) in &paths.places[position].edges {
            moves.entry(label).or_default().push(Item { position, depth });
        }
    }
    moves
}
