//! Trials: the states that choose their move by the next two or three lexemes.
//!
//! Each arm is tried on the real stack, and outputs nothing. Invariant: at most one arm can read them all.
//!
//! With `rule -> ID ":" ID*`, the arm that ends the rule reads `ID ":"`, and the other fails at `:`.

use crate::runtime::{
    Code, END, Fit, INVALID, Probe, Prober, Run, Sink, Source, Stop, Tables, Test,
};

// only without: forks
impl<S: Source, K: Sink<S::Text>> Run<'_, S, K> {
    /// The arm of `state` that can read the next lexemes.
    #[inline(always)]
    pub fn trial(&mut self, state: impl Into<u32>) -> Result<Option<usize>, Stop<K::Error>> {
        // only with: qg
        if !self.tables.fork_terms.is_empty() {
            return self.fork(state);
        }

        let mut start = Probe::new(state.into(), self.cold.below.len() + self.depth);
        start.pushed.push(self.top);
        let prober = self.tables.prober(&self.cold.below, self.window);
        Ok(prober.trial(start, self.look, self.source))
    }
}

// only without: forks
impl Prober<'_> {
    /// The first arm that can read the next lexemes. The generator has shown it to be the only one.
    #[inline(never)]
    fn trial(mut self, start: Probe, look: Code, source: &mut impl Source) -> Option<usize> {
        let (tables, state) = (self.tables, start.state);
        let Test::Trial(distance) = tables.states[state as usize].test else { return None };

        // Each lexeme is scanned for what any arm can take there.
        let (mut word, mut cursor) = ([look, INVALID, INVALID], source.cursor());
        for length in 1..usize::from(distance) {
            let mut after_word = None;
            let mut fit = |code| {
                let probes = after_word.get_or_insert_with(|| {
                    let mut probes = vec![start.clone()];
                    word[..length].iter().for_each(|&read| _ = self.step(&mut probes, read));
                    probes
                });
                self.fit_of(probes, code)
            };
            let next = source.peek(cursor, &mut fit);
            let code = next.code;
            // only with: end
            let code = if code == END { tables.at_end(&mut fit) } else { code };
            (word[length], cursor) = (code, next.next);
        }

        let word = &word[..usize::from(distance)];
        tables.arms(state).position(|taken| self.reads(start.clone(), taken, word))
    }
}
