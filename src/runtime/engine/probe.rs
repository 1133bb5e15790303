//! Trying lexemes out on the machine without disturbing it.

use crate::runtime::{
    Code, END, Frame, KIND_BITS, KIND_MASK, NEXT_ACCEPT, NEXT_READ, NEXT_STATE, TEST_FRAME, Tables,
};

/// A stack of frames that allocates only once it is tall.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pile {
    len: usize,
    low: [Frame; 16],
    high: Vec<Frame>,
}

impl Pile {
    pub fn height(&self) -> usize {
        self.len
    }

    pub fn push(&mut self, frame: Frame) {
        match self.low.get_mut(self.len) {
            Some(slot) => *slot = frame,
            None => self.high.push(frame),
        }
        self.len += 1;
    }

    pub fn pop(&mut self) -> Option<Frame> {
        self.len = self.len.checked_sub(1)?;
        // A cleared slot keeps equal piles equal.
        self.low.get_mut(self.len).map(core::mem::take).or_else(|| self.high.pop())
    }

    pub fn top(&self) -> Option<Frame> {
        self.low.get(self.len.checked_sub(1)?).or(self.high.last()).copied()
    }

    pub fn frames(&self) -> impl Iterator<Item = Frame> + '_ {
        self.low.iter().take(self.len).chain(&self.high).copied()
    }
}

/// A state, and a stack told by how it differs from a shared one.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Probe {
    pub state: u32,
    /// How much of the shared stack lies below `pushed`.
    pub kept: usize,
    pub pushed: Pile,
}

impl Probe {
    pub fn new(state: u32, kept: usize) -> Self {
        Self { state, kept, pushed: Pile::default() }
    }

    pub fn depth(&self) -> usize {
        self.kept + self.pushed.height()
    }
}

/// Moves probes over one shared stack. Where a state would try its arms on further lexemes it
/// takes them all, so a place in the input has a list of probes, most often of one.
pub struct Prober<'a> {
    pub tables: &'a Tables<'a>,
    /// The shared stack, in two pieces.
    lower: &'a [Frame],
    upper: &'a [Frame],
    /// How many moves are left. Without any, every lexeme fails.
    pub fuel: usize,
    /// The construct in which the last probe failed.
    pub construct: usize,
    /// Probes that wait to take a further arm, with its move.
    forks: Vec<(Probe, u32)>,
}

impl Tables<'_> {
    pub fn prober<'a>(&'a self, lower: &'a [Frame], upper: &'a [Frame]) -> Prober<'a> {
        Prober { tables: self, lower, upper, fuel: usize::MAX, construct: 0, forks: Vec::new() }
    }
}

impl Prober<'_> {
    /// The first arm of `state` that can read `word`. The generator has shown it to be the only one.
    #[inline(never)]
    pub fn trial(mut self, state: u32, top: Frame, word: &[Code]) -> Option<usize> {
        let mut start = Probe::new(state, self.lower.len() + self.upper.len());
        start.pushed.push(top);
        let (tables, row) = (self.tables, self.tables.states[state as usize][1]);
        let mut arms = (0..).map_while(|arm| tables.arm(row, arm));
        arms.position(|taken| self.reads(start.clone(), taken, word))
    }

    fn top(&self, probe: &Probe) -> Frame {
        let shared = || {
            let slot = probe.kept.checked_sub(1)?;
            let upper = || self.upper.get(slot - self.lower.len());
            self.lower.get(slot).or_else(upper).copied()
        };
        probe.pushed.top().or_else(shared).unwrap_or(0)
    }

    /// Moves one probe past `look`, starting with the move `forced` if there is one.
    fn advance(&mut self, probe: &mut Probe, mut forced: Option<u32>, look: Code) -> bool {
        let tables = self.tables;
        while self.fuel > 0 {
            self.fuel -= 1;
            let entry = tables.states[probe.state as usize];
            let taken = forced.take().unwrap_or_else(|| {
                if entry[0] <= TEST_FRAME {
                    return tables.pick(entry, look, self.top(probe));
                }
                let mut arms = (0..).map_while(|arm| tables.arm(entry[1], arm));
                let first = arms.next().unwrap_or(entry[2]);
                self.forks.extend(arms.map(|taken| (probe.clone(), taken)));
                first
            });
            let [next, effect] = tables.moves[taken as usize];
            let [pops, pushes, actions, ..] = tables.effects[effect as usize];
            for _ in 0..pops {
                probe.kept -= usize::from(probe.pushed.pop().is_none());
            }
            for &frame in tables.items(pushes, actions) {
                probe.pushed.push(frame as Frame);
            }
            let number = next >> KIND_BITS;
            match next & KIND_MASK {
                NEXT_STATE => probe.state = number,
                NEXT_READ => {
                    probe.state = number;
                    return true;
                }
                NEXT_ACCEPT => return true,
                _ => {
                    let of_frame = || Some(tables.frames.get(self.top(probe) as usize)?[0]);
                    self.construct = number.checked_sub(1).or_else(of_frame).unwrap_or(0) as usize;
                    return false;
                }
            }
        }
        false
    }

    /// Whether some path that starts with the move `taken` reads all of `word`.
    fn reads(&mut self, probe: Probe, taken: u32, word: &[Code]) -> bool {
        let mut later = Vec::new();
        let mut current = Some((probe, Some(taken), 0));
        while let Some((mut probe, forced, read)) = current.take().or_else(|| later.pop()) {
            if self.advance(&mut probe, forced, word[read]) {
                if read + 1 == word.len() || word[read] == END {
                    return true;
                }
                current = Some((probe, None, read + 1));
            }
            later.extend(self.forks.drain(..).map(|(fork, taken)| (fork, Some(taken), read)));
        }
        false
    }

    /// Moves the probes past `look`, and returns whether any is left.
    pub fn feed(&mut self, probes: &mut Vec<Probe>, look: Code) -> bool {
        probes.retain_mut(|probe| self.advance(probe, None, look));
        while let Some((mut fork, taken)) = self.forks.pop() {
            if self.advance(&mut fork, Some(taken), look) {
                probes.push(fork);
            }
        }
        !probes.is_empty()
    }

    /// The probes after `look`, if it can be read.
    pub fn after(&mut self, probes: &[Probe], look: Code) -> Option<Vec<Probe>> {
        let mut probes = probes.to_vec();
        self.feed(&mut probes, look).then_some(probes)
    }
}
