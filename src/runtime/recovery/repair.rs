//! The search for a cheapest change to the input that lets the parse go on.
//!
//! Changes are tried by cost, a token inserted or deleted costing one, and at one cost from the
//! error backwards. The one that reads furthest wins. For `f(a b)` it tries `,` before `b` among
//! the insertions of one token, finds that the rest reads to the end, and stops.
//!
//! Two tokens that no sentence has in a row are a wall, which no earlier change can read past. So
//! the changes that could not beat the best one, most of them, are never tried.

use crate::runtime::{Ahead, BTreeSet, Change, Code, END, Fit, INVALID, Probe, Prober};

/// The most tokens that one repair inserts and deletes.
const MAX_COST: usize = 4;
/// How far before the error a one-token repair may lie.
pub const LOOK_BACK: usize = 64;
/// How far before the error two tokens may be inserted.
const SHORT_LOOK_BACK: usize = 3;
/// A repair must let this many tokens be read.
pub const MIN_RUN: usize = 3;
/// Repairs of equal cost are told apart on this many tokens.
const HORIZON: usize = 500;
/// The most insertions of one length that are tried at one place.
pub const MAX_INSERTIONS: usize = 2_000;

/// Tokens to insert, and the probes after them.
pub type Insertion = (Vec<Code>, Vec<Probe>);

// `inline` lets rustc leave these out of a program that never recovers.
impl Prober<'_> {
    /// `places` holds the probes before each lexeme up to the one at `error`, which cannot be read.
    #[inline]
    pub fn cheapest_change(
        &mut self,
        places: &[Vec<Probe>],
        input: &mut dyn Ahead,
        error: usize,
    ) -> Option<Change> {
        // For each place, nearest to the error first: the insertions of each length.
        let none = |probes: &Vec<Probe>| vec![vec![(Vec::new(), probes.clone())]];
        let mut places: Vec<Vec<Vec<Insertion>>> = places.iter().rev().map(none).collect();
        let (limit, mut scratch) = (error + HORIZON, Vec::new());
        let mut best: Option<(usize, Change)> = None;

        for cost in 1..=MAX_COST {
            for (back, insertions) in places.iter_mut().enumerate() {
                let at = error - back;
                let furthest = best.as_ref().map_or(0, |best| best.0);
                let needed =
                    |resume: usize| (error.max(resume) + MIN_RUN).min(limit).max(furthest + 1);

                // Each is the length of its insertion, its index among those, and where the input goes on.
                let mut candidates = Vec::new();
                for deleted in
                    (0..=cost).filter(|&deleted| back <= look_back(deleted, cost - deleted))
                {
                    let Some(resume) = deleting(input, at, deleted) else { continue };
                    if input.wall(self.tables, resume.max(error.saturating_sub(1)), limit)
                        < needed(resume)
                    {
                        continue;
                    }
                    let length = cost - deleted;
                    while insertions.len() <= length {
                        insertions.push(self.lengthen(&insertions[insertions.len() - 1]));
                    }
                    candidates
                        .extend((0..insertions[length].len()).map(|index| (length, index, resume)));
                }
                candidates.sort_by_cached_key(|&(length, index, _)| {
                    self.inventions(&insertions[length][index].0)
                });

                for (length, index, resume) in candidates {
                    let (inserted, probes) = &insertions[length][index];
                    let furthest = best.as_ref().map_or(0, |best| best.0);
                    if input.wall(self.tables, resume.max(error.saturating_sub(1)), limit)
                        <= furthest
                    {
                        continue;
                    }
                    scratch.clone_from(probes);
                    let reach = input.reach(self, &mut scratch, at, resume, inserted, limit);
                    if reach >= needed(resume) && reach > furthest {
                        best = Some((reach, Change { at, resume, inserted: inserted.clone() }));
                    }
                }
                if best.as_ref().is_some_and(|best| best.0 == limit) {
                    return best.map(|best| best.1);
                }
            }
            // A wrong token costs two, so it gets its chance against a repair that fails later.
            if best.is_some() && cost >= 2 {
                break;
            }
        }
        best.map(|best| best.1)
    }

    /// Punctuation is the likeliest thing to be missing, and a value is a poor thing to invent.
    fn inventions(&self, inserted: &[Code]) -> usize {
        let name =
            |code: Code| self.tables.token_names[usize::from(code - self.tables.codes().start)];
        inserted.iter().filter(|&&code| !name(code).starts_with('`')).count()
    }

    /// The insertions that are one token longer, one for each outcome.
    #[inline]
    pub fn lengthen(&mut self, shorter: &[Insertion]) -> Vec<Insertion> {
        let (mut seen, mut next) = (BTreeSet::new(), Vec::new());
        let mut longer = Vec::new();
        for (codes, probes) in shorter {
            let tables = self.tables;
            let can_follow =
                |&code: &Code| codes.last().is_none_or(|&last| tables.can_follow(last, code));
            for code in tables.codes().filter(can_follow) {
                next.clone_from(probes);
                if self.feed(&mut next, code) && !seen.contains(&next) {
                    seen.insert(next.clone());
                    longer.push(([&codes[..], &[code]].concat(), next.clone()));
                }
            }
            if longer.len() >= MAX_INSERTIONS {
                break;
            }
        }
        longer
    }
}

/// How far before the error a change of this many tokens may lie.
fn look_back(deleted: usize, inserted: usize) -> usize {
    match (deleted, inserted) {
        (0..=1, 0..=1) => LOOK_BACK,
        (2, 0) | (0, 2) => SHORT_LOOK_BACK,
        _ => 0,
    }
}

/// Where the input goes on after `count` deletions at `at`. A run of invalid text counts as one.
fn deleting(input: &mut dyn Ahead, mut at: usize, count: usize) -> Option<usize> {
    for _ in 0..count {
        at = match input.code(at)? {
            END => return None,
            INVALID => (at..at + HORIZON).find(|&later| input.code(later) != Some(INVALID))?,
            _ => at + 1,
        };
    }
    input.code(at).map(|_| at)
}
