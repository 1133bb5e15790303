//! Merges the states, and then the byte classes, that no text tells apart.
//!
//! States start in one block for each set of matches. A block splits when its states lead to
//! different blocks. Its largest part keeps its number, so only the predecessors of the smaller
//! parts need another look (Hopcroft, 1971). In `ab|cb` the states after `a` and after `c` are
//! never split.

use std::mem::take;

use super::automaton::{Automaton, StateId, Table};
use crate::support::id::{Id, IdVec, IndexMap, IndexSet};

pub(super) fn minimise(table: &Table) -> Table {
    let blocks = partition(table);

    // The start keeps a state of its own even if it is as good as dead.
    let mut numbers = IndexMap::default();
    let mut kept = vec![Automaton::DEAD, Automaton::START];
    for &state in &kept {
        numbers.entry(blocks[state]).or_insert(state);
    }
    let mut columns = vec![Vec::new(); table.class_count];
    let mut matches = IdVec::new();
    while let Some(&state) = kept.get(matches.len()) {
        matches.push(table.matches[state].clone());
        for (column, &target) in columns.iter_mut().zip(table.row(state)) {
            column.push(*numbers.entry(blocks[target]).or_insert_with(|| {
                kept.push(target);
                StateId::new(kept.len() - 1)
            }));
        }
    }

    let mut distinct = IndexSet::default();
    let merged: Vec<_> = columns.into_iter().map(|it| distinct.insert_full(it).0 as u8).collect();
    let row = |state| distinct.iter().map(move |column: &Vec<StateId>| column[state]);
    Table {
        classes: table.classes.map(|class| merged[usize::from(class)]),
        class_count: distinct.len(),
        next: (0..kept.len()).flat_map(row).collect(),
        matches,
    }
}

/// The block of each state.
fn partition(table: &Table) -> IdVec<StateId, usize> {
    let mut kinds = IndexSet::default();
    let of = table.matches.iter().map(|matches| kinds.insert_full(matches).0).collect();
    let mut blocks = Blocks { of, members: vec![IndexSet::default(); kinds.len()] };
    for (state, &block) in blocks.of.entries() {
        blocks.members[block].insert(state);
    }

    let predecessors = table.predecessors();
    let mut doubtful: Vec<_> = table.matches.ids().collect();
    while !doubtful.is_empty() {
        let mut splits: IndexMap<usize, IndexMap<Vec<usize>, Vec<StateId>>> = IndexMap::default();
        for state in take(&mut doubtful) {
            let targets = table.row(state).iter().map(|&target| blocks.of[target]).collect();
            splits.entry(blocks.of[state]).or_default().entry(targets).or_default().push(state);
        }
        for (block, parts) in splits {
            for moved in blocks.split(block, parts.into_values().collect()) {
                doubtful.extend(&predecessors[moved]);
            }
        }
        doubtful.sort_unstable();
        doubtful.dedup();
    }
    blocks.of
}

struct Blocks {
    of: IdVec<StateId, usize>,
    members: Vec<IndexSet<StateId>>,
}

impl Blocks {
    /// Divides a block into `parts` and the rest. Returns the states whose number has changed.
    fn split(&mut self, block: usize, mut parts: Vec<Vec<StateId>>) -> Vec<StateId> {
        let rest = &mut self.members[block];
        parts.iter().flatten().for_each(|state| _ = rest.swap_remove(state));
        if let Some(largest) = parts.iter_mut().max_by_key(|part| part.len())
            && largest.len() > rest.len()
        {
            let smaller = std::mem::replace(rest, largest.iter().copied().collect());
            *largest = smaller.into_iter().collect();
        }

        for part in parts.iter().filter(|part| !part.is_empty()) {
            part.iter().for_each(|&state| self.of[state] = self.members.len());
            self.members.push(part.iter().copied().collect());
        }
        parts.concat()
    }
}
