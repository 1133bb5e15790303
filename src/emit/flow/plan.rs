//! Decides the order of a function's sections, and which jumps go through its dispatch.
//!
//! A forward jump is a `break`, and a jump to the head of a loop around it is a `continue`. Any
//! other sets a variable and starts again at a `match` on it, which is slower and harder to follow.
//! So the sections are sorted for few backward jumps: in Lua, `expr` has thirty jumps to it and six
//! from it, and goes last. Of the backward jumps, only those that can close no loop are dispatched.

use super::nest::{Nest, nest};
use super::order::few_backward;
use super::section::{SectionId, Sections};
use crate::support::id::{HashSet, IndexSet};

type Jump = (SectionId, SectionId);

pub(super) struct Plan {
    pub(super) order: Vec<Nest<SectionId>>,
    /// The sections that the dispatch leads to. Without dispatched jumps there is no dispatch.
    pub(super) entries: Vec<SectionId>,
    /// The jumps that go through it, by source and target.
    pub(super) dispatched: HashSet<Jump>,
}

/// For the function that holds `members`, and is entered at the first.
pub(super) fn plan(sections: &Sections, members: &[SectionId]) -> Plan {
    let planner = Planner { sections, entry: members[0], order: members.iter().copied().collect() };
    if let Some(plan) = planner.with(HashSet::default()) {
        return plan;
    }

    let planner =
        Planner { order: few_backward(members, planner.jumps()).into_iter().collect(), ..planner };
    let backward = planner.backward_jumps();
    let fewest = planner.with(planner.without_loops(backward.clone()));
    // Loops may nest too deep. Without backward jumps, a loop is a single section.
    fewest.or_else(|| planner.with(backward)).expect("forward jumps make no cycle")
}

struct Planner<'a> {
    sections: &'a Sections,
    entry: SectionId,
    order: IndexSet<SectionId>,
}

impl Planner<'_> {
    /// The jumps within the function, but for those of a section to itself.
    fn jumps(&self) -> impl Iterator<Item = Jump> {
        let from =
            |&from: &SectionId| self.sections.all[from].targets.iter().map(move |&to| (from, to));
        self.order.iter().flat_map(from).filter(|(from, to)| from != to && self.order.contains(to))
    }

    fn place(&self, section: SectionId) -> usize {
        self.order.get_index_of(&section).unwrap_or(0)
    }

    fn entries_with(&self, dispatched: &HashSet<Jump>) -> Vec<SectionId> {
        let targets: HashSet<_> = dispatched.iter().map(|jump| jump.1).collect();
        let is_entry = |section: &SectionId| *section == self.entry || targets.contains(section);
        self.order.iter().copied().filter(is_entry).collect()
    }

    /// The plan that dispatches these jumps, if labels can make all the others.
    fn with(&self, dispatched: HashSet<Jump>) -> Option<Plan> {
        let entries = self.entries_with(&dispatched);
        let direct = |from: SectionId| {
            let targets = self.sections.all[from].targets.iter().copied();
            targets.filter(|&to| !dispatched.contains(&(from, to))).collect()
        };
        let members: Vec<_> = self.order.iter().copied().collect();
        let order = nest(&members, &entries, direct).ok()?;
        Some(Plan { order, entries, dispatched })
    }

    fn backward_jumps(&self) -> HashSet<Jump> {
        self.jumps().filter(|&(from, to)| self.place(to) < self.place(from)).collect()
    }

    /// Leaves out each jump whose target lies on every way to its source, as that closes a loop.
    /// A target with no dispatched jump left is no longer a way in, which may free more.
    fn without_loops(&self, mut dispatched: HashSet<Jump>) -> HashSet<Jump> {
        loop {
            let dominators = self.dominators(&self.entries_with(&dispatched));
            let before = dispatched.len();
            dispatched.retain(|&(from, to)| {
                let mut above = std::iter::successors(Some(self.place(from)), |&it| dominators[it]);
                !above.any(|place| place == self.place(to))
            });
            if dispatched.len() == before {
                return dispatched;
            }
        }
    }

    /// By place, the nearest section that every way from the dispatch passes first, if there is one.
    fn dominators(&self, entries: &[SectionId]) -> Vec<Option<usize>> {
        let mut sources = vec![Vec::new(); self.order.len()];
        entries.iter().for_each(|&entry| sources[self.place(entry)].push(None));
        for (from, to) in self.jumps().map(|(from, to)| (self.place(from), self.place(to))) {
            sources[to].extend((from < to).then_some(Some(from)));
        }

        let mut dominators: Vec<Option<usize>> = Vec::new();
        for sources in sources {
            let common = sources.into_iter().reduce(|mut a, mut b| {
                while a != b {
                    let later = if a > b { &mut a } else { &mut b };
                    *later = later.and_then(|place| dominators[place]);
                }
                a
            });
            dominators.push(common.flatten());
        }
        dominators
    }
}
