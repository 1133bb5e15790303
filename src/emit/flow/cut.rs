//! Cuts a large machine into pieces, each of which becomes a function.
//!
//! rustc's time for one function grows faster than its length. A piece has one way in, such as the
//! start of a rule or its `NF`, and holds the sections that are reached only from within it.
//!
//! The pieces are sorted. A jump to a later one is a call in tail position, which the processor
//! predicts. A jump to an earlier one returns a label to a loop that makes the call. So no piece is
//! ever on the call stack twice, however deep the input nests.

use super::Limits;
use super::order::few_backward;
use super::section::{SectionId, Sections};
use crate::support::id::{HashSet, Id, IdVec, id};

id!(PieceId);

pub(super) struct Cut {
    /// The sections of each piece. The first is its way in.
    pub(super) pieces: IdVec<PieceId, Vec<SectionId>>,
    pub(super) piece_of: IdVec<SectionId, PieceId>,
    pub(super) sizes: IdVec<PieceId, usize>,
    /// The jumps, by source and target, that return a label.
    pub(super) returned: HashSet<(PieceId, PieceId)>,
}

impl Cut {
    pub(super) fn new(sections: &Sections, limits: &Limits) -> Self {
        let mut cut = Self::grouped(sections, limits);
        let jumps: IdVec<PieceId, Vec<PieceId>> =
            cut.pieces.ids().map(|piece| cut.jumps(sections, piece)).collect();
        let edges = jumps.entries().flat_map(|(from, all)| all.iter().map(move |&to| (from, to)));
        let order = few_backward(&Vec::from_iter(cut.pieces.ids()), edges);

        // A build without optimisation keeps every caller's frame, so a chain of calls has a
        // bounded length.
        let mut chains = IdVec::filled(0, order.len());
        let mut is_placed = IdVec::filled(false, order.len());
        for from in order {
            is_placed[from] = true;
            let chain = chains[from] + cut.sizes[from];
            for &to in &jumps[from] {
                match is_placed[to] || chain > limits.chain {
                    true => _ = cut.returned.insert((from, to)),
                    false => chains[to] = chain.max(chains[to]),
                }
            }
        }
        cut
    }

    /// The pieces that a label leads to. The machine starts at the first.
    pub(super) fn labelled(&self) -> Vec<PieceId> {
        let targets: HashSet<_> = self.returned.iter().map(|jump| jump.1).collect();
        self.pieces.ids().filter(|piece| piece.index() == 0 || targets.contains(piece)).collect()
    }

    /// Puts each section in the piece that holds all the jumps to it, if one does and has room.
    fn grouped(sections: &Sections, limits: &Limits) -> Self {
        let mut sources = IdVec::filled(Vec::new(), sections.all.len());
        for (from, section) in sections.all.entries() {
            let others = section.targets.iter().filter(|&&to| to != from);
            others.for_each(|&to| sources[to].push(from));
        }

        let (mut pieces, mut sizes): (IdVec<PieceId, Vec<_>>, IdVec<PieceId, _>) =
            Default::default();
        let mut piece_of = IdVec::new();
        for (id, section) in sections.all.entries() {
            let mut homes = sources[id].iter().map(|source| piece_of.get(source.index()).copied());
            let only = homes.next().flatten().filter(|&first| homes.all(|it| it == Some(first)));
            let has_room = |&piece: &PieceId| {
                sizes[piece] + section.size <= limits.piece && pieces[piece].len() < limits.sections
            };
            let piece = only.filter(has_room).unwrap_or_else(|| {
                sizes.push(0);
                pieces.push(Vec::new())
            });

            pieces[piece].push(id);
            sizes[piece] += section.size;
            piece_of.push(piece);
        }
        Self { pieces, piece_of, sizes, returned: HashSet::default() }
    }

    /// The other pieces that this one jumps to, once for each jump.
    fn jumps(&self, sections: &Sections, piece: PieceId) -> Vec<PieceId> {
        let targets = self.pieces[piece].iter().flat_map(|&it| &sections.all[it].targets);
        targets.map(|&target| self.piece_of[target]).filter(|&other| other != piece).collect()
    }
}
