//! Merges the arms that differ only in their actions, terms and frames. Those then come from a
//! table, by the lexeme or by the top frame.
//!
//! `PLUS => push(AfterPlus)` and `MINUS => push(AfterMinus)` become `PLUS | MINUS => push(T[look])`.
//! A processor cannot guess which of the two comes next, and after this it no longer has to. A table
//! is only read at the keys that were put in it, so tables that agree where they overlap are one.

use std::collections::BTreeMap;
use std::mem::discriminant;

use super::node::{Block, Exit};
use super::step::{Method, Operand, Step, Value};
use crate::grammar::TokenId;
use crate::machine::FrameId;
use crate::support::id::{Id, IdVec, IndexMap, id};

id!(LookupId);

/// One outcome of a test. `None` stands for any lexeme without a cell of its own.
pub(super) struct Cell {
    pub(super) frames: Vec<FrameId>,
    pub(super) lexeme: Option<TokenId>,
    pub(super) block: Block,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Axis {
    Lexeme,
    Frame,
}

pub(super) struct Lookup {
    pub(super) axis: Axis,
    /// By the index of the lexeme or frame. There are at least two, and all are of one kind.
    pub(super) values: BTreeMap<usize, Value>,
}

#[derive(Default)]
pub(super) struct Lookups(pub(super) IdVec<LookupId, Lookup>);

/// A step without its operand.
#[derive(PartialEq, Eq, Hash)]
enum Outline {
    Method(Method),
    Whole(Step),
}

impl Lookups {
    /// Gives the cells that are alike one block.
    pub(super) fn merge(&mut self, cells: &mut [Cell]) {
        let outline = |&step: &Step| match step {
            Step::Apply(method, _) => Outline::Method(method),
            _ => Outline::Whole(step),
        };
        let mut alike: IndexMap<(Vec<Outline>, Exit), Vec<usize>> = IndexMap::default();
        for (index, Cell { block, .. }) in cells.iter().enumerate() {
            let key = (block.steps.iter().map(outline).collect(), block.exit);
            alike.entry(key).or_default().push(index);
        }

        for members in alike.into_values() {
            let group: Vec<_> = members.iter().map(|&index| &cells[index]).collect();
            let mut axes = [Axis::Lexeme, Axis::Frame].into_iter();
            if let Some(block) = axes.find_map(|axis| self.merged(&group, axis)) {
                members.iter().for_each(|&index| cells[index].block = block.clone());
            }
        }
    }

    /// Puts constants back for the look-ups by frame, in an arm that has only this frame.
    pub(super) fn resolve(&self, block: &mut Block, frame: FrameId) {
        for step in &mut block.steps {
            if let Step::Apply(method, Operand::Lookup(id)) = *step
                && self.0[id].axis == Axis::Frame
            {
                *step = Step::with(method, self.0[id].values[&frame.index()]);
            }
        }
    }

    /// The one block for `group`, if the axis alone tells its blocks apart.
    fn merged(&mut self, group: &[&Cell], axis: Axis) -> Option<Block> {
        let blocks = by_key(group, axis)?;
        let mut merged = group[0].block.clone();
        let differs = |&at: &usize| blocks.values().any(|it| it.steps[at] != merged.steps[at]);
        let differing: Vec<_> = (0..merged.steps.len()).filter(differs).collect();

        // A table by frame can be read only while that frame is still on top.
        let before_last = &merged.steps[..differing.last().copied().unwrap_or(0)];
        if axis == Axis::Frame && before_last.iter().any(|step| step.changes_the_top()) {
            return None;
        }

        for at in differing {
            let entry = |(&key, block): (&usize, &&Block)| match block.steps[at] {
                Step::Apply(_, Operand::Constant(value)) => Some((key, value)),
                _ => None,
            };
            let id = self.add(Lookup { axis, values: blocks.iter().filter_map(entry).collect() });
            if let Step::Apply(_, operand) = &mut merged.steps[at] {
                *operand = Operand::Lookup(id);
            }
        }
        Some(merged)
    }

    fn add(&mut self, new: Lookup) -> LookupId {
        let Some(id) = self.0.ids().find(|&id| self.0[id].agrees_with(&new)) else {
            return self.0.push(new);
        };
        self.0[id].values.extend(new.values);
        id
    }
}

impl Lookup {
    /// A value that shows the kind of them all.
    pub(super) fn sample(&self) -> Option<Value> {
        self.values.values().next().copied()
    }

    fn agrees_with(&self, other: &Self) -> bool {
        let kind = |lookup: &Self| lookup.sample().as_ref().map(discriminant);
        let fits = |(key, value)| self.values.get(key).is_none_or(|own| own == value);
        self.axis == other.axis && kind(self) == kind(other) && other.values.iter().all(fits)
    }
}

/// The block of each key along the axis, unless some key has two or some cell has no key.
fn by_key<'a>(group: &[&'a Cell], axis: Axis) -> Option<BTreeMap<usize, &'a Block>> {
    let mut blocks = BTreeMap::new();
    for cell in group {
        let keys = match axis {
            Axis::Lexeme => vec![cell.lexeme?.index()],
            Axis::Frame if cell.frames.is_empty() => return None,
            Axis::Frame => cell.frames.iter().map(|frame| frame.index()).collect(),
        };
        if keys.into_iter().any(|key| *blocks.entry(key).or_insert(&cell.block) != &cell.block) {
            return None;
        }
    }
    Some(blocks)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn push(frame: usize) -> Step {
        Step::with(Method::Push, Value::Frame(FrameId::new(frame)))
    }

    fn cell(frame: Option<usize>, lexeme: Option<usize>, steps: &[Step]) -> Cell {
        Cell {
            frames: frame.map(FrameId::new).into_iter().collect(),
            lexeme: lexeme.map(TokenId::new),
            block: Block { steps: steps.to_vec(), exit: Exit::Accept },
        }
    }

    #[test]
    fn tables_are_one_unless_they_disagree() {
        let mut lookups = Lookups::default();
        for (lexemes, tables) in [([0, 1], 1), ([2, 3], 1), ([1, 0], 2)] {
            let mut cells = [0, 1].map(|it| cell(None, Some(lexemes[it]), &[push(it)]));
            lookups.merge(&mut cells);
            assert_eq!(cells[0].block, cells[1].block);
            assert_eq!(lookups.0.len(), tables);
        }
    }

    #[test]
    fn nothing_is_looked_up_by_a_frame_that_was_popped() {
        let mut cells = [0, 1].map(|it| cell(Some(it), None, &[Step::Pop(1), push(it)]));
        Lookups::default().merge(&mut cells);
        assert_ne!(cells[0].block, cells[1].block);
    }
}
