//! The mark: the machine as it was when it met the current lexeme.
//!
//! A state may end terms before it finds that the lexeme is wrong, so only from the mark can one tell
//! what else could have come. Popped frames stay in memory. Invariant: a frame of the mark is in its
//! slot, or was saved before a push or a slide overwrote it.

use crate::runtime::{Cold, Frame, Probe, SmallStack};

#[derive(Clone, Copy, Default)]
pub struct Mark {
    /// With `HAS_SAVED`, so that setting a mark clears that in the same store.
    pub state: u32,
    pub top: Frame,
    /// Counted from the start of the window, which may have slid past it.
    pub depth: isize,
}

const HAS_SAVED: u32 = 1 << 31;

impl Cold {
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
