//! The last resort of recovery: skip to lexemes that an open bracket can use, and insert the tokens
//! that close the brackets above it (Röhrich, 1980). The end of the input can always be used.

use crate::runtime::{Ahead, Change, END, Fit, Insertion, MAX_INSERTIONS, MIN_RUN, Probe, Prober};

/// The search is paid for by the tokens that are read or skipped, which keeps its time linear.
pub const FUEL_PER_TOKEN: usize = 1_000;
/// How many open brackets may take the token at which skipping ends.
const MAX_ANCHORS: usize = 32;

impl Prober<'_> {
    /// `probes` cannot read the lexeme at `error`.
    #[inline]
    pub fn skip_ahead(
        &mut self,
        probes: &[Probe],
        input: &mut dyn Ahead,
        error: usize,
    ) -> Option<Change> {
        // Each anchor is a number of the closers, and the probes after them.
        let (mut closers, mut anchors) = (Vec::new(), vec![(0, probes.to_vec())]);
        while anchors.len() < MAX_ANCHORS {
            let closed = self.close_one(&anchors[anchors.len() - 1].1);
            let Some((codes, probes)) = closed.filter(|closed| !closed.0.is_empty()) else { break };
            closers.extend(codes);
            anchors.push((closers.len(), probes));
        }

        let (mut resume, mut scratch) = (error, Vec::new());
        loop {
            let (code, limit) = (input.code(resume)?, resume + MIN_RUN);
            for (count, probes) in &anchors {
                scratch.clone_from(probes);
                if input.reach(self, &mut scratch, error, resume, &closers[..*count], limit)
                    == limit
                {
                    return Some(Change {
                        at: error,
                        resume,
                        inserted: closers[..*count].to_vec(),
                    });
                }
            }
            if code == END {
                break;
            }
            (resume, self.fuel) = (resume + 1, self.fuel.checked_sub(1)? + FUEL_PER_TOKEN);
        }

        let mut probes = anchors.pop()?.1;
        loop {
            let (codes, next) = self.close_one(&probes)?;
            if codes.is_empty() {
                return Some(Change { at: error, resume, inserted: closers });
            }
            closers.extend(codes);
            probes = next;
        }
    }

    /// The fewest tokens that close a bracket of the shared stack, or else let the input end,
    /// and the probes after them. Nothing is left to close where it gives no tokens.
    #[inline]
    fn close_one(&mut self, probes: &[Probe]) -> Option<Insertion> {
        let kept = |probes: &[Probe]| probes.iter().map(|probe| probe.kept).max();
        let mut level = vec![(Vec::new(), probes.to_vec())];
        while !level.is_empty() && self.fuel > 0 {
            // Few open brackets first: they are the nearest to being closed.
            level.sort_by_key(|(_, probes)| probes[0].depth());
            let mut ends = |next: &[Probe]| self.fit(next, END) != Fit::No;
            if let Some(found) =
                level.iter().position(|(_, next)| kept(next) < kept(probes) || ends(next))
            {
                return Some(level.swap_remove(found));
            }
            level.truncate(MAX_INSERTIONS / 16);
            level = self.lengthen(&level);
        }
        None
    }
}
