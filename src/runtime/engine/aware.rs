//! What the running parser can take next, as a scanner asks it.

use crate::runtime::{Code, Cold, Expect, Fit, Tables, Window};

/// The parser at its mark, about to meet a lexeme.
pub struct AtMark<'a> {
    pub tables: &'a Tables<'a>,
    pub cold: &'a mut Cold,
    pub window: &'a Window,
}

impl Expect for AtMark<'_> {
    fn fit(&mut self, code: Code) -> Fit {
        // only with: aware
        if let Some(fit) = self.tables.known_fit(self.cold.marked_state(), code) {
            return fit;
        }
        let (probe, mut prober) =
            (self.cold.marked(), self.tables.prober(&self.cold.below, self.window));
        // only with: aware
        return prober.fit_by(&mut self.cold.descents, probe, code);
        // only without: aware
        #[cfg(false)]
        prober.fit(&[probe], code)
    }
}

// only with: aware
impl Tables<'_> {
    /// How a lexeme fits where `state` meets it, if that is the same on every stack.
    #[inline]
    pub fn known_fit(&self, state: u32, code: Code) -> Option<Fit> {
        let row = self.known_fits[usize::from(*self.known_rows.get(state as usize)?)];
        match row.as_bytes().get(usize::from(code))? {
            b'n' => Some(Fit::No),
            b'a' => Some(Fit::Adjacent),
            b'y' => Some(Fit::Anywhere),
            _ => None,
        }
    }
}
