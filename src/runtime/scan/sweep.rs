//! One run of the automaton that finds the longest match of every pattern.
//!
//! The memo of `scanner.rs` is not enough here. A run may be in vain although patterns match all
//! along it, because the parser or a follower refuses them: think of `a+` before `b`, on `aaaa…`.
//! So a long run is kept whole, with its matches and where it stopped. None of that depends on the
//! parser. A later run that meets it takes over the matches ahead, and goes on from its stop.

use crate::runtime::{STRIDE, Scan};

#[derive(Clone, Default)]
pub struct Sweep {
    /// Patterns, each with the end of its longest match.
    pub found: Vec<(u32, usize)>,
    /// The last offset and state before the automaton died, or before the run was given up.
    pub at: usize,
    pub state: u32,
    /// The offsets and states that it passed at multiples of `STRIDE`.
    trail: Vec<(usize, u32)>,
}

impl Sweep {
    fn note(&mut self, pattern: u32, end: usize) {
        match self.found.iter_mut().find(|it| it.0 == pattern) {
            Some(known) => known.1 = end,
            None => self.found.push((pattern, end)),
        }
    }
}

impl Scan<'_, '_> {
    /// Runs from `state` at `at`. Now and then, and on entering a loop, it gives up unless some
    /// pattern still in reach `is_wanted`.
    #[inline]
    pub fn sweep(
        &mut self,
        mut state: u32,
        mut at: usize,
        is_wanted: impl Fn(&mut Self, &[u32]) -> bool,
    ) -> Sweep {
        let (forms, text) = (self.forms, self.text);
        let mut sweep = core::mem::take(&mut self.scanner.memory.spare);
        sweep.found.clear();
        sweep.trail.clear();

        let mut looping = 0;
        loop {
            let next = self.scanner.lexicon.step(state, text, at);
            if next == 0 {
                break;
            } else if next != state {
                forms.matches(state).iter().for_each(|&pattern| sweep.note(pattern, at));
            } else if looping != state {
                looping = state;
                if !is_wanted(self, forms.reach(state)) {
                    break;
                }
            }
            (at, state) = (at + 1, next);

            if at & (STRIDE - 1) == 0 {
                if !is_wanted(self, forms.reach(state)) {
                    break;
                }
                sweep.trail.push((at, state));
                if let Some(&index) = self.scanner.memory.trodden.get(&(at, state)) {
                    let known = &self.scanner.memory.sweeps[index];
                    let ahead = known.found.iter().filter(|it| it.1 >= at);
                    ahead.for_each(|&(pattern, end)| sweep.note(pattern, end));
                    (at, state) = (known.at, known.state);
                }
            }
        }
        forms.matches(state).iter().for_each(|&pattern| sweep.note(pattern, at));
        (sweep.at, sweep.state) = (at, state);
        sweep
    }

    /// Takes a sweep back, and remembers what it found far beyond `used`.
    #[inline]
    pub fn keep(&mut self, sweep: Sweep, used: usize) {
        let memory = &mut self.scanner.memory;
        // One that joined another at once has nothing to add.
        if sweep.at > used + STRIDE && sweep.trail.len() > 1 {
            let ahead = sweep.trail.iter().filter(|place| place.0 > used);
            let index = memory.sweeps.len();
            memory.trodden.extend(ahead.map(|&place| (place, index)));
            memory.sweeps.push(Sweep { found: sweep.found.clone(), trail: Vec::new(), ..sweep });
            self.scanner.horizon = self.scanner.horizon.max(sweep.at);
        }
        memory.spare = sweep;
    }
}
