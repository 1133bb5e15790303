//! What can follow an input that may be unfinished.
//!
//! The input is read as if it ended, so its last token is whole. But what only the end brings, such
//! as the `NEWLINE` that closes the last line, is left out: after `x = ` comes an expression.

use crate::runtime::{END, Fit, INVALID, Probe, Prober, Source, Token};

/// What can come next.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expected {
    /// Exactly the tokens that can, in the order of `Token`.
    pub tokens: Vec<Token>,
    /// Whether the input is a sentence as it stands.
    pub could_end: bool,
}

impl Prober<'_> {
    /// What can follow once `probes` have read all of `source` from `cursor` on; `None` if they
    /// cannot. `end` is the length of the text.
    pub fn expected_after<S: Source>(
        &mut self,
        mut probes: Vec<Probe>,
        source: &mut S,
        mut cursor: S::Cursor,
        end: impl Fn(&S) -> usize,
    ) -> Option<Expected> {
        // The probes after the last lexeme that has text, and where that ends.
        let (mut resting, mut rest) = (probes.clone(), None);
        loop {
            let found = source.peek(cursor, &mut |code| self.fit(&probes, code));
            let is_empty = found.span.as_ref().is_some_and(|span| span.is_empty());
            if found.code == END {
                rest = rest.or(found.span.map(|span| span.start));
                break;
            }

            let is_read = self.feed(&mut probes, found.code);
            if found.code == INVALID || !(is_empty || is_read) {
                return None;
            } else if !is_empty {
                resting.clone_from(&probes);
                rest = found.span.map(|span| span.end);
            }
            cursor = found.next;
        }

        let is_spaced = rest.is_some_and(|rest| rest < end(source));
        let least = if is_spaced { Fit::Anywhere } else { Fit::Adjacent };
        let tables = self.tables;
        let fitting = tables.codes().filter(|&code| self.fit(&resting, code) >= least);
        let tokens = fitting.filter_map(|code| tables.token(code)).collect();
        Some(Expected { tokens, could_end: self.fit(&probes, END) != Fit::No })
    }
}
