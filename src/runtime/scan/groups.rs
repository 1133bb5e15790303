//! The groups of an opener, for a closer's `\1`.
//!
//! The automaton has told where the opener ends, but not what its groups hold. A search of the
//! opener's Thompson automaton tells that. It takes the preferred branch first, as Perl does, and
//! meets no step twice at one offset. In `r##"` the group of `r(#*)"` is `##`.

use crate::runtime::{BTreeSet, Scan, Span};

/// A state of a Thompson automaton. Each `u32` but a slot is the index of another.
#[derive(Clone, Copy, Debug)]
pub enum GroupStep {
    /// The least and the greatest byte that it reads.
    Read(u8, u8, u32),
    /// The first is preferred.
    Either(u32, u32),
    /// Notes the offset in a slot: `2n` for the start of group `n`, and `2n + 1` for its end.
    Note(u32, u32),
    Done,
    Fail,
}

impl Scan<'_, '_> {
    /// The text of each group by its number. One that takes no part in the match is empty.
    pub fn groups(&self, first: u32, opener: Span) -> Vec<Vec<u8>> {
        let text = &self.text[opener];
        // The slots that the current path has noted, with their offsets.
        let mut notes: Vec<(u32, usize)> = Vec::new();
        let (mut pending, mut met) = (vec![(first, 0, 0)], BTreeSet::new());
        while let Some((step, at, noted)) = pending.pop() {
            notes.truncate(noted);
            match self.forms.group_steps[step as usize] {
                GroupStep::Read(least, greatest, next)
                    if text.get(at).is_some_and(|byte| (least..=greatest).contains(byte)) =>
                {
                    pending.push((next, at + 1, noted));
                }
                GroupStep::Either(preferred, other) if met.insert((at, step)) => {
                    pending.extend([(other, at, noted), (preferred, at, noted)]);
                }
                GroupStep::Note(slot, next) => {
                    notes.push((slot, at));
                    pending.push((next, at, noted + 1));
                }
                GroupStep::Done if at == text.len() => break,
                _ => {}
            }
        }

        let count = notes.iter().map(|note| note.0 as usize / 2 + 1).max().unwrap_or(0);
        let mut slots = vec![0; 2 * count];
        notes.iter().for_each(|&(slot, at)| slots[slot as usize] = at);
        slots.chunks(2).map(|ends| text.get(ends[0]..ends[1]).unwrap_or(&[]).to_vec()).collect()
    }
}
