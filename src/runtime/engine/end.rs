//! `$` in a term: a token without text, which stands at the end of an input that is no sentence yet.
//!
//! With `line -> WORD ("\n" | $)`, the input `a` reads as `WORD $` and then ends. The machine gets
//! a `$` only once the probes have shown that enough of them lead to acceptance, so a rule such as
//! `s -> $ s` cannot make it loop, and an error is always found at the real end.

use crate::runtime::{Code, Cold, END, Expect, Fit, Probe, Prober, Tables, Window};

impl Tables<'_> {
    /// The lexeme that stands at the end of the input: `$` if only that fits, and else `END`.
    pub fn at_end(&self, parser: &mut impl Expect) -> Code {
        let is_due = |code: &Code| parser.fit(END) == Fit::No && parser.fit(*code) != Fit::No;
        self.end_token.filter(is_due).unwrap_or(END)
    }
}

impl Prober<'_> {
    /// Moves the probes past as many `$` as they need, and past the end.
    pub fn finish(&mut self, probes: &mut Vec<Probe>) -> Fit {
        let tables = self.tables;
        // Without losing a frame for good, the machine repeats itself after about this many.
        let patience = tables.states.len() + 64;
        let (mut lowest, mut left) = (usize::MAX, patience);
        let mut first = None;
        while left > 0 {
            let look = tables.at_end(&mut |code| self.fit_of(probes, code));
            let fit = self.step(probes, look);
            let first = *first.get_or_insert(fit);
            if look == END {
                return if fit == Fit::No { fit } else { first };
            }

            let depth = probes.iter().map(Probe::depth).min().unwrap_or(0);
            left = if depth < lowest { patience } else { left - 1 };
            lowest = lowest.min(depth);
        }
        probes.clear();
        Fit::No
    }
}

impl Cold {
    /// What the machine meets at the end of the input.
    #[inline(never)]
    pub fn at_end(&mut self, tables: &Tables<'_>, window: &Window) -> Code {
        let (mut prober, probes) = (tables.prober(&self.below, window), [self.marked()]);
        let look = tables.at_end(&mut |code| prober.fit_of(&probes, code));
        self.is_ending = self.is_ending || look == END || prober.fit(&probes, END) != Fit::No;
        if self.is_ending { look } else { END }
    }
}
