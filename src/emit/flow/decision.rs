//! A context-by-lexeme table as the arms of one `match (frame, lexeme)`.

use super::merge::Cell;
use super::structured::{Block, Exit};
use crate::grammar::TokenId;
use crate::machine::FrameId;
use crate::support::id::{IndexMap, IndexSet};

/// Frames and lexemes; an empty list matches anything.
pub(crate) type Case = (Vec<FrameId>, Vec<TokenId>);

#[derive(Default)]
pub(crate) struct Grid {
    blocks: IndexSet<Block>,
    /// For each distinct row: the block of each lexeme that has its own, and that of the others.
    rows: IndexMap<Row, Vec<FrameId>>,
}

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

impl Grid {
    /// The cells of a row are sorted by lexeme, and its default ends it.
    pub(crate) fn new(cells: Vec<Cell>) -> Self {
        let mut grid = Self::default();
        let mut own = Vec::new();
        for Cell { frames, lexeme, block } in cells {
            let block = grid.blocks.insert_full(block).0;
            if let Some(lexeme) = lexeme {
                own.push((lexeme, block));
                continue;
            }
            let own = own.drain(..).filter(|cell| cell.1 != block).collect();
            grid.rows.entry(Row { own, otherwise: block }).or_default().extend(frames);
        }
        grid
    }
}

/// Peels off whole rows and whole columns for as long as there are any, as one would by hand, and
/// lists the cells that remain. The last arm has no cases.
pub(crate) fn decision_list(grid: &Grid) -> Vec<(Vec<Case>, Block)> {
    let mut rows: Vec<_> = grid.rows.iter().collect();
    let mut columns: Vec<_> =
        rows.iter().flat_map(|(row, _)| &row.own).map(|cell| cell.0).collect();
    columns.sort_unstable();
    columns.dedup();
    let mut arms: Vec<(Vec<Case>, usize)> = Vec::new();
    let last = loop {
        let mut by_frame: IndexMap<usize, Vec<FrameId>> = IndexMap::default();
        rows.retain(|(row, frames)| {
            let is_whole = columns.iter().all(|&lexeme| row.on(lexeme) == row.otherwise);
            if is_whole {
                by_frame.entry(row.otherwise).or_default().extend(*frames);
            }
            !is_whole
        });
        let mut by_lexeme: IndexMap<usize, Vec<TokenId>> = IndexMap::default();
        columns.retain(|&lexeme| {
            let block = rows.first().map(|(row, _)| row.on(lexeme));
            let whole = block.filter(|&block| rows.iter().all(|(row, _)| row.on(lexeme) == block));
            whole.map(|block| by_lexeme.entry(block).or_default().push(lexeme)).is_none()
        });
        let is_stuck = by_lexeme.is_empty();
        by_frame.sort_by_key(|_, frames| frames.len());
        let last = rows.is_empty().then(|| by_frame.pop()).flatten();
        arms.extend(
            by_frame.into_iter().map(|(block, frames)| (vec![(frames, Vec::new())], block)),
        );
        arms.extend(
            by_lexeme.into_iter().map(|(block, lexemes)| (vec![(Vec::new(), lexemes)], block)),
        );
        if let Some((block, _)) = last {
            break block;
        }
        if is_stuck {
            break list_cells(grid, &rows, &columns, &mut arms);
        }
    };
    arms.push((Vec::new(), last));
    arms.into_iter().map(|(cases, block)| (cases, grid.blocks[block].clone())).collect()
}

/// Adds an arm for each block of the remaining cells, and returns the block for all else.
fn list_cells(
    grid: &Grid,
    rows: &[(&Row, &Vec<FrameId>)],
    columns: &[TokenId],
    arms: &mut Vec<(Vec<Case>, usize)>,
) -> usize {
    let mut own: IndexMap<usize, IndexMap<Vec<TokenId>, Vec<FrameId>>> = IndexMap::default();
    let mut defaults: IndexMap<usize, Vec<FrameId>> = IndexMap::default();
    for &(row, frames) in rows {
        let mut by_block: IndexMap<usize, Vec<TokenId>> = IndexMap::default();
        for &lexeme in columns.iter().filter(|&&lexeme| row.on(lexeme) != row.otherwise) {
            by_block.entry(row.on(lexeme)).or_default().push(lexeme);
        }
        for (block, lexemes) in by_block {
            own.entry(block).or_default().entry(lexemes).or_default().extend(frames);
        }
        defaults.entry(row.otherwise).or_default().extend(frames);
    }
    let cases = |cases: IndexMap<_, _>| {
        cases.into_iter().map(|(lexemes, frames)| (frames, lexemes)).collect()
    };
    arms.extend(own.into_iter().map(|(block, by_lexemes)| (cases(by_lexemes), block)));
    defaults.sort_by_key(|&block, frames| (grid.blocks[block].exit == Exit::Fail, frames.len()));
    let last = defaults.pop().map_or(0, |(block, _)| block);
    arms.extend(defaults.into_iter().map(|(block, frames)| (vec![(frames, Vec::new())], block)));
    last
}
