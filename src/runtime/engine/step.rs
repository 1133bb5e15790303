//! What a move means. The interpreter, the probes that explain errors, recovery and forks all
//! step through these two functions, and differ only in their `Mover`.

use crate::runtime::{Code, Effect, Event, Frame, Move, Next, State, Tables, Test};

/// A stack that moves can be made on.
pub trait Mover {
    type Stop;

    /// Takes in what an effect tells besides its brackets.
    fn output(&mut self, tables: &Tables<'_>, effect: &Effect) -> Result<(), Self::Stop>;

    fn pop(&mut self, count: usize);

    /// `reads` tells whether the move goes on to fetch a lexeme.
    fn push(&mut self, frame: Frame, reads: bool) -> Result<(), Self::Stop>;
}

impl<'a> Tables<'a> {
    /// The move that `state` takes; `None` at a trial or a fork, which has `arms` to choose from.
    #[inline(always)]
    pub fn pick(&self, state: u32, look: Code, top: Frame) -> Option<u32> {
        let State { test, row, otherwise } = self.states[state as usize];
        let key = match test {
            Test::Lexeme => usize::from(look),
            Test::Frame => top as usize,
            _ => return None,
        };
        Some(self.arm(row, key).unwrap_or(otherwise))
    }

    /// Makes a move: its output, then its pops, then its pushes.
    #[inline(always)]
    pub fn make<M: Mover>(&self, taken: u32, mover: &mut M) -> Result<Next, M::Stop> {
        let (next, effect) = (self.moves[taken as usize].next, self.effect(taken));
        mover.output(self, effect)?;
        if effect.pops > 0 {
            mover.pop(effect.pops as usize);
        }
        for &frame in self.pushes(effect) {
            mover.push(frame, matches!(next, Next::Read(_)))?;
        }
        Ok(next)
    }

    /// The move of a row for one key.
    #[inline(always)]
    pub fn arm(&self, row: u32, key: usize) -> Option<u32> {
        let index = row as usize + key;
        let is_own = self.keys.get(index).is_some_and(|&it| usize::from(it) == key);
        is_own.then(|| self.arms[index])
    }

    /// The moves of a trial or a fork.
    pub fn arms(&self, state: u32) -> impl Iterator<Item = u32> + '_ {
        let row = self.states[state as usize].row;
        (0..).map_while(move |arm| self.arm(row, arm))
    }

    #[inline(always)]
    pub fn effect(&self, taken: u32) -> &'a Effect {
        &self.effects[self.moves[taken as usize].effect as usize]
    }

    #[inline(always)]
    pub fn pushes(&self, effect: &Effect) -> &'a [Frame] {
        &self.pushes[effect.pushes.start as usize..effect.pushes.end as usize]
    }

    // only with: events
    #[inline(always)]
    pub fn events(&self, effect: &Effect) -> &'a [Event] {
        &self.events[effect.events.start as usize..effect.events.end as usize]
    }
}
