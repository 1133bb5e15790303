//! The stack below its top frame, and the mark on it.
//!
//! The upper frames lie in a window of fixed size, so that a push or a pop needs no pointer and no
//! length, and a short input allocates nothing. The window slides when either end is reached.

use crate::runtime::{Forks, Frame, Probe, SmallStack};

pub const WINDOW: usize = 128;
pub type Window = [Frame; WINDOW];

/// The machine as it was when it met the current lexeme. It may end terms before it finds that
/// the lexeme is wrong, so only from here can one tell what else could have come.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    /// With `HAS_SAVED`, so that setting a mark clears that in the same store.
    pub state: u32,
    pub top: Frame,
    /// Counted from the start of the window, which may have slid past it.
    pub depth: isize,
}

const HAS_SAVED: u32 = 1 << 31;

/// The part of a run that is seldom read. In memory it takes no register from the rest.
#[derive(Clone, Default)]
pub struct Cold {
    /// The number of tokens before the lexeme, unless the source can tell.
    pub index: usize,
    pub mark: Mark,
    /// The frames under the window. The lowest frame of a stack is a blank.
    pub below: Vec<Frame>,
    /// Unused slots at the bottom, which make the window end at a limit lower than its size.
    pub padding: usize,
    pub max_depth: usize,
    /// Frames of the mark that were about to be lost, topmost first.
    pub saved: SmallStack,
    // only with: recovery
    /// How many frames of `below` have stayed there since recovery last asked.
    pub untouched: usize,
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
        let distance = self.max_depth.saturating_sub(self.below.len() + WINDOW).min(WINDOW / 2);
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
        self.mark.depth += all.len() as isize;
        all.extend_from_slice(window);
        if self.mark.depth > (base + WINDOW) as isize {
            self.save(&all, base + WINDOW);
        }

        all.resize(base + WINDOW, Frame::default());
        window.copy_from_slice(&all[base..]);
        all.truncate(base);
        self.mark.depth -= base as isize;
        self.below = all;
        // only with: recovery
        self.untouched = self.untouched.min(base);
    }

    /// Takes the frames of the mark from `depth` up out of `slots`.
    #[inline(never)]
    pub fn save(&mut self, slots: &[Frame], depth: usize) {
        if self.mark.state & HAS_SAVED == 0 {
            self.mark.state |= HAS_SAVED;
            self.saved = SmallStack::default();
        }
        for &frame in slots[depth..self.mark.depth as usize].iter().rev() {
            self.saved.push(frame);
        }
        self.mark.depth = depth as isize;
    }

    // only with: aware|recovery
    pub fn marked_state(&self) -> u32 {
        self.mark.state & !HAS_SAVED
    }

    /// The mark, on the stack of `below` and the window.
    #[inline(never)]
    pub fn marked(&self) -> Probe {
        let Mark { state, top, depth } = self.mark;
        let mut probe = Probe::new(state & !HAS_SAVED, self.below.len().wrapping_add_signed(depth));
        if state & HAS_SAVED != 0 {
            self.saved.frames().rev().for_each(|frame| probe.pushed.push(frame));
        }
        probe.pushed.push(top);
        probe
    }
}

/// A stack to look at, in two pieces.
#[derive(Clone, Copy)]
pub struct Stack<'a> {
    pub lower: &'a [Frame],
    pub upper: &'a [Frame],
}

impl Stack<'_> {
    /// The frame that has `slot` others under it.
    #[inline]
    pub fn get(&self, slot: usize) -> Frame {
        match slot.checked_sub(self.lower.len()) {
            Some(slot) => self.upper[slot],
            None => self.lower[slot],
        }
    }
}
