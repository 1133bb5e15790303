//! A context-by-lexeme table as a list of arms, of which the first that matches is taken.
//!
//! Whole rows and whole columns are peeled off for as long as there are any, as one would do by
//! hand. Each peel leaves a smaller table, in which more may be whole. The table on the left is
//! the list on the right:
//!
//! ```text
//!          "*"    other        (AfterMinus, _) => negate
//! AfterMinus  negate negate    (_, "*")        => push
//! AfterPlus   push   add       (AfterPlus, _)  => add
//! Start       push   end       _               => end
//! ```

use super::lookup::Cell;
use super::node::{Arm, Block, Case, Exit};
use crate::grammar::TokenId;
use crate::machine::FrameId;
use crate::support::id::{IndexMap, IndexSet};

/// The block of each lexeme that has its own, and that of the others, by index.
#[derive(PartialEq, Eq, Hash)]
struct Row {
    own: Vec<(TokenId, usize)>,
    otherwise: usize,
}

impl Row {
    fn on(&self, lexeme: TokenId) -> usize {
        let found = self.own.binary_search_by_key(&lexeme, |cell| cell.0);
        found.map_or(self.otherwise, |index| self.own[index].1)
    }
}

/// What is left of the table, and the arms that were taken from it.
#[derive(Default)]
struct Table {
    blocks: IndexSet<Block>,
    rows: IndexMap<Row, Vec<FrameId>>,
    columns: Vec<TokenId>,
    arms: Vec<(Vec<Case>, usize)>,
}

/// The cells of a row are sorted by lexeme, and its default ends it. The last arm has no cases.
pub(super) fn decision_list(cells: Vec<Cell>) -> Vec<Arm> {
    let mut table = Table::new(cells);
    while !table.rows.is_empty() {
        table.peel_rows();
        if !table.peel_columns() {
            table.list_cells();
        }
    }

    let Table { blocks, mut arms, .. } = table;
    arms.last_mut().into_iter().for_each(|(cases, _)| cases.clear());
    arms.iter_mut().flat_map(|(cases, _)| cases).for_each(|case| case.frames.sort_unstable());
    arms.into_iter().map(|(cases, block)| Arm::new(cases, blocks[block].clone())).collect()
}

impl Table {
    fn new(cells: Vec<Cell>) -> Self {
        let mut table = Self::default();
        let mut own = Vec::new();
        for Cell { frames, lexeme, block } in cells {
            let block = table.blocks.insert_full(block).0;
            if let Some(lexeme) = lexeme {
                own.push((lexeme, block));
                continue;
            }
            let own = own.drain(..).filter(|cell| cell.1 != block).collect();
            table.rows.entry(Row { own, otherwise: block }).or_default().extend(frames);
        }

        table.columns = table.rows.keys().flat_map(|row| &row.own).map(|cell| cell.0).collect();
        table.columns.sort_unstable();
        table.columns.dedup();
        table
    }

    fn peel_rows(&mut self) {
        let mut whole: IndexMap<usize, Vec<FrameId>> = IndexMap::default();
        self.rows.retain(|row, frames| {
            let is_whole = self.columns.iter().all(|&lexeme| row.on(lexeme) == row.otherwise);
            if is_whole {
                whole.entry(row.otherwise).or_default().append(frames);
            }
            !is_whole
        });
        whole.sort_by_key(|_, frames| frames.len());
        self.add_rows(whole);
    }

    /// Returns whether any column was whole.
    fn peel_columns(&mut self) -> bool {
        let mut whole: IndexMap<usize, Vec<TokenId>> = IndexMap::default();
        self.columns.retain(|&lexeme| {
            let mut blocks = self.rows.keys().map(|row| row.on(lexeme));
            let block = blocks.next().filter(|&first| blocks.all(|block| block == first));
            block.map(|block| whole.entry(block).or_default().push(lexeme)).is_none()
        });

        let any = !whole.is_empty();
        let arm = |(block, lexemes)| (vec![Case { lexemes, ..Case::default() }], block);
        self.arms.extend(whole.into_iter().map(arm));
        any
    }

    /// Adds an arm for each block of the cells that remain, and then the rows' defaults.
    fn list_cells(&mut self) {
        let mut own: IndexMap<usize, IndexMap<Vec<TokenId>, Vec<FrameId>>> = IndexMap::default();
        let mut defaults: IndexMap<usize, Vec<FrameId>> = IndexMap::default();
        for (row, frames) in self.rows.drain(..) {
            let mut by_block: IndexMap<usize, Vec<TokenId>> = IndexMap::default();
            for &lexeme in self.columns.iter().filter(|&&it| row.on(it) != row.otherwise) {
                by_block.entry(row.on(lexeme)).or_default().push(lexeme);
            }
            for (block, lexemes) in by_block {
                own.entry(block).or_default().entry(lexemes).or_default().extend(&frames);
            }
            defaults.entry(row.otherwise).or_default().extend(frames);
        }

        for (block, cases) in own {
            let cases = cases.into_iter().map(|(lexemes, frames)| Case { frames, lexemes });
            self.arms.push((cases.collect(), block));
        }
        defaults.sort_by_key(|&it, frames| (self.blocks[it].exit == Exit::Fail, frames.len()));
        self.add_rows(defaults);
    }

    fn add_rows(&mut self, rows: IndexMap<usize, Vec<FrameId>>) {
        let arm = |(block, frames)| (vec![Case { frames, ..Case::default() }], block);
        self.arms.extend(rows.into_iter().map(arm));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::emit::flow::node::NodeId;
    use crate::support::id::Id;

    #[test]
    fn the_first_arm_that_matches_has_the_block_of_the_cell() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..2_000 {
            // The last column stands for all other lexemes.
            let (rows, columns) = (random.usize(1..6), random.usize(1..6));
            let mut block = || Block::goto(NodeId::new(random.usize(..3)));
            let mut cell = |row, column| Cell {
                frames: vec![FrameId::new(row)],
                lexeme: (column + 1 < columns).then(|| TokenId::new(column)),
                block: block(),
            };
            let cells: Vec<_> =
                (0..rows * columns).map(|it| cell(it / columns, it % columns)).collect();
            let blocks: Vec<_> = cells.iter().map(|cell| cell.block.clone()).collect();

            let arms = decision_list(cells);
            for (index, expected) in blocks.iter().enumerate() {
                let (frame, lexeme) =
                    (FrameId::new(index / columns), TokenId::new(index % columns));
                let has = |Case { frames, lexemes }: &Case| {
                    (frames.is_empty() || frames.contains(&frame))
                        && (lexemes.is_empty() || lexemes.contains(&lexeme))
                };
                let arm = arms.iter().find(|arm| arm.cases.is_empty() || arm.cases.iter().any(has));
                assert_eq!(&arm.unwrap().block, expected);
            }
        }
    }
}
