//! The stack below its top frame, and the mark on it.
//!
//! The upper frames lie in a window of fixed size, so that a push or a pop needs no pointer and no
//! length, and a short input allocates nothing. The window slides when either end is reached.

use crate::runtime::{Frame, Pile, Probe};

const WINDOW: usize = 128;
pub type Window = [Frame; WINDOW];
pub const BLANK_WINDOW: Window = [0; WINDOW];

/// The machine as it was when it met the current lexeme. It may end terms before it finds that
/// the lexeme is wrong, so only from here can one tell what else could have come.
#[derive(Clone, Copy)]
pub struct Mark {
    /// With `HAS_SAVED`, so that setting a mark clears that in the same store.
    pub state: u32,
    pub top: Frame,
    /// Counted from the start of the window, which may have slid past it.
    pub depth: isize,
}

const HAS_SAVED: u32 = 1 << 31;

/// The part of a run that only errors and slides read. In memory it takes no register from the rest.
pub struct Spare {
    /// The number of tokens before the lexeme, unless the source can tell.
    pub index: usize,
    pub mark: Mark,
    /// The frames under the window.
    pub below: Vec<Frame>,
    /// Unused slots at the bottom, which make the window end at a limit lower than its size.
    pub padding: usize,
    max_depth: usize,
    /// Frames of the mark that were about to be lost, topmost first.
    saved: Pile,
}

impl Spare {
    #[inline(always)]
    pub fn new(state: u32, max_depth: usize) -> Self {
        let padding = WINDOW.saturating_sub(max_depth);
        Self {
            index: 0,
            mark: Mark { state, top: 0, depth: padding as isize },
            below: Vec::new(),
            padding,
            max_depth,
            saved: Pile::default(),
        }
    }

    /// Makes room in a full window and puts `top` there. Returns its slot.
    #[cold]
    #[inline(never)]
    pub fn overflow(&mut self, window: &mut Window, top: Frame) -> Option<usize> {
        let room = self.max_depth.saturating_sub(self.below.len() + WINDOW);
        let distance = room.min(WINDOW / 2);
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
        all.resize(base + WINDOW, 0);
        window.copy_from_slice(&all[base..]);
        all.truncate(base);
        self.mark.depth -= base as isize;
        self.below = all;
    }

    /// Takes the frames of the mark from `depth` up out of `slots`.
    #[inline(never)]
    pub fn save(&mut self, slots: &[Frame], depth: usize) {
        if self.mark.state & HAS_SAVED == 0 {
            self.mark.state |= HAS_SAVED;
            self.saved = Pile::default();
        }
        for &frame in slots[depth..self.mark.depth as usize].iter().rev() {
            self.saved.push(frame);
        }
        self.mark.depth = depth as isize;
    }

    /// The mark, on the stack of `below` and the window.
    #[cold]
    #[inline(never)]
    pub fn marked(&self) -> Probe {
        let Mark { state, top, depth } = self.mark;
        let kept = self.below.len().wrapping_add_signed(depth);
        let mut probe = Probe::new(state & !HAS_SAVED, kept);
        if state & HAS_SAVED != 0 {
            let saved: Vec<_> = self.saved.frames().collect();
            saved.iter().rev().for_each(|&frame| probe.pushed.push(frame));
        }
        probe.pushed.push(top);
        probe
    }
}
