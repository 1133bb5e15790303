//! Trying lexemes out on the machine without disturbing it.
//!
//! A probe is a state and the few frames in which its stack differs from a shared one, so a copy
//! costs the same at any depth. At a trial or a fork the probes take every arm. Invariant: after
//! some lexemes, the probes are the ways in which the machine can have read them.

use crate::runtime::{
    Code, END, Effect, Fit, Frame, Mover, Next, SmallStack, Stack, Tables, VecDeque,
};

/// The most probes at one place, and the most arms that they take on one lexeme. Only forks come
/// near these, and then a message or a repair may be poorer. No verdict rests on them.
const MAX_PROBES: usize = 128;
const MAX_ARMS: usize = 4_096;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Probe {
    pub state: u32,
    /// How much of the shared stack lies below `pushed`.
    pub kept: usize,
    pub pushed: SmallStack,
}

impl Probe {
    pub fn new(state: u32, kept: usize) -> Self {
        Self { state, kept, pushed: SmallStack::default() }
    }

    pub fn depth(&self) -> usize {
        self.kept + self.pushed.height()
    }
}

impl Mover for Probe {
    type Stop = core::convert::Infallible;

    #[inline(always)]
    fn output(&mut self, _: &Tables<'_>, _: &Effect) -> Result<(), Self::Stop> {
        Ok(())
    }

    #[inline(always)]
    fn pop(&mut self, count: usize) {
        (0..count).for_each(|_| self.kept -= usize::from(self.pushed.pop().is_none()));
    }

    #[inline(always)]
    fn push(&mut self, frame: Frame, _: bool) -> Result<(), Self::Stop> {
        self.pushed.push(frame);
        Ok(())
    }
}

/// Moves probes over one shared stack.
pub struct Prober<'a> {
    pub tables: &'a Tables<'a>,
    pub stack: Stack<'a>,
    /// How many moves are left. Without any, every lexeme fails.
    pub fuel: usize,
    /// The construct in which the last probe failed.
    pub construct: u32,
    /// Probes that wait to take an arm: its move, and what is known of the gap so far.
    waiting: VecDeque<(Probe, u32, Option<Fit>)>,
}

impl Tables<'_> {
    pub fn prober<'a>(&'a self, lower: &'a [Frame], upper: &'a [Frame]) -> Prober<'a> {
        let stack = Stack { lower, upper };
        Prober { tables: self, stack, fuel: usize::MAX, construct: 0, waiting: VecDeque::new() }
    }
}

impl Prober<'_> {
    #[inline]
    pub fn top(&self, probe: &Probe) -> Frame {
        let shared = || probe.kept.checked_sub(1).map(|slot| self.stack.get(slot));
        probe.pushed.top().or_else(shared).unwrap_or_default()
    }

    /// Moves one probe past `look`, starting with the move `forced` if there is one. At a choice
    /// it leaves a copy waiting for each arm, and ends.
    fn advance(
        &mut self,
        probe: &mut Probe,
        look: Code,
        mut forced: Option<u32>,
        mut gap: Option<Fit>,
    ) -> Fit {
        let tables = self.tables;
        while self.fuel > 0 {
            self.fuel -= 1;
            let Some(taken) =
                forced.take().or_else(|| tables.pick(probe.state, look, self.top(probe)))
            else {
                self.waiting.extend(tables.arms(probe.state).map(|arm| (probe.clone(), arm, gap)));
                break;
            };
            // only with: tight
            gap = gap.or(tables.effect(taken).gap);

            let Ok(next) = tables.make(taken, probe);
            match next {
                Next::Go(state) => probe.state = state,
                Next::Read(state) => {
                    probe.state = state;
                    return gap.unwrap_or(Fit::Anywhere);
                }
                Next::Accept => return gap.unwrap_or(Fit::Anywhere),
                Next::Fail(construct) => {
                    self.construct = construct;
                    break;
                }
                Next::FailInFrame => {
                    let frame = tables.frames.get(self.top(probe) as usize);
                    self.construct = frame.map_or(0, |frame| frame.construct);
                    break;
                }
            }
        }
        Fit::No
    }

    /// Moves the waiting probes past `look`, and adds those that can read it to `probes`.
    fn take_arms(&mut self, probes: &mut Vec<Probe>, look: Code) -> Fit {
        let mut best = Fit::No;
        for _ in 0..MAX_ARMS {
            let Some((mut probe, arm, gap)) = self.waiting.pop_front() else { break };
            let fit = self.advance(&mut probe, look, Some(arm), gap);
            if fit != Fit::No && probes.len() < MAX_PROBES && !probes.contains(&probe) {
                probes.push(probe);
            }
            best = best.max(fit);
        }
        self.waiting.clear();
        best
    }

    /// Moves the probes past one lexeme, drops those that cannot read it, and tells how it fits.
    pub fn step(&mut self, probes: &mut Vec<Probe>, look: Code) -> Fit {
        let mut best = Fit::No;
        probes.retain_mut(|probe| {
            let fit = self.advance(probe, look, None, None);
            best = best.max(fit);
            fit != Fit::No
        });
        if self.waiting.is_empty() { best } else { best.max(self.take_arms(probes, look)) }
    }

    /// How one lexeme fits. `END` stands only for itself here, and never for `$`.
    pub fn fit_of(&mut self, probes: &[Probe], look: Code) -> Fit {
        let fits = probes.iter().map(|probe| self.advance(&mut probe.clone(), look, None, None));
        let best = fits.max().unwrap_or(Fit::No);
        if self.waiting.is_empty() { best } else { best.max(self.take_arms(&mut Vec::new(), look)) }
    }

    /// How a lexeme of the input fits.
    pub fn fit(&mut self, probes: &[Probe], look: Code) -> Fit {
        // only with: end
        if look == END && self.tables.end_token.is_some() {
            return self.finish(&mut probes.to_vec());
        }
        self.fit_of(probes, look)
    }

    /// Moves the probes past a lexeme of the input, and returns whether any is left.
    #[inline]
    pub fn feed(&mut self, probes: &mut Vec<Probe>, look: Code) -> bool {
        // only with: end
        if look == END {
            return self.finish(probes) != Fit::No;
        }
        self.step(probes, look) != Fit::No
    }

    /// The probes after `look`, if it can be read.
    pub fn after(&mut self, probes: &[Probe], look: Code) -> Option<Vec<Probe>> {
        let mut probes = probes.to_vec();
        self.feed(&mut probes, look).then_some(probes)
    }

    // only with: trials
    /// Whether some path that starts with the move `taken` reads all of `word`.
    pub fn reads(&mut self, probe: Probe, taken: u32, word: &[Code]) -> bool {
        let mut later = Vec::new();
        let mut current = Some((probe, Some(taken), 0));
        while let Some((mut probe, forced, read)) = current.take().or_else(|| later.pop()) {
            if self.advance(&mut probe, word[read], forced, None) != Fit::No {
                if read + 1 == word.len() || word[read] == END {
                    return true;
                }
                current = Some((probe, None, read + 1));
            }
            later.extend(self.waiting.drain(..).map(|(probe, arm, _)| (probe, Some(arm), read)));
        }
        false
    }
}
