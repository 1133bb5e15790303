//! `%nested`: the closer that balances an opener, as the last `*/` does in `/* /* */ */`.
//!
//! A search that fails has found every inner opener that is never closed. Those are remembered, so
//! that no later scan repeats it.

use crate::runtime::Scan;

impl Scan<'_, '_> {
    /// The end of the closer for the opener that ends at `from`.
    pub fn nested(&mut self, automaton: u32, from: usize) -> Option<usize> {
        let (mut open, mut at) = (vec![from], from);
        let is_known = self.scanner.memory.unclosed.contains(&(from, automaton));
        while at < self.text.len() && !is_known {
            match self.delimiter(automaton, at) {
                Some((true, end)) if open.len() == 1 => return Some(end),
                Some((true, end)) => {
                    open.pop();
                    at = end;
                }
                Some((false, end)) => {
                    open.push(end);
                    at = end;
                }
                None => at += 1,
            }
        }

        self.scanner.memory.unclosed.extend(open.into_iter().map(|end| (end, automaton)));
        (self.scanner.horizon, self.saw_end) = (self.text.len(), true);
        None
    }

    /// Whether the longest delimiter at `at` is the closer, and its end.
    #[inline]
    fn delimiter(&mut self, mut state: u32, mut at: usize) -> Option<(bool, usize)> {
        let mut longest = None;
        while let next @ 1.. = self.scanner.lexicon.step(state, self.text, at) {
            (at, state) = (at + 1, next);
            longest = self.forms.matches(state).first().map(|&it| (it == 0, at)).or(longest);
        }
        self.saw_end |= at == self.text.len() && !self.forms.reach(state).is_empty();
        longest
    }
}
