//! Cuts a large machine into pieces that rustc can take, each of which becomes a function.
//!
//! rustc's time for one function grows faster than its length. Sections start alone and are joined
//! while the result stays small: first those of one rule, then those with the most jumps between
//! them. A jump to another piece returns its label to a loop that calls that piece, so the call
//! stack never grows.

use std::cmp::Reverse;

use super::Limits;
use super::section::{SectionId, Sections};
use crate::grammar::RuleId;
use crate::support::id::{Id, IdVec, IndexMap};

pub(super) struct Piece {
    pub(super) members: Vec<SectionId>,
    /// The members that other pieces jump to, and the machine's entry if it is one.
    pub(super) entries: Vec<SectionId>,
}

/// Sets of sections. Each is kept at the index of one member, its leader.
struct Groups<'a> {
    limits: &'a Limits,
    leaders: IdVec<SectionId, SectionId>,
    members: IdVec<SectionId, Vec<SectionId>>,
    sizes: IdVec<SectionId, usize>,
}

pub(super) fn cut(
    sections: &Sections,
    rule_of: impl Fn(SectionId) -> Option<RuleId>,
    limits: &Limits,
) -> Vec<Piece> {
    let all = &sections.all;
    let mut groups = Groups {
        limits,
        leaders: all.ids().collect(),
        members: all.ids().map(|section| vec![section]).collect(),
        sizes: all.iter().map(|section| section.size).collect(),
    };

    let mut jumps: IndexMap<(SectionId, SectionId), usize> = IndexMap::default();
    for (from, section) in all.entries() {
        section.targets.iter().for_each(|&to| *jumps.entry((from, to)).or_default() += 1);
    }
    jumps.sort_by_key(|&(from, to), count| (rule_of(from) != rule_of(to), Reverse(*count)));
    jumps.keys().for_each(|&(from, to)| _ = groups.join(from, to));

    // What is left has no neighbour with room, and only needs a place.
    let mut open = SectionId::new(0);
    for section in all.ids() {
        if groups.leaders[section] == section && !groups.join(open, section) {
            open = std::cmp::min_by_key(open, section, |&it| groups.sizes[groups.leaders[it]]);
        }
    }

    let mut is_entry = IdVec::filled(false, all.len());
    is_entry[SectionId::new(0)] = true;
    for &(from, to) in jumps.keys() {
        is_entry[to] |= groups.leaders[from] != groups.leaders[to];
    }
    let piece = |members: &Vec<SectionId>| {
        let mut members = members.clone();
        members.sort_unstable();
        Piece { entries: members.iter().copied().filter(|&it| is_entry[it]).collect(), members }
    };
    groups.members.iter().filter(|members| !members.is_empty()).map(piece).collect()
}

impl Groups<'_> {
    /// Joins the groups of two sections if the result is small enough. Returns whether they are one.
    fn join(&mut self, one: SectionId, other: SectionId) -> bool {
        let (kept, joining) = (self.leaders[one], self.leaders[other]);
        let size = self.sizes[kept] + self.sizes[joining];
        let count = self.members[kept].len() + self.members[joining].len();
        if kept == joining || size > self.limits.piece || count > self.limits.sections {
            return kept == joining;
        }

        let moved = std::mem::take(&mut self.members[joining]);
        moved.iter().for_each(|&section| self.leaders[section] = kept);
        self.members[kept].extend(moved);
        self.sizes[kept] = size;
        true
    }
}
