//! The separate skips between two tokens, so that a tree can tell a comment from white space.

use crate::runtime::{Code, Entrants, Expect, FIRST_SKIP, Fit, INVALID, Scan, Scanner, Span};

// only with: forms
struct ExpectsAnything;

// only with: forms
impl Expect for ExpectsAnything {
    fn fit(&mut self, _code: Code) -> Fit {
        Fit::Anywhere
    }
}

impl Scanner<'_> {
    /// Divides `gap` into its skips, each with its index among those of the grammar. A byte order
    /// mark has none, nor has white space that only the off-side rule takes.
    pub fn skips(&mut self, text: &[u8], gap: Span, mut each: impl FnMut(Option<usize>, Span)) {
        let mut done = gap.start;
        let mut at = gap.start.max(self.start(text).offset);
        while at < gap.end {
            let (code, end) = self.skip_at(text, at);
            if code < FIRST_SKIP {
                at = self.lexicon.boundary(text, at + 1);
                continue;
            }
            if done < at {
                each(None, done..at);
            }
            done = end.min(gap.end);
            each(Some(usize::from(code - FIRST_SKIP)), at..done);
            at = done;
        }
        if done < gap.end {
            each(None, done..gap.end);
        }
    }

    fn skip_at(&mut self, text: &[u8], at: usize) -> (Code, usize) {
        // only with: forms
        if let Some(forms) = self.lexicon.forms {
            let mut expect = ExpectsAnything;
            let mut scan = Scan::new(self, forms, text, &mut expect);
            return scan.contest(at, Entrants::Skips).unwrap_or((INVALID, at));
        }
        let (code, end, _) = self.longest(text, at);
        (code, end)
    }
}
