//! The search for a cheapest change to the input that lets the parse go on.
//!
//! Changes are tried by cost, a token inserted or deleted costing one, and at one cost from the
//! error backwards. The one that reads furthest wins. For `f(a b)` it tries `,` before `b` among
//! the insertions of one token, finds that the rest reads to the end, and stops.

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
                for (length, index, resume) in self.candidates(insertions, input, at, back, cost) {
                    let (inserted, probes) = &insertions[length][index];
                    scratch.clone_from(probes);
                    let reach = input.reach(self, &mut scratch, at, resume, inserted, limit);
                    let is_enough = reach == limit || reach >= error.max(resume) + MIN_RUN;
                    if is_enough && best.as_ref().is_none_or(|best| reach > best.0) {
                        best = Some((reach, Change { at, resume, inserted: inserted.clone() }));
                        if reach == limit {
                            return best.map(|best| best.1);
                        }
                    }
                }
            }
            // A wrong token costs two, so it gets its chance against a repair that fails later.
            if best.is_some() && cost >= 2 {
                break;
            }
        }
        best.map(|best| best.1)
    }

    /// The changes of one cost at `at`, which is `back` lexemes before the error. Each is the length
    /// of its insertion, its index among those, and where the input goes on.
    #[inline]
    fn candidates(
        &mut self,
        insertions: &mut Vec<Vec<Insertion>>,
        input: &mut dyn Ahead,
        at: usize,
        back: usize,
        cost: usize,
    ) -> Vec<(usize, usize, usize)> {
        let mut candidates = Vec::new();
        for deleted in 0..=cost {
            let length = cost - deleted;
            let look_back = match (deleted, length) {
                (0..=1, 0..=1) => LOOK_BACK,
                _ if cost == 2 => SHORT_LOOK_BACK,
                _ => 0,
            };
            let Some(resume) = (back <= look_back).then(|| deleting(input, at, deleted)).flatten()
            else {
                continue;
            };
            while insertions.len() <= length {
                insertions.push(self.lengthen(&insertions[insertions.len() - 1]));
            }
            candidates.extend((0..insertions[length].len()).map(|index| (length, index, resume)));
        }

        // Punctuation is the likeliest thing to be missing, and a value is a poor thing to invent.
        let names = self.tables.token_names;
        let invents =
            |code: &&Code| !names[usize::from(**code - self.tables.codes().start)].starts_with('`');
        candidates.sort_by_cached_key(|&(length, index, _)| {
            insertions[length][index].0.iter().filter(invents).count()
        });
        candidates
    }

    /// The insertions that are one token longer, one for each outcome.
    #[inline]
    pub fn lengthen(&mut self, shorter: &[Insertion]) -> Vec<Insertion> {
        let (mut seen, mut next) = (BTreeSet::new(), Vec::new());
        let mut longer = Vec::new();
        for (codes, probes) in shorter {
            for code in self.tables.codes() {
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
