//! Whether a lexeme fits on a deep stack, without going down all of it each time.
//!
//! After each `x` in `list -> x | x list`, only the frame under all the open terms tells whether a
//! contextual token may end the list. So a probe notes what came of it at every `SPACING` frames,
//! and a later one stops at the first note that it meets. Invariant: the frames under a note have
//! not changed since it was made.

use crate::runtime::{BTreeMap, Code, END, Fit, Next, Probe, Prober};

const SPACING: usize = 64;

/// The fit that each probe went on to find, by its height, its lexeme and the gap that it had seen.
#[derive(Clone, Default)]
pub struct Descents(BTreeMap<(usize, Code, Option<Fit>, Probe), Fit>);

impl Descents {
    /// Only the lowest `height` frames of the stack are as they were.
    pub fn keep(&mut self, height: usize) {
        while self.0.last_key_value().is_some_and(|(key, _)| key.0 > height) {
            self.0.pop_last();
        }
    }
}

impl Prober<'_> {
    /// `fit` for one probe. The notes are of the lower piece of the stack.
    pub fn fit_by(&mut self, notes: &mut Descents, mut probe: Probe, look: Code) -> Fit {
        let (tables, mut floor) = (self.tables, self.stack.lower.len() / SPACING * SPACING);
        if floor == 0 || look == END {
            return self.fit(&[probe], look);
        }

        let (mut gap, mut passed) = (None, Vec::new());
        let fit = loop {
            let taken = tables.pick(probe.state, look, self.top(&probe));
            let next = taken.map(|taken| (taken, tables.moves[taken as usize].next));
            let Some((taken, Next::Go(state))) = next else {
                let fit = self.fit(&[probe], look);
                break if fit == Fit::No { fit } else { gap.unwrap_or(fit) };
            };
            // only with: tight
            gap = gap.or(tables.effect(taken).gap);
            _ = tables.make(taken, &mut probe);
            probe.state = state;

            if probe.kept <= floor {
                let key = (probe.kept, look, gap, probe.clone());
                if let Some(&fit) = notes.0.get(&key) {
                    break fit;
                }
                passed.push(key);
                floor = probe.kept.saturating_sub(1) / SPACING * SPACING;
            }
        };
        notes.0.extend(passed.into_iter().map(|key| (key, fit)));
        fit
    }
}
