//! The subset construction over positions of the quantum grammar.
//!
//! A *set* holds every path that is alive after some input. Its *kernel* is the paths within a term.
//! The rules that those call, and the rules at their left edges, are its *closure*, and the brackets
//! opened for them are one frame. Invariant: an item's depth is the number of frames above the one
//! that its term returns to, and a frame is dropped as soon as no item returns to it.
//!
//! With `e -> "(" e ")" | x`, the set after `(` is `"(" • e ")"` with the closure `e`. Its transition
//! on `e` drops that frame, so `"(" e • ")"` has depth 0.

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
    /// The transition of a set in which no kernel item takes the label too.
    alone: Option<Transition>,
}

pub(crate) fn superpose(paths: &Paths, grammar: &Grammar) -> Result<Automaton, TooLarge> {
    let start = |&position| vec![Item { position, depth: 0 }];
    let kernels = Kernels {
        found: paths.starts.iter().map(start).collect(),
        keeps_frames: grammar.error_token().is_some(),
    };
    let mut builder = Builder {
        paths,
        kernels,
        automaton: Automaton { sets: IdVec::new(), closures: IdVec::new() },
        known_closures: HashMap::default(),
        openings: IdVec::new(),
        entries: 0,
    };

    // Each set's transitions find further kernels, which wait their turn.
    while let Some(kernel) = builder.kernels.found.get_index(builder.automaton.sets.len()).cloned()
    {
        let closure = builder.closure(&kernel);
        let transitions = builder.transitions(&kernel, closure);
        builder.automaton.sets.push(Set { kernel, closure, transitions });
        if builder.kernels.found.len() > MAX_SETS || builder.entries > MAX_ENTRIES {
            return Err(TooLarge::from_kernels(builder.kernels.found.iter()));
        }
    }
    Ok(builder.automaton)
}

/// The kernels found so far. A set's number is that of its kernel.
struct Kernels {
    found: IndexSet<Vec<Item>>,
    /// yacc's recovery may return to any frame of an open term.
    keeps_frames: bool,
}

impl Kernels {
    /// The transition to the set of `items`. It drops the frames that none of them returns to.
    fn enter(&mut self, label: Label, mut items: Vec<Item>) -> Transition {
        let least = items.iter().map(|item| item.depth).min();
        let drops = least.filter(|_| !self.keeps_frames).unwrap_or(0);
        items.iter_mut().for_each(|item| item.depth -= drops);
        items.sort_unstable();
        Transition { label, target: SetId::new(self.found.insert_full(items).0), drops }
    }
}

struct Builder<'a> {
    paths: &'a Paths,
    kernels: Kernels,
    automaton: Automaton,
    /// By the rules that a kernel calls directly.
    known_closures: HashMap<Vec<RuleId>, ClosureId>,
    openings: IdVec<ClosureId, Vec<Opening>>,
    /// Counts towards `MAX_ENTRIES`.
    entries: usize,
}

impl Builder<'_> {
    fn closure(&mut self, kernel: &[Item]) -> ClosureId {
        let paths = self.paths;
        let mut called: Vec<_> =
            kernel.iter().flat_map(|item| paths.calls(item.position)).map(|call| call.0).collect();
        called.sort_unstable();
        called.dedup();

        let closure = *self.known_closures.entry(called).or_insert_with_key(|called| {
            let rules = close(called, paths);
            let starts = rules.iter().map(|&rule| Item { position: paths.root(rule), depth: 0 });
            let opening = |(label, items)| Opening { label, items, alone: None };
            self.openings.push(advance(starts, paths).into_iter().map(opening).collect());
            self.automaton.closures.push(rules)
        });
        self.entries += self.automaton.closures[closure].len();
        closure
    }

    fn transitions(&mut self, kernel: &[Item], closure: ClosureId) -> Vec<Transition> {
        // The kernel's own moves, under the frame that its calls push.
        let own_frame = u32::from(!self.automaton.closures[closure].is_empty());
        let deeper = kernel.iter().map(|&item| Item { depth: item.depth + own_frame, ..item });
        let mut moves = advance(deeper, self.paths);

        // A move of the called rules joins the kernel's move on that label, or stands alone.
        let mut transitions = Vec::with_capacity(self.openings[closure].len() + moves.len());
        for Opening { label, items, alone } in &mut self.openings[closure] {
            self.entries += items.len();
            match moves.get_mut(label) {
                Some(shared) => shared.extend_from_slice(items),
                None => transitions
                    .push(*alone.get_or_insert_with(|| self.kernels.enter(*label, items.clone()))),
            }
        }

        for (label, items) in moves {
            self.entries += items.len();
            transitions.push(self.kernels.enter(label, items));
        }
        transitions.sort_by_key(|transition| transition.label);
        transitions
    }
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
