//! The stack below its top frame.
//!
//! The upper frames lie in a window of fixed size, so that a push or a pop needs no pointer and no
//! length, and a short input allocates nothing. The window slides when either end is reached.

use crate::runtime::{Descents, Forks, Frame, Mark, SmallStack};

pub const WINDOW: usize = 128;
pub type Window = [Frame; WINDOW];

/// The part of a run that is seldom read. In memory it takes no register from the rest.
#[derive(Clone, Default)]
pub struct Cold {
    // only without: brief
    /// The number of tokens before the lexeme, unless the source can tell.
    pub index: usize,
    // only without: brief
    pub mark: Mark,
    /// The frames under the window. The lowest frame of a stack is a blank.
    pub below: Vec<Frame>,
    // only without: brief
    /// Unused slots at the bottom, which make the window end at a limit lower than its size.
    pub padding: usize,
    // only without: brief
    pub max_depth: usize,
    // only without: brief
    /// Frames of the mark that were about to be lost, topmost first.
    pub saved: SmallStack,
    // only with: recovery
    /// How many frames of `below` have stayed there since recovery last asked.
    pub untouched: usize,
    // only with: aware
    pub descents: Descents,
    // only with: end
    /// Whether the end of the input is known to lead to acceptance.
    pub is_ending: bool,
    // only with: forks
    pub forks: Forks,
}

impl Cold {
    /// Makes room in a full window and puts `top` there. Returns its slot.
    #[cold]
    #[inline(never)]
    pub fn overflow(&mut self, window: &mut Window, top: Frame) -> Option<usize> {
        let distance = WINDOW / 2;
        // only without: brief
        let distance = distance.min(self.max_depth.saturating_sub(self.below.len() + WINDOW));
        self.slide(window, self.below.len() + distance);
        *window.get_mut(WINDOW - distance)? = top;
        Some(WINDOW - distance)
    }

    /// Brings the frame `count` slots under `depth` into the window. Returns its slot, and it.
    #[cold]
    #[inline(never)]
    pub fn underflow(&mut self, window: &mut Window, depth: usize, count: usize) -> (usize, Frame) {
        let wanted = self.below.len() + depth - count;
        let slot = wanted.min(WINDOW / 2);
        self.slide(window, wanted - slot);
        (slot, window[slot])
    }

    /// Moves the window so that `base` frames lie under it.
    fn slide(&mut self, window: &mut Window, base: usize) {
        let mut all = core::mem::take(&mut self.below);
        // only without: brief
        self.mark.depth += all.len() as isize;
        all.extend_from_slice(window);
        // only without: brief
        if self.mark.depth > (base + WINDOW) as isize {
            self.save(&all, base + WINDOW);
        }

        all.resize(base + WINDOW, Frame::default());
        window.copy_from_slice(&all[base..]);
        all.truncate(base);
        // only without: brief
        self.mark.depth -= base as isize;
        self.below = all;
        // only with: aware
        self.descents.keep(base);
        // only with: recovery
        self.untouched = self.untouched.min(base);
    }
}
