//! The search for a cheapest change to the input that lets the parse go on.

use crate::runtime::{BTreeSet, Code, END, INVALID, Probe, Prober};

/// The most tokens that one repair inserts and deletes.
const MAX_COST: usize = 4;
/// How far before the error a one-token repair may lie.
pub const LOOK_BACK: usize = 64;
/// How far before the error two tokens may be inserted.
const SHORT_LOOK_BACK: usize = 3;
/// A repair must let this many tokens be read.
pub const MIN_RUN: usize = 3;
/// Repairs of equal cost are told apart on this many tokens.
pub const HORIZON: usize = 500;
/// The most insertions of one length that are tried at one place.
const MAX_INSERTIONS: usize = 2_000;

/// Delete `deleted` lexemes at `at`, and insert these.
pub struct Edit {
    pub at: usize,
    pub deleted: usize,
    pub inserted: Vec<Code>,
}

/// Tokens to insert, and the probes after them.
type Insertion = (Vec<Code>, Vec<Probe>);

// `inline` lets rustc leave these out of a program that never recovers.
impl Prober<'_> {
    /// `window[error]` cannot be read after the lexemes before it, which start at `start`.
    #[inline]
    pub fn cheapest_edit(
        &mut self,
        start: &[Probe],
        window: &[Code],
        error: usize,
    ) -> Option<Edit> {
        // For each place, nearest to the error first: the insertions of each length.
        let mut places: Vec<Vec<Vec<Insertion>>> = Vec::new();
        let mut probes = start.to_vec();
        for (at, &code) in window.iter().enumerate().take(error + 1) {
            if at + LOOK_BACK >= error {
                places.insert(0, vec![vec![(Vec::new(), probes.clone())]]);
            }
            self.feed(&mut probes, code);
        }
        let mut best: Option<(usize, Edit)> = None;
        for cost in 1..=MAX_COST {
            for (back, insertions) in places.iter_mut().enumerate() {
                let mut candidates = Vec::new();
                for deleted in 0..=cost {
                    let length = cost - deleted;
                    let look_back = match (deleted, length) {
                        (0..=1, 0..=1) => LOOK_BACK,
                        _ if cost == 2 => SHORT_LOOK_BACK,
                        _ => 0,
                    };
                    let Some(resume) =
                        deleting(window, error - back, deleted).filter(|_| back <= look_back)
                    else {
                        continue;
                    };
                    while insertions.len() <= length {
                        insertions.push(self.lengthen(&insertions[insertions.len() - 1]));
                    }
                    candidates
                        .extend((0..insertions[length].len()).map(|index| (length, index, resume)));
                }
                // Punctuation is the likeliest thing to be missing, and a value is a poor thing to invent.
                let invents = |code: &&Code| !self.tables.name(**code).starts_with('`');
                candidates.sort_by_key(|&(length, index, _)| {
                    insertions[length][index].0.iter().filter(invents).count()
                });
                for (length, index, resume) in candidates {
                    let (inserted, probes) = &insertions[length][index];
                    let reach = resume + self.run_length(probes, &window[resume..]);
                    let is_enough = reach == window.len() || reach >= error.max(resume) + MIN_RUN;
                    if is_enough && best.as_ref().is_none_or(|best| reach > best.0) {
                        let (at, inserted) = (error - back, inserted.clone());
                        best = Some((reach, Edit { at, deleted: resume - at, inserted }));
                        if reach == window.len() {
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

    /// How many of `codes` can be read.
    #[inline]
    pub fn run_length(&mut self, probes: &[Probe], codes: &[Code]) -> usize {
        let mut probes = probes.to_vec();
        codes.iter().take_while(|&&code| self.feed(&mut probes, code)).count()
    }

    /// The insertions that are one token longer, one for each outcome.
    #[inline]
    fn lengthen(&mut self, shorter: &[Insertion]) -> Vec<Insertion> {
        let mut seen = BTreeSet::new();
        let mut longer = Vec::new();
        for (codes, probes) in shorter {
            for code in self.tables.codes() {
                let next = self.after(probes, code).filter(|next| seen.insert(next.clone()));
                longer.extend(next.map(|next| ([&codes[..], &[code]].concat(), next)));
            }
            if longer.len() >= MAX_INSERTIONS {
                break;
            }
        }
        longer
    }

    /// The fewest tokens that close a bracket of the shared stack, or else let the input end,
    /// and the probes after them. Nothing is left to close where it gives no tokens.
    #[inline]
    pub fn close_one(&mut self, probes: &[Probe]) -> Option<Insertion> {
        let kept = |probes: &[Probe]| probes.iter().map(|probe| probe.kept).max();
        let mut level = vec![(Vec::new(), probes.to_vec())];
        while !level.is_empty() && self.fuel > 0 {
            // Few open brackets first: they are the nearest to being closed.
            level.sort_by_key(|(_, probes)| probes[0].depth());
            let mut ends = |next: &[Probe]| self.after(next, END).is_some();
            let found = level.iter().position(|(_, next)| kept(next) < kept(probes) || ends(next));
            if let Some(found) = found {
                return Some(level.swap_remove(found));
            }
            level.truncate(MAX_INSERTIONS / 16);
            level = self.lengthen(&level);
        }
        None
    }
}

/// Where the input goes on after `count` deletions at `at`. A run of invalid text counts as one.
fn deleting(window: &[Code], mut at: usize, count: usize) -> Option<usize> {
    for _ in 0..count {
        at += match *window.get(at)? {
            END => return None,
            INVALID => window[at..].iter().position(|&code| code != INVALID)?,
            _ => 1,
        };
    }
    Some(at).filter(|&at| at < window.len())
}
