//! A recogniser with a stack of its own: probes that keep what they agree on in one place.

use crate::runtime::{Code, Descents, Fit, Frame, INVALID, Probe, Prober, Tables};

#[derive(Clone)]
pub struct Paths {
    pub stack: Vec<Frame>,
    pub probes: Vec<Probe>,
    // only with: aware
    descents: Descents,
}

impl Paths {
    /// The machine in `state` on `stack`, about to meet a lexeme.
    pub fn at(state: u32, stack: Vec<Frame>) -> Self {
        Self {
            probes: vec![Probe::new(state, stack.len())],
            stack,
            // only with: aware
            descents: Descents::default(),
        }
    }

    /// The machine before the first lexeme.
    pub fn new(tables: &Tables<'_>, start: usize) -> Self {
        let mut this = Self::at(tables.starts[start], vec![Frame::default()]);
        if !tables.reads_first {
            // The start's own move reads, and looks at no lexeme.
            this.feed(tables, INVALID);
        }
        this
    }

    pub fn prober<'a>(&'a self, tables: &'a Tables<'a>) -> Prober<'a> {
        tables.prober(&self.stack, &[])
    }

    pub fn fit(&mut self, tables: &Tables<'_>, code: Code) -> Fit {
        // only with: aware
        if let [probe] = &self.probes[..] {
            if let Some(fit) = tables.known_fit(probe.state, code) {
                return fit;
            }
            return tables.prober(&self.stack, &[]).fit_by(&mut self.descents, probe.clone(), code);
        }
        self.prober(tables).fit(&self.probes, code)
    }

    /// Moves past a lexeme, and returns whether any path is left.
    pub fn feed(&mut self, tables: &Tables<'_>, code: Code) -> bool {
        let is_read = tables.prober(&self.stack, &[]).feed(&mut self.probes, code);
        if self.probes.first().is_some_and(|probe| probe.pushed.height() > 8) {
            self.settle();
        }
        is_read
    }

    /// Moves the frames that all probes have onto the stack.
    pub fn settle(&mut self) {
        let Self { stack, probes, .. } = self;
        let kept = probes.iter().map(|probe| probe.kept).min().unwrap_or(0);
        let own = |probe: &Probe| {
            stack[kept..probe.kept].iter().copied().chain(probe.pushed.frames()).collect()
        };
        let stacks: Vec<Vec<Frame>> = probes.iter().map(own).collect();

        let first = stacks.first().map_or(&[][..], |first| first);
        let agreed =
            |other: &Vec<Frame>| first.iter().zip(other).take_while(|(a, b)| a == b).count();
        let shared = stacks.iter().map(agreed).min().unwrap_or(0);
        // only with: aware
        self.descents.keep(kept);
        stack.truncate(kept);
        stack.extend(&first[..shared]);

        for (probe, frames) in probes.iter_mut().zip(&stacks) {
            *probe = Probe::new(probe.state, kept + shared);
            frames[shared..].iter().for_each(|&frame| probe.pushed.push(frame));
        }
    }
}
