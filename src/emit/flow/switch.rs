//! A test with too many cases to list becomes a table of one byte for each case, which names the arm.

use super::node::{Arm, Case};
use crate::emit::rust::names::Names;
use crate::support::id::{HashMap, Id, IdVec, id};

id!(SwitchId);

/// The number of the first arm. From here on bytes print as themselves.
pub(super) const FIRST_ARM: u8 = b'0';
pub(super) const MAX_ARMS: usize = (u8::MAX - FIRST_ARM) as usize;
/// A table of no more frames and lexemes than this is written by name.
const MAX_LISTED: usize = 400;

pub(super) struct Switch {
    pub(super) name: String,
    pub(super) by_frame: bool,
    pub(super) by_lexeme: bool,
    pub(super) content: Content,
}

pub(super) enum Content {
    /// Each case with its arm's constant, the first match winning, and the constant for the rest.
    Listed(Vec<(Case, String)>, String),
    /// A row for each frame if it has both axes, and else one row.
    Packed(Vec<Vec<u8>>),
}

#[derive(Default)]
pub(super) struct Switches {
    pub(super) tables: IdVec<SwitchId, Switch>,
    packed: HashMap<(bool, Vec<Vec<u8>>), SwitchId>,
}

/// How many frames there are, and the code of each lexeme with the number of codes.
pub(super) struct Bounds<'a> {
    pub(super) frames: usize,
    pub(super) codes: usize,
    pub(super) names: &'a Names,
}

impl Switches {
    /// The table for `cases`, each of which has the index of one of `arms`. The last takes the rest.
    pub(super) fn add(
        &mut self,
        name: impl FnOnce() -> String,
        cases: Vec<(Case, usize)>,
        arms: &[Arm],
        bounds: &Bounds,
    ) -> SwitchId {
        let by_frame = cases.iter().any(|(case, _)| !case.frames.is_empty());
        let by_lexeme = cases.iter().any(|(case, _)| !case.lexemes.is_empty());
        let listed: usize = cases.iter().map(|(it, _)| it.frames.len() + it.lexemes.len()).sum();
        let last = arms.len() - 1;

        if by_frame && by_lexeme && listed <= MAX_LISTED {
            let constant = |arm: usize| arms[arm].constant.clone().unwrap_or_default();
            let cases = cases.into_iter().map(|(case, arm)| (case, constant(arm))).collect();
            let content = Content::Listed(cases, constant(last));
            return self.tables.push(Switch { name: name(), by_frame, by_lexeme, content });
        }

        let rows = if by_frame { bounds.frames } else { 1 };
        let columns = if by_lexeme { bounds.codes } else { 1 };
        let mut rows = vec![vec![number(last); columns]; rows];
        cases.iter().rev().for_each(|(case, arm)| paint(&mut rows, case, *arm, bounds.names));
        if !by_lexeme {
            rows = vec![rows.concat()];
        }
        *self.packed.entry((by_frame, rows.clone())).or_insert_with(|| {
            let content = Content::Packed(rows);
            self.tables.push(Switch { name: name(), by_frame, by_lexeme, content })
        })
    }
}

/// What a table holds for the arm at this index.
pub(super) fn number(arm: usize) -> u8 {
    FIRST_ARM + arm as u8
}

fn paint(rows: &mut [Vec<u8>], case: &Case, arm: usize, names: &Names) {
    let paint_row = |row: &mut Vec<u8>| match case.lexemes.is_empty() {
        true => row.fill(number(arm)),
        false => case.lexemes.iter().for_each(|&it| row[names.codes[it]] = number(arm)),
    };
    match case.frames.is_empty() {
        true => rows.iter_mut().for_each(paint_row),
        false => case.frames.iter().for_each(|frame| paint_row(&mut rows[frame.index()])),
    }
}
