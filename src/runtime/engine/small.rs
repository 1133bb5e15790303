//! A stack of frames that allocates only once it is tall.

use crate::runtime::Frame;

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct SmallStack {
    len: usize,
    low: [Frame; 16],
    high: Vec<Frame>,
}

impl SmallStack {
    pub fn height(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn push(&mut self, frame: Frame) {
        match self.low.get_mut(self.len) {
            Some(slot) => *slot = frame,
            None => self.high.push(frame),
        }
        self.len += 1;
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Frame> {
        self.len = self.len.checked_sub(1)?;
        // A cleared slot keeps equal stacks equal.
        self.low.get_mut(self.len).map(core::mem::take).or_else(|| self.high.pop())
    }

    #[inline]
    pub fn top(&self) -> Option<Frame> {
        self.low.get(self.len.checked_sub(1)?).or(self.high.last()).copied()
    }

    /// From the lowest up.
    pub fn frames(&self) -> impl DoubleEndedIterator<Item = Frame> + '_ {
        self.low.iter().take(self.len).chain(&self.high).copied()
    }
}
